"""What the order of a file's rows says: newest first, past midnight, or starting again."""

from __future__ import annotations

import numpy as np
import pandas as pd

from hrclass.data.clock import DAY_S, usual_step
from hrclass.data.table import Clock, ReadLog
from hrclass.data.tidy import group_codes

_MIN_RUN = 10  # rows in order, on average, for the order to mean anything


def follow_clock(
    part: pd.DataFrame, period_s: int | None, place: str, log: ReadLog
) -> pd.DataFrame:
    """Samples oldest first, on a clock that does not go round, with restarts as new recordings."""
    time, group = part["time"].to_numpy(), group_codes(part)
    if not ((np.diff(time) < 0) & (np.diff(group) == 0)).any() and (np.diff(group) >= 0).all():
        return part
    time, order, run = time.copy(), np.arange(len(part)), np.zeros(len(part), np.int64)
    elapsed, bpm = part["clock"].iloc[0] == Clock.ELAPSED, part["bpm"].to_numpy()
    timed = np.flatnonzero(np.isfinite(time))
    for among in pd.Series(timed).groupby(group[timed]).indices.values():
        rows = timed[among]
        if np.sign(np.diff(time[rows])).sum() < 0:
            order[rows] = rows[::-1]
            rows = rows[::-1]
        if (np.diff(time[rows]) < 0).sum() > max(1, len(rows) / _MIN_RUN):
            continue
        if period_s:
            time[rows] = _unwound(time[rows], period_s)
        if elapsed:
            run[rows] = _runs(time[rows], bpm[rows])
    part = part.assign(time=time)
    if run.any():
        log.warn(
            f"{place}: the time starts again, first after {np.argmax(run > 0):,} rows. Each start "
            "was taken as a new recording of the same person. If a column "
            "tells them apart, name it with data.columns.subject or data.columns.recording."
        )
        part = part.assign(recording=_numbered(part["recording"], run))
    return part.take(order).reset_index(drop=True)


def _unwound(time: np.ndarray, period_s: int) -> np.ndarray:
    # A stopwatch that is reset also falls, so an hour counts only if it was nearly full.
    least_fall = period_s / 2 if period_s == DAY_S else period_s - 300
    steps = np.diff(time)
    return time + period_s * np.r_[0, np.cumsum((steps < -least_fall) & (steps >= -period_s))]


def _runs(time: np.ndarray, bpm: np.ndarray) -> np.ndarray:
    """Number the stretches that each count from the start. A stretch pasted twice is not one."""
    near = 5 * usual_step(time)
    falls = (np.diff(time) < -near) & (time[1:] <= time[0] + near)
    repeated = pd.DataFrame({"time": time, "bpm": bpm}).duplicated().to_numpy()
    starts = np.flatnonzero(falls) + 1
    is_start = np.zeros(len(time), bool)
    for start, end in zip(starts, np.r_[starts[1:], len(time)], strict=False):
        early = slice(start, min(end, start + _MIN_RUN))
        # One stray row, or rows that only fill holes, leave the recording whole.
        overlap = np.ptp(time[early]) < 2 * _MIN_RUN * near and time[early].max() >= time[0]
        is_start[start] = end - start > 2 and overlap and not repeated[start:end].all()
    return np.cumsum(is_start)


def _numbered(recording: pd.Series, run: np.ndarray) -> pd.Categorical:
    runs = int(run.max()) + 1
    pairs, codes = np.unique(
        recording.cat.codes.to_numpy(np.int64) * runs + run, return_inverse=True
    )
    names = [
        f"{recording.cat.categories[pair // runs]} {pair % runs + 1:0{len(str(runs))}}".strip()
        for pair in pairs
    ]
    return pd.Categorical(names)[codes]
