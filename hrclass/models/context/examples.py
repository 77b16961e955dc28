"""The rows that the default model learns from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hrclass.data.segments import UNLABELLED
from hrclass.features.personal import Knowledge, profile, relate
from hrclass.models.base import Batch
from hrclass.models.context.smoothing import near_change

PARTIAL_SHARE = 0.25  # of the training weight
ROWS_PER_CLASS = 4  # taken from each partial recording
MAX_PARTIALS = 8  # of each kind, per person


@dataclass(frozen=True)
class Examples:
    """Every window of the training people in order, followed by those of partial recordings."""

    values: np.ndarray
    label: np.ndarray  # an index into the classes that occur, or UNLABELLED
    changing: np.ndarray  # whether the label changes at this window
    subject: np.ndarray
    segment: np.ndarray  # of the real windows only

    def weights(self, rows: np.ndarray) -> np.ndarray:
        """Weights for these labelled rows that sum to one, and are equal between classes."""
        label, partial = self.label[rows], rows >= len(self.segment)
        group = 2 * label + partial
        weight = np.where(partial, PARTIAL_SHARE, 1 - PARTIAL_SHARE) / np.bincount(group)[group]
        return weight / weight.sum()


def people(subject: np.ndarray) -> Iterator[slice]:
    """The rows of each person."""
    edges = np.flatnonzero(np.diff(subject, prepend=-1, append=-1))
    return (slice(begin, end) for begin, end in pairwise(edges))


def gather(
    batch: Batch, knowledge: Knowledge, stride_s: int, augment: bool, rng: np.random.Generator
) -> Examples:
    """The batch as seen with this knowledge of its people.

    In a lab everybody does everything, so a person's highest rates are always the hardest task.
    With `augment`, windows are also shown against the profile of a recording that holds only some
    of the activities. That keeps a quiet day from being read as a whole protocol.
    """
    real, partial, sources = [], [], [np.arange(len(batch))]
    for rows in people(batch.subject):
        course, segment = batch.inputs.extras["course"][rows], batch.segment[rows]
        given_bpm = batch.inputs.extras["resting_bpm"][rows.start]
        whole = profile(course, segment, stride_s)
        if not np.isnan(given_bpm):
            whole = replace(whole, resting_bpm=given_bpm)
        real.append(relate(course, whole, knowledge))
        if augment and knowledge is Knowledge.PROFILE:
            for kept, shown in _partial_recordings(batch.label[rows], rng):
                part = profile(course[kept], segment[kept], stride_s)
                if rng.random() < 0.3:  # as when the user knows the resting rate
                    part = replace(part, resting_bpm=whole.resting_bpm)
                partial.append(relate(course[shown], part, knowledge))
                sources.append(rows.start + shown)

    source = np.concatenate(sources)
    classes = np.unique(batch.label[batch.labelled])
    label = np.where(batch.labelled, np.searchsorted(classes, batch.label), UNLABELLED)
    changing = near_change(label, batch.segment, stride_s)
    values = np.concatenate(real + partial)
    return Examples(values, label[source], changing[source], batch.subject[source], batch.segment)


def _partial_recordings(
    label: np.ndarray, rng: np.random.Generator
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Single activities and random mixes: a mask of each one's rows, and a few to learn from."""
    members = {each: np.flatnonzero(label == each) for each in np.unique(label)}
    for first in rng.permutation([each for each in members if each != UNLABELLED])[:MAX_PARTIALS]:
        for chance in (0, rng.uniform(0.2, 0.8)):
            mix = [each for each in members if each == first or rng.random() < chance]
            drawn = [rng.permutation(members[c])[:ROWS_PER_CLASS] for c in mix if c != UNLABELLED]
            yield np.isin(label, mix), np.concatenate(drawn)
