import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import roc_auc_score

from hrclass.evaluation.intervals import label_difference, mean_difference
from hrclass.evaluation.paired import paired_table
from hrclass.evaluation.person_scores import auc_interval, auc_values
from hrclass.evaluation.scores import Scores, balanced_accuracy_interval


def with_recalls(recalls):
    """Confusion matrices of two classes, which are the last axis of `recalls`."""
    return 100 * np.where(np.eye(2, dtype=bool), recalls[..., None], 1 - recalls[..., None])


@pytest.mark.parametrize("n_people", [5, 12, 30])
def test_the_interval_covers_the_truth_and_is_not_needlessly_wide(n_people):
    recalls = np.random.default_rng(0).beta(8, 2, (2000, 1, n_people, 1)).repeat(2, axis=-1)
    low, high = balanced_accuracy_interval(with_recalls(recalls)).T
    assert np.mean((low < 0.8) & (high > 0.8)) > 0.93
    assert np.mean(high - low) < 2.2 * 3.92 * recalls.std() / np.sqrt(n_people)


@pytest.mark.parametrize("by_repeat", [0, 0.02, 0.05])
@pytest.mark.parametrize("n_people", [5, 20])
def test_two_repeats_give_few_false_verdicts(n_people, by_repeat):
    rng = np.random.default_rng(0)
    null = rng.normal(0, 0.07, (4000, 2, n_people)) + rng.normal(0, by_repeat, (4000, 2, 1))
    assert np.mean(mean_difference(null).p < 0.05) < 0.07


@given(st.integers(0, 10_000), st.integers(2, 12), st.integers(1, 3))
def test_an_interval_excludes_zero_exactly_if_the_corrected_p_is_small(seed, n_people, n_repeats):
    rng = np.random.default_rng(seed)
    table = paired_table([rng.normal(shift, 1, (n_repeats, n_people)) for shift in range(5)])
    assert (table["ci_low"] * table["ci_high"] > 0).equals(table["p_holm"] < 0.05)


def test_one_person_has_no_interval_and_no_skill():
    scores = Scores(with_recalls(np.ones((3, 1, 2))))
    assert np.isnan(scores.interval).all() and not scores.beats_chance


def test_people_who_are_all_classed_rightly_do_not_prove_a_perfect_score():
    is_case = np.arange(20) % 2 == 1
    scores = Scores.count(np.eye(2, dtype=int)[is_case * 1], is_case * 1, np.arange(20), 20)
    assert 0.8 < scores.interval[0] < 0.87 and scores.beats_chance
    assert scores.recall_intervals == pytest.approx(np.array([[0.75, 1]] * 2), abs=0.03)
    low, _ = auc_interval(auc_values(is_case, is_case[None] * 1.0), np.array([10, 10]))
    assert 0.75 < low < 0.9


@given(st.integers(0, 10_000), st.integers(2, 5))
def test_the_auc_and_its_jackknife_are_scikit_learns(seed, n_cases):
    is_case, risk = np.arange(9) < n_cases, np.random.default_rng(seed).integers(0, 5, 9)
    without = np.array([roc_auc_score(np.delete(is_case, i), np.delete(risk, i)) for i in (0, 8)])
    [values] = auc_values(is_case, risk[None])
    assert values.mean() == pytest.approx(roc_auc_score(is_case, risk))
    assert values[0] - values[8] == pytest.approx(8 * (without[1] - without[0]))


@pytest.mark.parametrize(("n_cases", "clear"), [(2, False), (15, True)])
def test_two_labellings_are_told_apart_only_with_enough_people(n_cases, clear):
    is_case = np.arange(40) < n_cases
    perfect, blind = (auc_values(is_case, risk[None]) for risk in (is_case * 1.0, np.zeros(40)))
    table = paired_table([label_difference(perfect, blind, np.bincount(is_case))])
    assert table["difference"][0] == pytest.approx(0.5) and (table["p"][0] < 0.05) == clear
