"""Parses delimited text. Every reader of such files goes through this module.

Handled here: gzip; UTF-8, UTF-16 and code pages; any line end; commas, semicolons, tabs, bars or
spaces; a title above the header; a row of units below it; empty rows; no header at all.
"""

import io
import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

import pandas as pd

from hrclass.core.errors import InputError
from hrclass.io.files.encoding import head_text, open_text
from hrclass.io.files.source import NoHeartRateError, Source
from hrclass.io.tabular.dialect import Dialect, find_dialect, split
from hrclass.io.tabular.values import may_hide_thousands, to_numbers

MAX_LINE_CHARACTERS = 100_000
MAX_COLUMNS = 2000
_CHUNK_CELLS = 1_000_000
_PARSER_FAULTS = (pd.errors.ParserError, pd.errors.ParserWarning)


@lru_cache(maxsize=2)
def text_dialect(source: Source) -> Dialect:
    """The delimiter, header, title and first rows of a file, from its first lines alone."""
    text = head_text(source)
    if not text.strip():
        what = "is not text" if source.head.strip(b" \t\r\n\xef\xbb\xbf") else "is empty"
        raise NoHeartRateError(f"{source} {what}. Check that it is the file you meant.")
    if max(map(len, text.split("\n"))) > MAX_LINE_CHARACTERS:
        raise NoHeartRateError(_long_line(source))
    dialect = find_dialect(text)
    if max(map(len, (dialect.header, *dialect.rows))) > MAX_COLUMNS:
        raise NoHeartRateError(
            f"{source} has over {MAX_COLUMNS:,} columns, the limit. Save one sample to a row."
        )
    return dialect


def read_cells(
    source: Source, dialect: Dialect, columns: Sequence[int], as_text: Collection[int] = ()
) -> pd.DataFrame:
    """The columns at these positions, named by position and indexed by line number.

    A column of clean numbers is numeric, unless it is in `as_text`; pass any column to
    `cells.to_numbers` to get floats. Only an empty cell is NaN.
    """
    chunks = list(cell_chunks(source, dialect, columns, as_text))
    cells = pd.concat(chunks) if chunks else pd.DataFrame(columns=list(columns))
    floats = [at for at in columns if any(chunk[at].dtype.kind == "f" for chunk in chunks)]
    if doubtful := [at for at in floats if may_hide_thousands(to_numbers(cells[at]))]:
        return read_cells(source, dialect, columns, {*as_text, *doubtful})
    return cells.rename_axis("line")


def cell_chunks(
    source: Source, dialect: Dialect, columns: Sequence[int], as_text: Collection[int]
) -> Iterator[pd.DataFrame]:
    """The cells of `read_cells`, a bounded number of rows at a time."""
    last_line = 0
    # Trimming spare delimiters off each line is slow, so it waits until they cause a failure.
    for trim in (False, True):
        try:
            chunks = _chunks(source, dialect, as_text, trim)
            while (chunk := _next_strictly(chunks)) is not None:
                if chunk.index[-1] > last_line:
                    yield chunk.loc[last_line + 1 :, list(columns)].rename_axis("line")
                    last_line = chunk.index[-1]
            return
        except _PARSER_FAULTS as error:
            if trim:
                raise _unparsable(source, dialect, str(error)) from error


def _next_strictly(chunks: Iterator[pd.DataFrame]) -> pd.DataFrame | None:
    with warnings.catch_warnings():
        warnings.simplefilter("error", pd.errors.ParserWarning)
        return next(chunks, None)


def _chunks(
    source: Source, dialect: Dialect, as_text: Collection[int], trim: bool
) -> Iterator[pd.DataFrame]:
    # One spare column shows the rows that have more cells than the header.
    width = max(map(len, (dialect.header, *dialect.rows))) + 1
    with open_text(source) as text:
        for _ in range(dialect.lines_above):
            text.readline(MAX_LINE_CHARACTERS + 1)
        lines = _ShortLines(text, source, dialect.delimiter + " " if trim else "")
        with pd.read_csv(
            lines,
            sep=r"\s+" if dialect.delimiter == " " else dialect.delimiter,
            names=range(width),
            index_col=False,
            dtype=dict.fromkeys(as_text, str),
            keep_default_na=False,
            na_values=[""],
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
            chunksize=_CHUNK_CELLS // width,
        ) as reader:
            for chunk in reader:
                chunk.index += dialect.lines_above + 1
                if lines.quoted:
                    _refuse_swallowed_rows(chunk, source, dialect)
                filled = chunk.notna().to_numpy()
                beyond = chunk.index[filled[:, len(dialect.header) :].any(axis=1)]
                comments = chunk.loc[beyond, 0].astype(str).str.startswith("#")
                if not comments.all():
                    raise _too_many_cells(source, dialect, f"line {beyond[~comments][0]}")
                used = filled.any(axis=1)
                if used.any():
                    yield chunk if used.all() else chunk[used]


def _refuse_swallowed_rows(chunk: pd.DataFrame, source: Source, dialect: Dialect) -> None:
    """Refuse two stray quotes, such as ditto marks, that turn several rows into one cell."""
    for at in chunk.select_dtypes(exclude="number"):
        for cell in chunk[at].unique().tolist():
            if isinstance(cell, str) and "\n" in cell and _holds_rows(cell, dialect):
                raise InputError(
                    f"{source}: a quote opens on line {(chunk[at] == cell).idxmax()} and takes in "
                    "the rows below it. Remove it."
                )


def _holds_rows(cell: str, dialect: Dialect) -> bool:
    rows = [split(line, dialect.delimiter) for line in cell.split("\n")[1:3]]
    return any(
        len(row) >= len(dialect.header) and any(re.fullmatch(r"\d[\d.,]*", own) for own in row)
        for row in rows
    )


class _ShortLines(io.TextIOBase):
    """Passes text on, and refuses an endless line before it fills the memory."""

    def __init__(self, text: io.TextIOWrapper, source: Source, trailing: str) -> None:
        self._text, self._source, self._trailing = text, source, trailing
        self.quoted = False  # whether a quote has passed

    def read(self, size: int | None = -1) -> str:
        block = self._text.read(MAX_LINE_CHARACTERS)
        rest = self._text.readline(MAX_LINE_CHARACTERS + 1)
        if len(block) - block.rfind("\n") - 1 + len(rest.rstrip("\n")) > MAX_LINE_CHARACTERS:
            raise InputError(_long_line(self._source))
        block += rest
        self.quoted |= '"' in block
        if self._trailing:
            block = "\n".join(line.rstrip(self._trailing) for line in block.split("\n"))
        return block.replace("\0", "").replace("\x1a", "").replace("\ufeff", "")


def _long_line(source: Source) -> str:
    return (
        f"{source} has a line of over {MAX_LINE_CHARACTERS:,} characters, the limit. "
        "Save one sample to a line."
    )


def _too_many_cells(source: Source, dialect: Dialect, place: str) -> InputError:
    return InputError(
        f"{source}: {place} has more cells than the {len(dialect.header)} of the header. Put "
        f"quotes around any text or number that holds {dialect.delimiter!r}, or remove the line."
    )


def _unparsable(source: Source, dialect: Dialect, message: str) -> InputError:
    number = re.search(r"(line|row) (\d+)", message)
    place = "a line"
    if number:
        place = f"line {int(number[2]) + dialect.lines_above + (number[1] == 'row')}"
    if "EOF inside string" in message:
        return InputError(f"{source}: a quote opens on {place} and never closes. Remove it.")
    return _too_many_cells(source, dialect, place)
