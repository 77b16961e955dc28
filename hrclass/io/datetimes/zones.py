"""Time zones, and changes of daylight saving on clocks that state no offset."""

import re
import zoneinfo
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta, timezone, tzinfo

import numpy as np
import pandas as pd

from hrclass.core.data_config import find_zone
from hrclass.core.errors import InputError
from hrclass.core.text import format_names
from hrclass.data.cleaning import group_codes
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import COMMON_ZONES, DAY_S, HOUR_S, offsets_in, to_text_time, usual_step
from hrclass.io.datetimes.parse import ParsedTimes

_QUARTER_S = 900
_FURTHEST_S = 14 * HOUR_S  # of any zone from UTC
_NUMBER, _HOURS_AND_MINUTES = r"[-+]?\d+(\.\d+)?", r"[-+](0\d|1[0-4])[034][05]"
_MOST_ZONES = 500


def settle_clocks(table: pd.DataFrame, zone: tzinfo | None, log: ReadLog) -> pd.DataFrame:
    """Give dated rows, oldest first, times that run evenly and the wearer's offset from UTC."""
    clock, offset = table["clock"].to_numpy(), table["utc_offset_s"].to_numpy()
    if not ((clock == Clock.LOCAL).any() or offset.any() or (zone and clock.any())):
        return table
    time, offset, clock = table["time"].to_numpy().copy(), offset.copy(), clock.copy()
    for rows in table.groupby(group_codes(table)).indices.values():
        subject = table["subject"].iloc[rows[0]]
        if clock[rows[0]] == Clock.LOCAL:
            wall = time[rows]
            offset[rows] = _offsets_of(wall, zone, subject) if zone else _jumps(wall, log)
            time[rows] = wall - offset[rows]
            clock[rows] = Clock.ZONED if zone else Clock.LOCAL
        elif clock[rows[0]] == Clock.ZONED:
            offset[rows] = _wearers_offsets(time[rows], offset[rows], zone, log)
    return table.assign(time=time, utc_offset_s=offset, clock=clock)


def _wearers_offsets(
    utc_s: np.ndarray, stated_s: np.ndarray, zone: tzinfo | None, log: ReadLog
) -> np.ndarray:
    """Stated offsets are kept, unless they are UTC or fail to follow the zone's clock change."""
    fixed = not np.ptp(stated_s)
    if zone is None:
        if fixed and stated_s[0]:
            _warn_of_fixed_offset(utc_s, stated_s[0], log)
        return stated_s
    in_zone = offsets_in(zone, utc_s)
    agree = in_zone == stated_s
    if fixed and (agree.any() or not stated_s[0]):
        if agree.any() and not agree.all() and stated_s[0]:
            log.note(f"The times keep one offset across a change of the clocks, so {zone} is used.")
        return in_zone
    if not agree.all():
        log.warn(
            f"Some times state an offset ({_offset_text(stated_s[~agree][0])}) that {zone} did not "
            "have then. The stated offset was kept, and data.timezone was not applied to them."
        )
    return stated_s


def without_export_offset(
    samples: pd.DataFrame, exported_s: float, zone_name: object, log: ReadLog
) -> pd.DataFrame:
    """Apple Health writes the offset of the day of export on every record, whatever its date.

    The instants are right. With data.timezone they become UTC, which is then shown in that zone.
    """
    if zone_name is not None:
        return samples.assign(utc_offset_s=np.int32(0))
    offsets_s = samples["utc_offset_s"][samples["time"].notna()].unique()
    if len(offsets_s) == 1:
        log.note(
            "Apple Health gives every time the offset from UTC of the day of export. Set "
            "data.timezone to get the wearer's own clock."
        )
        _warn_of_fixed_offset(np.r_[samples["time"], exported_s], offsets_s[0], log)
    return samples


def _warn_of_fixed_offset(utc_s: np.ndarray, offset_s: int, log: ReadLog) -> None:
    """Warn if some zone had this offset at some of these instants, and another at the rest."""
    days_s = np.unique(utc_s[np.isfinite(utc_s)] // DAY_S) * DAY_S
    probes_s = np.r_[days_s[1 :: len(days_s) // 24 + 1], np.nanmin(utc_s), np.nanmax(utc_s)]
    for zone in map(zoneinfo.ZoneInfo, COMMON_ZONES):
        if len(set(offsets_in(zone, probes_s) == offset_s)) == 2:
            log.warn(
                f"All times have the offset {_offset_text(offset_s)}, though clocks changed in "
                f"zones such as {zone} in that period. If the wearer's did, some times of day and "
                "diary labels are an hour off. Set data.timezone to the wearer's zone."
            )
            return


def in_stated_zones(times: ParsedTimes, zones: pd.Series, log: ReadLog) -> ParsedTimes:
    """Apply a column of zones or offsets, such as +01:00 or Europe/Paris, to dated times."""
    if times.clock == Clock.ELAPSED or np.any(times.utc_offset_s):
        return times
    codes, cells = pd.factorize(zones)
    # A column that changes from row to row counts time, whatever its header says.
    few = len(cells) <= min(max(3, len(codes) / 10), _MOST_ZONES)
    found = [_stated_zone(cell) for cell in cells] if few else []
    known = np.isin(codes, [code for code, zone in enumerate(found) if zone])
    if known.sum() <= (codes >= 0).sum() / 2:
        log.note(f"{zones.name!r} was not used, as it does not hold zones such as +01:00.")
        return times
    if unread := [repr(cell) for cell, zone in zip(cells, found, strict=True) if not zone]:
        log.warn(
            f"{format_names(unread, 3)} in {zones.name!r} is not a time zone, so those rows took "
            "the zone of the row before."
        )
    if not re.search("utc|gmt", str(zones.name), re.I) and any(map(_is_minutes, cells)):
        log.warn(
            f"{zones.name!r} was read as minutes ahead of UTC, but JavaScript counts minutes "
            "behind it. If the times of day are wrong, set data.columns.zone=false and "
            "data.timezone."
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


def with_wall_clock(utc: ParsedTimes, wall_s: np.ndarray) -> ParsedTimes | None:
    """Instants with the offsets that their local times imply, or None if these imply none."""
    ahead_s = wall_s - utc.seconds
    offsets = pd.Series((ahead_s / _QUARTER_S).round() * _QUARTER_S)
    offsets = offsets.where((np.abs(ahead_s - offsets) <= 1) & (offsets.abs() <= _FURTHEST_S))
    if offsets.notna().sum() <= 0.9 * np.isfinite(ahead_s).sum():
        return None
    return replace(utc, clock=Clock.ZONED, utc_offset_s=offsets.ffill().bfill().to_numpy(np.int32))


def _stated_zone(cell: object) -> tzinfo | None:
    """A name, an offset such as +0530, or a number of hours, minutes, seconds or milliseconds."""
    text = re.sub(r"\.0$|\s", "", str(cell))
    if not re.fullmatch(_NUMBER, text) or re.fullmatch(_HOURS_AND_MINUTES, text):
        with suppress(InputError):
            return find_zone(text)
        return None
    # The units' ranges do not overlap, since an offset is a quarter of an hour or more.
    seconds = next(
        (own for unit_s in (3600, 60, 1, 0.001) if abs(own := float(text) * unit_s) <= _FURTHEST_S),
        1,
    )
    return None if round(seconds) % _QUARTER_S else timezone(timedelta(seconds=round(seconds)))


def _is_minutes(cell: object) -> bool:
    text = str(cell).strip()
    number = re.fullmatch(_NUMBER, text) and not re.fullmatch(_HOURS_AND_MINUTES, text)
    return bool(number) and 14 < abs(float(text)) <= 14 * 60


def _offset_text(offset_s: int) -> str:
    return str(timezone(timedelta(seconds=int(offset_s))))


def from_local_start(samples: pd.DataFrame, start_wall_s: float, zone_name: object) -> pd.DataFrame:
    """Add a start in local time to elapsed times, which ignore any later clock change."""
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
    """Infer daylight saving: the running sum of one-hour jumps at a common zone's clock change."""
    steps, jumps = np.diff(wall), np.zeros(len(wall), np.int32)
    if (steps < 0).sum() > max(1, len(steps) / 10):
        return jumps
    slack = min(np.fmax(3 * usual_step(wall), 60), HOUR_S / 4)
    suspects = {
        -HOUR_S: np.flatnonzero((steps < 0) & (steps >= -HOUR_S)),
        HOUR_S: np.flatnonzero((steps > HOUR_S) & (steps <= HOUR_S + slack)),
    }
    for jump, at in suspects.items():
        for zone in map(zoneinfo.ZoneInfo, COMMON_ZONES if len(at) else ()):
            old = offsets_in(zone, wall[at] - DAY_S)
            fits = offsets_in(zone, wall[at] - old) == old
            fits &= offsets_in(zone, wall[at + 1] - old - jump) == old + jump
            # If the time falls several times in the repeated hour, the largest fall counts.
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
