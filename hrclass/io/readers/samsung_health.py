"""Samsung Health's download of personal data: a CSV file for each type of record.

Line 1 names the type. Times are in UTC without saying so, and `time_offset` gives the zone. A row
of continuous measurement holds the mean of up to an hour, and names a JSON file of its minutes.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.cleaning import join
from hrclass.data.table import ReadLog
from hrclass.io.files.encoding import head_text
from hrclass.io.files.json_text import dig, dig_list, load_json
from hrclass.io.files.source import NoHeartRateError, Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.heart_rate import read_raw_table
from hrclass.io.tabular.raw_table import RawTable, text_table
from hrclass.io.tabular.time_column import time_format_of
from hrclass.io.tabular.values import to_numbers
from hrclass.io.tabular.vetting import trial_times

FORMAT = "Samsung Health"
STANDARD_NAME = r"com\.samsung\..*"
COMPANIONS = "(jsons|files)/.*"
_MINUTES_SUFFIX = "heart_rate.binning_data.json"
_TYPE = re.compile(r'(?:^|[,;\t|])"?com\.samsung\.s?health\.([\w. ]+)', re.M | re.I)


def recognises(source: Source) -> bool:
    """Any of the export's tables, since some others have a column of heart rate too."""
    return _type(source) is not None


def attachments(source: Source, others: Iterable[Source]) -> tuple[Source, ...]:
    """The JSON files of minute values that lie below the table of heart rate."""
    minutes = (own for own in others if own.path.name.endswith(_MINUTES_SUFFIX))
    below = (own for own in minutes if own.path.is_relative_to(source.path.parent))
    return tuple(below) if _is_heart_rate(source) else ()


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read the table of heart rate, with the minute values in place of the hourly means."""
    if not _is_heart_rate(source):
        raise NoHeartRateError(
            f"{source} is another of Samsung Health's tables. Give the one with tracker.heart_rate "
            "in its name, or the whole folder."
        )
    raw = text_table(source)
    names = [_plain(name).rpartition(".")[2] for name in raw.header]
    header = tuple("start_time (UTC)" if name == "start_time" else name for name in names)
    raw = replace(raw, header=header)
    parsed = read_raw_table(raw, settings, log)
    log.unused_columns.clear()  # they hold Samsung's bookkeeping
    if {"binning_data", "start_time (UTC)"} <= set(header):
        return replace(parsed, samples=_with_minutes(parsed.samples, raw, source, log))
    return parsed


def _with_minutes(means: pd.DataFrame, raw: RawTable, source: Source, log: ReadLog) -> pd.DataFrame:
    cells = raw.columns(
        {name: raw.header.index(name) for name in ("binning_data", "start_time (UTC)")}
    )
    files, starts = cells.values()
    start_s = trial_times(starts, time_format_of(starts, raw.place, log)).seconds
    row_at = {time: row for row, time in enumerate(means["time"])}
    attached = {own.path.name: own for own in source.attachments}
    rows, minutes, missing = [], [], 0
    for name, time in zip(files, start_s, strict=True):
        if isinstance(name, str) and time in row_at:
            own = _minutes(attached.get(PurePath(name).name), log)
            missing += not own
            rows += [row_at[time]] * len(own)
            minutes += own
    if missing:
        log.warn(
            f"{source}: {missing:,} rows are means of up to an hour, and their minute values were "
            "not found. Give the export's whole folder, with its folder jsons."
        )
    if not rows:
        return means
    time_ms, bpm = (
        to_numbers([dig(own, key) for own in minutes]) for key in ("start_time", "heart_rate")
    )
    by_minute = means.take(rows).assign(time=time_ms / 1000, bpm=bpm)
    replaced = np.isin(np.arange(len(means)), rows)
    means = log.without(means, replaced, "with an hour's mean, replaced by its minute values")
    return join([means, by_minute]).sort_values("time", ignore_index=True)


def _minutes(source: Source | None, log: ReadLog) -> list[object]:
    try:
        return dig_list(load_json(source)) if source else []
    except InputError as error:
        log.warn(str(error))
        return []


def _is_heart_rate(source: Source) -> bool:
    return bool(re.match(r"(tracker\.)?heart_rate\b", _plain(_type(source) or "")))


def _plain(name: str) -> str:
    return name.lower().replace(" ", "_")


def _type(source: Source) -> str | None:
    text = head_text(source)[:2000].lstrip()
    found = None if text.startswith(("{", "[", "<")) else _TYPE.search(text)
    # A table of another app may name Samsung Health as a source, but not in its header.
    above = found and not re.search(r"\d\d:\d\d|\d{9}", text[: text.find("\n", found.end())])
    return found[1] if found and above else None
