"""Heart rate from the intervals between beats."""

import numpy as np
import pandas as pd

from hrclass.data.cleaning import samples
from hrclass.data.timebase import Times

_LAG_BEATS = 100  # enough to see the full lag of the stamps, and too few for clocks to drift
_MAX_SHIFT_S = 3


def interval_unit_s(intervals: np.ndarray) -> float | None:
    """1 if the values are beat intervals in seconds, 0.001 if in milliseconds, else None."""
    positive = intervals[intervals > 0]
    typical = np.median(positive) if len(positive) else 0
    return 1.0 if 0.2 <= typical <= 3 else 0.001 if 250 <= typical <= 3000 else None


def beat_lengths_s(intervals_s: np.ndarray) -> np.ndarray:
    """The intervals with the median in place of missing ones, since those beats took time too."""
    known = intervals_s > 0
    return np.where(known, intervals_s, np.median(intervals_s[known]) if known.any() else 0)


def interval_bpm(intervals_s: np.ndarray) -> np.ndarray:
    """The heart rate over each interval, or NaN where there is no interval."""
    return 60 / np.where(intervals_s > 1e-6, intervals_s, np.nan)


def is_next_beat(time_s: np.ndarray, interval_s: np.ndarray) -> np.ndarray:
    """A mask of the samples that lie their own interval after the one before, to within 10 ms."""
    return np.asarray(np.abs(np.diff(time_s, prepend=-np.inf) - interval_s) < 0.01)


def are_beats(time_s: np.ndarray, bpm: np.ndarray) -> bool:
    """Whether the samples are single beats, and not a device's heart rate."""
    return bool(is_next_beat(time_s, 60 / bpm).mean() > 0.5)


def with_beat_times(rows: pd.DataFrame) -> pd.DataFrame:
    """Space rows of beat intervals by those intervals, as far as their stated times allow.

    Loggers often stamp beats to the whole second, or as a packet of them arrives. Beats that share
    a stamp would be averaged, and none would be known to follow the one before.
    """
    stamp_s, bpm = rows["time"].to_numpy(), rows["bpm"].to_numpy()
    if len(rows) < _LAG_BEATS or are_beats(stamp_s, bpm):
        return rows
    run = np.cumsum(np.diff(stamp_s, prepend=-np.inf) < 0)  # as where the next person begins
    lag_s = pd.Series(stamp_s - beat_lengths_s(60 / bpm).cumsum())
    latest_s = lag_s.groupby(run).rolling(_LAG_BEATS, min_periods=1).max().to_numpy()
    shift_s = (latest_s - lag_s).clip(upper=_MAX_SHIFT_S)
    time_s = (stamp_s + shift_s).round(4).groupby(run).cummax().to_numpy()
    return rows.assign(time=time_s) if are_beats(time_s, bpm) else rows


def beat_samples(beats_s: np.ndarray, subject: str = "") -> pd.DataFrame:
    """A sample at each beat but the first, with the rate of the interval that it ends."""
    return samples(Times(beats_s[1:]), interval_bpm(np.diff(beats_s)), subject)
