"""What a result remembers of the data that it was computed from."""

from __future__ import annotations

from dataclasses import dataclass

from hrclass.data.gaps import MaxGap
from hrclass.data.segments import Segments
from hrclass.data.summary import duration, summarize
from hrclass.data.table import LoadedData, ReadLog


@dataclass(frozen=True)
class DataSummary:
    """The log of reading, and rows of (what, value) as `hrclass convert` prints them."""

    log: ReadLog
    rows: list[tuple[str, str]]


def summarize_data(loaded: LoadedData, segments: Segments, max_gap_s: MaxGap) -> DataSummary:
    """What was read, dropped and bridged."""
    resampled = (
        f"{duration(segments.n_seconds)} in {len(segments.subject):,} unbroken stretches; "
        f"{duration(segments.bridged_s)} of it bridges short gaps"
    )
    return DataSummary(loaded.log, [*summarize(loaded, max_gap_s), ("At 1 Hz", resampled)])
