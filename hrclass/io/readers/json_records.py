"""Any other JSON that mentions heart rate. Its longest list of records is read as a table."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.table import ReadLog
from hrclass.io.file_names import says_heart_rate
from hrclass.io.files.json_text import is_json, json_keys, load_json
from hrclass.io.files.source import NoHeartRateError, Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.columns import matching
from hrclass.io.tabular.heart_rate import read_raw_table
from hrclass.io.tabular.raw_table import RawTable, frame_table

FORMAT = "JSON records"
MAY_NAME_SUBJECTS = True
_DEPTH = 5  # of the lists that are looked at


def recognises(source: Source) -> bool:
    """A key near the start, or the file's name, says heart rate."""
    keys = tuple(json_keys(source))
    says = matching(keys, "bpm") or matching(keys, "rr") or says_heart_rate(source.path.name)
    return is_json(source) and bool(says or (matching(keys, "type") and matching(keys, "value")))


def raw_tables(source: Source) -> dict[str, RawTable]:
    """The one table. A list that has heart rate comes before a longer one that has none."""
    try:
        frames = list(_frames(load_json(source), "", _DEPTH))
    except InputError as error:  # it is not yet known to hold heart rate
        raise NoHeartRateError(str(error)) from error
    if not frames:
        raise NoHeartRateError(f"{source} is JSON, but holds no list of samples.")
    best = max(frames, key=lambda own: (bool(matching(tuple(own.columns), "bpm")), len(own)))
    return {"": frame_table(best, str(source))}


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read the table."""
    return read_raw_table(raw_tables(source)[""], settings, log)


def _frames(item: Any, key: str, depth: int) -> Iterator[pd.DataFrame]:
    """Each list of objects or of pairs, and each object of columns.

    A bare value is named after the key above it.
    """
    if isinstance(item, dict) and depth:
        lengths = {len(own) if isinstance(own, list) else 0 for own in item.values()}
        if len(item) > 1 and len(lengths) == 1 and 0 not in lengths:
            yield pd.DataFrame(item)
        for name, inner in item.items():
            yield from _frames(inner, key if matching((key,), "bpm") else name, depth - 1)
    elif isinstance(item, list) and len(item) > 1:
        if all(isinstance(row, dict) for row in item):
            yield pd.json_normalize(item).rename(
                columns={"value": key} if matching((key,), "bpm") else {}
            )
        elif all(isinstance(row, list) and len(row) == 2 for row in item):
            yield pd.DataFrame(item, columns=["time", key or "value"])
