import numpy as np
import pytest
from scipy import stats

from hrclass.evaluation.scores import Scores
from hrclass.explain.ranking import Ranking, over_fits

FOLD = np.repeat(np.arange(5), 40)


def sizes(means, rng):
    """Most of the spread lies between models, so counting windows would be overconfident."""
    shape = (len(FOLD), len(means))
    return means + rng.normal(0, 0.3, (5, len(means)))[FOLD] + rng.normal(0, 0.1, shape)


def test_the_interval_is_students_over_the_fitted_models():
    drawn = sizes([5, 3], np.random.default_rng(0))
    by_fold = drawn.reshape(5, 40, 2).mean(axis=1)
    expected = stats.ttest_1samp(by_fold, 0).confidence_interval()
    np.testing.assert_allclose(Ranking(drawn, FOLD).interval, expected)


def test_equal_families_seldom_give_a_leader_and_a_clear_one_always_does():
    rng = np.random.default_rng(0)
    tied = [len(Ranking(sizes([5, 5, 1], rng), FOLD).leaders) for _ in range(400)]
    assert set(tied) == {1, 2} and tied.count(1) < 0.08 * len(tied)
    assert all(Ranking(sizes([1, 5, 2], rng), FOLD).leaders.tolist() == [1] for _ in range(50))


def test_one_model_and_one_person_give_no_interval_and_no_leader():
    ranking = Ranking(sizes([5, 1], np.random.default_rng(0)), 0 * FOLD)
    assert np.isnan(ranking.interval).all() and ranking.leaders.tolist() == [0, 1]


@pytest.mark.parametrize(("right", "expected"), [(50, False), (51, False), (60, True)])
def test_skill_needs_a_margin_over_chance(right, expected):
    one = [[right, 100 - right], [100 - right, right]]
    assert Scores(np.array([[one] * 10])).has_skill is expected


def test_fits_are_tested_with_the_corrected_variance():
    values = np.array([[1.0, 2, 3, 4, 5]])
    error = np.sqrt(2.5 * (1 / 5 + 1 / 4))
    expected = 3, *stats.t.interval(0.95, 4, 3, error), 2 * stats.t.sf(3 / error, 4)
    assert over_fits(values) == pytest.approx(expected)
    assert over_fits(np.tile(values, (50, 1)))[3] > 1e-5  # the same fits again prove little
    assert np.isnan(over_fits(values.T)[1:]).all() and np.isnan(over_fits(np.empty(0))).all()
