"""Which windows each fold trains on and which it is scored on."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hrclass.core.config import SplitConfig
from hrclass.core.errors import InputError, unknown
from hrclass.core.text import format_names
from hrclass.data.cleaning import column_named
from hrclass.data.segments import UNLABELLED, Segments
from hrclass.data.strata import assign_folds
from hrclass.data.table import LoadedData
from hrclass.data.timebase import DAY_S
from hrclass.data.windows import Windows, count_labels

WITHIN_SUBJECTS = ("random", "recording")  # the splits that train on the people whom they score
TRAINING_COPY = "\U0010ffff{}"  # names a person's other device, and sorts after every subject
_UNITS_PER_SUBJECT = 1 << 32
_FAR_S = 1 << 40  # from any date
_HANDOVER_S = 60  # recordings that share no more than this follow each other
Rows = tuple[tuple[int, int], ...]  # ranges of windows, each as (begin, end)


@dataclass(frozen=True)
class Fold:
    """Subjects to train on and subjects to predict, as indices.

    A fold within subjects also names the windows that are `scored`, and those whose labels are
    `hidden` from training, which include them.
    """

    train: tuple[int, ...]
    test: tuple[int, ...]
    scored: Rows | None = None
    hidden: Rows = ()

    def __post_init__(self) -> None:
        if self.scored is None and not set(self.train).isdisjoint(self.test):
            raise ValueError("a fold may not train and test on the same subject")

    def on_training_copies(self, subjects: tuple[str, ...]) -> Fold:
        """The fold that trains on the same people's other device, given subjects with both."""
        copies = {TRAINING_COPY.format(subjects[index]) for index in self.train}
        return replace(self, train=tuple(i for i, name in enumerate(subjects) if name in copies))

    def scored_rows(self, subject: np.ndarray) -> np.ndarray:
        """A mask of the windows that this fold is scored on, given each window's subject."""
        if self.scored is None:
            return np.isin(subject, self.test)
        return _as_mask(self.scored, len(subject))

    def training_rows(self, subject: np.ndarray) -> np.ndarray:
        """A mask of the windows whose labels may be learned from."""
        allowed = np.isin(subject, self.train)
        return np.asarray(allowed & ~_as_mask(self.hidden, len(subject)))


@dataclass(frozen=True)
class Partition:
    """The training and test units of a fold. They are the same for any window size."""

    train: tuple[int, ...]
    test: tuple[int, ...]
    outer_test: tuple[int, ...] = ()  # of an inner fold: what the fold around it holds out


@dataclass(frozen=True)
class Splitter:
    """Splits windows into folds by unit: a subject, a recording, a day or a single window."""

    loaded: LoadedData
    settings: SplitConfig
    windows: Windows
    label: np.ndarray
    unit: np.ndarray

    @classmethod
    def of(
        cls, loaded: LoadedData, settings: SplitConfig, windows: Windows, label: np.ndarray
    ) -> Splitter:
        """The splitter of these windows."""
        unit = windows.subject
        if settings["name"] == "random":
            unit = np.arange(len(windows))
        elif settings["name"] == "recording":
            unit = _recording_or_day(loaded.table, windows, settings["by"])
        return cls(loaded, settings, windows, label, unit)

    def labelled(self, units: tuple[int, ...] | None = None) -> np.ndarray:
        """The units that have a labelled window, of all or of these."""
        found = np.unique(self.unit[self.label != UNLABELLED])
        return found if units is None else np.intersect1d(found, units)

    def partitions(self, repeat: int, seed: int) -> list[Partition]:
        """The folds of one repeat. Between them they hold out each unit once."""
        name = self.settings["name"]
        if name == "recording":
            return self._by_recording()
        if (usable := len(np.unique(self.windows.subject[self.label != UNLABELLED]))) < 2:
            raise InputError(
                "Testing on unseen people needs at least 2 subjects with labelled windows, and the "
                f"data has {usable}. Add a subject column or one file per person, test within the "
                "person with split=recording, or use `hrclass train` to fit without testing."
            )
        units = np.arange(len(self.windows.segments.subjects))
        if name == "random":
            units = np.random.default_rng(seed).permutation(self.unit)
            held_out = np.array_split(units, self.settings["folds"])
        elif name == "group":
            held_out = self._groups()
        else:
            count = self.settings.get("folds", len(units))
            if name == "kfold" and count > usable:
                raise InputError(
                    f"split.folds={count} needs at least {count} subjects with labelled windows, "
                    f"and the data has {usable}. Lower split.folds, or use split=loso."
                )
            # The seed has no say, so that any two runs on the same data can be paired.
            if repeat and name == "kfold":
                units = np.random.default_rng(repeat).permutation(units)
            held_out = self._dealt(units, count)
        return [_holding_out(test, units) for test in held_out if np.isin(test, self.unit).any()]

    def inner(self, outer: Partition) -> list[Partition]:
        """Folds within its training units, or none if only one has labels."""
        units = self.labelled(outer.train)
        count = min(self.settings["inner_folds"], len(units))
        found = [_holding_out(test, units) for test in self._dealt(units, count) if count > 1]
        return [replace(each, outer_test=outer.test) for each in found]

    def fold(self, partition: Partition) -> Fold:
        """Turn a partition of units into a fold of subjects and windows."""
        if self.settings["name"] not in WITHIN_SUBJECTS:
            return Fold(partition.train, partition.test)
        subject, scored = self.windows.subject, np.isin(self.unit, partition.test)
        people = tuple(np.unique(subject[scored]).tolist())
        hidden = ~np.isin(self.unit, partition.train)
        if self.settings["name"] == "random":
            people = tuple(range(len(self.windows.segments.subjects)))
        else:  # a window that overlaps a held-out one shares its heart rate and labels
            barred = _overlapping(self.windows, np.isin(self.unit, partition.outer_test))
            hidden |= barred | _overlapping(self.windows, scored)
            scored &= ~barred
        return Fold(people, people, _as_ranges(scored), _as_ranges(hidden))

    def _dealt(self, units: np.ndarray, count: int) -> list[np.ndarray]:
        """Divide the units into `count` folds, stratified if the units differ in their classes."""
        unit, label, segments = self.unit, self.label, self.windows.segments
        if self.settings["name"] not in WITHIN_SUBJECTS:
            # People's own labels decide, not their windows', so every model gets the same folds.
            unit = np.searchsorted(segments.subject_bounds, segments.run_start, side="right") - 1
            label = segments.run_label
        fold = np.arange(len(units)) % max(count, 1)
        if 1 < count < len(units) and self.settings["name"] != "random":
            fold = assign_folds(units, count, unit, label)
        return [units[fold == index] for index in range(count)]

    def _groups(self) -> list[np.ndarray]:
        people, column = self.loaded.metadata, self.settings["by"]
        if people is None or column is None:
            choices = "" if people is None else f" Its columns are {format_names(list(people))}."
            raise InputError(
                "split=group needs split.by=COLUMN, a column of the table of people that "
                f"data.metadata names, such as the study, site or device.{choices}"
            )
        if (group := column_named(people, column)) is None:
            raise unknown("split.by", column, map(str, people))
        subjects = self.windows.segments.subjects
        group = group.reindex(list(subjects))
        codes = pd.factorize(group.mask(group == ""), sort=True)[0]
        if missing := [subjects[index] for index in np.flatnonzero(codes < 0)]:
            raise InputError(
                f"The table of people gives no {column!r} for {format_names(missing)}."
            )
        if len(np.unique(codes[self.labelled()])) < 2:
            raise InputError(
                f"All labelled subjects have the same {column!r}, so there is no other to test "
                "on. Name another column with split.by, or use split=loso."
            )
        return [np.flatnonzero(codes == code) for code in np.unique(codes)]

    def _by_recording(self) -> list[Partition]:
        found, everything, labelled = [], np.unique(self.unit), self.labelled()
        for subject in np.unique(labelled // _UNITS_PER_SUBJECT):
            own = labelled[labelled // _UNITS_PER_SUBJECT == subject]
            # Units without labels need a prediction too, and any fold can give it.
            spare = np.setdiff1d(everything[everything // _UNITS_PER_SUBJECT == subject], own)
            if len(own) > 1:
                found.append(_holding_out(np.r_[own[0], spare], own))
                found += [_holding_out(own[[index]], own) for index in range(1, len(own))]
        if not found:
            raise InputError(
                "split=recording needs a person with at least 2 labelled recordings or days, and "
                "nobody has them. Add a recording column, or use split=loso for several people."
            )
        return found


def describe_split(settings: SplitConfig) -> str:
    """The split in a few words."""
    by = "recording or day" if settings.get("by") == "auto" else settings.get("by")
    words = {
        "loso": "leave one subject out",
        "kfold": f"{settings.get('folds')} folds by subject",
        "random": f"{settings.get('folds')} random folds of windows (leaky)",
        "group": f"leave out each {by}",
        "recording": f"leave out each {by} within a person",
    }[settings["name"]]
    return words + f", {settings['repeats']} repeats" * (settings["repeats"] > 1)


def _holding_out(test: np.ndarray, units: np.ndarray) -> Partition:
    return Partition(tuple(np.setdiff1d(units, test).tolist()), tuple(np.sort(test).tolist()))


def _overlapping(windows: Windows, held: np.ndarray) -> np.ndarray:
    """A mask of the windows that share time with a held one, even from another device."""
    at_s = np.where(windows.segments.dated[windows.segment], windows.time, windows.centre - _FAR_S)
    held_s = np.sort(at_s[held])
    first = np.searchsorted(held_s, at_s - windows.size_s, side="right")
    return np.asarray(np.searchsorted(held_s, at_s + windows.size_s) > first)


def _with_two_devices(segments: Segments) -> np.ndarray:
    """The subjects with two dated recordings that run at once. No window setting has a say."""
    times = pd.DataFrame({"subject": segments.subject, "recording": segments.recording})
    times = times.assign(begin=segments.start_time, end=segments.start_time + segments.lengths)
    dated = times[segments.dated]
    spans = dated.groupby(["subject", "recording"]).agg({"begin": "min", "end": "max"})
    spans = spans.sort_values("begin")
    busy_until = spans["end"].groupby("subject").cummax().groupby("subject").shift()
    shared_s = np.minimum(busy_until.to_numpy(), spans["end"]) - spans["begin"]
    return spans.index[shared_s > _HANDOVER_S].get_level_values("subject").to_numpy(np.int64)


def _recording_or_day(table: pd.DataFrame, windows: Windows, by: str) -> np.ndarray:
    segments = windows.segments
    recording = table["recording"].cat.codes.to_numpy(np.int64)[segments.first_row]
    has_labels = count_labels(segments, segments.bounds[:-1], segments.bounds[1:]).any(axis=1)
    pairs = np.unique(np.c_[segments.subject, recording][has_labels], axis=0)
    several = np.bincount(pairs[:, 0], minlength=len(segments.subjects)) > 1
    # Two devices that were worn together record the same activities, so their days are held out.
    several[_with_two_devices(segments)] = False
    by_recording = several[windows.subject] if by == "auto" else by == "recording"
    offset_s = table["utc_offset_s"].to_numpy()[segments.first_row][windows.segment]
    day = ((windows.time + offset_s) // DAY_S).astype(np.int64) + _UNITS_PER_SUBJECT // 2
    own = np.where(by_recording, recording[windows.segment], day)
    return np.asarray(windows.subject.astype(np.int64) * _UNITS_PER_SUBJECT + own)


def _as_ranges(mask: np.ndarray) -> Rows:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return tuple(zip(edges[::2], edges[1::2], strict=True))


def _as_mask(ranges: Rows, length: int) -> np.ndarray:
    edges = np.zeros(length + 1, bool)
    edges[np.array(ranges, np.int64).ravel()] = True
    return np.logical_xor.accumulate(edges[:-1])
