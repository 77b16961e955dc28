import numpy as np
import pandas as pd
import pytest

from hrclass import SVMClassifier
from hrclass.clustering import kmeans
from hrclass.clustering.kmeans import find_groups
from hrclass.clustering.overview import overview_groups
from hrclass.clustering.profiles import activity_profiles
from hrclass.clustering.routing import Router
from hrclass.core.options import option
from hrclass.evaluation.candidates import labelled_windows
from tests.cohorts import cohort, fitted, prepare

GROUPING = option("grouping", "per_subject") | {"restarts": 3}
BLOBS = np.repeat([30, 0, 60], 4)[:, None] + np.random.default_rng(0).normal(size=(12, 5))
LEVELS = {"rest": 0, "walk": 20}


def two_kinds(low=4, high=4):
    """One kind's rest is the other's walk, so only a model per kind can be right."""
    table = cohort(low + high, levels=LEVELS)
    table["bpm"] += 65 - table.groupby("subject")["bpm"].transform("min")
    table.loc[table["subject"] >= f"s{low:02}", "bpm"] += 20
    return table


def grouped(table, **settings):
    return fitted(table, model="svm", grouping={**GROUPING, "clusters": 2, **settings})


@pytest.mark.parametrize("metric", ["euclidean", "dtw"])
def test_plain_groups_are_found_counted_and_numbered_by_level(metric):
    groups = find_groups(BLOBS, GROUPING | {"metric": metric, "max_clusters": 4}, seed=0)
    assert groups.member_of.tolist() == [1] * 4 + [0] * 4 + [2] * 4
    assert groups.notes == ("The silhouette chose 3 groups.",)


@pytest.mark.parametrize(("profiles", "found"), [(np.ones((5, 3)), 1), (BLOBS[::4], 3)])
def test_too_few_different_subjects_give_fewer_groups(profiles, found):
    groups = find_groups(profiles, GROUPING | {"clusters": 4}, seed=0)
    assert len(groups.centres) == found and "too few" in groups.notes[0]


def test_a_fit_that_returns_no_labels_is_reported(monkeypatch):
    monkeypatch.setattr(kmeans._tslearn().clustering.TimeSeriesKMeans, "fit", lambda *_: None)
    groups = find_groups(BLOBS, GROUPING | {"clusters": 3}, seed=0)
    assert not groups.member_of.any() and "no grouping" in groups.notes[0]


def test_a_missing_activity_is_filled_at_the_subjects_own_level():
    bpm, label, subject = np.array([[60, 100, 80, 120, 75], [0, 1, 0, 1, 0], [0, 0, 1, 1, 2]])
    profiles, filled = activity_profiles(np.c_[bpm, np.arange(5.0)], label, subject)
    np.testing.assert_allclose(profiles, [[60, 100], [80, 120], [75, 110 + 75 - 215 / 3]])
    assert filled == 1


@pytest.mark.parametrize(
    ("name", "expected"), [("per_window", [0, 0, 1, 1, 1, 0]), ("per_subject", [0, 0, 0, 1, 1, 1])]
)
def test_windows_are_routed_singly_or_by_their_subjects_vote(name, expected):
    router = Router(np.zeros(1), np.ones(1), np.array([[0.0], [10.0]]))
    features, subject = np.array([[1.0], [2], [99], [8], [9], [-99]]), np.repeat([3, 7], 3)
    assert router.route(features, subject, GROUPING | {"name": name}).tolist() == expected


@pytest.mark.parametrize("profile", ["statistical", "temporal", "activity"])
def test_each_group_gets_its_own_model(profile):
    model, batch = grouped(two_kinds(), profile=profile)
    assert len(model.members) == 2 and not model.notes
    assert not np.array_equal(*(member.estimator.mean_ for member in model.members))
    assert (model.predict(batch).label == batch.label).mean() > 0.8


def test_a_tiny_group_uses_the_shared_model():
    model, _ = grouped(two_kinds(high=1))
    assert model.member_of.tolist() == [0, 1] and "fewer than 3 subjects" in model.notes[0]


def test_a_group_that_lacks_a_class_uses_the_shared_model():
    table = two_kinds()
    table.loc[(table["subject"] >= "s04") & (table["activity"] == "rest"), "activity"] = ""
    model, _ = grouped(table)
    assert "lacked a class" in model.notes[0]
    assert model.members[model.member_of[1]].estimator.classes_.tolist() == [0, 1]


def test_a_group_whose_fit_fails_uses_the_shared_model(monkeypatch):
    fit = SVMClassifier.fit

    def fail_on_a_group(self, X, y):
        if len(X) < 200:
            raise np.linalg.LinAlgError("singular")
        return fit(self, X, y)

    monkeypatch.setattr(SVMClassifier, "fit", fail_on_a_group)
    model, _ = grouped(two_kinds())
    assert len(model.members) == 1 and "could not be fitted (singular)" in model.notes[0]


def test_the_overview_orders_activities_as_they_were_done_and_measures_stability():
    table = pd.concat([cohort(6, levels={"z": 0, "a": 40}, shuffle=False)])
    table.loc[table["subject"] >= "s03", "bpm"] += 50
    config, segments = prepare(table)
    settings = GROUPING | {"clusters": 2, "profile": "activity"}
    overview = overview_groups(*labelled_windows(segments, config), settings, seed=0)
    assert overview.points == ("z", "a") and (np.diff(overview.profiles) > 25).all()
    assert (overview.agreement == 1).all() and overview.stability.tolist() == [1, 1]
    assert overview.members == [(0, 1, 2), (3, 4, 5)]


def test_renaming_a_class_changes_no_group_under_dtw():
    table = cohort(9, bout_s=100, levels={"b": 0, "c": 40, "a": 10, "d": 25}, shuffle=False)
    table["bpm"] += np.repeat(np.random.default_rng(0).normal(0, 12, 36), 100)
    grouping = {"name": "per_subject", "clusters": 3, "profile": "activity", "metric": "dtw"}
    first, second = (
        fitted(each, model="svm", grouping=grouping | {"restarts": 1})[0].router.centres
        for each in (table, table.replace({"activity": {"a": "z", "c": "0"}}))
    )
    np.testing.assert_array_equal(first, second)
