import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV

import hrclass
from hrclass.api.session import Session
from hrclass.api.sources import make_config
from hrclass.data.segments import UNLABELLED
from hrclass.data.strata import assign_folds
from hrclass.models.inner_splits import fit_by_subject
from tests.cohorts import QUICK, cohort

pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")
SVM = QUICK | {"model": "svm", "features": "base"}


def splitter(table, size_s=80, **split):
    config = make_config(table, {"model": "svm", "window.size": size_s, "split": split})
    return Session(config, table).plan(config).candidates[0].splitter


@given(
    st.integers(3, 12), st.integers(2, 12), st.sampled_from(["loso", "kfold"]), st.integers(0, 3)
)
def test_folds_never_share_a_subject_and_score_each_once(subjects, count, name, repeat):
    settings = {"name": name} | ({"folds": min(count, subjects)} if name == "kfold" else {})
    made = splitter(cohort(subjects, bout_s=60), **settings)
    folds = made.partitions(repeat, seed=0)
    assert folds == made.partitions(repeat, seed=1)
    assert sorted(subject for fold in folds for subject in fold.test) == list(range(subjects))
    for index, fold in enumerate(folds):
        assert sorted(fold.train + fold.test) == list(range(subjects))
        assert repeat or {s % settings.get("folds", subjects) for s in fold.test} == {index}
        for inner in made.inner(fold) if len(fold.train) > 1 else []:
            assert sorted(inner.train + inner.test) == list(fold.train)


def test_each_repeat_has_other_folds():
    made = splitter(cohort(12, bout_s=60), name="kfold")
    assert len({frozenset(made.partitions(repeat, 0)) for repeat in range(4)}) == 4


def sites(tmp_path, names):
    people = pd.DataFrame({"subject": [f"s{i:02}" for i in range(len(names))], "site": names})
    people.to_csv(tmp_path / "people.csv", index=False)
    return {"metadata": tmp_path / "people.csv"}


def test_each_group_is_left_out_in_turn(tmp_path):
    data, split = sites(tmp_path, list("abbcca")), {"name": "group", "by": "Site"}
    result = hrclass.evaluate(cohort(6), **SVM | {"split": split, "data": data})
    assert result.predictions.groupby("subject")["fold"].first().tolist() == [0, 1, 1, 2, 2, 0]
    assert "leave out each Site" in repr(result) and "between the 3 values" in repr(result)


@pytest.mark.parametrize(
    ("names", "by", "message"),
    [
        (["a", "b", "", "a"], "site", "no 'site' for s02"),
        (list("aaaa"), "site", "the same 'site'"),
        (list("abab"), None, "needs split.by=COLUMN"),
        (list("abab"), "sight", "sight"),
    ],
)
def test_groups_that_cannot_be_left_out(tmp_path, names, by, message):
    settings = {"split": {"name": "group", "by": by}, "data": sites(tmp_path, names)}
    with pytest.raises(hrclass.InputError, match=message):
        hrclass.evaluate(cohort(4), **SVM | settings)


def one_person(unit):
    table = cohort(3)
    number = table["subject"].str[1:].astype(int)
    if unit == "recording":
        return table.assign(recording=table["subject"], subject="me")
    return table.assign(subject="me", time=table["time"] + 86_400 * number + 3600)


@pytest.mark.parametrize("unit", ["recording", "day"])
def test_a_study_of_one_works_and_says_what_it_is(unit):
    result = hrclass.evaluate(one_person(unit), **SVM | {"split": "recording"})
    assert result.metrics["n_folds"] == 3 and result.metrics["balanced_accuracy"] > 0.8
    assert "no score on unseen people" in repr(result) and not result.metrics["unseen_people"]


def test_someone_with_one_recording_is_named_and_not_trained_on():
    table = pd.concat([one_person("recording"), cohort(1, seed=1).assign(recording="r")])
    alone, both = (
        hrclass.evaluate(each, **SVM | {"split": "recording"})
        for each in (one_person("recording"), table)
    )
    assert both.predictions["predicted"].equals(alone.predictions["predicted"])
    assert "two labelled recordings or days: s00" in repr(both)


def test_no_training_window_overlaps_a_held_out_day():
    made = splitter(cohort(1, bout_s=400).eval("time = time + 85_800"), name="recording")
    windows = made.windows
    for fold in map(made.fold, made.partitions(0, 0)):
        train, test = fold.training_rows(windows.subject), fold.scored_rows(windows.subject)
        apart_s = np.abs(windows.start[train, None] - windows.start[test]).min()
        assert apart_s == windows.size_s


@pytest.mark.parametrize("by", ["auto", "recording"])
def test_a_second_device_does_not_give_the_held_out_labels_away(by):
    watch = one_person("day").assign(recording="watch")
    watch["time"] = pd.to_datetime(watch["time"] + 1.7e9, unit="s")
    made = splitter(
        pd.concat([watch, watch[:900].assign(recording="strap")]), name="recording", by=by
    )
    time, subject = made.windows.time, made.windows.subject
    folds = list(map(made.fold, made.partitions(0, 0)))
    assert len(folds) == (3 if by == "auto" else 2)
    apart_s = [
        np.abs(time[fold.training_rows(subject), None] - time[fold.scored_rows(subject)]).ravel()
        for fold in folds
    ]
    assert np.concatenate(apart_s).min() >= made.windows.size_s


def two_devices(strap_rows):
    """Three days of a watch, and a strap that was worn with it for some of the time."""
    table = one_person("day").assign(
        recording=lambda t: "watch" + (t["time"] // 86_400).astype(str)
    )
    table["time"] = pd.to_datetime(table["time"] + 1.7e9, unit="s")
    return pd.concat([table, table[strap_rows].assign(recording="strap")])


def test_tuning_neither_learns_from_nor_scores_the_time_that_the_outer_fold_holds_out():
    made = splitter(two_devices(slice(900)), name="recording", by="recording")
    time, subject = made.windows.time, made.windows.subject
    for outer in made.partitions(0, 0):
        held_s = time[made.fold(outer).scored_rows(subject)]
        inner = map(made.fold, made.inner(outer))
        used = np.any([f.training_rows(subject) | f.scored_rows(subject) for f in inner], axis=0)
        assert np.abs(time[used, None] - held_s).min() >= made.windows.size_s


@pytest.mark.parametrize("size_s", [20, 60, 150])
@pytest.mark.parametrize(("shared_s", "units"), [(30, 4), (100, 3)])
def test_the_window_size_has_no_say_in_what_is_held_out(size_s, shared_s, units):
    table = two_devices(slice(600))
    table.loc[table["recording"] == "strap", "time"] += pd.Timedelta(seconds=600 - shared_s)
    assert len(splitter(table, size_s, name="recording").labelled()) == units


def test_one_person_has_no_interval_and_two_recordings_cannot_be_tuned_on(tmp_path):
    table, settings = one_person("recording")[:1200], SVM | {"split": "recording"}
    result = hrclass.evaluate(table, **settings, tune={"model.C": [1, 2]})
    assert result.metrics["balanced_accuracy_ci"] == [None, None]
    assert any("took the first candidate" in text for text in result.metrics["warnings"])
    result.save(tmp_path / "run")
    assert hrclass.compare(result, tmp_path / "run")["ci_low"].isna().all()


def test_three_devices_at_once_leave_nothing_to_tune_on():
    day = two_devices(slice(600)).query("recording in ['watch0', 'strap']")
    later = day.query("recording == 'strap'").assign(recording="ring")
    made = splitter(pd.concat([day, later]), name="recording", by="recording")
    for outer in made.partitions(0, 0):
        assert [made.fold(inner).scored for inner in made.inner(outer)] == [(), ()]


@given(st.lists(st.integers(0, 2), min_size=6, max_size=40), st.integers(2, 5))
def test_a_label_per_person_is_spread_evenly(labels, count):
    people, label = np.arange(len(labels)), np.array(labels)
    fold = assign_folds(people, count, people, label)
    by_class = np.eye(count)[fold].T @ np.eye(3)[label]
    assert np.ptp(by_class, axis=0).max() <= 1 and np.ptp(by_class.sum(axis=1)) <= 1


def test_folds_stay_as_dealt_where_people_share_their_classes():
    people, label = np.repeat(np.arange(19), 3), np.tile(np.arange(3), 19)
    label[-1] = UNLABELLED  # one person skipped an activity
    assert (assign_folds(np.arange(19), 4, people, label) == np.arange(19) % 4).all()


def test_matched_cases_reach_every_outer_and_inner_fold():
    table = cohort(18, bout_s=60)
    is_case = table["subject"].astype("category").cat.codes % 3 == 2
    made = splitter(table.assign(activity=np.where(is_case, "a", "b")), name="kfold", folds=3)
    for outer in made.partitions(0, 0) + made.partitions(1, 0):
        assert sum(person % 3 == 2 for person in outer.test) == 2
        assert all(any(person % 3 == 2 for person in each.test) for each in made.inner(outer))


def test_a_classifiers_own_search_gets_stratified_folds():
    subject = np.repeat(np.arange(9), 4)
    label = (subject % 3 == 0) * 1
    search = GridSearchCV(LogisticRegression(), {"C": [1]}, cv=3)
    fitted, _ = fit_by_subject(search, label[:, None] * 1.0, label, subject)
    assert [label[test].sum() for _, test in fitted.cv] == [4, 4, 4]
