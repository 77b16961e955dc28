"""A person's profile, made without labels, and their windows set against it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cache

import numpy as np

from hrclass.features.course import Kind, compress, course_features
from hrclass.features.inputs import Column, Inputs, stack_columns

RESTING_SHARE, HIGH_SHARE = 0.07, 0.95
LADDER = np.linspace(0.02, 0.98, 25)  # the quantiles that a percentile is read from
HOUR_S = 3600
LONG_HOURS = 3  # from here on, a recording is not taken for one session


class Knowledge(Enum):
    """How much is known of the person."""

    NOTHING = "nothing"
    RESTING = "resting"  # their resting heart rate alone
    PROFILE = "profile"


@dataclass(frozen=True)
class Profile:
    """What is usual for one person."""

    resting_bpm: float
    median_bpm: float
    high_bpm: float
    ladder_bpm: np.ndarray
    usual: np.ndarray  # the median of each course feature


def profile(course: np.ndarray, segment: np.ndarray, stride_s: int, resting_bpm: float = np.nan) -> Profile:
    """The profile of one person's windows. Of a long recording, that of its typical hour.

    The lowest levels of whole days are those of sleep, and against them sitting would look like
    exercise. The median over hours is that of a quiet hour awake, as in a lab session. The resting
    rate is estimated unless it is given.
    """
    hours = min(len(course) * stride_s // HOUR_S, len(course))
    if hours < LONG_HOURS:
        summary = _summarise(course)
    else:
        # Segments are ordered by their content, so that their names and dates change nothing.
        which = np.unique(segment, return_inverse=True)[1]
        order = np.argsort(np.bincount(which, course[:, 0])[which] % 1, kind="stable")
        summary = np.median([_summarise(course[i]) for i in np.array_split(order, hours)], axis=0)
    (resting, median, high), ladder, usual = np.split(summary, [3, 3 + len(LADDER)])
    return Profile(resting if np.isnan(resting_bpm) else resting_bpm, median, high, ladder, usual)


def relate(course: np.ndarray, person: Profile, knowledge: Knowledge) -> np.ndarray:
    """Windows by `schema(knowledge)`: their course, seen with this knowledge of the person."""
    return np.array([values for *_, values in _columns(course, person, knowledge)], np.float32).T


@cache
def schema(knowledge: Knowledge) -> Inputs:
    """The names and meanings of the columns of `relate`, with no rows."""
    blank = np.zeros((1, len(course_features())))
    return stack_columns(_columns(blank[:0], profile(blank, np.zeros(1), 1), knowledge))


def _summarise(course: np.ndarray) -> np.ndarray:
    levels = np.quantile(course[:, 0], [RESTING_SHARE, 0.5, HIGH_SHARE, *LADDER])
    return np.concatenate([levels, np.median(course, axis=0)], dtype=np.float32)


def _columns(course: np.ndarray, person: Profile, knowledge: Knowledge) -> Iterator[Column]:
    adapted = knowledge is Knowledge.PROFILE
    for index, (feature, values) in enumerate(zip(course_features(), course.T, strict=True)):
        name, meaning, kind = feature.name, feature.meaning, feature.kind
        if kind in (Kind.LEVEL, Kind.TREND, Kind.TEXTURE) or not adapted:
            yield name, meaning, values
        if kind in (Kind.TREND, Kind.SWING) and adapted:
            unusual = values - person.usual[index]
            yield f"{name} vs usual", f"{meaning}, against the person's usual", unusual
        if kind in (Kind.LEVEL, Kind.LOW) and knowledge is not Knowledge.NOTHING:
            above = compress(values - person.resting_bpm, 6)
            yield f"{name} above rest", f"{meaning}, above the person's resting rate", above
        if kind in (Kind.LEVEL, Kind.HIGH) and adapted:
            above = compress(values - person.median_bpm, 6)
            yield f"{name} above median", f"{meaning}, above the person's median", above
        if kind is Kind.LEVEL and adapted:
            share = (values - person.resting_bpm) / _range_bpm(person)
            yield f"{name} in range", f"{meaning}, as a share of the person's range", share
            rank = np.tanh((values[:, None] - person.ladder_bpm) / 2).mean(axis=1)
            yield f"{name} percentile", f"{meaning}, ranked in the person's recordings", rank
    yield from _traits(np.ones(len(course), np.float32), person, knowledge)


def _traits(ones: np.ndarray, person: Profile, knowledge: Knowledge) -> Iterator[Column]:
    if knowledge is not Knowledge.NOTHING:
        yield "person's resting rate", "Resting rate, given or estimated", ones * person.resting_bpm
    if knowledge is Knowledge.PROFILE:
        load = compress(ones * (person.median_bpm - person.resting_bpm))
        width = ones * np.log(_range_bpm(person))
        yield "person's usual load", "How far their median lies above rest", load
        yield "person's range", "How far their high heart rates lie above rest", width


def _range_bpm(person: Profile) -> float:
    """From rest to high, with a margin that keeps a quiet day's ripples from filling the range."""
    return max(person.high_bpm - person.resting_bpm, 0) + 10
