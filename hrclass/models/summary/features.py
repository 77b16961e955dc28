"""One row that describes a person's heart rate. What the sampling does not allow is NaN.

Every feature is a mean or a percentile over the time that has samples, so none grows with the
length of a recording, and nothing is filled in across a gap.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hrclass.data.beats import are_beats
from hrclass.data.rhythm import cosinor
from hrclass.data.segments import Segments
from hrclass.data.timebase import DAY_S, HOUR_S
from hrclass.features.families import (
    BEAT_PATTERN,
    BEATS,
    DAY_CYCLE,
    FAST,
    LEVEL,
    PEAKS,
    RANGE,
    SLOW,
)
from hrclass.features.inputs import Column, Unit
from hrclass.models.summary import beats

_SCALES_S = {"5 s": 5, "15 s": 15, "1 min": 60, "5 min": 300, "20 min": 1200, "1 h": 3600}
_COUNTED_S = 300  # the spacing of samples is found from their number in so many seconds
_MIN_COVERED = 0.8  # if most spans are less complete, their means change more than whole ones
_FEWEST_CHANGES = 4
_BPM, _PERCENT = Unit("bpm", "log"), Unit("%", "log", 0.1)
_MS, _POWER = Unit("ms", "log", 1), Unit("ms²", "log", 1)
_BEAT_MEASURES = {
    "rmssd": ("RMSSD", "The root mean square of successive differences", BEATS, _MS),
    "pnn50": ("pNN50", "Successive differences of over 50 ms", BEATS, Unit("%", "log", 1)),
    "hf": ("HF", "The power of the intervals from 0.15 to 0.4 Hz", BEATS, _POWER),
    "lf": ("LF", "The power of the intervals from 0.04 to 0.15 Hz", FAST, _POWER),
    "sdnn": ("SDNN", "The standard deviation of the intervals", FAST, _MS),
    "lf_hf": ("LF/HF", "The ratio of the two powers", BEAT_PATTERN, Unit("", "log")),
    "alpha1": (
        "DFA alpha 1",
        "How correlated the intervals are over 4 to 16 beats",
        BEAT_PATTERN,
        Unit(),
    ),
    "alpha2": ("DFA alpha 2", "How correlated they are over 16 to 64 beats", BEAT_PATTERN, Unit()),
}


def timeline(person: Segments) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A person's samples in order: their times, heart rates, and the hours of wear up to each.

    A pause counts as at most an hour of wear. Pauses of whole days are cut out of the times, and
    recordings that share no clock are laid a day apart.
    """
    onset_s, track = person.placement
    counts = np.diff(person.first_row - person.first_row[0], append=len(person.sample_time))
    time_s = (person.sample_time + np.repeat(onset_s - person.start_time, counts)).round(3)
    track = np.repeat(track, counts)
    order = np.lexsort((time_s, track))
    step_s, joined = np.diff(time_s[order], prepend=0), np.diff(track[order], prepend=-1) == 0
    worn_h = np.cumsum(np.minimum(step_s, HOUR_S) * joined) / HOUR_S
    step_s = np.where(joined, np.minimum(step_s, DAY_S + step_s % DAY_S), DAY_S)
    return (np.cumsum(step_s) - DAY_S).round(3), person.sample_bpm[order], worn_h


def describe(time_s: np.ndarray, bpm: np.ndarray) -> list[Column]:
    """The features of one person's samples, each with a single value."""
    measures: dict[str, np.ndarray] = {}
    premature = np.nan
    if len(bpm) >= beats.FEWEST_BEATS and are_beats(time_s, bpm):
        relative = beats.relative_intervals(60 / bpm)
        if (normal := beats.is_normal(relative)).any():
            measures = beats.epoch_measures(time_s, 60 / bpm, normal)
            premature = beats.premature_share(relative)
            time_s, bpm = time_s[normal], bpm[normal]
    # A watch that samples densely only in workouts is as sparse as it is for most of the time.
    per_step = np.bincount((time_s // _COUNTED_S).astype(np.int64))
    spacing_s = _COUNTED_S / np.median(per_step[per_step > 0])
    spacing_s = np.fmax(spacing_s, _percentile(np.diff(time_s), 50))
    finest_s = min((s for s in _SCALES_S.values() if s >= 0.75 * spacing_s), default=HOUR_S)
    slow_s = max(finest_s, 60)
    slow = _step_means(time_s, bpm, slow_s)
    fast = _step_means(time_s, bpm, finest_s)
    columns = [*_level_and_range(slow[np.isfinite(slow)]), *_day_cycle(slow, slow_s)]
    for name, scale_s in _SCALES_S.items():
        series, step_s = (slow, slow_s) if scale_s >= slow_s else (fast, finest_s)
        change = _changes(series, scale_s // step_s)
        columns += _size_of_changes(name, change, FAST if scale_s < 60 else SLOW)
        # Over seconds, the shape of a device's heart rate is mostly that of its smoothing.
        columns += _shape_of_changes(name, change if measures or scale_s >= 60 else change[:0])
    return [*columns, *_beat_columns(measures, premature)]


def _column(name: str, meaning: str, value: float, family: str, unit: Unit) -> Column:
    encoded = np.log(value + unit.constant) if unit.scale == "log" else value
    return Column(name, meaning, np.array([encoded]), family, unit)


def _percentile(values: np.ndarray, percent: float) -> float:
    return float(np.percentile(values, percent)) if len(values) else np.nan


def _step_means(time_s: np.ndarray, bpm: np.ndarray, step_s: int) -> np.ndarray:
    """The mean of the samples in each step of a regular grid, or NaN if it has none."""
    step = (time_s / step_s + 0.01).astype(np.int64)  # a sample that is a little early counts too
    counts = np.bincount(step)
    return np.asarray(np.bincount(step, bpm) / np.where(counts, counts, np.nan))


def _level_and_range(bpm: np.ndarray) -> Iterator[Column]:
    at = {percent: _percentile(bpm, percent) for percent in (1, 5, 25, 50, 75, 95, 99)}
    for percent, value in at.items():
        meaning = f"Percentile {percent} of the minutes' mean heart rates"
        yield _column(f"heart rate, p{percent}", meaning, value, LEVEL, _BPM)
    meaning = "The standard deviation of the minutes' heart rates, relative to their mean"
    yield _column("spread", meaning, 100 * bpm.std() / bpm.mean(), RANGE, _PERCENT)
    for low, high in ((5, 50), (25, 75), (50, 99)):
        meaning = f"How far percentile {high} of heart rate lies above percentile {low}"
        span = 100 * np.log(at[high] / at[low])
        yield _column(f"range, p{low} to p{high}", meaning, span, RANGE, _PERCENT)


def _day_cycle(bpm: np.ndarray, step_s: int) -> Iterator[Column]:
    """Each 24 hours is fitted alone, because a fit to more days would be flatter."""
    time_s = np.flatnonzero(np.isfinite(bpm)) * step_s
    days = np.split(time_s, np.flatnonzero(np.diff(time_s // DAY_S)) + 1)
    fits = [fit for day in days if (fit := cosinor(day, bpm[day // step_s])).mesor_bpm > 0]
    swing = _percentile(np.array([100 * fit.amplitude_bpm / fit.mesor_bpm for fit in fits]), 50)
    explained = _percentile(np.array([fit.r2 for fit in fits]), 50)
    meaning = "The amplitude of the 24-hour cosine, relative to its mean"
    yield _column("24-hour amplitude", meaning, swing, DAY_CYCLE, Unit("%", "log", 1))
    meaning = "The share of a day's variance that the 24-hour cosine explains"
    yield _column("24-hour fit", meaning, explained, DAY_CYCLE, Unit())


def _changes(bpm: np.ndarray, steps: int) -> np.ndarray:
    """By what percentage the mean of so many steps exceeds that of the steps just before."""
    if not steps:
        return np.empty(0)
    totals = np.cumsum([np.r_[0, np.nan_to_num(bpm)], np.r_[0, np.isfinite(bpm)]], axis=1)
    total, count = totals[:, steps:] - totals[:, :-steps]
    level = np.log(total / np.where(2 * count > steps, count, np.nan))
    change = (100 * (level[steps:] - level[:-steps])).round(6)
    known = np.isfinite(change)
    covered = (count[steps:] + count[:-steps])[known] / (2 * steps)
    enough = len(covered) >= _FEWEST_CHANGES * steps and covered.mean() >= _MIN_COVERED
    return change[known] if enough else np.empty(0)


def _size_of_changes(name: str, change: np.ndarray, family: str) -> Iterator[Column]:
    between = f"change from the mean of {name} to that of the next"
    mean = np.abs(change).mean() if len(change) else np.nan
    yield _column(f"change in {name}, mean", f"The mean {between}", mean, family, _PERCENT)
    high = _percentile(np.abs(change), 95)
    yield _column(
        f"change in {name}, p95", f"Percentile 95 of the {between}", high, family, _PERCENT
    )


def _shape_of_changes(name: str, change: np.ndarray) -> Iterator[Column]:
    size = np.abs(change) if change.any() else np.full(1, np.nan)
    meaning = f"How far rises over {name} are steeper than falls"
    rises = np.sum(change * size) / np.sum(size**2) if change.any() else np.nan
    yield _column(f"asymmetry in {name}", meaning, rises, PEAKS, Unit())
    meaning = f"How far a few large changes over {name} stand out from the rest"
    bursts = np.sqrt(np.mean(size**2)) / size.mean()
    yield _column(f"burstiness in {name}", meaning, bursts, PEAKS, Unit("", "log"))


def _beat_columns(measures: dict[str, np.ndarray], premature: float) -> Iterator[Column]:
    for key, (name, meaning, family, unit) in _BEAT_MEASURES.items():
        for percent in (10, 50, 90):
            value = _percentile(measures.get(key, np.empty(0)), percent)
            among = f"{meaning}: percentile {percent} over epochs of {beats.EPOCH_BEATS} beats"
            yield _column(f"{name}, p{percent}", among, value, family, unit)
    meaning = "The share of beats that come early and are followed by a pause"
    yield _column("premature beats", meaning, 100 * premature, BEAT_PATTERN, _PERCENT)
