"""CSV and other delimited text, including plain lists of beat intervals."""

import re

from hrclass.core.data_config import DataConfig
from hrclass.data.table import ReadLog
from hrclass.io.files.encoding import head_text, open_text
from hrclass.io.files.json_text import is_json
from hrclass.io.files.markup import root_name
from hrclass.io.files.source import Source, text_source
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.heart_rate import read_raw_table
from hrclass.io.tabular.raw_table import RawTable, text_table

FORMAT = "delimited text"
_ONE_LINE = re.compile(r"([\d.]+[,; \t]+){3,}[\d.]+[,;]?")
open_table, read_table = text_table, read_raw_table


def recognises(source: Source) -> bool:
    """Any text that is not XML or JSON."""
    return bool(head_text(source).strip()) and not is_json(source) and not root_name(source)


def raw_tables(source: Source) -> dict[str, RawTable]:
    """The one table."""
    return {"": text_table(source)}


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read the table."""
    if _ONE_LINE.fullmatch(head_text(source).strip()):
        source = _as_column(source)
    return read_raw_table(text_table(source), settings, log)


def _as_column(source: Source) -> Source:
    """A list that was typed on one line. Its commas are decimal if something else parts it."""
    with open_text(source) as stream:
        text = stream.read().strip()
    parts = r",?[;\s]+" if re.search(r"[;\s]", text) else ","
    return text_source(source.path, "sep=;\n" + re.sub(parts, "\n", text))
