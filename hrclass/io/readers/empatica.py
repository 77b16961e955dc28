"""The files of an Empatica E4 session. Each starts with the session's start in UTC.

Line 2 is the sampling rate, and only HR.csv has one of 1 Hz. IBI.csv has no rate.
"""

import re
from dataclasses import replace

import numpy as np

from hrclass.core.data_config import DataConfig
from hrclass.data.beats import interval_bpm
from hrclass.data.cleaning import samples
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import Times
from hrclass.io.datetimes.parse import TimeFormat, parse_stamps
from hrclass.io.files.encoding import head_text
from hrclass.io.files.source import NoHeartRateError, Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.dialect import first_rows
from hrclass.io.tabular.text import read_cells, text_dialect
from hrclass.io.tabular.values import to_numbers

FORMAT = "Empatica E4"
STANDARD_NAME = r"(?<![a-z])(HR|IBI)$"
SPARE_IS_BEATS = True
_RATES_HZ = (1, 4, 32, 64)
_RATE_OR_IBI = re.compile(r"IBI|^\W*(1|4|32|64)\b", re.IGNORECASE | re.MULTILINE)


def recognises(source: Source) -> bool:
    """A start time, and then a rate that the E4 uses or the word IBI."""
    return opening(source) is not None


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read HR.csv or IBI.csv. The intervals have many gaps, so they are second choice."""
    found = opening(source)
    assert found
    start_s, rate_hz, lines = found
    if rate_hz not in (1, None):
        raise NoHeartRateError(
            f"{source} is an Empatica signal at {rate_hz:g} Hz, not a heart rate. Give the "
            f"session's HR.csv, folder or zip."
            + " To find the beats of this pulse wave, set data.signal=pulse."
            * (rate_hz == 64)
        )
    dialect = replace(text_dialect(source), header=("",) * (1 if rate_hz else 2), lines_above=lines)
    cells = read_cells(source, dialect, range(len(dialect.header)))
    if rate_hz:
        seconds, bpm = np.arange(len(cells), dtype=float), to_numbers(cells[0])
    else:
        seconds, bpm = to_numbers(cells[0]), interval_bpm(to_numbers(cells[1]))
        seconds = np.where(np.abs(seconds) < 1e8, seconds, np.nan)
    return ParsedFile(samples(Times(start_s + seconds, Clock.ZONED), bpm), spare=rate_hz is None)


def opening(source: Source) -> tuple[float, float | None, int] | None:
    """Parse the first lines: the start time, the rate (None for IBI.csv) and their line count."""
    text = head_text(source)[:1000]
    if text.lstrip()[:1] in "<{[" or not _RATE_OR_IBI.search(text):
        return None
    rows = first_rows(text, text_dialect(source).delimiter, 8)
    numbers = [_number(row[0]) for _, row in rows]
    at = next((at for at, number in enumerate(numbers) if number >= 0), None)
    if at is None or not 1e9 < numbers[at] < 3e9:
        return None
    if "IBI" in "".join(rows[at][1]).upper():
        return numbers[at], None, rows[at][0]
    if numbers[at + 1 :] and numbers[at + 1] in _RATES_HZ:
        return numbers[at], numbers[at + 1], rows[at + 1][0]
    return None


def _number(cell: str) -> float:
    """Empatica writes the start in Unix seconds, and some public data sets spell it out."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d", cell):
        return float(parse_stamps([cell], TimeFormat("The start")).seconds[0])
    return float(to_numbers([cell])[0])
