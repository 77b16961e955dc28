"""What sweeps and studies must say, and the comparisons that they must make fairly."""

import numpy as np
import pandas as pd
import pytest

import hrclass
from hrclass.evaluation import folds
from hrclass.studies.kinds.errors import early_minus_late
from tests.cohorts import cohort

QUICK = "data.path=study.csv model=svm features=base compute.workers=1"


@pytest.fixture
def run(command):
    def on(table, words):
        table.to_csv("study.csv", index=False)
        status, out, errors = command("run", *QUICK.split(), *words.split(), "out=out")
        assert status == 0, errors
        return out

    return on


def with_short_class():
    stairs = cohort(4, bout_s=40, levels={"stairs": 30}).assign(recording="short")
    return pd.concat([cohort(4).assign(recording="long"), stairs])


def test_a_class_without_a_window_is_named(run):
    out = run(with_short_class(), "split=kfold split.folds=2 explain=none")
    assert "3 classes scored" in out and "No window reaches 'stairs'" in out


def test_a_sweep_does_not_rank_a_run_with_fewer_classes_and_points_to_tuning(run):
    out = run(with_short_class(), "-m split=kfold split.folds=2 explain=none window.size=80,20")
    summary = pd.read_csv("out/summary.csv")
    assert summary["balanced_accuracy"].isna().tolist() == [True, False]
    assert "1 of 2 not ranked. No window reaches 'stairs'" in out
    assert "optimistic" in out and "tune.window.size=[80,20]" in out
    assert "Folds: 4, of which" in out


def test_no_kind_of_study_can_lose_a_caution(run):
    table = cohort(4, shuffle=False)
    rare = table.assign(activity=table["activity"].mask(table.index < 100, "rare"))
    assert "No training window had 'rare'" in run(rare, "experiment=errors split=loso")
    out = run(table, "experiment=errors split=random overwrite=true")
    assert "random split is leaky" in out and "fixed order" in out and "only 4 subjects" in out


def test_clusters_are_compared_at_equal_training_sizes(run, monkeypatch):
    table, sizes = cohort(9, bout_s=100, shuffle=False), {}
    table["bpm"] += table["subject"].map(
        lambda name: {"s00": 90, "s01": 40, "s02": 40}.get(name, 0)
    )
    fit = folds._fit_and_predict

    def watched(batch, work):
        sizes.setdefault(work.fold.test, set()).add(len(work.fold.train))
        return fit(batch, work)

    monkeypatch.setattr(folds, "_fit_and_predict", watched)
    out = run(table, "experiment=cluster_transfer grouping.clusters=3 grouping.restarts=2")
    assert sizes[3, 4, 5, 6, 7, 8] == {1} and sizes[(0,)] == {2} and sizes[1, 2] == {1}
    assert "same order" in out


def test_a_hard_short_class_is_not_taken_for_errors_after_a_change():
    index = pd.MultiIndex.from_tuples([(0, 0), (0, 1)], names=["subject", "class"])
    shares = pd.DataFrame([[0.1, 0.1], [0.9, np.nan]], index, [0, 60])
    assert early_minus_late(shares, 30, 60).tolist() == [0]


def test_the_learning_curve_rises_with_the_training_subjects(run):
    table = cohort(12, bout_s=100, levels={"a": 0, "b": 14, "c": 28})
    run(table, "experiment=learning_curve split.folds=3 window.size=20")
    curve = pd.read_csv("out/learning_curve.csv")
    assert curve["training_subjects"].tolist() == [1, 2, 4, 8]
    assert curve["balanced_accuracy"].iloc[-1] > curve["balanced_accuracy"].iloc[0] + 0.05


def test_only_an_experiment_with_trials_has_a_score(tmp_path):
    cohort(6, bout_s=100).to_csv(tmp_path / "t.csv", index=False)
    settings = {"data.path": str(tmp_path / "t.csv"), "model": "svm", "features": "base"}
    settings |= {"compute.workers": 1, "grouping.clusters": 2, "grouping.restarts": 1}
    out = str(tmp_path / "o")
    assert hrclass.run({"experiment": "cluster_transfer", **settings, "out": out}) is None
    assert len(hrclass.load_run(out).tables["cluster_transfer"]) == 2
