"""Puts predicted classes on the input's clock, as rows, bouts and minutes per day."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hrclass.data.columns import Columns
from hrclass.data.segments import UNLABELLED, Segments
from hrclass.data.table import Clock
from hrclass.data.timebase import DAY_S, to_text_time, to_user_time
from hrclass.data.windows import Windows

MAX_POINTS = 1200  # per line, which keeps a page small however long the recording is


@dataclass(frozen=True)
class Timeline:
    """Windows with their predicted classes, and the table that they were cut from."""

    table: pd.DataFrame
    windows: Windows
    classes: tuple[str, ...]
    predicted: np.ndarray
    probability: np.ndarray | None

    def predictions(self, *, text_time: bool = False, rows: slice = slice(None)) -> pd.DataFrame:
        """One row per window, or per window of these `rows`."""
        windows = self.windows
        columns = {
            **self._owners(windows.segment[rows]),
            "time": self.times(windows.centre[rows], text_time),
            "predicted": np.array(self.classes, object)[self.predicted[rows]],
        }
        if self.probability is not None:
            names = (f"p_{name}" for name in self.classes)
            columns |= dict(zip(names, self.probability[rows].T, strict=True))
        return pd.DataFrame(columns)

    def bouts(self, *, text_time: bool = False) -> pd.DataFrame:
        """One row per unbroken run of a class. `end` is the moment after its last second."""
        begin, end = self.windows.spans()
        first = self._first_windows()
        duration_s = np.add.reduceat(end - begin, first)
        confidence = np.full(len(first), np.nan)
        if self.probability is not None:
            own = self.probability[np.arange(len(begin)), self.predicted]
            confidence = np.add.reduceat(own * (end - begin), first) / duration_s
        return pd.DataFrame(
            {
                **self._owners(self.windows.segment[first]),
                "start": self.times(begin[first], text_time),
                "end": self.times(begin[first] + duration_s - 1, text_time, later_s=1),
                "seconds": duration_s,
                "activity": np.array(self.classes, object)[self.predicted[first]],
                "confidence": confidence,
            }
        )

    def day_seconds(self) -> Columns:
        """The seconds of each subject, day and label, in that order. Overlaps count twice."""
        pieces = self.pieces(DAY_S)
        dated = pieces["clock"] != Clock.ELAPSED
        keys = np.c_[pieces["subject"], pieces["wall_s"] // DAY_S, dated, pieces["label"]]
        distinct, row = np.unique(keys, axis=0, return_inverse=True)
        columns = dict(zip(("subject", "day", "dated", "label"), distinct.T, strict=True))
        return columns | {"seconds": np.bincount(row.ravel(), pieces["seconds"])}

    def by_subject(self) -> Iterator[tuple[slice, Timeline]]:
        """As `Windows.by_subject`, without the probabilities."""
        for rows, windows in self.windows.by_subject():
            first_row, n_rows = windows.segments.first_row, len(windows.segments.sample_time)
            table = self.table.iloc[first_row[0] : first_row[0] + n_rows]
            own = replace(windows.segments, first_row=first_row - first_row[0])
            windows = replace(windows, segments=own)
            yield rows, Timeline(table, windows, self.classes, self.predicted[rows], None)

    def pieces(self, period_s: int) -> Columns:
        """All of the signal, cut where the class changes and every `period_s` on the wall clock.

        `begin` is an index into the signal. `time_s` and `wall_s` are whole seconds, and without
        dates `wall_s` counts from the start of the subject's first day.
        """
        segments = self.windows.segments
        cuts = np.union1d(self._runs[0], np.ceil(self._clock_changes[0]).astype(np.int64))
        cuts = cuts[cuts < segments.bounds[-1]]
        time, clock, offset_s = self.clock_at(cuts)
        time_s = np.floor(time).astype(np.int64)
        wall_s, length_s = time_s + offset_s, np.diff(cuts, append=segments.bounds[-1])
        segment = np.searchsorted(segments.bounds, cuts, side="right") - 1
        undated = clock == Clock.ELAPSED
        subject = segments.subject[segment]
        first_s = np.full(len(segments.subjects), np.iinfo(np.int64).max)
        np.minimum.at(first_s, subject[undated], wall_s[undated])
        wall_s[undated] -= first_s[subject[undated]] // DAY_S * DAY_S

        counts = (wall_s + length_s - 1) // period_s - wall_s // period_s + 1
        cut = np.repeat(np.arange(len(cuts)), counts)
        number = np.arange(len(cut)) - np.repeat(counts.cumsum() - counts, counts)
        later_s = np.maximum(number * period_s - wall_s[cut] % period_s, 0)
        begin = cuts[cut] + later_s
        return {
            "subject": subject[cut],
            "segment": segment[cut],
            "begin": begin,
            "seconds": np.diff(begin, append=segments.bounds[-1]),
            "label": self.label_at(cuts)[cut],
            "clock": clock[cut],
            "time_s": time_s[cut] + later_s,
            "wall_s": wall_s[cut] + later_s,
        }

    def trace(self, subject: int) -> Columns:
        """A subject's signal as a line of at most MAX_POINTS, with its gaps closed up.

        Each point has its index into the signal, its `seconds`, its mean `bpm` and its `label`.
        """
        segments = self.windows.segments
        first, end = segments.subject_bounds[subject : subject + 2]
        begin = np.arange(first, end, (end - first) // MAX_POINTS + 1)
        seconds, bpm = np.diff(begin, append=end), segments.only(subject, subject + 1).bpm
        return {
            "begin": begin,
            "seconds": seconds,
            "bpm": np.add.reduceat(bpm, begin - first) / seconds,
            "label": self.label_at(begin),
            "before_gap": np.diff(np.searchsorted(segments.bounds, np.r_[begin, end - 1], "right"))
            > 0,
        }

    def label_at(self, seconds: np.ndarray) -> np.ndarray:
        """The class at indices into the signal: that of the nearest window, or UNLABELLED."""
        begin, label = self._runs
        return label[np.searchsorted(begin, seconds, side="right") - 1]

    def times(self, seconds: np.ndarray, text: bool, later_s: int = 0) -> pd.Series:
        """Indices into the signal as the input's own times, or as text for a CSV."""
        time, clock, offset_s = self.clock_at(seconds)
        if not text:
            return to_user_time(time + later_s, clock, offset_s)
        # A table that is written in parts must have one format throughout.
        milliseconds = has_milliseconds(self.windows.segments, self.windows.size_s)
        return to_text_time(time + later_s, clock, offset_s, milliseconds=milliseconds)

    @cached_property
    def _runs(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each run of one class, or of none, begins in the signal, and its class."""
        windows, bounds = self.windows, self.windows.segments.bounds
        first = self._first_windows()
        bare = np.setdiff1d(np.arange(len(bounds) - 1), windows.segment[first])
        begin = np.r_[windows.spans()[0][first], bounds[bare]]
        label = np.r_[self.predicted[first], np.full(len(bare), UNLABELLED)].astype(np.int16)
        order = np.argsort(begin)
        return begin[order], label[order]

    def _first_windows(self) -> np.ndarray:
        """The first window of each bout."""
        changes = np.diff(self.predicted, prepend=-1) | np.diff(self.windows.segment, prepend=-1)
        return np.flatnonzero(changes)

    def _owners(self, segment: np.ndarray) -> dict[str, ArrayLike]:
        segments = self.windows.segments
        subjects = pd.array(segments.subjects, dtype=str)
        return {
            "subject": subjects.take(segments.subject[segment]),
            "recording": segments.recording[segment],
        }

    def clock_at(self, seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Time, clock and offset at indices into the signal. The offset can change in a segment."""
        segments = self.windows.segments
        segment = np.searchsorted(segments.bounds, seconds, side="right") - 1
        time = (segments.start_time - segments.bounds[:-1])[segment] + seconds
        position, rows = self._clock_changes
        row = rows[np.searchsorted(position, seconds, side="right") - 1]
        return time, self.table["clock"].to_numpy()[row], self.table["utc_offset_s"].to_numpy()[row]

    @cached_property
    def _clock_changes(self) -> tuple[np.ndarray, np.ndarray]:
        """The table's rows at which a segment or an offset begins, with their signal positions."""
        segments = self.windows.segments
        changes = np.flatnonzero(np.diff(self.table["utc_offset_s"].to_numpy())) + 1
        rows = np.union1d(segments.first_row, changes)
        segment = np.searchsorted(segments.first_row, rows, side="right") - 1
        elapsed = self.table["time"].to_numpy()[rows] - segments.start_time[segment]
        return segments.bounds[segment] + elapsed.round(3), rows


def has_milliseconds(segments: Segments, window_s: int) -> bool:
    """Whether the time of any window falls between two whole seconds."""
    return bool((segments.start_time[segments.lengths >= window_s].round(3) % 1).any())
