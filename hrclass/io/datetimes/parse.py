"""Parses a column of times, in any usual format, into seconds and the kind of clock."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import DAY_S, Times, usual_step
from hrclass.io.datetimes.stamps import Cells, Shape, shapes
from hrclass.io.datetimes.units import UNITS_S, Unit, unit_s
from hrclass.io.tabular.values import first_unreadable, is_missing, to_numbers

_EXCEL_1970 = 25_569  # days
_FIRST_UNIX_S = 1e8  # 1973; as elapsed time, over three years
RECENT_S = (9.46e8, 2.5e9)  # 2000 and 2049
_EARLIEST_S, _LATEST_S = -2.2e9, 7.3e9  # 1900 and 2200


@dataclass(frozen=True)
class TimeFormat:
    """What is known about how one file writes its times."""

    place: str  # the file, for messages
    unit: Unit | None = None
    pattern: str | None = None  # mm:ss, hh:mm, or one for strptime
    date_order: str | None = None
    sparse: bool = False  # as in a diary, so the unit is not guessed from the rows' spacing
    beside_dates: bool = False
    utc: bool = False  # the header says that the times are in UTC
    log: ReadLog = field(default_factory=ReadLog)
    unit_in_header: bool = False  # unlike a setting, a header is checked against the values
    unknown_unit: str | None = None  # a unit in the header that was not understood
    key: str = "data.columns"  # the setting that names the table's columns


@dataclass(frozen=True)
class ParsedTimes(Times):
    """Parsed times. For times without dates, `period_s` says when they wrap around."""

    period_s: int | None = None  # 3600 for mm:ss, and a day for hh:mm:ss
    stated_offset_s: np.ndarray | None = None  # of times of day such as 10:15:00+01:00


def parse_times(
    column: pd.Series, time_format: TimeFormat, dates: pd.Series | None = None
) -> ParsedTimes:
    """Read a column, joined to a column of `dates` if it holds only times of day."""
    times = _parse(column, replace(time_format, beside_dates=dates is not None))
    if dates is not None and times.period_s and times.clock == Clock.ELAPSED:
        # A sheet often gives the date only on the first row of each day.
        days = _parse_dates(dates.ffill(), time_format).wall_s // DAY_S * DAY_S
        offsets = times.stated_offset_s
        times = ParsedTimes(days + times.seconds, Clock.LOCAL, period_s=DAY_S)
        if offsets is not None:
            times = ParsedTimes(times.seconds - offsets, Clock.ZONED, offsets, DAY_S)
    if time_format.utc and times.clock == Clock.LOCAL:
        times = replace(times, clock=Clock.ZONED)
    low, high = (
        (-_LATEST_S, _LATEST_S) if times.clock == Clock.ELAPSED else (_EARLIEST_S, _LATEST_S)
    )
    valid = (times.seconds > low) & (times.seconds < high) & (np.abs(times.utc_offset_s) < DAY_S)
    if not valid.all():
        times = replace(times, seconds=np.where(valid, times.seconds, np.nan))
    _report_unreadable(column, times.seconds, time_format)
    return times


def parse_stamps(stamps: Sequence[object], time_format: TimeFormat) -> ParsedTimes:
    """Read the dates that a device's export holds as text."""
    return parse_times(
        pd.Series(stamps, dtype=object, name="time").rename_axis("sample"), time_format
    )


def find_date_order(column: pd.Series, time_format: TimeFormat) -> str | None:
    """Whether the day or the month comes first. None if no date is spelt like 03/04/2024."""
    undecided = [shape for shape in shapes(column.array) if shape.has("first")]
    return _date_order(undecided, column.array, time_format) if undecided else None


def fits_pattern(cell: object, pattern: object) -> bool:
    """Whether a strptime pattern reads a cell."""
    return "%" in str(pattern) and bool(_as_iso(cell, str(pattern)))


def clock_of(cells: pd.Series) -> np.ndarray:
    """A code for each cell's kind of time, or -1 if the cell is not a time.

    The code is the value of its `Clock`, or a higher number for each unit of Unix time.
    """
    numbers = to_numbers(cells)
    unix = np.digitize(numbers, _FIRST_UNIX_S * 1000.0 ** np.arange(4))
    clocks = np.select([np.isnan(numbers), unix > 0], [-1, len(Clock) + unix], Clock.ELAPSED)
    for shape in shapes(cells.array):
        dated = Clock.LOCAL if shape.utc_offset_s() is None else Clock.ZONED
        clocks[shape.rows] = dated if shape.has("year") else Clock.ELAPSED
    return clocks


def _parse(column: pd.Series, time_format: TimeFormat) -> ParsedTimes:
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = pd.Series(np.asarray(column), column.index, name=column.name)
    if column.dtype.kind == "M":
        return _from_datetimes(column)
    if column.dtype.kind == "m":
        return ParsedTimes(column.dt.total_seconds().to_numpy(float, na_value=np.nan))
    if time_format.pattern not in (None, "mm:ss", "hh:mm"):
        return _from_text(_by_pattern(column, str(time_format.pattern)), time_format)
    filled = column.notna().to_numpy()
    some = column.iloc[np.flatnonzero(filled)[:: filled.sum() // 200 + 1].copy()]
    # Trying every spelling of a number is slow, and none has a colon.
    plain = [cell for cell in some if ":" not in str(cell)]
    if column.dtype.kind in "iuf" or (
        plain and np.isfinite(to_numbers(plain)).sum() > len(some) / 2
    ):
        return _from_numbers(to_numbers(column), time_format)
    return _from_text(column.array, time_format)


def _parse_dates(dates: pd.Series, time_format: TimeFormat) -> Times:
    numbers = to_numbers(dates.iloc[-1:])
    if len(numbers) and numbers[0] > 1e7:  # 20240301
        dates = pd.Series(np.nan_to_num(to_numbers(dates)).clip(0, 1e9).astype(int), dates.index)
        dates = dates.astype(str)
        return _from_text(dates.to_numpy(object), time_format)
    days = parse_times(dates, replace(time_format, unit="excel", pattern=None))
    if days.clock == Clock.ELAPSED:
        raise InputError(
            f"{time_format.place}: the column {dates.name!r} does not hold dates. Name the one "
            f"that does with {time_format.key}.date, or set that to false."
        )
    return days


def _from_datetimes(column: pd.Series) -> ParsedTimes:
    def seconds(naive: pd.Series) -> np.ndarray:
        return (naive.to_numpy("datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s")

    if column.dt.tz is None:
        return ParsedTimes(seconds(column), Clock.LOCAL)
    utc_s = seconds(column.dt.tz_convert(None))
    offsets = np.nan_to_num(seconds(column.dt.tz_localize(None)) - utc_s).round()
    return ParsedTimes(utc_s, Clock.ZONED, offsets.astype(np.int32))


def _from_numbers(numbers: np.ndarray, time_format: TimeFormat) -> ParsedTimes:
    known = numbers[np.isfinite(numbers)]
    middle = float(np.median(known)) if len(known) else 0.0
    if not time_format.unit and 1.9e13 < middle < 2.2e13:  # 20240301101500
        digits = np.nan_to_num(numbers).clip(0, 1e15).astype(np.int64)
        return _from_text(digits.astype(str), time_format)
    _vet_header_unit(known, middle, time_format)
    unit = time_format.unit or _unit_from_size(known, middle, time_format)
    unit = "excel" if unit == DAY_S and 30_000 < middle < 60_000 else unit
    seconds = numbers * unit_s(unit)
    if unit == "excel":
        # A sheet keeps about ten decimals of a day, which leaves whole seconds slightly off.
        whole = np.nanmax(np.abs(seconds - seconds.round()), initial=0) < 0.05
        seconds = seconds.round(0 if whole else 3)
        if middle < 1000:
            return ParsedTimes(seconds, period_s=DAY_S)
        return ParsedTimes(seconds - _EXCEL_1970 * DAY_S, Clock.LOCAL)
    return ParsedTimes(
        seconds, Clock.ZONED if middle * unit_s(unit) > _FIRST_UNIX_S else Clock.ELAPSED
    )


def _unix_unit(middle: float) -> str | None:
    """The unit in which a number is a date after 1973."""
    return next((u for u in ("ns", "us", "ms", "s") if middle * UNITS_S[u] > _FIRST_UNIX_S), None)


def _is_recent(middle: float) -> bool:
    unit = _unix_unit(middle)
    return unit is not None and RECENT_S[0] < middle * UNITS_S[unit] < RECENT_S[1]


def _vet_header_unit(known: np.ndarray, middle: float, time_format: TimeFormat) -> None:
    remedy = (
        "Write the unit in the header, as in Start (min)."
        if time_format.sparse
        else "Set data.time_unit to s, ms, us, ns, min or h, or to the seconds that 1 stands for."
    )
    if not time_format.unit and time_format.unknown_unit:
        doubt = f"{time_format.place}: the unit {time_format.unknown_unit!r} is not known"
        if not _is_recent(middle):
            raise InputError(f"{doubt}. {remedy}")
        if time_format.unknown_unit != "epoch":  # a study's count of periods, or else Unix time
            time_format.log.warn(f"{doubt}, so the times were read as Unix time. If not: {remedy}")
    if time_format.unit and time_format.unit_in_header and not time_format.sparse:
        scale = unit_s(time_format.unit)
        step_s = usual_step(known[:10_000]) * scale
        brief = len(known) >= 10 and 0 < np.ptp(known) * scale < 0.5
        other_unix = _is_recent(middle) and not RECENT_S[0] < middle * scale < RECENT_S[1]
        if brief or (other_unix and step_s < 0.02):
            raise InputError(
                f"{time_format.place}: in the unit that the header gives, the samples would be "
                f"{step_s:.3g} s apart, which is too fast for a heart rate. {remedy}"
            )


def _unit_from_size(known: np.ndarray, middle: float, time_format: TimeFormat) -> str:
    unit = _unix_unit(middle)
    if time_format.sparse:
        return unit or "s"
    step = usual_step(known[:100_000] if unit else known)
    # After a day, the milliseconds since a device was switched on are as large as Unix seconds.
    if unit and not (unit == "s" and step % 500 == 0 and step % 60):
        if not _is_recent(middle) and middle * UNITS_S[unit] < _LATEST_S:
            time_format.log.warn(
                f"{time_format.place}: the times were read as Unix time in {unit}, which puts them "
                f"in {1970 + middle * UNITS_S[unit] // (365.25 * DAY_S):.0f}. If they count in "
                "another unit, set data.time_unit. If from another date, the dates shown are wrong."
            )
        return unit
    in_a_day = step < 1e-3 and known.min() >= 0 and known.max() <= 1
    if in_a_day or (step < 0.011 and 30_000 < middle < 60_000 and np.ptp(known) < 3000):
        time_format.log.note("Times were read as spreadsheet dates, which count in days.")
        return "excel"
    if step >= 400 and step % 60:
        raise InputError(
            f"{time_format.place}: the times rise by about {step:g} a row, so they could be "
            "milliseconds or seconds. Set data.time_unit=ms or data.time_unit=s."
        )
    if step < 30 and _are_clock_digits(known):
        time_format.log.warn(
            f"{time_format.place}: the times were read as seconds, but skip from 59 to 100 as "
            "hhmmss does. If that is what they are, set data.time_format=%H%M%S."
        )
    if step < 0.1 or step > 60:
        time_format.log.warn(
            f"{time_format.place}: the times were read as seconds, which puts the samples "
            f"{step:.4g} s apart. If that is wrong, set data.time_unit ({', '.join(UNITS_S)})."
        )
    return "s"


def _are_clock_digits(numbers: np.ndarray) -> bool:
    """Whether numbers that pass several hundreds could all be times such as 101500."""
    if not 10_000 <= numbers.max() < 240_000:
        return False
    return bool((numbers % 100 < 60).all()) and len(np.unique(numbers // 100)) > 3


def _from_text(cells: Cells, time_format: TimeFormat) -> ParsedTimes:
    seconds, offsets = np.full(len(cells), np.nan), np.zeros(len(cells), np.int32)
    clocks = np.zeros(len(cells), np.int8)
    undecided, short, zoned = [], [], False
    for shape in shapes(cells):
        offset = shape.utc_offset_s()
        seconds[shape.rows] = shape.time_of_day_s()
        offsets[shape.rows] = 0 if offset is None else offset
        zoned |= offset is not None
        if shape.has("year"):
            clocks[shape.rows] = Clock.LOCAL if offset is None else Clock.ZONED
            if shape.has("first"):
                undecided.append(shape)
            else:
                seconds[shape.rows] += shape.midnight_s(None)
        elif not shape.has("s") and not shape.has("half"):
            short.append(shape)
    order = _date_order(undecided, cells, time_format) if undecided else None
    for shape in undecided:
        seconds[shape.rows] += shape.midnight_s(order)
    minutes_first = bool(short) and _minutes_come_first(short, seconds, time_format)
    for shape in short if minutes_first else ():
        seconds[shape.rows] = shape.time_of_day_s(minutes_first=True)

    known = clocks[np.isfinite(seconds)]
    clock = max(Clock, key=lambda own: np.count_nonzero(known == own))
    seconds[clocks != clock] = np.nan
    if clock != Clock.ELAPSED:
        seconds -= offsets
        return ParsedTimes(seconds, clock, offsets)
    period_s = 3600 if minutes_first else DAY_S
    return ParsedTimes(seconds, period_s=period_s, stated_offset_s=offsets if zoned else None)


def _date_order(undecided: list[Shape], cells: Cells, time_format: TimeFormat) -> str:
    if time_format.date_order:
        return time_format.date_order
    first, second = (np.concatenate([s.number(f) for s in undecided]) for f in ("first", "second"))
    day_first, month_first = (first > 12) & (second <= 12), (second > 12) & (first <= 12)
    # No country writes the month first with dots.
    dotted = all(s.match.string[s.match.end("first")] == "." for s in undecided)
    example = str(cells[undecided[0].rows[0]])
    _doubt_the_year(undecided, example, time_format)
    if day_first.any() and month_first.any():
        problem = "some dates have the day first and others the month. Make them alike, or set"
    elif month_first.any() or day_first.any() or dotted or (first == second).all():
        order = "mdy" if month_first.any() else "dmy"
        time_format.log.note(
            f"Dates were read with the {'month' if order == 'mdy' else 'day'} first."
        )
        return order
    else:
        problem = (
            f"in {example!r} the day or the month could come first, as no day is above 12. Set"
        )
    raise InputError(f"{time_format.place}: {problem} data.date_order=dmy or data.date_order=mdy.")


def _doubt_the_year(undecided: list[Shape], example: str, time_format: TimeFormat) -> None:
    """Warn or refuse where a two-digit year could come first or last, as in 24-03-14."""
    first, year = (np.concatenate([s.number(f) for s in undecided]) for f in ("first", "year"))
    if year.max() > 31:
        return
    doubt = f"{time_format.place}: in {example!r} the year could come first"
    if len(np.unique(year)) > len(np.unique(first)):
        raise InputError(f"{doubt}. Set data.date_order to ymd, dmy or mdy.")
    if any(s.match.string[s.match.end("first")] == "-" for s in undecided):
        time_format.log.warn(
            f"{doubt}, but was taken as last. If it is first, set data.date_order=ymd."
        )


def _minutes_come_first(
    short: list[Shape], as_hours_s: np.ndarray, time_format: TimeFormat
) -> bool:
    if any(shape.has("fraction") for shape in short):
        return True
    if time_format.pattern:
        return time_format.pattern != "hh:mm"
    known = as_hours_s[np.isfinite(as_hours_s)]
    if not len(known) or known.max() > DAY_S:
        return True
    if time_format.beside_dates or time_format.sparse:
        return not time_format.beside_dates
    if known.max() >= DAY_S - 300 and known[[0, -1]].min() > known.min():
        time_format.log.note("Times were read as hh:mm, since they start again after 23:59.")
        return False
    said = (
        "Times such as 05:30 were read as mm:ss; for hours and minutes, set data.time_format=hh:mm."
    )
    like_a_stopwatch = known.min() < 3600 and not DAY_S - 1800 <= known.max() < DAY_S
    (time_format.log.note if like_a_stopwatch else time_format.log.warn)(said)
    return True


def _by_pattern(column: pd.Series, pattern: str) -> np.ndarray:
    codes, cells = pd.factorize(column)
    return np.array([*(_as_iso(cell, pattern) for cell in cells), ""], object)[codes]


def _as_iso(cell: object, pattern: str) -> str:
    try:
        moment = datetime.strptime(str(cell).strip(), pattern)
    except (ValueError, re.error):
        return ""
    dated = any(code in pattern for code in ("%d", "%j", "%x", "%c"))
    return (moment if dated else moment.time()).isoformat()


def _remedy(failed: pd.Series, time_format: TimeFormat) -> str:
    """Advise the setting that could make these cells readable."""
    if time_format.key != "data.columns":
        return f"name another column with {time_format.key}.start"
    if time_format.pattern not in (None, "mm:ss", "hh:mm"):
        setting = "correct data.time_format"
    elif np.isfinite(to_numbers(failed.head(20))).all():
        setting = "give their unit with data.time_unit"
    elif any(shape.has("first") for shape in shapes(failed.head(20).array)):
        setting = "give the order of day, month and year with data.date_order"
    else:
        setting = "give a pattern with data.time_format"
    return f"{setting}, or name another column with data.columns.time"


def _report_unreadable(column: pd.Series, seconds: np.ndarray, time_format: TimeFormat) -> None:
    example = first_unreadable(column, seconds)
    if example is None:
        return
    failed = column[np.isnan(seconds)].dropna()
    count = sum(not is_missing(str(cell)) for cell in failed)
    if count > np.isfinite(seconds).sum():
        raise InputError(
            f"{time_format.place}: cannot read the times in {str(column.name)!r}; {example}. Write "
            f"seconds or dates such as 2024-03-01 10:15:00, or {_remedy(failed, time_format)}."
        )
    time_format.log.warn(
        f"{time_format.place}: {count:,} of the times are unreadable or unlike the rest; {example}."
    )
