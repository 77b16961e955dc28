"""Fitabase's exports of Fitbit data: Time and Value, and in a merged file the wearer's Id.

Only the file's name says that the value is a heart rate. Dates have the month first.
"""

import re
from dataclasses import replace
from pathlib import Path

from hrclass.core.data_config import DataConfig
from hrclass.data.table import ReadLog
from hrclass.io.files.source import Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.heart_rate import read_raw_table
from hrclass.io.tabular.raw_table import RawTable, text_table

FORMAT = "Fitabase"
STANDARD_NAME = r"heartrate_(seconds|\d+min)_(merged|\d{8}_\d{8})"
COMPANIONS = r"(?!.*heartrate_)[^/]*_(merged|\d{8}_\d{8})\.csv"
_AS_EXPORTED = re.compile(r"\d\d?/\d\d?/\d{4} \d\d?:\d\d:\d\d [AP]M")
open_table = text_table


def recognises(source: Source) -> bool:
    """The name, the header and the spelling of times. A file that was saved again is any table."""
    if not re.search(STANDARD_NAME, source.path.name, re.IGNORECASE):
        return False
    raw = text_table(source)
    if raw.header not in (("Id", "Time", "Value"), ("Time", "Value")):
        return False
    return all(_AS_EXPORTED.fullmatch(cell) for cell in raw.head(len(raw.header) - 2).dropna())


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read the file."""
    return read_table(text_table(source), settings, log)


def read_table(raw: RawTable, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read the table, or some rows of it. Means per minute are second choice."""
    own = settings.copy()
    own["date_order"] = settings["date_order"] or "mdy"
    parsed = read_raw_table(raw, own, log)
    return replace(parsed, spare="heartrate_seconds" not in Path(raw.place).name.lower())
