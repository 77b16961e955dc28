"""Fitbit's account export (Google Takeout): a file of heart rate for each day, and exercises.

The JSON files give month/day/year in UTC without saying so. Newer exports also have CSV files.
"""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from hrclass.core.data_config import DataConfig
from hrclass.data.cleaning import samples
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import Times
from hrclass.io.datetimes.parse import TimeFormat, parse_stamps
from hrclass.io.files.encoding import head_text
from hrclass.io.files.json_text import dig, dig_list, is_json, json_keys, load_json
from hrclass.io.files.source import Source
from hrclass.io.parsed import ParsedFile, Workout, no_samples
from hrclass.io.tabular.heart_rate import read_raw_table
from hrclass.io.tabular.raw_table import text_table
from hrclass.io.tabular.values import to_numbers

FORMAT = "Fitbit Takeout"
STANDARD_NAME = r"heart_rate[-_]\d{4}-\d\d-\d\d|exercise-\d+"
EXPORT_FOLDERS = (
    "Takeout|MyFitbitData|user-site-export|"
    "((Fitbit|Google Health)/)?(Global Export Data|Physical Activity(_GoogleData)?)"
)


def recognises(source: Source) -> bool:
    """A list of samples or of exercises. Daily summaries share the CSV's header, not its name."""
    if keys := json_keys(source):
        return keys >= {"dateTime", "value", "bpm"} or keys >= {"logId", "activityName"}
    daily = re.match(r"heart_rate_\d{4}-\d\d-\d\d", source.path.name)
    return bool(daily) and head_text(source).lstrip().startswith("timestamp,beats per minute")


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read a day of heart rate, or a list of exercises."""
    if not is_json(source):
        return replace(read_raw_table(text_table(source), settings, log), spare=True)
    items = dig_list(load_json(source))
    if any(dig(item, "activityName") for item in items[:1]):
        starts = _utc(items, "startTime", source, log).seconds
        ends = starts + _numbers(items, "duration") / 1000
        sports = [dig(item, "activityName") for item in items]
        return ParsedFile(no_samples(), list(map(Workout, sports, starts, ends)))
    if not settings["timezone"]:
        log.note("Fitbit Takeout gives times in UTC. Set data.timezone to see local ones.")
    return ParsedFile(
        samples(_utc(items, "dateTime", source, log), _numbers(items, "value", "bpm"))
    )


def _utc(items: list[Any], key: str, source: Source, log: ReadLog) -> Times:
    time_format = TimeFormat(str(source), date_order="mdy", log=log)
    return replace(parse_stamps([dig(item, key) for item in items], time_format), clock=Clock.ZONED)


def _numbers(items: list[Any], *keys: str) -> np.ndarray:
    return to_numbers([dig(item, *keys) for item in items])
