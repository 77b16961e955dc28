"""One person's windows in time order, and averages over them that reach across gaps."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dtbtrs
from scipy.ndimage import minimum_filter1d

PARTS = 12  # a window is kept as the means of this many equal parts
PAST, FUTURE = -1, 1
DAY_S = 86_400
_TINY_WEIGHT = 1e-12  # smaller weights are zero, since subnormal numbers are slow


def decayed_sum(values: np.ndarray, decay: np.ndarray, side: int) -> np.ndarray:
    """Each row plus the rows on one side of it. decay[i] weighs the link from row i to i + 1.

    The recursion is a bidiagonal system, which LAPACK solves in one pass.
    """
    bands = np.empty((2, len(values)), order="F")
    bands[1, :-1] = np.where(decay < _TINY_WEIGHT, 0, -decay)
    columns = values.reshape(len(values), -1)
    solved, _ = dtbtrs(bands, columns, uplo="L", trans="N" if side == PAST else "T", diag="U")
    return np.asarray(solved.reshape(values.shape))


def possible_classes(label: np.ndarray, n_classes: int) -> np.ndarray:
    """A mask, windows by classes. A negative label is partial: ~label has a bit for each class."""
    index = np.arange(n_classes)
    return np.where(label[:, None] < 0, ~label[:, None] >> index & 1 == 1, label[:, None] == index)


@dataclass(frozen=True)
class Series:
    """When a person's windows lie, relative to one another. It holds no time of day."""

    time_s: np.ndarray  # from an arbitrary origin
    track: np.ndarray  # windows of different tracks are never each other's context
    stride_s: int
    day_s: float = DAY_S  # the period at which the rhythm is read
    _weights: dict[float, tuple[np.ndarray, ...]] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.time_s)

    @cached_property
    def step_minutes(self) -> np.ndarray:
        """From each window to the next. It is infinite between tracks."""
        return np.where(np.diff(self.track) == 0, np.diff(self.time_s) / 60, np.inf)

    @cached_property
    def joined(self) -> np.ndarray:
        """Whether each window and the next have no gap between them."""
        return self.step_minutes * 60 < 2 * self.stride_s

    def take(self, rows: np.ndarray) -> Series:
        """Only these windows."""
        return Series(self.time_s[rows], self.track[rows], self.stride_s, self.day_s)

    def mean(self, values: np.ndarray, minutes: float, side: int = 0) -> np.ndarray:
        """A mean whose weights fall by a factor of e in `minutes`, on one side or on both."""
        if not minutes:
            return values
        decay, past, future = self._weights_at(minutes)
        if side:
            return decayed_sum(values, decay, side) / (past if side == PAST else future)
        total = decayed_sum(values, decay, PAST) + decayed_sum(values, decay, FUTURE)
        return total / (past + future)

    def coverage(self, minutes: float, side: int) -> np.ndarray:
        """The share of that mean's weight which falls on windows, and not on missing time."""
        _, past, future = self._weights_at(minutes)
        return (past if side == PAST else future) * -np.expm1(-self.stride_s / 60 / minutes)

    def lowest(self, values: np.ndarray, minutes: float) -> np.ndarray:
        """The least value within `minutes` on either side."""
        reach = self._rows(minutes)
        steps = np.minimum(self.step_minutes * 60 / self.stride_s, reach + 1).round().clip(1)
        at = np.r_[0, np.cumsum(steps)].astype(np.int64)
        spaced = np.full(at[-1] + 1, np.inf)
        spaced[at] = values
        return np.asarray(minimum_filter1d(spaced, 2 * reach + 1, mode="nearest")[at])

    def shifted(self, values: np.ndarray, minutes: float, side: int) -> np.ndarray:
        """The value `minutes` away, or the last one before a gap."""
        first, last = self._stretch
        return values[np.clip(np.arange(len(self)) + side * self._rows(minutes), first, last)]

    @cached_property
    def _stretch(self) -> tuple[np.ndarray, np.ndarray]:
        """For each window, the first and the last window of its unbroken stretch."""
        bounds = np.flatnonzero(np.r_[True, ~self.joined, True])
        return np.repeat(bounds[:-1], np.diff(bounds)), np.repeat(bounds[1:] - 1, np.diff(bounds))

    def _rows(self, minutes: float) -> int:
        return max(round(minutes * 60 / self.stride_s), 1)

    def _weights_at(self, minutes: float) -> tuple[np.ndarray, ...]:
        if minutes not in self._weights:
            if len(self._weights) * len(self) > 1_000_000:  # bounds the memory that a year takes
                self._weights.clear()
            decay, ones = np.exp(-self.step_minutes / minutes), np.ones(len(self))
            sums = (decayed_sum(ones, decay, side) for side in (PAST, FUTURE))
            self._weights[minutes] = (decay, *sums)
        return self._weights[minutes]


@dataclass(frozen=True)
class Person:
    """One person's windows in time order, with their heart rate, sampling and labels."""

    parts_bpm: np.ndarray  # windows by PARTS
    series: Series
    samples: np.ndarray  # how many of the source's samples each of those parts holds
    label: np.ndarray
    side: np.ndarray | None = None  # windows by the columns of any covariates and channels

    def fresh(self) -> Person:
        """A copy with an empty cache of weights. Those of a whole cohort would fill the memory."""
        return replace(self, series=replace(self.series, _weights={}))

    def take(self, rows: np.ndarray) -> Person:
        """Only these windows."""
        series, side = self.series.take(rows), None if self.side is None else self.side[rows]
        return Person(self.parts_bpm[rows], series, self.samples[rows], self.label[rows], side)
