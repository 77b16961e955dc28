"""Labels heart rate from intervals of time: a diary, or the workouts of an export."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hrclass.core.text import format_names, name_key
from hrclass.data.cleaning import group_codes, one_spelling, without_unused_names
from hrclass.data.table import ReadLog
from hrclass.io.parsed import Workout
from hrclass.io.tabular.values import to_names


@dataclass(frozen=True)
class Interval:
    """An activity from `start_s` up to `end_s`, on the clock of some recordings."""

    activity: str
    recordings: Sequence[slice]  # their rows in the table
    start_s: Sequence[float]  # for each of those recordings
    end_s: Sequence[float]
    place: str  # for messages


def recording_rows(table: pd.DataFrame) -> dict[str, dict[str, slice]]:
    """The rows of each recording of each subject."""
    first = np.flatnonzero(np.r_[True, np.diff(group_codes(table)) != 0])
    rows: dict[str, dict[str, slice]] = {}
    names = table.iloc[first]
    ends = np.r_[first[1:], len(table)]
    for subject, recording, begin, end in zip(
        names["subject"], names["recording"], first, ends, strict=True
    ):
        rows.setdefault(subject, {})[recording] = slice(begin, end)
    return rows


def paint(
    table: pd.DataFrame, intervals: Sequence[Interval], log: ReadLog
) -> tuple[pd.DataFrame, list[Interval]]:
    """Label the rows in each interval. Returns the table, and the intervals that hold no row.

    Where intervals of different activities overlap, the rows are left unlabelled.
    """
    old = table["activity"].cat
    classes = list(dict.fromkeys(["", *old.categories, *(i.activity for i in intervals)]))
    code_of = {name: code for code, name in enumerate(classes)}
    keys = np.unique([name_key(name) for name in classes], return_inverse=True)[1]
    kind_of = np.array([keys[code_of[interval.activity]] for interval in intervals], int)
    time, owner = table["time"].to_numpy(), np.full(len(table), -1, np.int32)
    disputed = np.zeros(len(table), bool)
    unmatched, overlaps = [], []
    for at, interval in enumerate(intervals):
        matched = False
        for rows, *ends in zip(interval.recordings, interval.start_s, interval.end_s, strict=True):
            low, high = rows.start + np.searchsorted(time[rows], np.round(ends, 3))
            earlier = owner[low:high]
            if (earlier >= 0).any():
                overlaps.append(f"{intervals[earlier.max()].place} with {interval.place}")
                disputed[low:high] |= (earlier >= 0) & (kind_of[earlier] != kind_of[at])
            owner[low:high] = at
            matched |= high > low
        if not matched:
            unmatched.append(interval)
    if overlaps:
        log.warn(
            f"Labelled intervals overlap: {format_names(list(dict.fromkeys(overlaps)), 3)}. The "
            f"{disputed.sum():,} samples on which they disagree were left unlabelled."
        )
    codes = np.array([code_of[name] for name in old.categories])[old.codes]
    painted = np.array([*(code_of[interval.activity] for interval in intervals), 0])[owner]
    if replaced := int(((owner >= 0) & (codes > 0) & (keys[codes] != keys[painted])).sum()):
        log.warn(f"Intervals replaced another label on {replaced:,} samples.")
    codes = np.where(disputed, 0, np.where(owner >= 0, painted, codes))
    activity = one_spelling(pd.Series(pd.Categorical.from_codes(codes, classes)), log)
    return without_unused_names(table.assign(activity=activity)), unmatched


def label_workouts(
    table: pd.DataFrame, workouts: dict[str, list[Workout]], log: ReadLog
) -> pd.DataFrame:
    """Label each subject's samples with the sports of their workouts."""
    recordings, intervals = recording_rows(table), []
    for subject, own in workouts.items():
        rows = list(recordings.get(subject, {}).values())
        sports = to_names([w.sport.replace("_", " ").lower() for w in own])
        for sport, workout in zip(sports, own, strict=True):
            if sport and workout.start_s <= workout.end_s:
                starts, ends = [workout.start_s] * len(rows), [workout.end_s + 0.001] * len(rows)
                intervals.append(Interval(sport, rows, starts, ends, f"{sport} of {subject}"))
    if not intervals:
        log.warn("data.workouts is set, but the input names no workout or sport.")
        return table
    table, unmatched = paint(table, intervals, log)
    log.note(f"Workouts that serve as labels: {len(intervals) - len(unmatched):,}.")
    if unmatched:
        log.warn(
            f"{len(unmatched):,} workouts have no heart rate: "
            f"{format_names([i.place for i in unmatched])}."
        )
    return table
