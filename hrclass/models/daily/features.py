"""The features of model=daily: heart rate over minutes to hours, against the person's baseline.

They work on the logarithm of heart rate, so a difference is a relative change. Saved models depend
on their order and their definitions.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from hrclass.features.families import FAST, LEVEL, PEAKS, SLOW, TREND
from hrclass.features.inputs import Unit
from hrclass.models.daily.baseline import RANGE_BPM, Baseline, rhythm
from hrclass.models.daily.series import FUTURE, PARTS, PAST, Person, Series
from hrclass.models.daily.settings import Settings

SURROUNDINGS, DAILY_RHYTHM, WHOLE_DAYS = "before and after", "daily rhythm", "whole days"
WEAR = "time worn"  # the start of the names of those features
_NUMBER, _BPM, _RATIO = Unit(), Unit("bpm", "log"), Unit("times", "log")
_SIDES = {PAST: "before", FUTURE: "after"}
_DAY_MINUTES, _FULL_REACH = 1440, 300
_EFFORT_BPM = 110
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
    # Whether it measures a rise in heart rate on a scale that is the same for everyone.
    effort: bool = False


_Features = Iterator[Feature]


def features(parts_bpm: np.ndarray, series: Series, settings: Settings) -> _Features:
    """One person's features, one at a time, so that a year of them is never held twice."""
    parts = np.log(parts_bpm.clip(*RANGE_BPM))
    level = parts.mean(axis=1, dtype=float)
    baseline = Baseline(series, level, settings["baseline_days"])
    rank = baseline.rank()
    groups = [
        _absolute(series, level) if settings["version"] == 1 else _high(series, level),
        _level(series, level, baseline, rank),
        _trend(series, level, parts),
        _surroundings(series, rank),
        _peaks(series, level, baseline),
        _variability(series, level, parts),
    ]
    if settings["version"] > 1:
        groups.append(_hours(series, level, settings))
        groups.append(_days(series, level, parts, baseline, settings))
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


def _absolute(series: Series, level: np.ndarray) -> _Features:
    for minutes in (0, 15):
        name, values = f"heart rate {_around(minutes)}", series.mean(level, minutes)
        yield Feature(LEVEL, name, "heart rate as it is", minutes, values, _BPM)


def _high(series: Series, level: np.ndarray) -> _Features:
    """Lower rates are left out, or a person with a fast pulse would seem active all day."""
    meaning, unit = f"heart rate in excess of {_EFFORT_BPM} bpm", Unit("bpm", "asinh", 15)
    for minutes in (0, 2, 8):
        values = np.arcsinh((np.exp(series.mean(level, minutes)) - _EFFORT_BPM).clip(0) / 15)
        name = f"heart rate {_around(minutes)} over {_EFFORT_BPM}"
        yield Feature(LEVEL, name, meaning, minutes, values, unit, effort=True)


def _level(series: Series, level: np.ndarray, baseline: Baseline, rank: np.ndarray) -> _Features:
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
            effort = name == "above own low"
            name = f"level {_around(minutes)} {name}"
            yield Feature(LEVEL, name, f"heart rate {meaning}", minutes, values, unit, effort)
    meaning, values = (
        "heart rate over the person's 97th percentile",
        level - baseline.quantile(0.97),
    )
    yield Feature(LEVEL, "level now above own high", meaning, 0, values, _RATIO)


def _trend(series: Series, level: np.ndarray, parts: np.ndarray) -> _Features:
    rise = parts[:, PARTS // 2 :].mean(axis=1) - parts[:, : PARTS // 2].mean(axis=1)
    meaning = "the window's second half over its first"
    yield Feature(TREND, "rise now", meaning, 0, np.arcsinh(rise / 0.03), effort=True)
    for minutes in (1, 2, 4):
        for side, word in _SIDES.items():
            change = np.arcsinh((series.shifted(level, minutes, side) - level) / 0.05)
            name, meaning = f"change {minutes} min {word}", "heart rate then, over heart rate now"
            yield Feature(TREND, name, meaning, minutes, change, effort=True)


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
        yield Feature(PEAKS, name, meaning, minutes, np.sqrt(level - floor), effort=True)
        name, meaning = f"below highest {_around(minutes)}", "heart rate under the highest nearby"
        yield Feature(PEAKS, name, meaning, minutes, np.sqrt(ceiling - level), effort=True)
    for minutes in (7, 30):
        floor = -series.lowest(-series.lowest(level, minutes), minutes)
        name, meaning = (
            f"above floor {_around(minutes)}",
            "heart rate over its course without peaks",
        )
        values = np.sqrt((level - floor).clip(0))
        yield Feature(PEAKS, name, meaning, 2 * minutes, values, effort=True)
        name = f"floor {_around(minutes)} above own low"
        meaning = "heart rate without its peaks, over the person's 10th percentile"
        values = floor - baseline.quantile(0.1)
        yield Feature(LEVEL, name, meaning, 2 * minutes, values, _RATIO, effort=True)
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
        yield Feature(FAST, f"{name} now", f"the window's largest {name}", 0, size, effort=True)
    yield from _unrest(series, FAST, "jitter", "changes within a window", _jitter(parts))
    steps = _change(series, level, 1)
    yield from _unrest(series, SLOW, "steps", "changes from minute to minute", steps)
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


def _jitter(parts: np.ndarray) -> np.ndarray:
    pairs = parts[:, ::2] + parts[:, 1::2]
    return np.asarray(np.abs(np.diff(pairs)).mean(axis=1, dtype=float) / 2)


def _change(series: Series, level: np.ndarray, minutes: float) -> np.ndarray:
    return np.divide(sum(np.abs(series.shifted(level, minutes, s) - level) for s in _SIDES), 2)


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


def _hours(series: Series, level: np.ndarray, settings: Settings) -> _Features:
    """Where effort begins and ends, and what sparse samples still show of restlessness."""
    floor = -series.lowest(-series.lowest(level, 30), 30)
    burst = np.tanh((series.mean(level, 1) - floor).clip(0) / 0.2) ** 2
    now = series.mean(level, 3)
    for minutes, (side, word) in product((10, 30, 90), _SIDES.items()):
        name, meaning = f"bursts {minutes} min {word}", "the share of time in a peak of heart rate"
        values = np.sqrt(series.mean(burst, minutes, side))
        yield Feature(SURROUNDINGS, name, meaning, max(minutes, 60), values, effort=True)
        name, meaning = f"level {minutes} min {word}", "heart rate then, over heart rate now"
        values = np.arcsinh((series.mean(level, minutes, side) - now) / 0.05)
        yield Feature(SURROUNDINGS, name, meaning, minutes, values, effort=True)
    smooth = series.mean(level, 10)
    for hours, (word, sign) in product((3, 10), (("lowest", 1), ("highest", -1))):
        name, meaning = f"from {word} ±{hours} h", f"the distance to the {word} smoothed heart rate"
        values = np.sqrt(sign * smooth - series.lowest(sign * smooth, 60 * hours))
        yield Feature(PEAKS, name, meaning, min(60 * hours, _FULL_REACH), values, effort=True)
    drift = np.log(_change(series, level, 10) + 0.01)
    usual, meaning = series.mean(drift, _DAY_MINUTES), "the size of changes over ten minutes"
    for minutes in (8, 30, 120):
        name, values = f"drift {_around(minutes)}", series.mean(drift, minutes)
        yield Feature(SLOW, name, meaning, minutes, values)
        yield Feature(SLOW, f"{name} vs usual", f"relative {meaning}", _FULL_REACH, values - usual)
    if settings["rhythm"]:
        for name, values in (("bursts", burst), ("drift", drift)):
            values = rhythm(series, 0.5 + values - series.mean(values, _DAY_MINUTES))
            meaning = f"the {name} whole days before and after, against the usual"
            yield Feature(DAILY_RHYTHM, f"{name} on other days", meaning, _FULL_REACH, values)


def _days(
    series: Series, level: np.ndarray, parts: np.ndarray, baseline: Baseline, settings: Settings
) -> _Features:
    """What kind of recording this is. The lowest rates are not sleep if no night was worn."""

    def daily(values: np.ndarray) -> np.ndarray:
        return series.mean(values, _DAY_MINUTES)

    for hours in (4, 24) if settings["doubt_short_wear"] else ():
        worn = (series.coverage(60 * hours, PAST) + series.coverage(60 * hours, FUTURE)) / 2
        name, meaning = f"{WEAR} ±{hours} h", "the share of the time around that has heart rate"
        yield Feature(WHOLE_DAYS, name, meaning, _FULL_REACH, worn, effort=True)
    if not settings["baseline_days"]:
        return
    meaning = "the person's median heart rate"
    yield Feature(WHOLE_DAYS, "own median", meaning, 0, baseline.quantile(0.5), _BPM)
    for low, high in ((3, 25), (10, 50), (25, 75), (50, 90)):
        width = np.log(baseline.quantile(high / 100) - baseline.quantile(low / 100) + 0.02)
        meaning = "the distance between two of the person's percentiles"
        yield Feature(WHOLE_DAYS, f"own range {low} to {high}", meaning, 0, width)
    drift = _change(series, level, 10)
    unrest = series.mean(np.log(drift + 0.01), 30)
    unrest -= daily(unrest)
    slow = np.abs(series.mean(level, 45) - daily(level))
    together = (series.mean(baseline.rank(), 30) - 0.5) * unrest
    for name, meaning, values in (
        ("jitter", "changes within a window", daily(np.log(_jitter(parts) + _STILL))),
        ("steps", "changes over a minute", daily(np.log(_change(series, level, 1) + _STILL))),
        ("drift", "changes over ten minutes", np.log(daily(drift) + _STILL)),
        ("tide", "changes over hours", np.log(daily(slow) + 0.01)),
        ("contrast", "the difference between calm and restless hours", daily(np.abs(unrest))),
        ("coupling", "the tendency of calm hours to have a low heart rate", daily(together)),
    ):
        meaning = f"the usual size of {meaning}"
        yield Feature(WHOLE_DAYS, f"daily {name}", meaning, _FULL_REACH, values)
