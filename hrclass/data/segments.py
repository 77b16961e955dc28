"""Resampling to 1 Hz: short gaps are bridged, and long ones split a recording into segments."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, pairwise, repeat

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError
from hrclass.data.channels import per_second
from hrclass.data.gaps import MaxGap, breaks
from hrclass.data.table import Channel, Clock

UNLABELLED = -1
MAX_SECONDS = 400_000_000  # of one person: over twelve years
_CHUNK_S = 1 << 20  # a long segment is resampled in pieces, which bounds the memory


@dataclass(frozen=True)
class Segments:
    """Unbroken stretches of heart rate, laid end to end on a 1 Hz axis and sorted by subject.

    Only the source's samples are stored. `bpm`, `label` and `sampled` expand them to 1 Hz when
    they are first read, so code that must cope with a large cohort reads them `by_subject`.
    """

    sample_time: np.ndarray  # the table's times
    sample_bpm: np.ndarray
    run_start: np.ndarray  # first seconds of runs of one label; none crosses two segments
    run_label: np.ndarray  # from there on: an index into `classes`, or UNLABELLED
    bounds: np.ndarray  # segment i is bpm[bounds[i]:bounds[i + 1]]
    subject: np.ndarray  # per segment: an index into `subjects`
    recording: np.ndarray  # per segment: its name
    start_time: np.ndarray  # per segment: the table's time of its first second
    first_row: np.ndarray  # per segment: the table's row that it starts at
    subjects: tuple[str, ...]
    classes: tuple[str, ...]
    sampling_interval_s: float  # the median spacing of the source's samples
    bridged_s: int  # seconds that lie in a bridged gap
    class_interval_s: dict[str, float]  # that spacing, by class
    dated: np.ndarray  # per segment: whether its time is a date
    covariates: pd.DataFrame = field(default_factory=pd.DataFrame)  # a row per subject
    channels: dict[str, list[Channel]] = field(default_factory=dict)  # each by subject

    @cached_property
    def bpm(self) -> np.ndarray:
        """The heart rate of each second, interpolated linearly."""
        bpm = np.empty(self.n_seconds)
        for seconds, grid, rows, at in self._pieces():
            bpm[seconds] = np.interp(grid, at, self.sample_bpm[rows])
        return bpm

    @cached_property
    def label(self) -> np.ndarray:
        """The label of each second: an index into `classes`, or UNLABELLED."""
        return np.repeat(self.run_label, np.diff(self.run_start, append=self.n_seconds))

    @cached_property
    def sampled(self) -> np.ndarray:
        """For each second, whether the source has a sample in it."""
        sampled = np.zeros(self.n_seconds, bool)
        for seconds, grid, _, at in self._pieces():
            sampled[seconds.start - grid[0] + at.astype(np.int64)] = True
        return sampled

    @property
    def n_seconds(self) -> int:
        """The length of all segments together."""
        return int(self.bounds[-1])

    @property
    def lengths(self) -> np.ndarray:
        """The length of each segment in seconds."""
        return np.diff(self.bounds)

    @property
    def subject_bounds(self) -> np.ndarray:
        """Subject i is bpm[subject_bounds[i]:subject_bounds[i + 1]]."""
        return self.bounds[np.searchsorted(self.subject, np.arange(len(self.subjects) + 1))]

    @property
    def gaps_s(self) -> float:
        """The time between the segments of each recording."""
        same = (np.diff(self.subject) == 0) & (self.recording[1:] == self.recording[:-1])
        return float((np.diff(self.start_time) - self.lengths[:-1])[same].sum())

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the signal and its labels. Stored runs hold it, so it may never change."""
        digest = hashlib.sha256(repr((self.subjects, self.classes)).encode())
        for person in self.by_subject():
            digest.update(person.bpm.data)
        for person in self.by_subject():
            digest.update(person.label.data)
        for array in (self.bounds, self.subject):
            digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()

    @cached_property
    def content_key(self) -> str:
        """A hash of all that a model may see: gaps, sampling, covariates and channels too."""
        digest = hashlib.sha256(self.fingerprint.encode())
        for array in self.placement:
            digest.update(np.ascontiguousarray(array).data)
        for person in self.by_subject():
            digest.update(person.sampled.data)
            for name in self.channels:
                digest.update(name.encode() + person.channel(name).tobytes())
        if self.covariates.size:
            digest.update(self.covariates.to_csv().encode())
        return digest.hexdigest()

    @cached_property
    def placement(self) -> tuple[np.ndarray, np.ndarray]:
        """For each segment, the seconds since its subject's first, and the number of its track.

        The segments of one track follow each other in time. Dated recordings share a track
        unless they overlap. An undated one is a track of its own, and counts from its own start.
        """
        renamed = (self.recording[1:] != self.recording[:-1]) | (np.diff(self.subject) != 0)
        recording = np.cumsum(np.r_[False, renamed])
        clock = np.where(self.dated, -1 - self.subject, recording)
        origin = pd.Series(self.start_time).groupby(clock).transform("min").to_numpy()
        onset_s = (self.start_time - origin).round(3)
        first, last = np.r_[True, renamed], np.r_[renamed, True]
        tracks = _tracks(clock[first], onset_s[first], (onset_s + self.lengths - 1)[last])
        return onset_s, tracks[recording]

    def channel(self, name: str) -> np.ndarray:
        """A channel's value in each second, or NaN. A count is given as a rate per minute."""
        parts = [
            per_second(own.channels[name][0], own.recording, own.start_time, own.lengths)
            for own in self.by_subject()
        ]
        return np.concatenate(parts)

    def label_at(self, seconds: np.ndarray) -> np.ndarray:
        """`label[seconds]`, without expanding the labels."""
        return self.run_label[np.searchsorted(self.run_start, seconds, side="right") - 1]

    def labelled_range_bpm(self) -> tuple[float, float]:
        """The 0.1th and 99.9th percentiles of the heart rate of labelled seconds."""
        lengths = np.diff(self.run_start, append=self.n_seconds)
        rank = (lengths[self.run_label != UNLABELLED].sum() - 1) / 1000
        kept = int(rank) + 2  # each percentile depends on this many values at its end
        lowest = highest = np.empty(0)
        for person in self.by_subject():
            bpm = person.bpm[person.label != UNLABELLED]
            lowest = np.sort(np.r_[lowest, bpm])[:kept]
            highest = np.sort(np.r_[highest, bpm])[-kept:]
        ranks = np.arange(len(lowest))
        return float(np.interp(rank, ranks, lowest)), float(np.interp(rank, ranks, highest[::-1]))

    def by_subject(self) -> Iterator[Segments]:
        """Each subject's segments. Their 1 Hz arrays are freed before the next subject's."""
        if len(self.subjects) == 1:
            return iter([self])
        return (self.only(index, index + 1) for index in range(len(self.subjects)))

    def only(self, first: int, stop: int) -> Segments:
        """The subjects from `first` up to, but not including, `stop`."""
        low, high = np.searchsorted(self.subject, [first, stop])
        kept, rows = slice(low, high), slice(*self._row_bounds[[low, high]])
        runs = slice(*np.searchsorted(self.run_start, self.bounds[[low, high]]))
        return replace(
            self,
            sample_time=self.sample_time[rows],
            sample_bpm=self.sample_bpm[rows],
            run_start=self.run_start[runs] - self.bounds[low],
            run_label=self.run_label[runs],
            bounds=self.bounds[low : high + 1] - self.bounds[low],
            subject=self.subject[kept] - first,
            recording=self.recording[kept],
            start_time=self.start_time[kept],
            first_row=self.first_row[kept],
            subjects=self.subjects[first:stop],
            dated=self.dated[kept],
            covariates=self.covariates.iloc[first:stop],
            channels={name: own[first:stop] for name, own in self.channels.items()},
        )

    def without_labels(self) -> Segments:
        """The same signal with every second unlabelled."""
        if not self.classes:
            return self  # which keeps what it has expanded
        unlabelled = np.full(len(self.subject), UNLABELLED, np.int16)
        return replace(self, run_start=self.bounds[:-1], run_label=unlabelled)

    def with_classes(self, classes: tuple[str, ...]) -> Segments:
        """The same labels as indices into `classes`, which must include the present ones."""
        index = np.array([*map(classes.index, self.classes), UNLABELLED], np.int16)
        return replace(self, run_label=index[self.run_label], classes=classes)

    @cached_property
    def _row_bounds(self) -> np.ndarray:
        """Segment i has the samples from _row_bounds[i] to _row_bounds[i + 1]."""
        return np.r_[self.first_row - self.first_row[:1], len(self.sample_time)]

    def _pieces(self) -> Iterator[tuple[slice, np.ndarray, slice, np.ndarray]]:
        """Each segment, a long one in pieces: its seconds and their times, its samples and theirs.

        Times count from the segment's first sample, to the millisecond. That makes the result the
        same wherever the clock starts.
        """
        for (begin, end), (low, high) in zip(
            pairwise(self.bounds), pairwise(self._row_bounds), strict=True
        ):
            elapsed = (self.sample_time[low:high] - self.sample_time[low]).round(3)
            for done in range(0, end - begin, _CHUNK_S):
                grid = np.arange(done, min(done + _CHUNK_S, end - begin))
                before, after = np.searchsorted(elapsed, grid[[0, -1]], side="right")
                own = slice(before - 1, None if grid[-1] == end - begin - 1 else after + 1)
                at, first = elapsed[own], low + own.start
                seconds = slice(begin + done, begin + done + len(grid))
                yield seconds, grid, slice(first, first + len(at)), at


def resample(table: pd.DataFrame, max_gap_s: MaxGap) -> Segments:
    """Interpolate a heart-rate table to 1 Hz. Each second takes the nearest sample's label."""
    if table.empty:
        raise InputError("The input holds no heart-rate samples.")
    time = table["time"].to_numpy(float)
    subject, subjects = _sorted_codes(table["subject"])
    label, classes = _sorted_codes(table["activity"])
    if classes[0] == "":
        label, classes = label - 1, classes[1:]

    step = np.diff(time).round(3)
    joined = (np.diff(subject) == 0) & (np.diff(table["recording"].cat.codes) == 0)
    ends = breaks(step, joined, max_gap_s)
    first = np.flatnonzero(np.r_[True, ends])
    last = np.r_[first[1:], len(time)] - 1
    lengths = (time[last] - time[first]).round(3).astype(np.int64) + 1
    if (own_s := np.bincount(subject[first], lengths)).max() > MAX_SECONDS:
        raise InputError(
            f"{subjects[own_s.argmax()]} has {own_s.max():,.0f} seconds of heart rate, and the "
            f"limit for one person is {MAX_SECONDS:,}. Lower window.max_gap, or check the times."
        )

    bounds = np.r_[0, np.cumsum(lengths)]
    interval = float(np.median(step[joined])) if joined.any() else float("nan")
    usual_s = np.fmax(interval, 1)
    labelled = joined & (label[1:] != UNLABELLED)
    by_class = pd.Series(step[labelled]).groupby(label[1:][labelled]).median()
    bridged = step[~ends & (step > 3 * usual_s)]
    segments = Segments(
        sample_time=time,
        sample_bpm=table["bpm"].to_numpy(float),
        run_start=bounds[:-1],
        run_label=np.full(len(first), UNLABELLED, np.int16),
        bounds=bounds,
        subject=subject[first],
        recording=table["recording"].iloc[first].to_numpy(object),
        start_time=time[first],
        first_row=first,
        subjects=subjects,
        classes=classes,
        sampling_interval_s=interval,
        bridged_s=int((bridged - interval).sum()),
        class_interval_s={classes[index]: step_s for index, step_s in by_class.items()},
        dated=table["clock"].to_numpy()[first] != Clock.ELAPSED,
    )
    return _with_labels(segments, label, usual_s) if classes else segments


def _with_labels(segments: Segments, sample_label: np.ndarray, usual_s: float) -> Segments:
    starts, labels = [], []
    for seconds, grid, rows, at in segments._pieces():
        own = _label_seconds(grid, at, sample_label[rows], usual_s)
        changes = np.flatnonzero(np.r_[True, own[1:] != own[:-1]])
        starts.append(seconds.start + changes)
        labels.append(own[changes].astype(np.int16))
    return replace(segments, run_start=np.concatenate(starts), run_label=np.concatenate(labels))


def _tracks(clock: np.ndarray, begin_s: np.ndarray, end_s: np.ndarray) -> np.ndarray:
    """Put each recording on the first track of its clock that is free by then."""
    free_from: dict[tuple[int, int], float] = {}
    numbers: dict[tuple[int, int], int] = {}
    tracks = np.empty(len(clock), np.int64)
    for index in np.argsort(begin_s, kind="stable"):
        lanes = zip(repeat(clock[index]), count())
        lane = next(each for each in lanes if free_from.get(each, -np.inf) < begin_s[index])
        free_from[lane], tracks[index] = end_s[index], numbers.setdefault(lane, len(numbers))
    return tracks


def _label_seconds(
    grid: np.ndarray, at: np.ndarray, label: np.ndarray, usual_s: float
) -> np.ndarray:
    nearest = np.searchsorted((at[1:] + at[:-1]) / 2, grid)
    before = np.searchsorted(at, grid, side="right") - 1
    after = np.minimum(before + 1, len(at) - 1)
    # When the activity changed during a gap, nobody knows what was done in the middle of it.
    unknown = (label[before] != label[after]) & (np.abs(at[nearest] - grid) > usual_s)
    return np.where(unknown, UNLABELLED, label[nearest])


def _sorted_codes(column: pd.Series) -> tuple[np.ndarray, tuple[str, ...]]:
    codes, categories = column.array.codes, list(column.array.categories)
    names = sorted(categories[code] for code in np.flatnonzero(np.bincount(codes)))
    return pd.Index(names).get_indexer(categories).astype(np.int32)[codes], tuple(names)
