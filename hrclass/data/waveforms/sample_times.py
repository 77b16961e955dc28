"""The sampling rate and the gaps of a waveform, from its column of times.

Errors here finish the sentence "the column ...", and the caller adds the file and the remedy.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError
from hrclass.data.cells import to_numbers

TIME_NAMES = r"t|(date)?time\w*|elapsed\w*|sec(ond)?s?|ms|millis\w*|zeit|temps|tiempo|tempo"
_UNITS_S = {
    r"ms(ec)?|milli\w*": 1e-3,
    r"[u\u03bc]s|micro\w*": 1e-6,
    r"ns|nano\w*": 1e-9,
    r"min(ute)?s?": 60.0,
}
_UNIX_S = (6e8, 4e9)  # 1989 to 2096
_SPARE_SAMPLES = 50_000_000  # what the gaps of a file may add


@dataclass(frozen=True)
class Timed:
    """Evenly spaced samples, with the time of the first as a date or as seconds."""

    samples: np.ndarray
    fs_hz: float
    start: datetime | None = None
    origin_s: float = 0.0


def on_even_grid(samples: np.ndarray, name: str, column: pd.Series) -> Timed:
    """Place samples by their times, which may be rounded, repeated, uneven or newest first."""
    time_s, zero = _seconds(name, column)
    known = np.isfinite(time_s)
    if known.sum() < max(0.9 * np.isfinite(samples).sum(), 2):
        raise InputError("does not hold seconds, hh:mm:ss or ISO 8601 times")
    time_s, samples, lines = time_s[known], samples[known], column.index[known]
    if np.sign(np.diff(time_s)).sum() < 0:
        time_s, samples, lines = time_s[::-1], samples[::-1], lines[::-1]
    if (backwards := np.diff(time_s) < 0).any():
        raise InputError(f"runs backwards at line {lines[backwards.argmax() + 1]}")
    if time_s[0] == time_s[-1]:
        raise InputError("holds one time only")
    samples, fs_hz = _even(time_s - time_s[0], samples)
    if zero is None:
        return Timed(samples, fs_hz, origin_s=float(time_s[0]))
    return Timed(samples, fs_hz, start=zero + timedelta(seconds=float(time_s[0])))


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


def _seconds(name: str, column: pd.Series) -> tuple[np.ndarray, datetime | None]:
    """The column in seconds, and the date that they count from if there is one."""
    example = str(column.dropna().iloc[0]).strip("' ") if column.notna().any() else ""
    if ":" not in example:
        return _from_numbers(name, to_numbers(column))
    text = column.astype(str).str.strip("'[] ").str.replace(",", ".")
    if re.match(r"\d{4}-\d\d-\d\d", example):
        zero = pd.to_datetime(text.iloc[0], format="ISO8601", errors="coerce")
        times = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True)
        time_s = (times - times.iloc[0]).dt.total_seconds().to_numpy(float)
        return time_s, zero.to_pydatetime(warn=False) if pd.notna(zero) else None
    parts = text.str.extract(r"^(?:(\d+):)?(\d+):(\d+\.?\d*)$").astype(float)
    time_s = (3600 * parts[0].fillna(0) + 60 * parts[1] + parts[2]).to_numpy()
    return time_s + 86_400 * np.cumsum(np.diff(time_s, prepend=0) < -80_000), None


def _from_numbers(name: str, numbers: np.ndarray) -> tuple[np.ndarray, datetime | None]:
    typical = np.median(numbers[np.isfinite(numbers)]) if np.isfinite(numbers).any() else 0
    words = re.findall(r"[^\W_]+", name.casefold())
    stated = [s for unit, s in _UNITS_S.items() if any(re.fullmatch(unit, word) for word in words)]
    for unit_s in stated or (1, 1e-3, 1e-6, 1e-9):
        if _UNIX_S[0] < typical * unit_s < _UNIX_S[1] and np.nanmin(numbers) >= 0:
            return numbers * unit_s, datetime.fromtimestamp(0, UTC)
    return numbers * (stated[0] if stated else 1), None
