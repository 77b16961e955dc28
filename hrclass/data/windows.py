"""Windows of fixed length, none of which crosses from one segment to the next."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hrclass.core.config import WindowConfig
from hrclass.core.errors import InputError
from hrclass.core.text import interval_text
from hrclass.data.segments import UNLABELLED, Segments


@dataclass(frozen=True)
class Windows:
    """Windows in time order, as positions in their segments."""

    segments: Segments
    start: np.ndarray  # an index into segments.bpm
    segment: np.ndarray
    size_s: int
    stride_s: int

    def __len__(self) -> int:
        return len(self.start)

    @property
    def subject(self) -> np.ndarray:
        """Each window's index into segments.subjects."""
        return self.segments.subject[self.segment]

    @property
    def centre(self) -> np.ndarray:
        """The index of each window's middle second in segments.bpm."""
        return self.start + self.size_s // 2

    @property
    def time(self) -> np.ndarray:
        """The table's time of each window's middle second."""
        into_segment = self.centre - self.segments.bounds[self.segment]
        return self.segments.start_time[self.segment] + into_segment

    def by_subject(self) -> Iterator[tuple[slice, Windows]]:
        """The rows of each subject who has any, and those windows on the subject's own segments."""
        first = np.searchsorted(self.segments.subject, np.arange(len(self.segments.subjects) + 1))
        row_bounds = np.searchsorted(self.segment, first)
        for index, own in enumerate(self.segments.by_subject()):
            rows = slice(row_bounds[index], row_bounds[index + 1])
            start = self.start[rows] - self.segments.bounds[first[index]]
            if len(start):
                segment = self.segment[rows] - first[index]
                yield rows, Windows(own, start, segment, self.size_s, self.stride_s)

    def values(self, series: np.ndarray | None = None, rows: slice = slice(None)) -> np.ndarray:
        """One row per window of the heart rate, or of another per-second `series`."""
        source = self.segments.bpm if series is None else series
        return sliding_window_view(source, self.size_s)[self.start[rows]]

    def placement(self) -> tuple[np.ndarray, np.ndarray]:
        """Each window's seconds since its subject's first sample, and its track; see `Segments`."""
        onset_s, track = self.segments.placement
        into_segment = self.start - self.segments.bounds[self.segment]
        return onset_s[self.segment] + into_segment, track[self.segment]

    def spans(self) -> tuple[np.ndarray, np.ndarray]:
        """For each window, the seconds [begin, end) of its segment that are nearest to it."""
        begin = self.segments.bounds[self.segment]
        end = self.segments.bounds[self.segment + 1]
        inner = np.flatnonzero(np.diff(self.segment) == 0)
        begin[inner + 1] = end[inner] = (self.centre[inner] + self.centre[inner + 1] + 1) // 2
        return begin, end


def cut_windows(segments: Segments, settings: WindowConfig) -> Windows:
    """Cut every segment by the `window` settings. One that is shorter than a window gives none."""
    size, stride = settings["size"], settings["stride"]
    counts = np.maximum((segments.lengths - size) // stride + 1, 0)
    segment = np.repeat(np.arange(len(counts)), counts)
    position = np.arange(len(segment)) - np.repeat(np.cumsum(counts) - counts, counts)
    return Windows(segments, segments.bounds[segment] + position * stride, segment, size, stride)


def require_windows(windows: Windows, advice: str = "") -> None:
    """Refuse data in which no stretch is as long as one window."""
    if not len(windows):
        segments = windows.segments
        raise InputError(
            f"A window of {windows.size_s} s is longer than every recording: the longest unbroken "
            f"stretch lasts {segments.lengths.max()} s, and samples are typically "
            f"{interval_text(segments.sampling_interval_s)} apart. Lower window.size, or raise "
            f"window.max_gap to bridge longer gaps (auto fits the sampling). {advice}".strip()
        )


def count_labels(segments: Segments, begin: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The seconds of each class (columns) in each range [begin, end) of the signal (rows)."""
    counts = np.zeros((len(begin), len(segments.classes)), np.int64)
    edges = np.r_[segments.run_start, segments.n_seconds]
    for index in range(len(segments.classes)):
        so_far = np.r_[0, np.cumsum(np.diff(edges) * (segments.run_label == index))]
        counts[:, index] = (np.interp(end, edges, so_far) - np.interp(begin, edges, so_far)).round()
    return counts


def scored_counts(windows: Windows, *, per_person: bool) -> np.ndarray:
    """The labelled seconds of each class that take their prediction from each window.

    With a label per person, each person counts once instead, in their first window.
    """
    seconds = count_labels(windows.segments, *windows.spans())
    if not per_person:
        return seconds
    return np.sign(seconds) * (np.diff(windows.subject, prepend=-1) > 0)[:, None]


def label_windows(windows: Windows, rule: str) -> np.ndarray:
    """Each window's class by `rule`, or UNLABELLED."""
    if rule == "centre" or not windows.segments.classes:
        return windows.segments.label_at(windows.centre).astype(np.int64)
    counts = count_labels(windows.segments, windows.start, windows.start + windows.size_s)
    unlabelled = windows.size_s - counts.sum(axis=1)
    needed = windows.size_s if rule == "pure" else np.maximum(unlabelled, 1)
    return np.where(counts.max(axis=1) >= needed, counts.argmax(axis=1), UNLABELLED)
