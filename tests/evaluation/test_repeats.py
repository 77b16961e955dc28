import numpy as np
import pytest
from scipy import stats

import hrclass
from hrclass.evaluation.paired import paired_table
from hrclass.evaluation.scores import Scores
from tests.cohorts import QUICK, cohort

SVM = QUICK | {"model": "svm", "features": "base"}


def test_the_headline_is_the_mean_and_the_first_repeat_is_the_plain_run():
    table = cohort(9, levels={"a": 0, "b": 6, "c": 12})
    plain = hrclass.evaluate(table, **SVM)
    repeated = hrclass.evaluate(table, **SVM | {"split": QUICK["split"] | {"repeats": 3}})
    scores = repeated.metrics["repeats"]
    assert len(set(scores)) == 3 and scores[:1] == plain.metrics["repeats"]
    assert repeated.metrics["balanced_accuracy"] == pytest.approx(np.mean(scores))
    assert repeated.metrics["scored_seconds"] == plain.metrics["scored_seconds"]
    assert repeated.predictions.equals(plain.predictions)


def test_the_interval_spans_repeats_that_disagree():
    matrices = np.array([[[[right, 100 - right], [100 - right, right]]] * 20 for right in (60, 80)])
    low, high = Scores(matrices).interval
    assert low < 0.6 and high > 0.8


def differences(rng, shift=0.0, by_repeat=0.03):
    noise = rng.normal(0, 0.03, (5, 20)) + rng.normal(0, 0.02, 20)
    return shift + noise + rng.normal(0, by_repeat, (5, 1))


def test_the_luck_of_a_fit_is_not_taken_for_a_difference():
    rng = np.random.default_rng(0)
    null = [differences(rng) for _ in range(400)]
    table = paired_table(null)
    assert (table["p"] < 0.05).mean() < 0.08
    assert ((table["p_holm"] < 0.05) == (table["ci_low"] * table["ci_high"] > 0)).all()
    assert (paired_table([each[0] for each in null[:40]])["p"] < 0.05).mean() > 0.3
    assert (paired_table([differences(rng, 0.08) for _ in range(40)])["p"] < 0.05).mean() > 0.9


def test_identical_repeats_add_no_evidence():
    once = np.random.default_rng(0).normal(0.01, 0.05, 20)
    [p] = paired_table([np.tile(once, (5, 1))])["p"]
    assert 1 <= p / stats.ttest_1samp(once, 0).pvalue < 1.01


def test_an_interval_stays_as_narrow_as_the_data_when_subjects_do_not_differ():
    rng = np.random.default_rng(0)
    table = paired_table([rng.normal(0, 0.1, (3, 4)) for _ in range(300)])
    assert (table["ci_high"] - table["ci_low"]).median() < 0.3 and (table["p"] < 0.05).mean() < 0.06
