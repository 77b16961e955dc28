"""When each row of a table of labels starts and ends."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import DAY_S
from hrclass.io.datetimes.parse import ParsedTimes, TimeFormat, fits_pattern, parse_times
from hrclass.io.datetimes.units import time_unit
from hrclass.io.tabular.time_column import time_format_of
from hrclass.io.tabular.values import to_names, to_numbers

_LONGEST_NIGHT_S = 18 * 3600  # a longer interval past midnight is more likely a mistake
_KEY = "data.label_columns"
_TIME_OF_DAY = r"\s*\d\d?:\d\d(:\d\d)?\s*([AaPp][Mm])?\s*"


def read_ends(
    cells: dict[str, pd.Series],
    way: str,
    dated: bool,
    place: str,
    settings: DataConfig,
    log: ReadLog,
) -> tuple[ParsedTimes, ParsedTimes]:
    """The starts and ends. `dated` says whether the heart rate has dates."""
    time_format = _time_format(cells["start"], way, dated, place, settings, log)
    if "end" in cells:
        start, end = _both(cells, time_format)
    else:
        start = _with_offsets(parse_times(cells["start"], time_format, cells.get("date")))
        end = replace(start, seconds=_implied_ends(cells, start.seconds, place, log))
    if (backwards := end.seconds < start.seconds).any():
        lines = cells["start"].index
        raise InputError(
            f"{place}: the interval on {lines.name} {lines[backwards.argmax()]} ends before it "
            "starts. Correct its start or its end."
        )
    return start, end


def _time_format(
    start: pd.Series, way: str, dated: bool, place: str, settings: DataConfig, log: ReadLog
) -> TimeFormat:
    # A diary seldom writes times as the device does, so its pattern applies only if it fits.
    pattern = settings["time_format"]
    pattern = pattern if fits_pattern(start.iloc[0], pattern) else None
    own = settings.copy()
    own["time_unit"], own["time_format"] = None, pattern
    time_format = replace(time_format_of(start, place, log, own), sparse=True, key=_KEY)
    numbers = to_numbers(start)
    in_days = np.all((numbers > 30_000) & (numbers < 60_000)) and np.any(numbers % 1)
    unit = ("excel" if in_days else None) if dated else settings["time_unit"]
    return replace(
        time_format,
        unit=time_format.unit or unit,
        pattern=time_format.pattern or ("hh:mm" if way == "day" else None),
    )


def _both(cells: dict[str, pd.Series], time_format: TimeFormat) -> tuple[ParsedTimes, ParsedTimes]:
    """Parse starts and ends together, so that both help to tell day-first from month-first."""
    starts, ends, rows = cells["start"], cells["end"], len(cells["start"])
    if (unit := time_unit(str(ends.name))) and unit != (time_format.unit or "s"):
        raise InputError(
            f"{time_format.place}: {starts.name!r} and {ends.name!r} have different units. Use one."
        )
    if "date" not in cells and _are_times_of_day(ends) and not _are_times_of_day(starts):
        start = _with_offsets(parse_times(starts, time_format))
        if start.clock != Clock.ELAPSED:
            of_day_s = parse_times(ends, replace(time_format, pattern="hh:mm")).seconds
            end_s = start.seconds - start.wall_s % DAY_S + of_day_s
            return start, replace(start, seconds=_past_midnight(start.seconds, end_s))
    dates = None
    if "date" in cells:
        dates = pd.concat([cells["date"], cells.get("end_date", cells["date"])])
        dates = dates.rename(cells["date"].name)
    both = _with_offsets(
        parse_times(pd.concat([starts, ends]).rename(starts.name), time_format, dates)
    )
    start, end = (
        replace(both, seconds=both.seconds[own], utc_offset_s=np.asarray(both.utc_offset_s)[own])
        for own in (slice(rows), slice(rows, None))
    )
    if both.period_s == DAY_S:
        end = replace(end, seconds=_past_midnight(start.seconds, end.seconds))
    return start, end


def _implied_ends(
    cells: dict[str, pd.Series], start_s: np.ndarray, place: str, log: ReadLog
) -> np.ndarray:
    if "duration" in cells:
        time_format = replace(time_format_of(cells["duration"], place, log), sparse=True, key=_KEY)
        return start_s + parse_times(cells["duration"], time_format).seconds
    log.note(f"{place} has no end or duration, so each activity lasts until the next.")
    keys = [pd.Series(to_names(cells[r]).codes) for r in ("subject", "recording") if r in cells]
    following = pd.Series(start_s).sort_values().groupby(keys or np.zeros(len(start_s))).shift(-1)
    return following.sort_index().fillna(np.inf).to_numpy()


def _are_times_of_day(column: pd.Series) -> bool:
    return bool(column.dropna().astype(str).str.fullmatch(_TIME_OF_DAY).all())


def _past_midnight(start_s: np.ndarray, end_s: np.ndarray) -> np.ndarray:
    return end_s + DAY_S * (start_s - end_s >= DAY_S - _LONGEST_NIGHT_S)


def _with_offsets(times: ParsedTimes) -> ParsedTimes:
    return replace(times, utc_offset_s=np.broadcast_to(times.utc_offset_s, times.seconds.shape))
