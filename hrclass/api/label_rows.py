"""predictions.csv and bouts.csv, which are written one person at a time."""

import io
import re
from collections.abc import Sequence

import pandas as pd

from hrclass.core.files import csv_lines
from hrclass.data.table import Clock
from hrclass.data.timebase import to_user_time
from hrclass.data.timeline import Timeline
from hrclass.features.inputs import chunks

ROWS_PER_WRITE = 100_000
PREDICTIONS, BOUTS = "predictions.csv", "bouts.csv"
TIME_COLUMNS = {PREDICTIONS: ("time",), BOUTS: ("start", "end")}
_OWNERS = ("subject", "recording")
_CELL = rb'(?:"(?:[^"]|"")*"|[^,\n]*),'


def headers(classes: Sequence[str], has_probability: bool) -> dict[str, bytes]:
    """The first line of each file."""
    columns = {
        PREDICTIONS: ["time", "predicted", *(f"p_{name}" for name in classes if has_probability)],
        BOUTS: ["start", "end", "seconds", "activity", "confidence"],
    }
    lines = {name: pd.DataFrame([[*_OWNERS, *own]]) for name, own in columns.items()}
    return {name: csv_lines(line, line.columns) for name, line in lines.items()}


def row_texts(timeline: Timeline) -> dict[str, bytes]:
    """A person's lines of each file."""
    predictions = io.BytesIO()
    for rows in chunks(len(timeline.windows), ROWS_PER_WRITE):
        table = timeline.predictions(text_time=True, rows=rows)
        predictions.write(csv_lines(table, (*_OWNERS, "predicted")))
    bouts = csv_lines(timeline.bouts(text_time=True), (*_OWNERS, "activity"))
    return {PREDICTIONS: predictions.getvalue(), BOUTS: bouts}


def respell_times(name: str, lines: bytes, *, milliseconds: bool) -> bytes:
    """Add or remove ".000" in the times, so that a column has one format for everyone."""

    def respell(match: re.Match[bytes]) -> bytes:
        times = re.sub(rb"\.0+(?=\D)", b"", match[2])
        if milliseconds:
            times = re.sub(rb"T[\d:]{8}", rb"\g<0>.000", times)
            times = re.sub(rb"(?<![^,])(-?\d+),", rb"\1.0,", times)
        return match[1] + times

    return re.sub(rb"(?m)^(%b)(%b)" % (_CELL * 2, _CELL * len(TIME_COLUMNS[name])), respell, lines)


def joined_table(name: str, tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Everyone's rows, with times in the type that one reading of all the input would give."""
    tables = [table for table in tables if len(table)] or tables[:1]
    joined = pd.concat(tables, ignore_index=True)
    for column in TIME_COLUMNS[name]:
        parts = [table[column] for table in tables]
        zoned = all(isinstance(part.dtype, pd.DatetimeTZDtype) for part in parts)
        if zoned and joined[column].dtype == object:  # the offsets differ, but a zone may fit all
            utc = pd.concat([part.dt.tz_convert(None) for part in parts], ignore_index=True)
            wall = pd.concat([part.dt.tz_localize(None) for part in parts], ignore_index=True)
            seconds, offsets_s = (
                own.dt.total_seconds() for own in (utc - pd.Timestamp(0), wall - utc)
            )
            joined[column] = to_user_time(seconds, [Clock.ZONED] * len(utc), offsets_s)
    return joined
