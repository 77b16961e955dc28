"""Excel workbooks (xlsx). Each sheet is turned into text, and read as any other table is."""

import csv
import io
import warnings
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Any

import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError, import_extra, unknown
from hrclass.core.text import format_names
from hrclass.data.table import ReadLog
from hrclass.io.files.source import (
    NoHeartRateError,
    Source,
    blaming,
    is_zip,
    text_source,
    zip_members,
)
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.heart_rate import holds_heart_rate, read_raw_table
from hrclass.io.tabular.raw_table import RawTable, text_table
from hrclass.io.tabular.text import MAX_COLUMNS

FORMAT = "Excel workbook"
MAY_NAME_SUBJECTS = True
_MAX_ROWS = 2**20  # Excel's own limit


def recognises(source: Source) -> bool:
    """A zip that holds a workbook."""
    if not is_zip(source):
        return False
    with ExitStack() as stack:
        return source.path / "xl/workbook.xml" in {m.path for m in zip_members(source, stack)}


def raw_tables(source: Source) -> dict[str, RawTable]:
    """The table of each sheet that holds anything. Formulas give their last computed value."""
    openpyxl = import_extra("openpyxl", "excel", f"Reading {source}")
    content = io.BytesIO(source.read_bytes())
    with blaming(source, why="it is a damaged workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not needed
        book = openpyxl.load_workbook(content, read_only=True, data_only=True)
        texts = {sheet.title: _as_text(sheet) for sheet in book.worksheets}
    found = {}
    for name, text in texts.items():
        if text.strip():
            place = source.path.with_name(f"{source.path.name} (sheet {name.replace('/', ' ')})")
            raw = text_table(text_source(place, f"sep=;\n{text}"))
            found[name] = replace(raw, load=partial(_load_rows, raw))
    if not found:
        raise NoHeartRateError(
            f"{source} is an empty workbook. Check that it is the file you meant."
        )
    return found


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read data.sheet, or else the one sheet that has a heart rate."""
    sheets = raw_tables(source)
    if settings["sheet"] is not None:
        if str(settings["sheet"]) not in sheets:
            raise unknown(f"sheet of {source}:", settings["sheet"], sheets)
        return read_raw_table(sheets[str(settings["sheet"])], settings, log)
    names = [name for name, raw in sheets.items() if holds_heart_rate(raw, settings)]
    if len(names) > 1:
        raise InputError(
            f"{source} has a heart rate in several sheets: {format_names(names)}. Choose one with "
            "data.sheet, or put them in one sheet with a subject column."
        )
    name = names[0] if names else next(iter(sheets))
    if len(sheets) > 1:
        log.note(f"Of the workbook's sheets, {name!r} was read.")
    return read_raw_table(sheets[name], settings, log)


def _load_rows(raw: RawTable, positions: Sequence[int], as_text: Collection[int]) -> pd.DataFrame:
    """Cells under the sheet's own row numbers: the text has one more line, for its delimiter."""
    cells = raw.load(positions, as_text)
    return cells.set_axis((cells.index - 1).rename("row"))


def _as_text(sheet: Any) -> str:
    sheet.reset_dimensions()  # the stated size is often wrong
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        if number >= _MAX_ROWS or text.tell() > 10**9:
            raise ValueError("a sheet is larger than Excel allows")
        writer.writerow(map(_cell, row[:MAX_COLUMNS]))
    return text.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return "" if value is None else " ".join(str(value).split())
