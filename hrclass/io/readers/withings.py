"""The raw series of a Withings export. A row has a start, and lists of durations and of values.

Every quantity has the same header, so only a file's name tells heart rate from steps or oxygen.
"""

import re
from itertools import zip_longest

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.text import name_key
from hrclass.data.cleaning import samples
from hrclass.data.table import ReadLog
from hrclass.io.datetimes.parse import parse_times
from hrclass.io.files.encoding import head_text
from hrclass.io.files.source import NoHeartRateError, Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.raw_table import text_table
from hrclass.io.tabular.time_column import time_format_of
from hrclass.io.tabular.values import to_numbers

FORMAT = "Withings"
STANDARD_NAME = r"raw_.*"
COMPANIONS = r"(activities|aggregates_.*|bp|manual_spo2|pwv|signal|sleep|weight)\.csv"
_COLUMNS = ("start", "duration", "value")
_LISTS = re.compile(r'\d\]"?\s*[,;\t|]\s*"?\[-?\d')


def recognises(source: Source) -> bool:
    """The three columns, with lists in them or in a file with the export's kind of name."""
    likely = source.path.name.startswith("raw_") or _LISTS.search(head_text(source))
    return bool(likely) and set(_COLUMNS) <= set(map(name_key, text_table(source).header))


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Each value starts where the one before ends. A sleep mat is second choice to a watch."""
    name = source.path.name.lower()
    if not re.search(r"(?<![a-z])(hr|heart.?rate)(?![a-z]|.(rms|sd|var))", name):
        if "raw_" in name:
            raise NoHeartRateError(
                f"{source} is a Withings series, but by its name not of heart rate. Give "
                "raw_hr_hr.csv, or the export's folder or zip."
            )
        log.warn(
            f"{source} was taken as Withings' heart rate, raw_hr_hr.csv. Check that it is: the "
            "export's other series look the same."
        )
    raw = text_table(source)
    header = [name_key(name) for name in raw.header]
    cells = raw.columns({name: header.index(name) for name in _COLUMNS}, _COLUMNS[1:])
    if cells["start"].empty:
        raise NoHeartRateError(f"{source} is a Withings series without samples.")
    starts = parse_times(cells["start"], time_format_of(cells["start"], raw.place, log, settings))
    lists = zip(_lists(cells["duration"]), _lists(cells["value"]), strict=True)
    points = [(row, *pair) for row, own in enumerate(lists) for pair in zip_longest(*own)]
    rows, durations, values = (pd.Series(column) for column in zip(*points, strict=True))
    # A value that follows an unreadable duration has no time.
    before_s = pd.Series(to_numbers(durations)).groupby(rows).shift(fill_value=0)
    found = samples(starts, np.zeros(len(starts.seconds))).take(rows.to_numpy())
    found = found.assign(
        time=found["time"] + before_s.groupby(rows).cumsum(skipna=False).to_numpy(),
        bpm=to_numbers(values),
    )
    return ParsedFile(found.sort_values("time", ignore_index=True), spare="raw_bed" in name)


def _lists(column: pd.Series) -> list[list[str]]:
    return [str(cell).strip("[] ").split(",") for cell in column]
