"""The JSON of a Polar account's export: a file for each training session, and one for each month.

All times are local. Only a session states its offset, which is not used, so that the sessions and
the months stay on one clock.
"""

from typing import Any

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.data.cleaning import join, samples
from hrclass.data.table import ReadLog
from hrclass.data.timebase import Times
from hrclass.io.datetimes.parse import TimeFormat, parse_stamps
from hrclass.io.datetimes.zones import from_local_start
from hrclass.io.files.json_text import dig, dig_list, json_keys, load_json
from hrclass.io.files.source import NoHeartRateError, Source
from hrclass.io.parsed import ParsedFile, Workout
from hrclass.io.tabular.values import to_numbers

FORMAT = "Polar account export"
STANDARD_NAME = r"(training-session|247ohr).*"
COMPANIONS = r"[^/]*\.json"
_SESSION_KEYS = {"exportVersion", "timeZoneOffset", "timezoneOffset", "timezoneOffsetMinutes"}


def recognises(source: Source) -> bool:
    """JSON with the days of a device, or with the exercises of a session."""
    keys = json_keys(source)
    return "deviceDays" in keys or ("exercises" in keys and bool(keys & _SESSION_KEYS))


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """A month has a sample every few minutes, so it is second choice during a session."""
    content, time_format = load_json(source), TimeFormat(str(source), log=log)
    days, exercises = dig_list(content, "deviceDays"), dig_list(content, "exercises")
    parts = [_day(day, time_format) for day in days if dig_list(day, "samples")]
    workouts = []
    for exercise in exercises:
        if (part := _exercise(exercise, time_format)) is not None:
            parts.append(part)
            if sport := dig(exercise, "sport") or dig(exercise, "sport", "name"):
                workouts.append(Workout(sport, part["time"].min(), part["time"].max()))
    if not parts:
        raise NoHeartRateError(
            f"{source} is from a Polar account, but holds no heart-rate samples."
        )
    return ParsedFile(join(parts), workouts, spare=not exercises)


def _day(day: Any, time_format: TimeFormat) -> pd.DataFrame:
    # Older exports give the date as an object.
    date = dig(day, "date") or "-".join(dig(day, "date", key) for key in ("year", "month", "day"))
    points = dig_list(day, "samples")
    # A sample at midnight may leave its 0 out.
    time_s = to_numbers([dig(point, "secondsFromDayStart") or 0 for point in points])
    bpm = to_numbers([dig(point, "heartRate") for point in points])
    return _dated(date, time_s, bpm, time_format)


def _exercise(exercise: Any, time_format: TimeFormat) -> pd.DataFrame | None:
    """Samples with a date each, or, in newer exports, a series of values at a stated interval."""
    if points := dig_list(exercise, "samples", "heartRate"):
        times = parse_stamps([dig(point, "dateTime") for point in points], time_format)
        return samples(times, to_numbers([dig(point, "value") for point in points]))
    for series in dig_list(exercise, "samples", "samples"):
        if dig(series, "type").endswith("HEART_RATE") and (values := dig_list(series, "values")):
            time_s = np.arange(len(values)) * to_numbers([dig(series, "intervalMillis")])[0] / 1000
            bpm = to_numbers([dig(value) for value in values])
            return _dated(dig(exercise, "startTime"), time_s, bpm, time_format)
    return None


def _dated(
    start: str, time_s: np.ndarray, bpm: np.ndarray, time_format: TimeFormat
) -> pd.DataFrame:
    start_s = float(parse_stamps([start], time_format).wall_s[0])
    return from_local_start(samples(Times(time_s), bpm), start_s, None)
