"""Converts the table's seconds to the dates and times that users see."""

import zoneinfo
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hrclass.data.table import Clock

HOUR_S, DAY_S = 3600, 86_400
_CHUNK_ROWS = 100_000
# One zone for each widely used set of daylight-saving rules.
COMMON_ZONES = (
    *("Europe/Berlin", "Europe/London", "Europe/Athens", "America/New_York", "America/Chicago"),
    *("America/Denver", "America/Los_Angeles", "America/Halifax", "America/Anchorage"),
    *("America/Santiago", "Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland"),
    *("Asia/Jerusalem", "Africa/Cairo"),
)


@dataclass(frozen=True)
class Times:
    """Times as the table stores them: seconds, a kind of clock and offsets. NaN is unreadable."""

    seconds: np.ndarray
    clock: Clock = Clock.ELAPSED
    utc_offset_s: np.ndarray | int = 0

    @property
    def wall_s(self) -> np.ndarray:
        """The times as a wall clock showed them."""
        return self.seconds + self.utc_offset_s


def to_user_time(time: ArrayLike, clock: ArrayLike, utc_offset_s: ArrayLike) -> pd.Series:
    """Times as the input had them: seconds, naive datetimes or zone-aware datetimes.

    Offsets that change as a common zone's do are shown in that zone. Any other mix gives objects.
    """
    seconds, kinds, offsets = _arrays(time, clock, utc_offset_s)
    if (kinds == Clock.ELAPSED).all():
        return pd.Series(seconds)
    if (kinds == Clock.LOCAL).all():
        return pd.Series(_datetimes(seconds + offsets))
    if (kinds == Clock.ZONED).all() and (zone := _zone_with(seconds, offsets)):
        return pd.Series(_datetimes(seconds).tz_localize(UTC).tz_convert(zone))
    mixed = np.empty(len(seconds), object)
    for rows in pd.Series(seconds).groupby([kinds, offsets]).indices.values():
        mixed[rows] = to_user_time(seconds[rows], kinds[rows], offsets[rows]).to_numpy(object)
    return pd.Series(mixed, dtype=object)


def to_text_time(
    time: ArrayLike, clock: ArrayLike, utc_offset_s: ArrayLike, *, milliseconds: bool = False
) -> pd.Series:
    """Times for a CSV: numbers of seconds, or ISO 8601 text with each row's own offset.

    All have milliseconds if any needs them, or if `milliseconds` is set.
    """
    seconds, kinds, offsets = _arrays(time, clock, utc_offset_s)
    seconds, elapsed = seconds.round(3), kinds == Clock.ELAPSED
    whole = not milliseconds and bool((seconds == seconds.round()).all())
    numbers = seconds.astype(np.int64) if whole else seconds
    if elapsed.all():
        return pd.Series(numbers)
    wall = _datetimes(seconds + offsets).to_numpy()
    text = np.empty(len(wall), object)
    for at in range(0, len(wall), _CHUNK_ROWS):  # numpy's own text takes 150 bytes a row
        rows = slice(at, at + _CHUNK_ROWS)
        text[rows] = np.datetime_as_string(wall[rows], unit="s" if whole else "ms")
    zoned = kinds == Clock.ZONED
    for offset in np.unique(offsets[zoned]):
        hours, minutes = divmod(abs(int(offset)) // 60, 60)
        text[zoned & (offsets == offset)] += f"{'-' if offset < 0 else '+'}{hours:02}:{minutes:02}"
    text[elapsed] = numbers[elapsed].astype(str)
    return pd.Series(text, dtype=object)


def offsets_in(zone: tzinfo, utc_s: np.ndarray) -> np.ndarray:
    """The zone's offset from UTC at each instant."""
    # Zones change on a quarter of an hour, so one look-up serves all of its samples.
    codes, quarters = pd.factorize(np.nan_to_num(utc_s) // 900)
    found = [
        (datetime.fromtimestamp(0, UTC) + timedelta(seconds=900 * q)).astimezone(zone).utcoffset()
        for q in quarters
    ]
    return np.array([offset.total_seconds() if offset else 0 for offset in found], np.int32)[codes]


def usual_step(seconds: np.ndarray) -> float:
    """The median interval between successive different times, or NaN if all are equal."""
    steps = np.diff(seconds)
    if min((steps > 0).sum(), (steps < 0).sum()) > len(steps) / 4:  # the rows are in no order
        steps = np.diff(np.sort(seconds))
    steps = np.abs(steps[np.abs(steps) > 0])
    return float(np.median(steps)) if len(steps) else float("nan")


def _arrays(
    time: ArrayLike, clock: ArrayLike, utc_offset_s: ArrayLike
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return np.asarray(time, float), np.asarray(clock, np.int8), np.asarray(utc_offset_s, np.int32)


def _datetimes(seconds: np.ndarray) -> pd.DatetimeIndex:
    milliseconds = (seconds * 1000).round().astype(np.int64).astype("datetime64[ms]")
    return pd.DatetimeIndex(milliseconds).as_unit("us")


def _zone_with(utc_s: np.ndarray, offsets: np.ndarray) -> tzinfo | None:
    if (offsets == offsets[0]).all():
        return timezone(timedelta(seconds=int(offsets[0])))
    for zone in map(zoneinfo.ZoneInfo, COMMON_ZONES):
        fits_first = offsets_in(zone, utc_s[:1])[0] == offsets[0]
        if fits_first and np.array_equal(offsets_in(zone, utc_s), offsets):
            return zone
    return None
