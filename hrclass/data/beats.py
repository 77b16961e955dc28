"""Heart rate from the intervals between beats."""

import numpy as np
import pandas as pd

from hrclass.data.cleaning import samples
from hrclass.data.timebase import Times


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


def beat_samples(beats_s: np.ndarray, subject: str = "") -> pd.DataFrame:
    """A sample at each beat but the first, with the rate of the interval that it ends."""
    return samples(Times(beats_s[1:]), interval_bpm(np.diff(beats_s)), subject)
