"""The features of model=daily: heart rate over minutes to hours, against the person's baseline.

They work on the logarithm of heart rate, so a difference is a relative change. Saved models depend
on their order and their definitions.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hrclass.features.families import FAST, LEVEL, PEAKS, SLOW, TREND
from hrclass.features.inputs import Unit
from hrclass.models.daily.baseline import RANGE_BPM, Baseline, rhythm
from hrclass.models.daily.series import FUTURE, PARTS, PAST, Person, Series
from hrclass.models.daily.settings import Settings

SURROUNDINGS, DAILY_RHYTHM = "before and after", "daily rhythm"
_NUMBER, _BPM, _RATIO = Unit(), Unit("bpm", "log"), Unit("times", "log")
_SIDES = {PAST: "before", FUTURE: "after"}
_STILL = 0.004  # a relative change that devices cannot resolve; it keeps logarithms finite


@dataclass(frozen=True)
class Feature:
    """One column, and how many minutes of context it reads."""

    family: str
    name: str
    meaning: str
    minutes: float
    values: np.ndarray
    unit: Unit = _NUMBER


_Features = Iterator[Feature]


def features(parts_bpm: np.ndarray, series: Series, settings: Settings) -> _Features:
    """One person's features, one at a time, so that a year of them is never held twice."""
    parts = np.log(parts_bpm.clip(*RANGE_BPM))
    level = parts.mean(axis=1, dtype=float)
    baseline = Baseline(series, level, settings["baseline_days"])
    rank = baseline.rank()
    groups = (
        _level(series, level, baseline, rank),
        _trend(series, level, parts),
        _surroundings(series, rank),
        _peaks(series, level, baseline),
        _variability(series, level, parts),
    )
    for group in groups:
        yield from (each for each in group if each.minutes <= settings["reach_minutes"])
    if settings["rhythm"]:
        meaning = "how high the person's heart rate is 24 hours, or up to 7 days, before and after"
        yield Feature(DAILY_RHYTHM, "rank on other days", meaning, 0, rhythm(series, rank))


def schema(settings: Settings) -> list[Feature]:
    """The features that these settings give, with the values of one made-up window."""
    one = Series(np.zeros(1), np.zeros(1), 60)
    return list(features(np.full((1, PARTS), 70, np.float32), one, settings))


def feature_matrix(
    person: Person, settings: Settings, rows: np.ndarray | slice = slice(None)
) -> np.ndarray:
    """The features of some of a person's windows."""
    found = features(person.parts_bpm, person.series, settings)
    side = [] if person.side is None else list(person.side[rows].T)
    return np.array([*(each.values[rows] for each in found), *side], np.float32).T


def _around(minutes: float) -> str:
    return f"±{minutes:g} min" if minutes else "now"


def _level(series: Series, level: np.ndarray, baseline: Baseline, rank: np.ndarray) -> _Features:
    for minutes in (0, 15):
        name, values = f"heart rate {_around(minutes)}", series.mean(level, minutes)
        yield Feature(LEVEL, name, "heart rate as it is", minutes, values, _BPM)
    low, lower, median, upper = (baseline.quantile(share) for share in (0.1, 0.25, 0.5, 0.75))
    for minutes in (0, 2, 8, 30):
        mean = series.mean(level, minutes)
        scaled = np.arcsinh((mean - lower) / (upper - lower + 0.05))
        for name, meaning, values, unit in (
            ("above own low", "over the person's 10th percentile", mean - low, _RATIO),
            ("above own median", "over the person's median", mean - median, _RATIO),
            ("in own range", "in units of the person's interquartile range", scaled, _NUMBER),
            ("rank", "as a percentile of the person's own", series.mean(rank, minutes), _NUMBER),
        ):
            name = f"level {_around(minutes)} {name}"
            yield Feature(LEVEL, name, f"heart rate {meaning}", minutes, values, unit)
    meaning, values = (
        "heart rate over the person's 97th percentile",
        level - baseline.quantile(0.97),
    )
    yield Feature(LEVEL, "level now above own high", meaning, 0, values, _RATIO)


def _trend(series: Series, level: np.ndarray, parts: np.ndarray) -> _Features:
    rise = parts[:, PARTS // 2 :].mean(axis=1) - parts[:, : PARTS // 2].mean(axis=1)
    meaning = "the window's second half over its first"
    yield Feature(TREND, "rise now", meaning, 0, np.arcsinh(rise / 0.03))
    for minutes in (1, 2, 4):
        for side, word in _SIDES.items():
            change = np.arcsinh((series.shifted(level, minutes, side) - level) / 0.05)
            meaning = "heart rate then, over heart rate now"
            yield Feature(TREND, f"change {minutes} min {word}", meaning, minutes, change)


def _surroundings(series: Series, rank: np.ndarray) -> _Features:
    for minutes in (5, 15, 45, 120, 300):
        for side, word in _SIDES.items():
            meaning = f"the mean percentile of heart rate {word} the window"
            values = series.mean(rank, minutes, side)
            yield Feature(SURROUNDINGS, f"rank {minutes} min {word}", meaning, minutes, values)


def _peaks(series: Series, level: np.ndarray, baseline: Baseline) -> _Features:
    for minutes in (2, 7, 22, 67):
        floor, ceiling = series.lowest(level, minutes), -series.lowest(-level, minutes)
        name, meaning = f"above lowest {_around(minutes)}", "heart rate over the lowest nearby"
        yield Feature(PEAKS, name, meaning, minutes, np.sqrt(level - floor))
        name, meaning = f"below highest {_around(minutes)}", "heart rate under the highest nearby"
        yield Feature(PEAKS, name, meaning, minutes, np.sqrt(ceiling - level))
    for minutes in (7, 30):
        floor = -series.lowest(-series.lowest(level, minutes), minutes)
        name, meaning = (
            f"above floor {_around(minutes)}",
            "heart rate over its course without peaks",
        )
        yield Feature(PEAKS, name, meaning, 2 * minutes, np.sqrt((level - floor).clip(0)))
        name = f"floor {_around(minutes)} above own low"
        meaning = "heart rate without its peaks, over the person's 10th percentile"
        values = floor - baseline.quantile(0.1)
        yield Feature(LEVEL, name, meaning, 2 * minutes, values, _RATIO)
    for wide in (20, 60):
        excess = level - series.mean(level, wide)
        excess = np.tanh(excess / (2 * series.mean(np.abs(excess), 2 * wide) + 0.005))
        meaning = "heart rate over its wider mean, in units of its spread there"
        for minutes in (0, 2, 8):
            name = f"level {_around(minutes)} against {_around(wide)}"
            yield Feature(PEAKS, name, meaning, 2 * wide, series.mean(excess, minutes))
    for side, word in _SIDES.items():
        name = f"level 8 min {word} against {_around(wide)}"
        yield Feature(PEAKS, name, meaning, 2 * wide, series.mean(excess, 8, side))


def _variability(series: Series, level: np.ndarray, parts: np.ndarray) -> _Features:
    for name, sign in (("peak", 1), ("dip", -1)):
        size = np.sqrt(((sign * parts).max(axis=1) - sign * level).clip(0))
        yield Feature(FAST, f"{name} now", f"the window's largest {name}", 0, size)
    pairs = parts[:, ::2] + parts[:, 1::2]
    jitter = np.abs(np.diff(pairs)).mean(axis=1, dtype=float) / 2
    yield from _unrest(series, FAST, "jitter", "changes within a window", jitter)
    steps = sum(np.abs(series.shifted(level, 1, side) - level) for side in _SIDES)
    yield from _unrest(series, SLOW, "steps", "changes from minute to minute", np.divide(steps, 2))
    swing = level - series.mean(level, 6)
    yield from _unrest(series, SLOW, "swings", "swings of a few minutes", np.abs(swing))
    for minutes in (8, 30):
        square = swing * swing
        skew = series.mean(square * swing, minutes) / (series.mean(square, minutes) + 1e-4) ** 1.5
        name, meaning = f"skew {_around(minutes)}", "whether swings go up rather than down"
        yield Feature(SLOW, name, meaning, minutes, np.arcsinh(skew))
        variance = series.mean(level**2, minutes) - series.mean(level, minutes) ** 2
        name, meaning = f"spread {_around(minutes)}", "the standard deviation of heart rate"
        yield Feature(SLOW, name, meaning, minutes, np.log(np.sqrt(variance.clip(0)) + 0.01))


def _unrest(series: Series, family: str, noun: str, what: str, size: np.ndarray) -> _Features:
    """The size of some kind of change, as it is and against the hours around."""
    for minutes in (8, 30):
        name, values = f"{noun} {_around(minutes)}", np.log(series.mean(size, minutes) + _STILL)
        yield Feature(family, name, f"the mean size of {what}", minutes, values)
    size = np.log(size + _STILL)
    name, meaning = f"typical {noun} {_around(4)}", f"the geometric mean size of {what}"
    yield Feature(family, name, meaning, 4, series.mean(size, 4))
    usual, meaning = series.mean(size, 240), f"{what}, against those of the hours around"
    for minutes in (0, 2, 8, 30):
        name = f"{noun} {_around(minutes)} vs usual"
        yield Feature(family, name, meaning, 240, series.mean(size, minutes) - usual)
    for minutes in (15, 60):
        for side, word in _SIDES.items():
            name = f"{noun} {minutes} min {word} vs usual"
            yield Feature(family, name, meaning, 240, series.mean(size, minutes, side) - usual)
