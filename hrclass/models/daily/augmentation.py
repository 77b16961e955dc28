"""A person's recording as another body, another device or other habits of wear would give it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from hrclass.data.segments import UNLABELLED
from hrclass.models.daily.sampling import averaged, thinned
from hrclass.models.daily.series import DAY_S, PARTS, Person, Series, possible_classes

SPARSE_RANGE_S = (30, 900)
PIECE_RANGE_MINUTES = (30, 600)
WATCH_INTERVAL_S = 300  # the usual one of watches that save their battery


def augmented(person: Person, turn: int, lasting: int, rng: np.random.Generator) -> Person:
    """A random variant. Successive turns cover the kinds of sampling evenly.

    `lasting` is the class that stands for sleep, or -1.
    """
    if rng.random() < 0.3:
        person = _in_pieces(person, rng)
    person = _other_body(person, rng)
    if rng.random() < 0.5:
        person = _other_rest(person, rng)
    person, kind, wear = _other_device(person, rng), turn % 8, rng.random()
    if kind in (1, 5):
        person = as_a_watch(person, rng)
    elif kind == 3:
        person = thinned(person, 2 * WATCH_INTERVAL_S, rng)
    elif kind == 7:
        person = averaged(person, rng.choice([60, 60, 300, 600]))
    elif kind == 4:
        person = _partly_thinned(person, rng)
    # A quiet day passes for a night most easily where the samples are sparsest.
    if wear < 0.3 or (kind == 3 and wear > 0.6):
        worn = _by_day(person, lasting, rng)
    elif wear < (0.38 if turn % 2 else 0.48):
        worn = _near(person.series, _nights(person, lasting), rng.uniform(1, 60))
    elif 0.48 < wear < 0.55:
        worn = _spells(person.series, rng.uniform(30, 480), rng)
    elif 0.55 < wear < 0.59:
        worn = _highest(person, minutes=10, share=0.05)  # for sport alone
    elif wear > 0.84:
        since_s = (person.series.time_s + rng.uniform(0, DAY_S)) % (DAY_S * rng.uniform(0.9, 1.1))
        worn = since_s > rng.uniform(0.5, 4) * 3600  # charged once a day
    else:
        return person
    return person.take(worn) if worn.any() else person


def as_a_watch(person: Person, rng: np.random.Generator) -> Person:
    """Thinned to a sample every few minutes."""
    other_s = np.exp(rng.uniform(*np.log(SPARSE_RANGE_S)))
    return thinned(person, other_s if rng.random() < 0.25 else WATCH_INTERVAL_S, rng)


def _partly_thinned(person: Person, rng: np.random.Generator) -> Person:
    """Dense and sparse by turns, whatever the person does."""
    sparse, rows = as_a_watch(person, rng), _spells(person.series, rng.uniform(20, 240), rng)
    parts_bpm = np.where(rows[:, None], sparse.parts_bpm, person.parts_bpm)
    samples = np.where(rows[:, None], sparse.samples, person.samples)
    return replace(person, parts_bpm=parts_bpm, samples=samples)


def _in_pieces(person: Person, rng: np.random.Generator) -> Person:
    """Cut at random into recordings that are not each other's context.

    Means over the time before and after a window betray which end is near. With ends everywhere,
    that says nothing of the class.
    """
    series, minutes = person.series, np.exp(rng.uniform(*np.log(PIECE_RANGE_MINUTES)))
    track = series.track + _random_turns(series, minutes, rng)
    return replace(person, series=Series(series.time_s, track, series.stride_s, series.day_s))


def _other_body(person: Person, rng: np.random.Generator) -> Person:
    """Another level and range of heart rate, and at times no regular day."""
    bpm, series = person.parts_bpm, person.series
    median, (gain, level) = float(np.median(bpm)), np.exp(rng.normal(0, (0.16, 0.1)))
    if rng.random() < 0.25:
        series = replace(series, day_s=series.day_s * rng.uniform(0.6, 0.85))
    # People differ less in hard exercise than at rest.
    effect = np.interp(bpm, [median + 15, max(180, median + 30)], [1, 0.2])
    bpm = bpm * (level * (bpm / median) ** (gain - 1)) ** effect
    return replace(person, parts_bpm=bpm.astype(np.float32), series=series)


def _other_rest(person: Person, rng: np.random.Generator) -> Person:
    """A shallower or deeper dip at night, and a level that wanders over hours."""
    series, level = person.series, _log_bpm(person)
    floor = series.mean(-series.lowest(-series.lowest(level, 30), 30), 20)
    wander = series.mean(rng.standard_normal(len(level)), np.exp(rng.uniform(4, 6)))
    wander = (wander - wander.mean()) / (wander.std() + 1e-9) * rng.uniform(0, 0.04)
    factor = np.exp((floor - np.median(floor)) * rng.uniform(-0.75, 0.3) + wander)
    return replace(person, parts_bpm=person.parts_bpm * factor[:, None].astype(np.float32))


def _other_device(person: Person, rng: np.random.Generator) -> Person:
    """More smoothing, more noise, or both."""
    bpm = person.parts_bpm.ravel()
    if rng.random() < 0.5:
        # Smoothing across a gap would make a slope that marks the ends of a recording.
        smooth = gaussian_filter1d(bpm, rng.uniform(0.5, 3)).reshape(-1, PARTS)
        joined = person.series.joined
        inner = np.r_[False, joined] & np.r_[joined, False]
        bpm = np.where(inner[:, None], smooth, person.parts_bpm).ravel()
    if rng.random() < 0.5:
        noise = gaussian_filter1d(rng.standard_normal(len(bpm), np.float32), rng.uniform(0.5, 4))
        bpm = bpm + noise / noise.std() * rng.uniform(0, 4)
    return replace(person, parts_bpm=bpm.reshape(-1, PARTS))


def _by_day(person: Person, lasting: int, rng: np.random.Generator) -> np.ndarray:
    """A mask of the time known to be awake. Without a class for sleep, the liveliest hours."""
    if lasting < 0:
        return _highest(person, minutes=60, share=0.6)
    awake = possible_classes(person.label, lasting + 1)[:, lasting] == 0
    by_day = _near(person.series, awake & (person.label != UNLABELLED), rng.uniform(5, 150))
    return by_day & ~_near(person.series, _nights(person, lasting), rng.uniform(0, 120))


def _nights(person: Person, lasting: int) -> np.ndarray:
    return (person.series.mean(1.0 * (person.label == lasting), 30) > 0.5) & (lasting >= 0)


def _near(series: Series, mask: np.ndarray, minutes: float) -> np.ndarray:
    return np.asarray(series.lowest(1.0 - mask, minutes) == 0)


def _highest(person: Person, minutes: float, share: float) -> np.ndarray:
    level = person.series.mean(_log_bpm(person), minutes)
    return np.asarray(level >= np.quantile(level, 1 - share))


def _log_bpm(person: Person) -> np.ndarray:
    return np.asarray(np.log(person.parts_bpm.mean(axis=1, dtype=float).clip(1)))


def _spells(series: Series, minutes: float, rng: np.random.Generator) -> np.ndarray:
    """A mask that is on and off by turns, for `minutes` on average. It is on somewhere."""
    turn = _random_turns(series, minutes, rng) % 2
    return np.asarray(turn == rng.choice(turn))


def _random_turns(series: Series, minutes: float, rng: np.random.Generator) -> np.ndarray:
    """For each window, a count that rises by one every `minutes` on average."""
    return np.cumsum(rng.random(len(series)) < series.stride_s / 60 / minutes)
