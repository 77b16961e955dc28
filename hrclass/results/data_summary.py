"""What a result remembers of the data that it was computed from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hrclass.data.gaps import MaxGap
from hrclass.data.segments import Segments
from hrclass.data.summary import TableFacts, describe_facts, duration, table_facts
from hrclass.data.table import LoadedData, ReadLog


@dataclass(frozen=True)
class DataSummary:
    """The log of reading, and rows of (what, value) as `hrclass convert` prints them."""

    log: ReadLog
    rows: list[tuple[str, str]]


@dataclass(frozen=True)
class DataFacts:
    """The counts behind a summary, of one person or of many."""

    table: TableFacts
    n_seconds: int
    n_segments: int
    bridged_s: int


def data_facts(loaded: LoadedData, segments: Segments, max_gap_s: MaxGap) -> DataFacts:
    """Count what was read and bridged."""
    table = table_facts(loaded, max_gap_s)
    return DataFacts(table, segments.n_seconds, len(segments.subject), segments.bridged_s)


def summarize_facts(parts: Sequence[DataFacts], log: ReadLog) -> DataSummary:
    """What was read, dropped and bridged, over parts that hold different people."""
    resampled = (
        f"{duration(sum(part.n_seconds for part in parts))} in "
        f"{sum(part.n_segments for part in parts):,} unbroken stretches; "
        f"{duration(sum(part.bridged_s for part in parts))} of it bridges short gaps"
    )
    rows = describe_facts([part.table for part in parts], log)
    return DataSummary(log, [*rows, ("At 1 Hz", resampled)])


def summarize_data(loaded: LoadedData, segments: Segments, max_gap_s: MaxGap) -> DataSummary:
    """The summary of data that is all in memory."""
    return summarize_facts([data_facts(loaded, segments, max_gap_s)], loaded.log)
