"""What is usual for a person: their heart rate on nearby days, and their own 24-hour rhythm."""

from __future__ import annotations

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.special import ndtr

from hrclass.models.daily.series import DAY_S, FUTURE, PAST, Series, decayed_sum

RANGE_BPM = (30, 220)
_BLOCK_S = 3 * 3600  # the baseline is brought up to date this often
_EDGES = np.log(np.geomspace(*RANGE_BPM, 161))
_BIN = _EDGES[1] - _EDGES[0]
# Everyone starts with an hour of a typical adult's heart rate. A short recording leans on it and
# a long one outweighs it, so nothing changes abruptly with length.
_TYPICAL_S = 3600 * np.diff(ndtr((_EDGES - np.log(72)) / 0.2))
# Effort counts for less and less in the baseline, or a recording of workouts would make them usual.
_COUNTED = 1 - ndtr((_EDGES[1:] - np.log(115)) / 0.1)
_RHYTHM_DAYS = 7
_RHYTHM_BLOCK_S = 600


class Baseline:
    """The distribution of a person's log heart rate, with nearer days weighing more."""

    def __init__(self, series: Series, level: np.ndarray, days: float) -> None:
        blocks, self._block = np.unique(series.time_s // _BLOCK_S, return_inverse=True)
        n_bins = len(_TYPICAL_S)
        self._position = np.clip((level - _EDGES[0]) / _BIN, 0, n_bins - 1e-6)
        seconds = np.tile(_TYPICAL_S, (len(blocks), 1))
        if days:
            cell = self._block * n_bins + self._position.astype(np.int64)
            own = np.bincount(cell, minlength=seconds.size).reshape(seconds.shape).astype(float)
            decay = np.exp(-np.diff(blocks) * _BLOCK_S / DAY_S / days)
            near = decayed_sum(own, decay, PAST) + decayed_sum(own, decay, FUTURE) - own
            seconds += near * series.stride_s * _COUNTED
        below = np.pad(gaussian_filter1d(seconds, 1).cumsum(axis=1), ((0, 0), (1, 0)))
        self._below = below / below[:, -1:]

    def quantile(self, share: float) -> np.ndarray:
        """For each window, the log heart rate that the person is below for this share of time."""
        index = (self._below < share).sum(axis=1) - 1
        low, high = (self._below[np.arange(len(index)), index + up] for up in (0, 1))
        return np.asarray(_EDGES[index] + _BIN * (share - low) / (high - low))[self._block]

    def rank(self) -> np.ndarray:
        """For each window, the share of time that the person's heart rate is lower."""
        index = self._position.astype(np.int64)
        low, high = (self._below[self._block, index + up] for up in (0, 1))
        return np.asarray(low + (self._position - index) * (high - low))


def rhythm(series: Series, share: np.ndarray) -> np.ndarray:
    """The mean of a rank or probability, less a half, whole days before and after.

    It is zero with one such day, and grows to its full size with many.
    """
    days = on_other_days(series, np.ones(len(series)))
    return np.asarray(on_other_days(series, share - 0.5) / (days + 1) * (days - 1).clip(0, 1))


def on_other_days(series: Series, values: np.ndarray) -> np.ndarray:
    """The sum over nearby days of the values' mean in this hour. Missing time counts as zero."""
    per_day = round(series.day_s / _RHYTHM_BLOCK_S)
    blocks, block = np.unique(series.time_s // _RHYTHM_BLOCK_S, return_inverse=True)
    # A gap of any length beyond the reach acts alike, so years of nothing need no memory.
    steps = np.minimum(np.diff(blocks), (_RHYTHM_DAYS + 1) * per_day)
    at = np.r_[0, np.cumsum(steps)].astype(np.int64)[block]
    means = np.bincount(at, values) * series.stride_s / _RHYTHM_BLOCK_S
    means = uniform_filter1d(means, 7, mode="constant")
    total = np.zeros_like(means)
    for shift in range(per_day, (_RHYTHM_DAYS + 1) * per_day, per_day):
        total[shift:] += means[:-shift]
        total[:-shift] += means[shift:]
    return total[at]
