"""The heart-rate table that every source becomes, its channels, and the log of its reading."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import pairwise

import numpy as np
import pandas as pd

COLUMNS = ("subject", "recording", "time", "bpm", "activity", "clock", "utc_offset_s")
SIMULATED_PREFIX = "sim-"  # of the simulation's subjects, so that any file of them says what it is


class Clock(IntEnum):
    """What the seconds in the `time` column count from."""

    ELAPSED = 0  # any origin: the source has no dates
    LOCAL = 1  # 1970 on a wall clock of unknown zone; `utc_offset_s` is added to show it
    ZONED = 2  # 1970 in UTC; the wall clock is `time + utc_offset_s`


@dataclass
class ReadLog:
    """What was read, what was dropped and why. Plain values only, so it can be stored as JSON."""

    title: str = ""
    credit: str = ""
    simulated: bool = False
    step_layout: bool = False
    formats: list[str] = field(default_factory=list)
    rows_read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)  # reason: number of rows
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)  # file that could not be read: why
    tables: dict[str, list[dict[str, object]]] = field(default_factory=dict)  # caption: rows
    unused_columns: list[str] = field(default_factory=list)  # what data.channels could still name

    def drop(self, reason: str, rows: int) -> None:
        """Count rows that were left out."""
        if rows:
            self.dropped[reason] += int(rows)

    def without(self, rows: pd.DataFrame, unwanted: np.ndarray, reason: str) -> pd.DataFrame:
        """Drop rows before cleaning, and count them as both read and dropped."""
        self.rows_read += int(unwanted.sum())
        self.drop(reason, unwanted.sum())
        return rows[~unwanted].reset_index(drop=True)

    def note(self, text: str) -> None:
        """Record how something was read. A repeated text is kept once."""
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Record something that may make the result wrong. A repeated text is kept once."""
        if text not in self.warnings:
            self.warnings.append(text)

    def leave_unused(self, columns: Iterable[str]) -> None:
        """Record columns that the input has, and that were not read."""
        self.unused_columns += [name for name in columns if name not in self.unused_columns]

    def absorb(self, other: ReadLog) -> None:
        """Add the log of another file to this one."""
        self.simulated |= other.simulated
        self.step_layout |= other.step_layout
        self.credit = self.credit or other.credit
        self.formats += [name for name in other.formats if name not in self.formats]
        self.rows_read += other.rows_read
        self.dropped += other.dropped
        self.failed |= other.failed
        self.tables |= other.tables
        self.leave_unused(other.unused_columns)
        for text in other.notes:
            self.note(text)
        for text in other.warnings:
            self.warn(text)


@dataclass(frozen=True)
class Channel:
    """A series beside the heart rate, on the same clock but with its own sampling."""

    rows: pd.DataFrame  # subject, recording, time and value; the time rises in each recording
    is_count: bool  # each value is a sum over the interval that begins at its time

    def of(self, subjects: Collection[str]) -> Channel:
        """The values of these subjects only."""
        return Channel(self.rows[self.rows["subject"].isin(subjects)], self.is_count)


@dataclass
class LoadedData:
    """A heart-rate table with its log.

    `table` has exactly `COLUMNS`, sorted by subject, recording and time, with time strictly rising
    in each recording. `subject`, `recording` and `activity` are categoricals of text, and an empty
    activity means unlabelled. `time` and `bpm` are finite floats. A recording has one `Clock`.
    """

    table: pd.DataFrame
    log: ReadLog
    metadata: pd.DataFrame | None = None  # what is known of each person, indexed by subject
    channels: dict[str, Channel] = field(default_factory=dict)  # in the order of data.channels


def subject_rows(table: pd.DataFrame) -> dict[str, slice]:
    """The rows of each subject in a heart-rate table."""
    subject = table["subject"].array
    edges = np.r_[0, np.flatnonzero(np.diff(subject.codes)) + 1, len(table)]
    return {subject[low]: slice(low, high) for low, high in pairwise(edges)}


def is_simulated(subjects: Collection[str]) -> bool:
    """Whether any of these IDs is one that the simulation gives."""
    return any(re.fullmatch(rf"(.*/)?{SIMULATED_PREFIX}\d+", name) for name in subjects)
