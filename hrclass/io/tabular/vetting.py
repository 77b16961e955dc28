"""Whether a column's values are what its header suggests."""

from contextlib import suppress
from dataclasses import replace
from enum import IntEnum

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError
from hrclass.data.beats import interval_unit_s
from hrclass.data.cleaning import MAX_BPM, MIN_BPM
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import DAY_S, usual_step
from hrclass.io.datetimes.parse import RECENT_S, ParsedTimes, TimeFormat, parse_times
from hrclass.io.datetimes.units import time_unit
from hrclass.io.tabular.values import to_numbers

_SAMPLE_ROWS = 20_000
# The most classes that a numeric column can have: whole numbers, and those such as 4.5 km/h.
_MOST_CODES, _MOST_LEVELS = 200, 50


class Course(IntEnum):
    """How much a column's values behave like times."""

    NONE = 0  # unreadable, standing still, or only dates
    SCATTERED = 1  # as the times of shuffled rows are
    ORDERED = 2


def trial_times(
    cells: pd.Series, time_format: TimeFormat, dates: pd.Series | None = None
) -> ParsedTimes:
    """Parse cells as times without errors or warnings, guessing wherever they are ambiguous."""
    lenient = replace(time_format, sparse=True, unknown_unit=None, log=ReadLog())
    readings = []
    for order in [time_format.date_order] if time_format.date_order else ["dmy", "mdy"]:
        with suppress(InputError):
            readings.append(parse_times(cells, replace(lenient, date_order=order), dates))
            if np.isfinite(readings[-1].seconds).all():
                break
    unread = ParsedTimes(np.full(len(cells), np.nan))
    return max(readings, key=lambda times: np.isfinite(times.seconds).sum(), default=unread)


def course(times: ParsedTimes) -> Course:
    """Classify values as times in order (rising or falling), shuffled times, or not times."""
    known = times.seconds[np.isfinite(times.seconds)]
    steps = np.diff(known)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    only_dates = times.clock == Clock.LOCAL and not (known % DAY_S).any()
    if only_dates or len(known) <= len(times.seconds) / 2 or not rises + falls:
        return Course.NONE
    distinct = len(np.unique(known))
    if min(rises, falls) <= (rises + falls) / 5 and distinct >= min(3, len(known)):
        return Course.ORDERED
    return Course.SCATTERED if distinct > len(known) / 10 + 2 else Course.NONE


def is_recent(times: ParsedTimes) -> bool:
    """Whether the times are dates between 2000 and 2049."""
    return times.clock != Clock.ELAPSED and RECENT_S[0] < np.nanmedian(times.seconds) < RECENT_S[1]


def typical(values: np.ndarray) -> float:
    """The median of the positive values, or NaN if there are none."""
    positive = values[values > 0]
    return float(np.median(positive, overwrite_input=True)) if len(positive) else float("nan")


def are_rates(values: np.ndarray) -> bool:
    """Whether numbers could be heart rates in bpm."""
    return MIN_BPM <= typical(values) <= MAX_BPM


def vary_as_beats(intervals: np.ndarray) -> bool:
    """Whether values change from one to the next as beats do. A pressure or a voltage creeps."""
    known = intervals[intervals > 0]
    return len(known) < 10 or bool(np.abs(np.diff(known)).mean() > 0.002 * np.median(known))


def beat_unit_s(values: np.ndarray, name: str) -> float | None:
    """The unit in which numbers are beat intervals, if there is one."""
    stated = time_unit(name)
    if isinstance(stated, float):
        return stated if interval_unit_s(values * stated) == 1 else None
    unit_s = interval_unit_s(values)
    # Whole seconds are the numbers of a workout's intervals.
    counted = unit_s == 1 and len(values) > 10 and not (values % 1 > 0).any()
    return None if counted else unit_s


def is_measurement(
    labels: pd.Categorical, subject: pd.Categorical | None, time: pd.Series | None, how: TimeFormat
) -> bool:
    """Whether labels are numbers that take too many values, or change too often, to be classes."""
    numbers = to_numbers([name for name in labels.categories if name])
    known = numbers[np.isfinite(numbers)]
    if len(known) <= max(0.8 * len(numbers), 2 if (known % 1).any() else 10) or len(labels) < 20:
        return False
    if len(known) > (_MOST_LEVELS if (known % 1).any() else _MOST_CODES):
        return True
    codes = labels.codes[:_SAMPLE_ROWS]
    orders = [np.arange(len(codes))]
    if time is not None:
        keys = [] if subject is None else [subject.codes[:_SAMPLE_ROWS]]
        orders.append(np.lexsort([trial_times(time.iloc[:_SAMPLE_ROWS], how).seconds, *keys]))
    edges = [np.flatnonzero(np.r_[True, np.diff(codes[order]) != 0, True]) for order in orders]
    return all(np.median(np.diff(own)) <= 2 for own in edges)


def counts_laps(names: pd.Categorical, time: pd.Series | None, how: TimeFormat) -> bool:
    """Whether IDs count up from 0 or 1 with no break in time, as laps do and people do not."""
    numbers = to_numbers(list(names.categories))
    used = np.sort(numbers[np.isfinite(numbers)])
    if not len(used) or len(used) < len(numbers) - 1 or used[0] > 1 or (np.diff(used) != 1).any():
        return False
    if len(used) == 1 or time is None:
        return used.tolist() == [0]
    rows = slice(None, None, len(names) // _SAMPLE_ROWS + 1)
    seconds, laps = trial_times(time.iloc[rows], how).seconds, numbers[names.codes[rows]]
    order = np.lexsort([laps, seconds])
    order = order[np.isfinite(seconds + laps)[order]]
    steps, changes = np.diff(seconds[order]), np.diff(laps[order])
    if (changes < 0).any() or not changes.any():
        return False
    return bool(np.median(steps[changes > 0]) <= 3 * usual_step(seconds[order]))
