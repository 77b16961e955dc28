"""Handles rows that are newest first, times that wrap at midnight, and clocks that step back."""

from collections import deque
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from hrclass.data.channels import has_channel_value
from hrclass.data.cleaning import group_codes, unnamed_recording
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import DAY_S, to_text_time

_MIN_RUN = 10  # rows in order, on average, for the order to mean anything
_MIN_OVERLAP = 3  # rows; fewer are strays, or neighbours that changed places
_COMPARED_STRETCHES, _COMPARED_ROWS = 20, 1000


def follow_clock(
    samples: pd.DataFrame, period_s: int | None, place: str, log: ReadLog
) -> pd.DataFrame:
    """Order the samples oldest first, and unwrap times that repeat every `period_s`.

    Where elapsed time restarts, a new recording begins.
    """
    recordings = _unordered_recordings(samples)
    if not recordings:
        return samples
    time, order = samples["time"].to_numpy().copy(), np.arange(len(samples))
    for rows in recordings:
        if np.sign(np.diff(time[rows])).sum() < 0:
            order[rows] = rows[::-1]
        if period_s and _mostly_rising(time[order[rows]]):
            time[order[rows]] = _unwound(time[order[rows]], period_s)
    samples = samples.assign(time=time).take(order).reset_index(drop=True)
    # A dated clock that steps back may follow daylight saving, which is settled across files.
    if samples["clock"].iloc[0] != Clock.ELAPSED:
        return samples
    samples, starts = _split(samples)
    if len(starts):
        log.warn(
            f"{place}: the time starts again, first after {starts[0]:,} rows. Each start "
            "was taken as a new recording of the same person. If a column "
            "tells them apart, name it with data.columns.subject or data.columns.recording."
        )
    return samples


def split_at_steps_back(table: pd.DataFrame, log: ReadLog) -> pd.DataFrame:
    """Begin a new recording wherever a clock goes back over time that already has samples."""
    table, starts = _split(table)
    if len(starts):
        row = table.iloc[starts[:1]]
        when = to_text_time(row["time"] // 1, row["clock"], row["utc_offset_s"]).iloc[0]
        more = f" (one of {len(starts):,} such steps)" if len(starts) > 1 else ""
        log.warn(
            f"The clock of {row['subject'].iloc[0]} steps back to {when}{more}. A new recording "
            "begins there, so that the two stretches are not mixed; the times of one may be wrong. "
            "If they are of different people or devices, name that column with "
            "data.columns.subject or data.columns.recording."
        )
    return table


def _unordered_recordings(samples: pd.DataFrame) -> list[np.ndarray]:
    """The row numbers of each recording whose time is not always rising."""
    time, group = samples["time"].to_numpy(), group_codes(samples)
    changes = np.diff(group) != 0
    together = changes.sum() + 1 == len(np.unique(np.r_[group[:1], group[1:][changes]]))
    if together and ((time[1:] >= time[:-1]) | changes).all():
        return []
    timed = np.flatnonzero(np.isfinite(time))
    if changes.any():
        recordings = [timed[own] for own in pd.Series(timed).groupby(group[timed]).indices.values()]
    else:
        recordings = [timed]
    return [rows for rows in recordings if (np.diff(time[rows]) < 0).any()]


def _mostly_rising(time: np.ndarray) -> bool:
    return bool((np.diff(time) < 0).sum() <= max(1, len(time) / _MIN_RUN))


def _unwound(time: np.ndarray, period_s: int) -> np.ndarray:
    # A stopwatch that is reset also falls, so an hour counts only if it was nearly full.
    least_fall = period_s / 2 if period_s == DAY_S else period_s - 300
    steps = np.diff(time)
    turns = period_s * ((steps < -least_fall) & (steps >= -period_s))
    if period_s == DAY_S and time.min() >= 3600 and time.max() < 13 * 3600:
        # A clock of twelve hours without AM or PM goes from 12:59 to 1:00.
        turns = DAY_S // 2 * (steps < 300 - DAY_S / 2)
    return time + np.r_[0, np.cumsum(turns)]


def _split(samples: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """Number the parts of recordings whose clock steps back. Also returns where they begin."""
    time, bpm, clock = (samples[name].to_numpy() for name in ("time", "bpm", "clock"))
    found = []
    for rows in _unordered_recordings(samples):
        # A channel's own rows may stand in a block below the heart rate's, which is no restart.
        own = rows[(bpm[rows] > 0) | ~has_channel_value(samples.iloc[rows])]
        if not len(own) or not _mostly_rising(time[own]):
            continue
        if starts := _starts(time[own], bpm[own], clock[own[0]] != Clock.ELAPSED):
            found.append((rows, np.searchsorted(rows, own[starts])))
    if not found:
        return samples, np.empty(0, int)
    old, unnamed = samples["recording"].cat, unnamed_recording(samples)
    names, codes = [name or unnamed for name in old.categories], old.codes.to_numpy(np.int64)
    digits = len(str(max(len(starts) for _, starts in found) + 1))
    for rows, starts in found:
        name = old.categories[codes[rows[0]]] or ("" if unnamed == "1" else unnamed)
        for number, own in enumerate(np.split(rows, starts), 1):
            codes[own] = len(names)
            names.append(f"{name} {number:0{digits}}".strip())
    unique, merged = np.unique(names, return_inverse=True)
    recording = pd.Categorical.from_codes(merged[codes], unique.tolist())
    first_rows = np.sort(np.concatenate([rows[starts] for rows, starts in found]))
    return samples.assign(recording=recording), first_rows


def _starts(time: np.ndarray, bpm: np.ndarray, dated: bool) -> list[int]:
    """The rows at which the clock returns to earlier times with different heart rates.

    A stray row, a stretch pasted twice and rows that fill a hole leave the recording whole.
    """
    falls = np.flatnonzero(np.diff(time) < 0) + 1
    falls = falls[falls + _MIN_OVERLAP <= len(time)]
    falls = falls[time[falls + _MIN_OVERLAP - 1] <= time[falls - 1]]
    # In rows that were sorted by heart rate, the time falls with each new value.
    changes = np.diff(bpm)
    by_value = (changes == 0).mean() > 0.5 and not ((changes < 0).any() and (changes > 0).any())
    starts: list[int] = []
    earlier: deque[_Stretch] = deque(maxlen=_COMPARED_STRETCHES)
    for begin, end in pairwise([0, *falls, len(time)]):
        order = begin + np.argsort(time[begin:end], kind="stable")
        steps = np.diff(time[order[-_COMPARED_ROWS:]])
        step_s = np.quantile(steps[steps > 0], 0.75) if steps.any() and not by_value else 0.0
        own = _Stretch(time[order], bpm[order], step_s)
        if any(_covers(own, other, dated) for other in reversed(earlier)):
            starts.append(int(begin))
            earlier.clear()
        earlier.append(own)
    return starts


class _Stretch(NamedTuple):
    time: np.ndarray  # rising
    bpm: np.ndarray
    step_s: float  # a step much longer than this is a hole


def _covers(own: _Stretch, earlier: _Stretch, dated: bool) -> bool:
    low = np.searchsorted(own.time, earlier.time[0])
    high = min(np.searchsorted(own.time, earlier.time[-1], "right"), low + _COMPARED_ROWS)
    if high - low < _MIN_OVERLAP:
        return False
    time, bpm = own.time[low:high], own.bpm[low:high]
    after, beyond = (np.searchsorted(earlier.time, time, side) for side in ("left", "right"))
    shared = beyond > after
    # A watch may list a workout's dense samples after the day's sparse ones, on one true clock.
    if not dated or earlier.step_s / 3 <= own.step_s <= earlier.step_s * 3:
        shared |= earlier.time[after] - earlier.time[after - 1] <= 1.5 * earlier.step_s
    known = slice(after[0], beyond[-1])
    pairs = earlier.time[known] + 1j * np.nan_to_num(earlier.bpm[known])
    new = ~np.isin(time + 1j * np.nan_to_num(bpm), pairs)
    return bool(shared.sum() >= max(_MIN_OVERLAP, len(time) / 3) and new[shared].mean() > 0.1)
