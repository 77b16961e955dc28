"""A table with a header, whatever holds it: delimited text, a sheet, Parquet or pandas."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd

from hrclass.data.table import ReadLog
from hrclass.io.files.encoding import warn_of_code_page
from hrclass.io.files.source import Source
from hrclass.io.tabular.dialect import MAX_LINES
from hrclass.io.tabular.text import cell_chunks, read_cells, text_dialect
from hrclass.io.tabular.values import to_names


@dataclass(frozen=True)
class RawTable:
    """Named columns that are loaded only when asked for, so the others never reach an output."""

    place: str  # for messages
    header: tuple[str, ...]
    # Takes positions, and those of them to keep as text. Columns come back named by position.
    load: Callable[[Sequence[int], Collection[int]], pd.DataFrame]
    text: Source | None = None  # the file, if its encoding had to be worked out
    first_rows: Sequence[Sequence[str]] | None = None  # where they are known without loading
    # Gives all columns, a bounded number of rows at a time, where the format allows that.
    chunks: Callable[[], Iterator[pd.DataFrame]] | None = None

    def head(self, position: int) -> pd.Series:
        """The first cells of a column. For text, this does not load the file."""
        if self.first_rows is None:
            cells = self.load([position], ())[position].head(MAX_LINES)
        else:
            rows = [row for row in self.first_rows if not row[0].startswith("#")]
            own = [row[position] or None if position < len(row) else None for row in rows]
            cells = pd.Series(own, dtype=object)
        return cells.rename(self.name(position))

    def columns(self, roles: dict[str, int], as_text: Collection[str] = ()) -> dict[str, pd.Series]:
        """The column of each role, under its header's name."""
        text = {at for role, at in roles.items() if role in as_text}
        cells = self.load(sorted(set(roles.values())), text)
        return {role: cells[at].rename(self.name(at)) for role, at in roles.items()}

    def names(
        self, column: pd.Series, log: ReadLog, *, missing_words: bool = False
    ) -> pd.Categorical:
        """Convert a column to names, and warn if the encoding of their accents was guessed."""
        names = to_names(column, missing_words=missing_words)
        if self.text:
            warn_of_code_page(self.text, names.categories, log)
        return names

    def by_subject(
        self, columns: dict[str, int], subject: pd.Categorical, log: ReadLog
    ) -> pd.DataFrame:
        """The distinct rows of some columns, as text, indexed by subject."""
        cells = self.columns(columns, columns)
        text = {name: self.names(own, log, missing_words=True) for name, own in cells.items()}
        rows = pd.DataFrame({"": subject, **text}).drop_duplicates().astype(object)
        return rows.set_index("").rename_axis("subject")

    def name(self, position: int) -> str:
        """A column's header, or its number if it has none."""
        return self.header[position] or f"column {position + 1}"


def text_table(source: Source) -> RawTable:
    """The table in a delimited text."""
    dialect = text_dialect(source)
    load = partial(read_cells, source, dialect)
    every = range(len(dialect.header))
    chunks = partial(cell_chunks, source, dialect, every, every)
    return RawTable(str(source), dialect.header, load, source, dialect.rows, chunks)


def frame_table(frame: pd.DataFrame, place: str) -> RawTable:
    """A pandas table. An index that has a name or holds times counts as a column."""
    timed = isinstance(frame.index, pd.DatetimeIndex | pd.TimedeltaIndex)
    if timed and frame.index.name is None:
        frame = frame.rename_axis("time")
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame
    numbered = all(isinstance(name, int) for name in frame.columns)
    header = tuple("" if numbered else str(name).strip() for name in frame.columns)

    def load(positions: Sequence[int], as_text: Collection[int]) -> pd.DataFrame:
        cells = frame.iloc[:, list(positions)].set_axis(list(positions), axis=1)
        for at in positions:
            first = next(iter(cells[at].head(100).dropna()), None)
            if not pd.api.types.is_scalar(first):  # a list, say, which cannot be hashed
                cells[at] = cells[at].map(str)
        return cells.set_axis(pd.RangeIndex(1, len(cells) + 1, name="row"))

    return RawTable(place, header, load)
