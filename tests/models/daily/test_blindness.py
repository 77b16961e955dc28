"""model=daily may not learn the clock, the sampling, or how near a recording's ends are."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from hrclass.models.build import make_batch
from tests.cohorts import fitted, prepare

BRIEF = {"name": "daily", "networks": 1, "steps": 150}
SLACK = 0.12  # how far six people of noise may lie from chance


def noise(rng, hours, start="2026-03-02"):
    """A heart rate every 10 s that is the same whatever the person does."""
    count = int(hours * 360)
    bpm = 75 + lfilter([1], [1, -0.8], rng.normal(0, 2, count + 50))[50:]
    return pd.DataFrame({"time": pd.date_range(start, periods=count, freq="10s"), "bpm": bpm})


def labelled(table, is_b):
    return table.assign(activity=np.where(is_b, "b", "a"))


def by_time_of_day(rng):
    table = noise(rng, 8, pd.Timestamp("2026-03-02") + pd.Timedelta(minutes=rng.integers(1440)))
    return labelled(table, table["time"].dt.hour % 12 < 6)


def by_density(rng, sparse_s=300):
    """As a watch that samples quickly in workouts only."""
    table = noise(rng, 8)
    workout = (table.index + 30 * rng.integers(24)) // 360 % 2 == 0
    return labelled(table, workout)[workout | (table.index % (sparse_s // 10) == 0)]


def by_slight_density(rng):
    return by_density(rng, 20)


def by_density_in_short_bouts(rng):
    table = noise(rng, 8)
    dense = np.repeat(rng.permutation(16) % 2 == 0, 180)
    return labelled(table, dense)[dense | (table.index % 6 == 0)]


def by_hours_to_the_ends(rng):
    """Only the first and last six hours have another day 24 hours away."""
    table = noise(rng, 30)
    hour = table.index // 360
    found = labelled(table, (hour < 6) | (hour >= 24))
    return found.assign(
        activity=found["activity"].mask((hour >= 6) & (hour < 24) & (hour % 3 == 1), "")
    )


def by_distance_to_the_ends(rng):
    parts = [noise(rng, 2, f"2026-03-{day:02}") for day in range(1, 5)]
    return pd.concat([labelled(part, (part.index < 180) | (part.index >= 540)) for part in parts])


def by_order(rng):
    parts = [noise(rng, 2, f"2026-03-{day:02}") for day in range(1, 5)]
    return pd.concat([labelled(part, part.index < 360) for part in parts])


def by_order_over_hours(rng):
    table = noise(rng, 8)
    return labelled(table, table.index < 1440)


def score(person, lift_bpm=0, seed=0, unseen=6, **settings):
    """The accuracy on unseen people, after training on six. The classes are equally common."""
    rng = np.random.default_rng(seed)
    table = pd.concat(
        [person(rng).assign(subject=f"s{i:02}") for i in range(6 + unseen)], ignore_index=True
    )
    table["bpm"] += lift_bpm * (table["activity"] == "b")
    seen = table["subject"] < "s06"
    model, _ = fitted(table[seen], model=BRIEF | settings)
    config, segments = prepare(table[~seen], model=BRIEF | settings)
    batch = make_batch(segments, config, training=True)
    return (model.predict(batch).label == batch.label)[batch.labelled].mean()


def test_a_slight_difference_in_density_gains_nothing():
    # It is discounted, but not thinned away. A faint leaning remains, and may go either way.
    assert score(by_slight_density) < 0.5 + SLACK


def test_the_start_of_a_long_recording_is_not_told_from_its_end():
    # The leak that this guards against is smaller than SLACK, so it takes more people.
    scores = [score(by_order_over_hours, seed=seed, unseen=24, steps=500) for seed in range(5)]
    assert np.mean(scores) < 0.57


def test_the_ends_of_short_recordings_are_mostly_discounted():
    # A leak remains, which the manual states: about 0.6, against 0.73 without the offset.
    assert np.mean([score(by_distance_to_the_ends, seed=seed) for seed in range(3)]) < 0.68


def test_the_time_of_day_scores_chance():
    assert score(by_time_of_day) == pytest.approx(0.5, abs=SLACK)


@pytest.mark.parametrize(
    "person",
    [
        by_density,
        by_density_in_short_bouts,
        by_hours_to_the_ends,
        by_order,
    ],
)
def test_sampling_and_ends_gain_nothing(person):
    # With six people, the offset can overshoot, which puts the score below chance.
    assert score(person) < 0.5 + SLACK


@pytest.mark.parametrize("person", [by_density, by_distance_to_the_ends])
def test_they_would_be_learned_if_they_were_not_discounted(person):
    assert score(person, blind=False) > 0.5 + SLACK


@pytest.mark.parametrize("person", [by_density, by_distance_to_the_ends])
def test_they_do_not_hide_a_heart_rate_that_differs(person):
    assert score(person, lift_bpm=15) > 0.9
