import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn import metrics

import hrclass
from hrclass.evaluation import scores as measure
from hrclass.evaluation.calibration import reliability
from hrclass.evaluation.paired import holm, paired_table
from hrclass.evaluation.scores import Scores
from tests.cohorts import QUICK, cohort


@given(st.integers(0, 10_000), st.integers(2, 6))
@pytest.mark.filterwarnings("ignore:y_pred contains classes")
def test_scores_agree_with_scikit_learn(seed, classes):
    rng = np.random.default_rng(seed)
    truth, called, subject = rng.integers(0, [[classes], [classes + 1], [4]], (3, 40))
    scores = Scores.count(np.eye(classes + 1, dtype=int)[truth], called, subject, 5)
    assert scores.balanced_accuracy == pytest.approx(metrics.balanced_accuracy_score(truth, called))
    assert scores.kappa == pytest.approx(metrics.cohen_kappa_score(truth, called))
    assert measure.accuracy(scores.confusion) == pytest.approx(np.mean(truth == called))
    expected = metrics.f1_score(truth, called, average="macro")
    assert measure.macro_f1(scores.confusion) == pytest.approx(expected)
    assert np.isnan(measure.balanced_accuracy(scores.by_subject)[4])


def test_the_interval_reflects_subjects_not_seconds():
    matrices = np.array([np.eye(2)] * 15 + [1 - np.eye(2)] * 5, int)
    assert Scores(matrices[None]).interval == Scores(matrices[None] * 1000).interval
    exact = stats.binomtest(15, 20).proportion_ci()
    assert Scores(matrices[None]).interval == pytest.approx(tuple(exact), abs=0.1)


@pytest.mark.parametrize(("size", "stride"), [(20, 7), (80, 50)])
def test_the_headline_is_over_every_labelled_second(size, stride):
    table = cohort(4, levels={"a": 0, "b": 6, "c": 12})
    table.loc[table["time"].between(30, 60), "activity"] = ""
    short = table.query("subject == 's00' and 100 <= time < 110").assign(
        time=lambda t: t.time + 900
    )
    window = {"size": size, "stride": stride}
    result = hrclass.evaluate(pd.concat([table, short]), model="svm", window=window, **QUICK)
    seconds = (
        table[table["activity"] != ""].assign(time=lambda t: t.time + 0.25).sort_values("time")
    )
    calls = result.predictions[["subject", "time", "predicted"]].sort_values("time")
    calls["subject"] = calls["subject"].astype(seconds["subject"].dtype)
    found = pd.merge_asof(seconds, calls, on="time", by="subject", direction="nearest")
    expected = metrics.balanced_accuracy_score(found["activity"], found["predicted"])
    assert result.metrics["balanced_accuracy"] == pytest.approx(expected)
    assert (result.metrics["scored_seconds"], result.metrics["unscored_seconds"]) == (
        len(found),
        10,
    )
    assert result.subjects["unscored_seconds"].tolist() == [10, 0, 0, 0]


def test_reliability_tells_honest_from_overconfident_probabilities():
    rng = np.random.default_rng(0)
    first = rng.random(20_000)
    probability, seconds = np.c_[first, 1 - first], np.eye(2)[(rng.random(20_000) > first) * 1]
    honest, bold = (
        reliability(p, probability.argmax(axis=1), seconds, balanced=False)
        for p in (probability, probability.round())
    )
    assert honest.error < 0.02 and bold.error == pytest.approx(0.25, abs=0.02)
    assert (honest.coverage[80], honest.covered_accuracy[80]) == pytest.approx((0.4, 0.9), abs=0.02)


def test_holms_correction():
    np.testing.assert_allclose(
        holm(np.array([0.04, np.nan, 0.01, 0.03])), [0.06, np.nan, 0.03, 0.06]
    )


def test_paired_differences():
    gain = np.random.default_rng(0).normal(0.05, 0.03, 15)
    table = paired_table([np.r_[gain, np.nan], np.zeros(15), np.empty(0)])
    assert table["n_subjects"].tolist() == [15, 15, 0]
    assert table["p"][0] < 0.001 and table["p_holm"][0] == 2 * table["p"][0]
    expected = stats.ttest_1samp(gain, 0).confidence_interval()
    assert tuple(table.loc[0, ["ci_low", "ci_high"]]) == pytest.approx(tuple(expected), abs=0.003)
    assert table["p"][1] == 1 and table.loc[2, "difference":].isna().all()
