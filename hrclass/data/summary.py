"""What loaded data holds, in words."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hrclass.core.settings import default_config
from hrclass.data.cleaning import group_codes
from hrclass.data.gaps import MaxGap, breaks, longest_bridged
from hrclass.data.table import Clock, LoadedData
from hrclass.data.timebase import to_text_time


def summarize(loaded: LoadedData, max_gap_s: MaxGap | None = None) -> list[tuple[str, str]]:
    """Rows of (what, value). A gap is a pause over `max_gap_s`, by default window.max_gap's."""
    table, log = loaded.table, loaded.log
    max_gap_s = max_gap_s or default_config()["window"]["max_gap"]
    joined = np.diff(group_codes(table)) == 0
    all_steps = np.diff(table["time"].to_numpy()).round(3)
    steps, gaps = all_steps[joined], all_steps[joined & breaks(all_steps, joined, max_gap_s)]
    subjects = list(table["subject"].cat.categories)
    recordings = int((~joined).sum()) + 1
    reasons = "; ".join(f"{rows:,} {reason}" for reason, rows in log.dropped.items())
    return [
        ("Format", ", ".join(log.formats) + (" (simulated data)" if log.simulated else "")),
        ("Subjects", f"{len(subjects):,} ({format_names(subjects)})"),
        ("Recordings", f"{recordings:,}"),
        ("Span", _span(table, float(steps.sum()))),
        ("Sampling interval", f"{np.median(steps):.3g} s (median)" if len(steps) else "unknown"),
        ("Gaps", _gaps(gaps, max_gap_s)),
        ("Heart rate", "{:.0f} to {:.0f} bpm, mean {:.2f}".format(*_bpm(table["bpm"]))),
        ("Classes", _classes(table["activity"])),
        *(("Channel", f"{name} ({_rows(len(own.rows))})") for name, own in loaded.channels.items()),
        ("Rows read", f"{log.rows_read:,}"),
        ("Rows dropped", reasons or "0"),
        ("Rows kept", f"{len(table):,}"),
    ]


def format_names(names: Sequence[object], limit: int = 6) -> str:
    """The first few of a list that may be long."""
    shown = ", ".join(str(name)[:60] for name in names[:limit])
    return shown if len(names) <= limit else f"{shown} and {len(names) - limit:,} more"


def duration(seconds: float) -> str:
    """A length of time in the unit that suits it."""
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds:.0f} s"


def _rows(count: int) -> str:
    return f"{count:,} row{'' if count == 1 else 's'}"


def _bpm(bpm: pd.Series) -> tuple[float, float, float]:
    return bpm.min(), bpm.max(), bpm.mean()


def _span(table: pd.DataFrame, total_s: float) -> str:
    dated = table["time"].where(table["clock"] != Clock.ELAPSED)
    if dated.isna().all():
        return f"{duration(total_s)} in all, without dates"
    ends = table.loc[[dated.idxmin(), dated.idxmax()]]
    first, last = to_text_time(ends["time"] // 1, ends["clock"], ends["utc_offset_s"])
    return f"{duration(total_s)} in all, from {first} to {last}"


def _gaps(gaps: np.ndarray, max_gap_s: MaxGap) -> str:
    if not len(gaps):
        return f"none over {longest_bridged(max_gap_s)}"
    return (
        f"{len(gaps):,} over {longest_bridged(max_gap_s)}, {duration(gaps.sum())} in all; "
        f"the longest is {duration(gaps.max())}"
    )


def _classes(activity: pd.Series) -> str:
    rows = activity.value_counts(sort=False)
    classes = [f"{name} ({_rows(count)})" for name, count in rows.items() if name]
    if not classes:
        return "none: the rows are unlabelled"
    return format_names(classes, 20) + (f"; {_rows(rows[''])} unlabelled" if "" in rows else "")
