from dataclasses import replace

import numpy as np
import pytest
from sklearn.linear_model import RidgeClassifier

import hrclass
from hrclass.core.settings import default_config, with_settings
from hrclass.explain import budget
from hrclass.explain.budget import FoldExplainer, plan_explainers
from hrclass.explain.explanation import Explanation
from hrclass.models.build import build_model, make_batch
from tests.cohorts import QUICK, cohort, prepare

GROUPS = {"name": "per_window", "clusters": 2, "min_subjects": 2}


@pytest.mark.parametrize(
    "settings",
    [
        {"model": "svm"},
        {"model": "svm", "grouping": GROUPS},
        {"model": {"name": "cnn", "epochs": 25}},
        {"model": {"name": "cnn_late_dense", "epochs": 25}},
        {"model": RidgeClassifier()},
    ],
)
def test_a_planted_feature_comes_first(settings):
    config, segments = prepare(
        cohort(9), features="base", window={"size": 20, "stride": 4}, **settings
    )
    batch, rng = make_batch(segments, config, training=True), np.random.default_rng(0)
    values = rng.normal(size=batch.inputs.values.shape)
    planted = values.shape[1] - 3
    values[:, planted] += 4 * batch.label
    values[:, 0] = 0.1
    batch = replace(batch, inputs=replace(batch.inputs, values=values))
    train, test = batch.take(batch.subject > 0), batch.take(batch.subject == 0)
    model = build_model(config)
    model.fit(train)
    entry = FoldExplainer(12, 6, 10**6, seed=0)(model, train, test, np.ones(len(test), bool))
    explanation = Explanation.gather([entry], segments.classes)
    assert explanation.table()["feature"][0] == batch.inputs.names[planted]
    assert explanation.family_table()["family"][0] == batch.inputs.families[planted]
    assert explanation.importance[0] == 0


def test_rows_are_held_out_and_the_background_is_from_training(monkeypatch):
    seen = []

    def spy(model, rows, background, seed, family):
        seen.append((rows, background.reshape(-1, rows.shape[1])))
        return np.ones((*rows.shape, 3)), np.zeros(3)

    monkeypatch.setattr(budget, "shap_values", spy)
    table = cohort(3)
    # The last digit of every sample names its subject.
    table["bpm"] = table["bpm"].round() + table["subject"].str[1:].astype(int) / 10
    settings = QUICK | {"explain": {"name": "shap", "windows": 30}, "cache": {"enabled": False}}
    hrclass.evaluate(table, model="svm", features="raw", **settings)
    owners = [[set((part[:, 0] * 10).round() % 10) for part in pair] for pair in seen]
    assert owners == [[{0}, {1, 2}], [{1}, {0, 2}], [{2}, {0, 1}]]


def test_the_budget_holds_for_any_number_of_folds():
    config = with_settings(default_config(), {"explain.windows": 100})
    for folds in (2, 7, 500):
        plan = plan_explainers(config, [False] + [True] * folds)
        used = [each for each in plan if each]
        assert plan[0] is None and 90 < sum(each.windows for each in used) <= 100
        assert sum(each.evaluations for each in used) <= config["explain"]["evaluations"]


def test_a_run_explains_samples_and_features_together(tmp_path):
    settings = QUICK | {"explain": {"name": "shap", "windows": 30}}
    result = hrclass.evaluate(cohort(6), model={"name": "cnn_early", "epochs": 3}, **settings)
    table = result.importance
    assert list(table) == ["feature", "importance", "rest", "run", "walk", "meaning", "family"]
    assert {"bpm[-40 s]", "0_Mean"} <= set(table["feature"]) and len(table) == 125
    assert table["importance"].is_monotonic_decreasing
    np.testing.assert_allclose(table[["rest", "run", "walk"]].mean(axis=1), table["importance"])
    result.save(tmp_path)
    figures = {path.name for path in (tmp_path / "figures").glob("shap_*.png")}
    names = ("families", "effects", "right", "top", "beeswarm", "window", "sources", "stability")
    assert figures >= {f"shap_{name}.png" for name in names}


def test_explaining_changes_no_prediction_and_leaves_numpys_generator_alone():
    before = np.random.get_state()  # noqa: NPY002
    plain, explained = (
        hrclass.evaluate(cohort(3), model="svm", **QUICK | {"explain": explain})
        for explain in ("none", {"name": "shap", "windows": 6})
    )
    assert plain.importance is None and plain.predictions.equals(explained.predictions)
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002
