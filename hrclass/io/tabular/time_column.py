"""Finds a table's columns of time, and reads them on the wearer's clock."""

from dataclasses import replace
from functools import cache, partial
from pathlib import PurePath

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import DAY_S, HOUR_S
from hrclass.io.datetimes.parse import ParsedTimes, TimeFormat, clock_of, parse_times
from hrclass.io.datetimes.units import time_unit, unknown_unit
from hrclass.io.datetimes.zones import in_stated_zones, with_wall_clock
from hrclass.io.file_names import date_in, identity
from hrclass.io.tabular.columns import (
    ambiguous,
    is_clerical,
    matching,
    says_elapsed,
    says_local,
    says_utc,
)
from hrclass.io.tabular.raw_table import RawTable
from hrclass.io.tabular.vetting import Course, course, is_recent, trial_times

Tiers = list[list[int]]  # positions of columns, in groups from the surest to the least sure


def time_format_of(
    column: pd.Series, place: str, log: ReadLog, settings: DataConfig | None = None
) -> TimeFormat:
    """What the settings and a column's name say about its times."""
    name, unit, pattern, order = str(column.name), None, None, None
    if settings:
        unit, pattern = settings["time_unit"], settings["time_format"]
        order = settings["date_order"]
    for stated in ("mm:ss", "hh:mm"):
        if f"({stated})" in name.lower().replace("[", "(").replace("]", ")"):
            pattern = pattern or stated
    return TimeFormat(
        place,
        unit or time_unit(name),
        pattern,
        order,
        utc=says_utc(name),
        log=log,
        unit_in_header=not unit,
        unknown_unit=None if unit else unknown_unit(name),
    )


def find_time(
    raw: RawTable, settings: DataConfig, named: Tiers, hinted: Tiers, others: Tiers
) -> int | None:
    """The best-named column whose first values advance as times do.

    The less a header says, the more its values must show. `named` columns may be in any order,
    `hinted` ones must rise or fall from row to row, and `others` must hold recent dates.
    """
    times = cache(partial(_first_times, raw, settings))

    def fit(at: int, tiers: Tiers) -> Course:
        own = course(times(at))
        if tiers is named:
            # Dates in no order are shuffled rows. Numbers in no order may be durations.
            return Course.ORDERED if own and times(at).clock != Clock.ELAPSED else own
        if not own or is_recent(times(at)):
            return own
        moves = own == Course.ORDERED and (np.diff(times(at).seconds) != 0).mean() > 0.5
        return own if tiers is hinted and moves else Course.NONE

    def agree(one: int, other: int) -> bool:
        own, theirs = times(one), times(other)
        if Clock.ELAPSED in (own.clock, theirs.clock):
            return np.array_equal(own.seconds, theirs.seconds, equal_nan=True)
        same = np.allclose(own.seconds, theirs.seconds, rtol=0, atol=0.999, equal_nan=True)
        return same or _utc_and_local(raw, {one: own, other: theirs}) is not None

    for least in (Course.ORDERED, Course.SCATTERED):
        for tiers, tier in ((each, tier) for each in (named, hinted, others) for tier in each):
            if suited := [at for at in tier if fit(at, tiers) >= least]:
                suited = [at for at in suited if not is_clerical(raw.header[at])] or suited
                best = max(suited, key=lambda at: (np.any(times(at).utc_offset_s), times(at).clock))
                if not all(at == best or agree(best, at) for at in suited):
                    raise ambiguous(raw, "time", suited, "data.columns")
                return best
    return None


def find_local_time(raw: RawTable, settings: DataConfig, roles: dict[str, int]) -> dict[str, int]:
    """If a second column gives the same moments on another clock, which is "time" and "local"."""
    time, date = roles["time"], roles.get("date")
    others = [at for at in matching(raw.header, "time word") if at not in roles.values()]
    for at in (at for at in others if not is_clerical(raw.header[at])):
        times = {own: _first_times(raw, settings, own, date) for own in (time, at)}
        if np.any(times[time].utc_offset_s):
            break
        if pair := _utc_and_local(raw, times):
            return dict(zip(("time", "local"), pair, strict=True))
    return {}


def _first_times(
    raw: RawTable, settings: DataConfig, at: int, date: int | None = None
) -> ParsedTimes:
    cells, dates = raw.head(at), None if date is None else raw.head(date)
    return trial_times(cells, time_format_of(cells, raw.place, ReadLog(), settings), dates)


def _utc_and_local(raw: RawTable, times: dict[int, ParsedTimes]) -> tuple[int, int] | None:
    """Order two columns as UTC and local time, if they differ by the offset of some zone."""

    def localness(at: int) -> int:
        if says_local(raw.header[at]) or np.any(times[at].utc_offset_s):
            return 2
        return int(times[at].clock == Clock.LOCAL)

    utc, local = sorted(times, key=localness)
    if localness(utc) == localness(local) or not (
        is_recent(times[utc]) and is_recent(times[local])
    ):
        return None
    zoned = with_wall_clock(times[utc], times[local].wall_s)
    return (utc, local) if zoned and np.any(zoned.utc_offset_s) else None


def stated_times(
    cells: dict[str, pd.Series],
    names: dict[str, pd.Categorical],
    place: str,
    settings: DataConfig,
    log: ReadLog,
) -> list[tuple[np.ndarray | slice, ParsedTimes]]:
    """The rows on each of the table's clocks, with their times."""
    time = cells["time"]
    dates = None if says_elapsed(str(time.name)) else cells.get("date")
    time_format = time_format_of(time, place, log, settings)
    if "date" not in cells and settings["columns"]["date"] is None:
        dates = _date_from_file_name(time, time_format)
    timed = []
    for rows in _rows_by_clock(time, names):
        days = None if dates is None else dates.iloc[rows]
        times = parse_times(time.iloc[rows], time_format, days)
        if "local" in cells:
            local = cells["local"].iloc[rows]
            wall_s = trial_times(local, time_format_of(local, place, log), days).wall_s
            times = with_wall_clock(times, wall_s) or times
        elif (
            times.clock == Clock.ZONED
            and says_local(str(time.name))
            and not np.any(times.utc_offset_s)
        ):
            log.note(f"{time.name!r} was read as local time. If it is UTC, rename the column.")
            times = replace(times, clock=Clock.LOCAL)
        if "zone" in cells:
            times = in_stated_zones(times, cells["zone"].iloc[rows], log)
        timed.append((rows, times))
    if "date" in cells and any(times.clock == Clock.ELAPSED for _, times in timed):
        log.note(f"{cells['date'].name!r} was not used, as {time.name!r} is not a time of day.")
    if settings["interval"] is not None:
        log.note(f"data.interval was not used, as the times are in {time.name!r}.")
    return timed


def _date_from_file_name(time: pd.Series, time_format: TimeFormat) -> pd.Series | None:
    """The date in the file's name, if the column holds times of day and not a stopwatch's."""
    path = PurePath(time_format.place)
    date, ends = date_in(path.name), time.dropna().head(1).astype(str)
    if date is None or says_elapsed(str(time.name)) or not ends.str.match(r"\s*\d\d?:").any():
        return None
    dates = pd.Series(date, time.index, name="the file's name")
    times = trial_times(time, time_format, dates)
    if times.period_s != DAY_S or times.clock == Clock.ELAPSED or np.isnan(times.seconds).all():
        return None
    of_day_s = times.wall_s[np.isfinite(times.seconds)] % DAY_S
    unlike_a_stopwatch = of_day_s[0] >= HOUR_S or of_day_s.max() >= 20 * HOUR_S
    # 10:30 could be minutes and seconds, unless the date is all that the name says.
    spelled_out = ends.iloc[0].count(":") > 1 or not identity(path.stem)
    if times.clock != Clock.ZONED and not (unlike_a_stopwatch and spelled_out):
        return None
    time_format.log.note("Dates were taken from file names. data.columns.date=false prevents that.")
    return dates


def _rows_by_clock(time: pd.Series, names: dict[str, pd.Categorical]) -> list[np.ndarray | slice]:
    """A table that was joined from several files may have another clock in each recording."""
    keys = [names[role].codes for role in ("subject", "recording") if role in names]
    if not keys or time.dtype.kind in "Mm":
        return [slice(None)]
    if time.dtype.kind in "iuf" and len(set(clock_of(time.agg(["min", "max"])))) == 1:
        return [slice(None)]
    group = pd.Series(keys[0]).groupby(keys).ngroup().to_numpy()
    ends = [
        pd.Series(group).drop_duplicates(keep=end).sort_values().index for end in ("first", "last")
    ]
    first, last = (clock_of(time.iloc[rows]) for rows in ends)
    sure = (first == last) & (first >= 0)
    if len(set(first[sure])) < 2:
        return [slice(None)]
    clocks = np.where(sure, first, np.bincount(first[sure]).argmax())[group]
    return [np.flatnonzero(clocks == clock) for clock in np.unique(clocks)]
