"""Counts and describes what loaded data holds."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hrclass.core.settings import default_config
from hrclass.core.text import counted, duration, format_names, interval_text
from hrclass.data.cleaning import group_codes
from hrclass.data.gaps import MaxGap, breaks
from hrclass.data.segments import Segments
from hrclass.data.table import Clock, LoadedData, ReadLog
from hrclass.data.timebase import to_text_time


@dataclass(frozen=True)
class DataSummary:
    """The log of reading, and rows of (what, value) as `hrclass convert` prints them."""

    log: ReadLog
    rows: list[tuple[str, str]]


@dataclass(frozen=True)
class TableFacts:
    """Counts of a heart-rate table. Those of several people add up to those of their cohort."""

    subjects: list[str]
    n_recordings: int
    n_rows: int
    span_s: float
    ends: list[tuple[float, str]]  # the first and last dated times, as numbers and as text
    interval_s: float
    max_gap_s: MaxGap
    gaps_s: tuple[int, float, float]  # their number, their sum and the longest
    bpm: tuple[float, float, float]  # the lowest, the highest and the sum
    class_rows: dict[str, int]
    channel_rows: dict[str, int]
    resampled: tuple[int, int, int] | None  # the seconds at 1 Hz, the segments, the bridged seconds


def table_facts(
    loaded: LoadedData, segments: Segments | None, max_gap_s: MaxGap | None
) -> TableFacts:
    """Count a table's rows, gaps and classes. A gap is a pause of over `max_gap_s`.

    Its default is that of window.max_gap, or "auto" for samples that are too sparse for that.
    """
    table = loaded.table
    time, bpm, clock, offset_s = (
        table[name].to_numpy() for name in ("time", "bpm", "clock", "utc_offset_s")
    )
    joined = np.diff(group_codes(table)) == 0
    all_steps = np.diff(time).round(3)
    steps = all_steps[joined]
    interval_s = float(np.median(steps)) if len(steps) else 0.0
    if max_gap_s is None:
        default = default_config()["window"]["max_gap"]
        max_gap_s = default if default != "auto" and interval_s < default else "auto"
    gaps = all_steps[joined & breaks(all_steps, joined, max_gap_s)]
    dated = np.flatnonzero(clock != Clock.ELAPSED)
    ends = dated[[time[dated].argmin(), time[dated].argmax()]] if len(dated) else dated
    texts = to_text_time(time[ends] // 1, clock[ends], offset_s[ends])
    activity, resampled = table["activity"].array, None
    if segments is not None:
        resampled = segments.n_seconds, len(segments.subject), segments.bridged_s
    return TableFacts(
        subjects=list(table["subject"].cat.categories),
        n_recordings=int((~joined).sum()) + 1,
        n_rows=len(table),
        span_s=steps.sum(),
        ends=list(zip(time[ends], texts, strict=True)),
        interval_s=interval_s,
        max_gap_s=max_gap_s,
        gaps_s=(len(gaps), gaps.sum(), gaps.max(initial=0)),
        bpm=(bpm.min(), bpm.max(), bpm.sum()),
        class_rows=dict(zip(activity.categories, np.bincount(activity.codes), strict=False)),
        channel_rows={name: len(own.rows) for name, own in loaded.channels.items()},
        resampled=resampled,
    )


def summarize_data(
    loaded: LoadedData, segments: Segments | None = None, max_gap_s: MaxGap | None = None
) -> DataSummary:
    """The summary of data that is all in memory."""
    return summarize_facts([table_facts(loaded, segments, max_gap_s)], loaded.log)


def summarize_facts(parts: Sequence[TableFacts], log: ReadLog) -> DataSummary:
    """What was read, dropped and bridged, over tables that hold different people."""
    subjects = [name for part in parts for name in part.subjects]
    n_rows = sum(part.n_rows for part in parts)
    ends = sorted(end for part in parts for end in part.ends)
    dates = f"from {ends[0][1]} to {ends[-1][1]}" if ends else "without dates"
    intervals_s = [part.interval_s for part in parts if part.interval_s]
    interval = (
        f"{interval_text(float(np.median(intervals_s)))} (median)" if intervals_s else "unknown"
    )
    low, high, total = zip(*(part.bpm for part in parts), strict=True)
    channels = sum((Counter(part.channel_rows) for part in parts), Counter[str]())
    reasons = "; ".join(f"{rows:,} {reason}" for reason, rows in log.dropped.items())
    rows = [
        ("Format", ", ".join(log.formats) + (" (simulated data)" if log.simulated else "")),
        ("Subjects", f"{len(subjects):,} ({format_names(subjects)})"),
        ("Recordings", f"{sum(part.n_recordings for part in parts):,}"),
        ("Span", f"{duration(sum(part.span_s for part in parts))} in all, {dates}"),
        ("Sampling interval", interval),
        ("Gaps", _gaps(parts)),
        ("Heart rate", f"{min(low):.0f} to {max(high):.0f} bpm, mean {sum(total) / n_rows:.2f}"),
        ("Classes", _classes(sum((Counter(part.class_rows) for part in parts), Counter[str]()))),
        *(("Channel", f"{name} ({counted(rows, 'row')})") for name, rows in channels.items()),
        ("Rows read", f"{log.rows_read:,}"),
        ("Rows dropped", reasons or "0"),
        ("Rows kept", f"{n_rows:,}"),
    ]
    if resampled := [part.resampled for part in parts if part.resampled]:
        seconds, n_segments, bridged_s = np.sum(resampled, axis=0)
        text = f"{duration(seconds)} in {n_segments:,} unbroken stretches"
        rows.append(("At 1 Hz", f"{text}; {duration(bridged_s)} of it fills in for missed samples"))
    return DataSummary(log, rows)


def _gaps(parts: Sequence[TableFacts]) -> str:
    max_gap_s = parts[0].max_gap_s
    limit = "too long to bridge" if max_gap_s == "auto" else f"over {max_gap_s:g} s"
    count, total_s, longest_s = zip(*(part.gaps_s for part in parts), strict=True)
    if not any(count):
        return f"none {limit}"
    return (
        f"{sum(count):,} {limit}, {duration(sum(total_s))} in all; "
        f"the longest is {duration(max(longest_s))}"
    )


def _classes(rows: Counter[str]) -> str:
    classes = [f"{name} ({counted(count, 'row')})" for name, count in sorted(rows.items()) if name]
    if not classes:
        return "none: the rows are unlabelled"
    return format_names(classes, 20) + (
        f"; {counted(rows[''], 'row')} unlabelled" if "" in rows else ""
    )
