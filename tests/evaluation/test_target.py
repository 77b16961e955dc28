"""A label per person: target=COLUMN."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from sklearn.metrics import roc_auc_score

import hrclass
from hrclass.api.sources import make_config
from hrclass.core.settings import with_settings
from hrclass.models.pooling import MAX_TRAINING_WINDOWS, thin_labels
from tests.cohorts import QUICK, people

pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")
TABLE = people(16, seconds=300)
ONCE = {"name": "kfold", "folds": 3, "repeats": 1}
SUMMARY = QUICK | {"target": "group", "model": "summary", "split": ONCE}


def codes(result):
    return {each["code"] for each in result.metrics["diagnostics"]}


def relabelled(table, labels):
    return table.assign(group=np.asarray(labels)[table["subject"].str[1:].astype(int)])


@pytest.fixture(scope="module")
def result():
    return hrclass.evaluate(TABLE, **SUMMARY | {"explain": "shap"})


@pytest.fixture(scope="module")
def model():
    return hrclass.train(TABLE, target="group", model="summary")


def test_each_person_counts_once_however_long_their_recording():
    table = people(20, seconds=400, shift_bpm=5)
    table = table[(table["time"] < 200) | (table["subject"] < "s05")]
    result = hrclass.evaluate(table, **SUMMARY | {"model": "svm", "features": "base"})
    metrics, rows = result.metrics, result.subjects
    right = (rows["predicted"] == rows["label"]).groupby(rows["label"]).mean()
    assert (metrics["unit"], np.sum(metrics["confusion"])) == ("subject", 20)
    assert metrics["auc"] == pytest.approx(roc_auc_score(rows["label"] == "ill", rows["p_ill"]))
    assert metrics["auc_ci"][0] < metrics["auc"] < 1
    assert metrics["positive_class"] == "ill"
    assert [metrics["sensitivity"], metrics["specificity"]] == right.tolist()
    assert metrics["balanced_accuracy"] == pytest.approx(right.mean())
    assert rows.groupby("fold")["label"].nunique().tolist() == [2, 2, 2]


def test_a_difference_in_level_does_not_beat_mean_heart_rate(result):
    shortcuts = result.metrics["shortcuts"]
    assert result.metrics["auc"] > 0.95
    assert (shortcuts["length"]["auc"], shortcuts["length"]["verdict"]) == (0.5, "holds")
    assert (shortcuts["mean_bpm"]["auc"], shortcuts["mean_bpm"]["verdict"]) == (1, "not shown")
    assert "beats mean heart rate alone is inconclusive" in repr(result)
    assert not codes(result)


def test_the_folder_explains_each_person_and_opens_again(result, tmp_path):
    result.save(tmp_path / "run")
    values = pd.read_csv(tmp_path / "run/shap_subjects.csv").query("`class` == 'ill'")
    np.testing.assert_allclose(values["score"], result.subjects["p_ill"])
    np.testing.assert_allclose(values.iloc[:, 4:].sum(axis=1) + values["base"], values["score"])
    assert values.iloc[:, 4:].abs().mean().idxmax() == "level"
    opened = hrclass.load_run(tmp_path / "run")
    assert opened.metrics == result.metrics and repr(opened) == repr(result)
    assert {"roc", "subjects", "shap_subjects"} <= set(opened.figures)
    assert hrclass.compare(opened, result)["difference"].tolist() == [0]


def test_a_tight_budget_still_explains_every_person():
    tight = {"explain": {"name": "shap", "evaluations": 60_000}}
    figure = hrclass.evaluate(TABLE, **SUMMARY | tight).figures["shap_subjects"]
    assert len(figure.axes[0].get_xticks()) == 16


def test_random_labels_score_chance_and_get_no_verdict():
    table, rng = people(30, seconds=120), np.random.default_rng(0)
    runs = [
        hrclass.evaluate(relabelled(table, rng.permutation(list("ab" * 15))), **SUMMARY)
        for _ in range(6)
    ]
    # One run's AUC has a standard deviation of 0.13, so this allows three standard errors.
    assert np.mean([run.metrics["auc"] for run in runs]) == pytest.approx(0.5, abs=0.16)
    assert all("chance" in codes(run) and "beats" not in repr(run) for run in runs)


def test_length_is_seen_by_its_baseline_and_not_by_the_model():
    # A slow drift widens the range of a longer recording, as the night does.
    rng, parts = np.random.default_rng(0), []
    for index in range(40):
        bpm = 70 + lfilter([1], [1, -0.999], rng.normal(0, 0.5, 1200 if index % 2 else 200))
        columns = {"time": 60 * np.arange(len(bpm)), "bpm": bpm, "group": index % 2}
        parts.append(pd.DataFrame({"subject": f"s{index:02}", **columns}))
    cut, whole = (
        hrclass.evaluate(pd.concat(parts), **SUMMARY, **{"model.hours": hours})
        for hours in ("auto", "all")
    )
    assert cut.metrics["auc"] < 0.7 < whole.metrics["auc"]
    assert cut.metrics["shortcuts"]["length"]["auc"] == 1 and "length" in codes(cut)
    assert cut.metrics["positive_class"] == "1"


def test_a_held_out_persons_label_changes_nothing_for_them():
    sites = TABLE.assign(site=TABLE["subject"] < "s08")
    settings = SUMMARY | {"split": {"name": "group", "by": "site", "repeats": 1}}
    flipped = sites.assign(group=sites["group"].mask(sites["subject"] == "s01", "well"))
    first, second = (hrclass.evaluate(each, **settings).subjects for each in (sites, flipped))
    assert first["p_ill"][:8].equals(second["p_ill"][:8])
    assert not first["p_ill"][8:].equals(second["p_ill"][8:])


def test_a_default_that_hides_the_level_is_warned_of_and_compared_by_auc(result):
    settings = SUMMARY | {"model": "svm", "features": {"name": "raw", "standardize": "data"}}
    hidden = hrclass.evaluate(TABLE, **settings)
    assert "hidden_level" in codes(hidden)
    (difference,) = hrclass.compare(hidden, result)["difference"]
    assert difference == pytest.approx(result.metrics["auc"] - hidden.metrics["auc"])
    assert difference > 0.2


@pytest.mark.parametrize(
    "settings",
    [
        {"model": {"name": "context", "adapt": False}},
        {"grouping": {"name": "per_window", "clusters": 2, "restarts": 1}, "model": "svm"},
        {"tune": {"model.C": [1, 30]}},
    ],
)
def test_other_models_groups_and_tuning(settings):
    found = hrclass.evaluate(TABLE, **SUMMARY | settings)
    assert found.metrics["auc"] > 0.9 and "hidden_level" not in codes(found)
    assert found.predictions.groupby("subject")["p_ill"].nunique().eq(1).all()


def test_three_classes_a_missing_label_and_renaming():
    table = relabelled(TABLE, ["", "b", "a", "c"] + ["a", "b", "a", "c"] * 3)
    three = hrclass.evaluate(table, **SUMMARY)
    assert (three.metrics["n_subjects"], three.metrics["sensitivity"]) == (15, None)
    assert "no_target" in codes(three) and three.subjects["predicted"][0] == "a"
    assert three.figures["roc"].axes[0].get_legend_handles_labels()[1] == list("abc")
    two = hrclass.evaluate(table, **SUMMARY, data={"rename": {"c": "b"}})
    assert two.metrics["classes"] == ["a", "b"] and two.metrics["auc"] > 0.95


def test_a_saved_model_scores_people_of_one_class(model, tmp_path):
    model.save(tmp_path / "m")
    new = people(8, seconds=300, seed=1).rename(columns={"group": "truth"})
    both, well = (
        hrclass.load(tmp_path / "m").score(table, target="truth")
        for table in (new, new[new["truth"] == "well"])
    )
    assert both.metrics["auc"] == 1 and both.metrics["unseen_people"]
    assert well.metrics["auc"] is well.metrics["sensitivity"] is None
    assert well.metrics["specificity"] == both.metrics["specificity"] > 0.7
    assert "Specificity" in repr(well) and "subjects" in well.figures


def test_predict_gives_a_row_per_person_as_score_does(model, tmp_path):
    new = people(4, seconds=300, seed=1)
    new = new[(new["subject"] != "s02") | (new["time"] < 10)]
    with pytest.warns(hrclass.InputWarning) as caught:
        labelling = model.label(new.drop(columns="group"), target="group")
    said = " ".join(str(each.message) for each in caught)
    assert (
        "s02 got no label" in said and "hours of each person, which the recordings of s02" in said
    )
    columns = ["subject", "predicted", "p_ill", "p_well"]
    scored = model.score(new).subjects[columns]
    pd.testing.assert_frame_equal(labelling.subjects[columns], scored, check_dtype=False)
    labelling.save(tmp_path)
    assert pd.read_csv(tmp_path / "subjects.csv")["predicted"][1] == "ill"


def test_a_covariate_has_a_baseline_and_a_family():
    table = people(20, seconds=120, shift_bpm=0)
    table["age"] = 40 + 20 * (table["group"] == "ill") + table["subject"].str[1:].astype(int) / 2
    found = hrclass.evaluate(table, **SUMMARY | {"covariates": ["age"], "explain": "shap"})
    assert found.metrics["shortcuts"]["covariates"]["auc"] == 1 and found.metrics["auc"] > 0.8
    assert found.importance_families["family"][0] == "age"


def test_an_experiment_tests_its_claims_on_the_auc(tmp_path):
    TABLE.to_csv(tmp_path / "people.csv", index=False)
    variants = {"bpm": {}, "z-scores": {"features.standardize": "data"}}
    claim = {"text": "Level helps", "better": {"variant": "bpm"}, "worse": {"variant": "z-scores"}}
    settings = SUMMARY | {"model": "svm", "features": "raw", "out": str(tmp_path / "out")}
    study = {"kind": "variants", "name": "own", "variants": variants, "claims": [claim]}
    hrclass.run(settings | {"data.path": str(tmp_path / "people.csv"), "study": study})
    first, second = pd.read_csv(tmp_path / "out/own.csv")["auc"]
    claims = pd.read_csv(tmp_path / "out/own_claims.csv")
    assert claims["difference"][0] == pytest.approx(first - second) and first > second


@pytest.mark.parametrize(("given", "split"), [({}, "kfold"), ({"split": "loso"}, "loso")])
def test_a_target_brings_stratified_folds(given, split):
    config = make_config(TABLE, {"target": "group", **given})
    assert with_settings(config, {"model": "summary"})["split"]["name"] == split


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"target": None}, "target=COLUMN"),
        ({"target": "grup"}, "grup"),
        ({"target": "number"}, "16 different values"),
        ({"split": "random"}, "gives their label away"),
    ],
)
def test_what_cannot_work_is_refused(settings, message):
    with pytest.raises(hrclass.InputError, match=message):
        hrclass.evaluate(TABLE.assign(number=TABLE["subject"].str[1:]), **SUMMARY | settings)


def test_a_long_recording_does_not_outweigh_the_others():
    subject = np.repeat([0, 1, 2], [10, 1000, 5001])
    kept = thin_labels(np.zeros(len(subject), int), subject) == 0
    assert np.bincount(subject[kept]).tolist() == [10, MAX_TRAINING_WINDOWS, MAX_TRAINING_WINDOWS]
