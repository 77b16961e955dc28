"""The sampling rate and the gaps of a waveform, from its column of times.

Errors here finish the sentence "the column ...", and the caller adds the file and the remedy.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta, timezone

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError
from hrclass.data.table import Clock
from hrclass.io.datetimes.parse import TimeFormat, parse_times
from hrclass.io.datetimes.units import time_unit

_UNREADABLE = "does not hold seconds, hh:mm:ss or dates such as 2024-03-01 10:15:00.004"
_SPARE_SAMPLES = 50_000_000  # what the gaps of a file may add


@dataclass(frozen=True)
class Timed:
    """Evenly spaced samples, with the time of the first as a date or as seconds."""

    samples: np.ndarray
    fs_hz: float
    start: datetime | None = None
    origin_s: float = 0.0
    rows_without_time: int = 0


def on_even_grid(samples: np.ndarray, column: pd.Series, dates: pd.Series | None) -> Timed:
    """Place samples by their times, which may be rounded, repeated, uneven or newest first."""
    time_s, zero = _seconds(column, dates)
    known = np.isfinite(time_s)
    if known.sum() < max(0.9 * np.isfinite(samples).sum(), 2):
        raise InputError(_UNREADABLE)
    time_s, samples, lines = time_s[known], samples[known], column.index[known]
    if np.sign(np.diff(time_s)).sum() < 0:
        time_s, samples, lines = time_s[::-1], samples[::-1], lines[::-1]
    if (backwards := np.diff(time_s) < 0).any():
        raise InputError(f"runs backwards at line {lines[backwards.argmax() + 1]}")
    if time_s[0] == time_s[-1]:
        raise InputError("holds one time only")
    samples, fs_hz = _even(time_s - time_s[0], samples)
    first_s, left_out = float(time_s[0]), int(np.count_nonzero(~known))
    if zero is None:
        return Timed(samples, fs_hz, None, first_s, left_out)
    return Timed(samples, fs_hz, zero + timedelta(seconds=first_s), 0.0, left_out)


def _even(time_s: np.ndarray, samples: np.ndarray) -> tuple[np.ndarray, float]:
    # Rows that share a time are spread up to the next.
    first = np.flatnonzero(np.diff(time_s, prepend=-1))
    steps_s, rows = np.diff(time_s[first]), np.diff(first)
    tick_s = float(np.median(steps_s))
    gap = steps_s > 3.5 * tick_s
    whole = ~gap
    if len(steps_s) > 2 and len(first) < len(time_s):
        whole[0] = False  # the file may begin part of the way through a tick
    whole = whole if whole.any() else ~gap
    fs_hz = float(rows[whole].sum() / steps_s[whole].sum())
    if abs(fs_hz - round(fs_hz)) <= fs_hz * tick_s / steps_s[whole].sum() < 0.5 < fs_hz:
        fs_hz = float(round(fs_hz))  # the times are too coarse to tell it from a whole number
    if np.ptp(time_s[first] - first / fs_hz) < 1.5 * tick_s:
        return samples, fs_hz
    if time_s[-1] * fs_hz > len(samples) + _SPARE_SAMPLES:
        raise InputError(f"jumps by {steps_s.max():,.0f} s, which is too long for one recording")
    run = np.repeat(np.arange(len(first)), np.diff(first, append=len(time_s)))
    spacing_s = np.r_[
        np.where(gap, np.minimum(1 / fs_hz, steps_s / rows), steps_s / rows), 1 / fs_hz
    ]
    time_s = time_s + (np.arange(len(time_s)) - first[run]) * spacing_s[run]
    grid_s = np.arange(round(time_s[-1] * fs_hz) + 1) / fs_hz
    even = np.interp(grid_s, time_s, samples)
    for after in first[1:][gap]:
        even[round(time_s[after - 1] * fs_hz) + 1 : round(time_s[after] * fs_hz)] = np.nan
    return even, fs_hz


def _seconds(column: pd.Series, dates: pd.Series | None) -> tuple[np.ndarray, datetime | None]:
    """The column in seconds, and the date from which they count if it has dates."""
    # The reader's guesses from the spacing of rows are made for heart rate, so they are turned off.
    time_format = TimeFormat("", time_unit(str(column.name)), "mm:ss", sparse=True)
    try:
        times = parse_times(column, time_format, dates)
    except InputError as error:
        raise InputError(_UNREADABLE) from error
    time_s = times.seconds
    if times.period_s:
        time_s = time_s + times.period_s * np.cumsum(
            np.diff(time_s, prepend=0) < -times.period_s / 2
        )
    if times.clock == Clock.ELAPSED:
        return time_s, None
    if times.clock == Clock.LOCAL:
        return time_s, datetime(1970, 1, 1)
    offset = timedelta(seconds=int(np.ravel(times.utc_offset_s)[0]))
    return time_s, datetime.fromtimestamp(0, timezone(offset))
