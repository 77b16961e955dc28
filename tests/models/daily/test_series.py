"""The averages, the baseline and the choice of labels, each against its definition."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrclass.models.daily.baseline import Baseline, rhythm
from hrclass.models.daily.decision import (
    bout_minutes,
    change_costs,
    choose_in_blocks,
    share_factors,
    with_lead,
)
from hrclass.models.daily.series import FUTURE, PAST, Person, Series
from tests.precision import DOUBLE

DAY = 1440


def series_at(minutes, track=0):
    return Series(60.0 * np.array(minutes), np.broadcast_to(track, len(minutes)), 60)


@given(st.lists(st.sampled_from([1, 1, 1, 4, 30]), min_size=1, max_size=20), st.integers(0, 20))
def test_means_and_minima_follow_time_and_stay_on_their_track(steps, second_track):
    minutes = np.cumsum(steps)
    track, values = np.arange(len(steps)) >= second_track, np.sin(minutes) + 2
    series, apart = series_at(minutes, track.astype(int)), minutes - minutes[:, None]
    same = track == track[:, None]
    for side in (PAST, FUTURE):
        weight = np.exp(-np.abs(apart) / 9) * (side * apart >= 0) * same
        expected = weight @ values / weight.sum(axis=1)
        np.testing.assert_allclose(series.mean(values, 9, side), expected, rtol=DOUBLE)
    expected = np.where(same & (np.abs(apart) <= 5), values, np.inf).min(axis=1)
    np.testing.assert_array_equal(series.lowest(values, 5), expected)


def test_the_baseline_follows_a_change_of_fitness():
    minutes = np.arange(0, 100 * DAY)
    bpm = np.where(minutes < 50 * DAY, 80, 60) * np.exp(0.1 * np.sin(minutes))
    median = np.exp(Baseline(series_at(minutes), np.log(bpm), 4).quantile(0.5))
    np.testing.assert_allclose(median[[20 * DAY, 80 * DAY]], [80, 60], atol=0.5)


def test_the_rhythm_reads_other_days_only():
    minutes = np.arange(3 * DAY)
    found = rhythm(series_at(minutes), np.where(minutes < 300, 0, 0.5))
    assert found[150] == pytest.approx(0, abs=DOUBLE) and found[DAY + 150] == pytest.approx(
        -0.5 / 3
    )


def test_a_rare_class_gets_its_share_of_labels_and_keeps_its_probability():
    rng = np.random.default_rng(0)
    rare = rng.beta(0.3, 5, 20_000)
    probability, label = np.c_[1 - rare, rare], (rng.random(len(rare)) < rare).astype(int)
    assert probability.argmax(axis=1).mean() < label.mean() / 5
    factors = share_factors(probability, label, np.ones(len(label)))
    found = with_lead(probability, (probability * factors).argmax(axis=1))
    assert found.argmax(axis=1).mean() == pytest.approx(label.mean(), rel=0.05)
    assert found[:, 1].mean() == pytest.approx(label.mean(), rel=0.2)


@given(st.lists(st.floats(-4, 4), min_size=1, max_size=9))
def test_blocks_are_the_best_path_of_two_states(log_odds):
    log_odds, series = (
        np.array(log_odds),
        Series(600.0 * np.arange(len(log_odds)), 0 * np.array(log_odds), 600),
    )
    chosen = choose_in_blocks(np.c_[np.ones(len(series)), np.exp(log_odds)], series, 1, habit=False)

    def worth(path):
        return 10 * log_odds @ path - change_costs(series) @ np.abs(np.diff(path))

    best = max(map(worth, product((0, 1), repeat=len(series))))
    assert worth(chosen) == pytest.approx(best, abs=1e-4)


def test_bouts_are_measured_by_the_time_spent_in_them():
    label = np.repeat([0, 1, 0, 1], [100, 4, 100, 4])
    person = Person(np.empty(0), series_at(np.arange(len(label))), np.empty(0), label)
    np.testing.assert_allclose(bout_minutes([person], 2), [100, 4], rtol=DOUBLE)
