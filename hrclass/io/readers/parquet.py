"""Parquet tables."""

import io
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError, import_extra
from hrclass.data.table import ReadLog
from hrclass.io.files.source import Source, blaming
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.heart_rate import read_raw_table
from hrclass.io.tabular.raw_table import RawTable, frame_table

FORMAT = "Parquet"
MAX_ROWS = 100_000_000  # that are held at once
_DAMAGED = "it is a damaged Parquet file"
_CHUNK_ROWS = 200_000
read_table = read_raw_table


def recognises(source: Source) -> bool:
    """Parquet starts with four fixed bytes."""
    return source.head.startswith(b"PAR1")


def raw_tables(source: Source) -> dict[str, RawTable]:
    """The one table."""
    return {"": open_table(source)}


def open_table(source: Source) -> RawTable:
    """The table. An index that pandas stored is a column like any other."""
    parquet = import_extra("pyarrow.parquet", "parquet", f"Reading {source}")
    with source.opener() as stream:
        on_disk = source.file and not source.nesting and stream.read(4) == b"PAR1"
    content = source.file if on_disk else io.BytesIO(source.read_bytes())
    with blaming(source, why=_DAMAGED):
        file = parquet.ParquetFile(content)
        schema, rows = file.schema_arrow, file.metadata.num_rows
        names = list(schema.names)
        timed = {field.name for field in schema if str(field.type).startswith("timestamp")}

    def as_cells(table: Any, positions: Sequence[int]) -> pd.DataFrame:
        table.validate(full=True)
        frame = table.replace_schema_metadata().to_pandas(use_threads=False)
        cells = frame_table(frame, str(source)).load(range(len(positions)), ())
        return cells.set_axis(list(positions), axis=1)

    def load(positions: Sequence[int], as_text: Collection[int]) -> pd.DataFrame:
        if rows > MAX_ROWS:
            raise InputError(
                f"{source} has {rows:,} rows, and the limit for one person is {MAX_ROWS:,}. If it "
                "holds several people, name their column with data.columns.subject."
            )
        with blaming(source, why=_DAMAGED):
            return as_cells(
                file.read([names[at] for at in positions], use_threads=False), positions
            )

    def chunks() -> Iterator[pd.DataFrame]:
        with blaming(source, why=_DAMAGED):
            for number, batch in enumerate(file.iter_batches(_CHUNK_ROWS, use_threads=False)):
                cells = as_cells(batch, range(len(names)))
                yield cells.set_axis(cells.index + number * _CHUNK_ROWS)

    header = ["time" if name in timed and name.startswith("__index") else name for name in names]
    return RawTable(str(source), tuple(header), load, chunks=chunks)


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read the table."""
    return read_raw_table(open_table(source), settings, log)
