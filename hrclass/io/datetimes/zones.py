"""Time zones, and changes of daylight saving on clocks that state no offset."""

from __future__ import annotations

import re
import zoneinfo
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta, timezone, tzinfo

import numpy as np
import pandas as pd

from hrclass.core.data_config import find_zone
from hrclass.core.errors import InputError
from hrclass.data.cleaning import group_codes
from hrclass.data.summary import format_names
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import COMMON_ZONES, DAY_S, offsets_in, to_text_time, usual_step
from hrclass.io.datetimes.parse import ParsedTimes

_HOUR_S = 3600
_MOST_ZONES = 500


def settle_clocks(table: pd.DataFrame, zone: tzinfo | None, log: ReadLog) -> pd.DataFrame:
    """Put dated rows, given oldest first, on a clock that runs evenly."""
    clock = table["clock"].to_numpy()
    if not (clock == Clock.LOCAL).any() and not (zone and (clock == Clock.ZONED).any()):
        return table
    time, offset, clock = (
        table[name].to_numpy().copy() for name in ("time", "utc_offset_s", "clock")
    )
    for rows in table.groupby(group_codes(table)).indices.values():
        subject = table["subject"].iloc[rows[0]]
        if clock[rows[0]] == Clock.LOCAL:
            wall = time[rows]
            offset[rows] = _offsets_of(wall, zone, subject) if zone else _jumps(wall, log)
            time[rows] = wall - offset[rows]
            clock[rows] = Clock.ZONED if zone else Clock.LOCAL
        elif zone and clock[rows[0]] == Clock.ZONED and not offset[rows].any():
            offset[rows] = offsets_in(zone, time[rows])
    return table.assign(time=time, utc_offset_s=offset, clock=clock)


def in_stated_zones(times: ParsedTimes, zones: pd.Series, log: ReadLog) -> ParsedTimes:
    """Dates with the zones that a column of their own gives, such as +01:00 or Europe/Paris."""
    if times.clock == Clock.ELAPSED or np.any(times.utc_offset_s):
        return times
    codes, cells = pd.factorize(zones)
    found = [_stated_zone(cell) for cell in cells[:_MOST_ZONES]]
    known = np.isin(codes, [code for code, zone in enumerate(found) if zone])
    if known.sum() <= (codes >= 0).sum() / 2:
        log.note(f"{zones.name!r} was not used, as it does not hold zones such as +01:00.")
        return times
    if unread := [repr(cell) for cell, zone in zip(cells, found, strict=False) if not zone]:
        log.warn(
            f"{format_names(unread, 3)} in {zones.name!r} is no zone, so the row before gave it."
        )
    codes = pd.Series(codes).where(known).ffill().bfill().to_numpy()
    local, offsets = times.clock == Clock.LOCAL, np.zeros(len(codes), np.int32)
    for code, zone in ((code, zone) for code, zone in enumerate(found) if zone):
        rows = (codes == code) & np.isfinite(times.seconds)
        own = times.seconds[rows]
        offsets[rows] = _offsets_of(own, zone, None) if local else offsets_in(zone, own)
    if local:
        log.note(
            f"The times were taken as local ones in the zone that {zones.name!r} gives. If they "
            "are in UTC, add (UTC) to their header."
        )
    seconds = times.seconds - offsets if local else times.seconds
    return replace(times, seconds=seconds, clock=Clock.ZONED, utc_offset_s=offsets)


def _stated_zone(cell: object) -> tzinfo | None:
    """Of bare numbers, only seconds and milliseconds: programs disagree on the sign of minutes."""
    text = re.sub(r"\.0$|\s", "", str(cell))
    if not re.fullmatch(r"[-+]?\d+", text) or re.fullmatch(r"[-+](0\d|1[0-4])[034][05]", text):
        with suppress(InputError):
            return find_zone(text)
        return None
    seconds = int(text) / 1000 if abs(int(text)) > 14 * _HOUR_S else int(text)
    whole = seconds % 900 == 0 and abs(seconds) <= 14 * _HOUR_S
    return timezone(timedelta(seconds=seconds)) if whole else None


def from_local_start(samples: pd.DataFrame, start_wall_s: float, zone_name: object) -> pd.DataFrame:
    """Date samples that count from a start on a wall clock, and so never jump with that clock."""
    zone = find_zone(zone_name)
    if zone and np.isfinite(start_wall_s):
        start_wall_s -= _offsets_of(np.array([start_wall_s]), zone, "A recording")[0]
    time = samples["time"] + start_wall_s
    clock = np.int8(Clock.ZONED if zone else Clock.LOCAL)
    return samples.assign(time=time.where(samples["time"].abs() < 1e8), clock=clock)


def _offsets_of(wall: np.ndarray, zone: tzinfo, subject: str | None) -> np.ndarray:
    """The zone's offset at each wall time. In the hour that comes twice, the order decides.

    A time that the zone skipped is an error if there is a `subject` to name.
    """
    before, after = offsets_in(zone, wall - DAY_S), offsets_in(zone, wall + DAY_S)
    fits_before = offsets_in(zone, wall - before) == before
    fits_after = offsets_in(zone, wall - after) == after
    if subject is not None and not (fits_before | fits_after).all():
        raise InputError(
            f"{subject} has a sample at {_text(wall[~(fits_before | fits_after)][0])}, a time that "
            f"clocks in {zone} skipped. The device may keep one offset all year: give that as "
            "data.timezone, such as UTC+1."
        )
    use_after = ~fits_before
    twice = np.flatnonzero(fits_before & fits_after & (before != after))
    for rows in np.split(twice, np.flatnonzero(np.abs(np.diff(wall[twice])) > DAY_S) + 1):
        falls = np.flatnonzero(np.diff(wall[rows]) < 0)
        if len(falls):
            use_after[rows[falls[0] + 1 :]] = True
        elif len(rows):
            # Sorted rows hold each time twice. A recording that begins here is on the second pass.
            again = pd.Series(wall[rows]).duplicated().to_numpy()
            use_after[rows] = again if again.any() else rows[0] == 0
    return np.where(use_after, after, before)


def _jumps(wall: np.ndarray, log: ReadLog) -> np.ndarray:
    """The sum of the jumps so far that fall exactly where some country changed its clocks."""
    steps, jumps = np.diff(wall), np.zeros(len(wall), np.int32)
    if (steps < 0).sum() > max(1, len(steps) / 10):
        return jumps
    slack = min(np.fmax(3 * usual_step(wall), 60), _HOUR_S / 4)
    suspects = {
        -_HOUR_S: np.flatnonzero((steps < 0) & (steps >= -_HOUR_S)),
        _HOUR_S: np.flatnonzero((steps > _HOUR_S) & (steps <= _HOUR_S + slack)),
    }
    for jump, at in suspects.items():
        for zone in map(zoneinfo.ZoneInfo, COMMON_ZONES if len(at) else ()):
            old = offsets_in(zone, wall[at] - DAY_S)
            fits = offsets_in(zone, wall[at] - old) == old
            fits &= offsets_in(zone, wall[at + 1] - old - jump) == old + jump
            # Of the falls within one repeated hour, the clock's own is the deepest.
            for day in np.unique(wall[at[fits]] // DAY_S):
                found = at[fits & (wall[at] // DAY_S == day)]
                jumps[found[steps[found].argmin()] + 1] = jump
    for row in np.flatnonzero(jumps):
        log.warn(
            f"The clock jumps an hour {'forward' if jumps[row] > 0 else 'back'} on "
            f"{_text(wall[row])[:10]}, which was taken as a change of daylight saving. Set "
            "data.timezone to be sure."
        )
    return np.cumsum(jumps)


def _text(wall_s: float) -> str:
    return str(to_text_time([wall_s], [Clock.LOCAL], [0]).iloc[0])
