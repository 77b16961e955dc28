"""Held-out predictions for every window, and the scores that follow from them."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from hrclass.compute.cache import Entry
from hrclass.core.config import Config
from hrclass.core.diagnostics import Diagnostic
from hrclass.data.segments import UNLABELLED, Segments
from hrclass.data.table import LoadedData
from hrclass.data.target import person_labels
from hrclass.data.timeline import Timeline
from hrclass.data.windows import Windows, count_labels, scored_counts
from hrclass.evaluation.agreement import Agreement, daily_agreement
from hrclass.evaluation.person_scores import PersonScores
from hrclass.evaluation.scores import Scores
from hrclass.evaluation.splits import WITHIN_SUBJECTS
from hrclass.evaluation.start import Start
from hrclass.models.base import Prediction


@dataclass(frozen=True)
class Scoring:
    """The further facts of a result that scores a trained model, without cross-validation."""

    model: str  # in one line
    data_fingerprint: str  # before the model's own classes were added, so that runs can be paired
    seen: bool  # whether any of the recordings were in its training data


@dataclass(frozen=True)
class CVResult:
    """The held-out prediction for every window. The arrays are those of the first repeat."""

    config: Config
    loaded: LoadedData
    windows: Windows
    label: np.ndarray
    fold: np.ndarray
    predicted: np.ndarray
    probability: np.ndarray | None
    baselines: dict[str, Prediction]
    adapts: bool
    diagnostics: list[Diagnostic] = field(default_factory=list)
    inspections: list[Entry] = field(default_factory=list)
    later: tuple[CVResult, ...] = ()  # the other repeats
    tuning: pd.DataFrame | None = None  # a row per fold, with its choice
    history: pd.DataFrame | None = None  # a row per fold and epoch, with the losses
    scoring: Scoring | None = None
    start: Start | None = None  # the model that was fine-tuned

    @property
    def repeats(self) -> list[CVResult]:
        """This repeat and the later ones."""
        return [self, *self.later]

    @property
    def segments(self) -> Segments:
        """The signal that was evaluated."""
        return self.windows.segments

    @property
    def timeline(self) -> Timeline:
        """The first repeat's predictions on the input's clock."""
        classes = self.segments.classes
        return Timeline(self.loaded.table, self.windows, classes, self.predicted, self.probability)

    @property
    def unit(self) -> Literal["second", "subject"]:
        """What the scores count. With a `target`, the arrays of "seconds" count people."""
        return "subject" if self.config["target"] else "second"

    @cached_property
    def fingerprint(self) -> str:
        """A hash that two runs share if they can be paired."""
        if self.unit == "second":
            return self.scoring.data_fingerprint if self.scoring else self.segments.fingerprint
        # People can be paired whichever gaps a model bridges.
        segments = self.segments
        digest = hashlib.sha256(repr((segments.subjects, person_labels(segments))).encode())
        digest.update(np.ascontiguousarray(segments.sample_bpm).data)
        return digest.hexdigest()

    @property
    def leaky(self) -> bool:
        """Whether overlapping windows were trained on and scored."""
        return self.config["split"]["name"] == "random"

    @property
    def unseen(self) -> bool:
        """Whether the people who were scored are new to the model."""
        if self.scoring:
            return not self.scoring.seen
        seen_by_start = self.start and self.start.seen
        return self.config["split"]["name"] not in WITHIN_SUBJECTS and not seen_by_start

    @cached_property
    def seconds(self) -> np.ndarray:
        """The labelled seconds of each class that take their prediction from each window."""
        return scored_counts(self.windows, per_person=self.unit == "subject")

    @cached_property
    def scores(self) -> Scores:
        """The model's scores, over all repeats."""
        return Scores.of_repeats(each.score(each.predicted) for each in self.repeats)

    @cached_property
    def agreement(self) -> Agreement | None:
        """The first repeat's errors of days and nights; None for short sessions."""
        if self.unit == "subject":
            return None
        return daily_agreement(self.timeline, self.seconds, self.config["wear"])

    def baseline_scores(self, name: str) -> Scores:
        """A baseline's scores, over all repeats."""
        return Scores.of_repeats(each.score(each.baselines[name].label) for each in self.repeats)

    def people(self, baseline: str | None = None) -> PersonScores:
        """Each person's class, with the model's or a baseline's probabilities, over all repeats."""
        shape = len(self.repeats), len(self.segments.subjects), len(self.segments.classes)
        label, probability = np.full(shape[1], UNLABELLED), np.full(shape, np.nan)
        label[self.windows.subject] = self.label
        for own, each in zip(probability, self.repeats, strict=True):
            own[each.windows.subject] = (each.baselines[baseline] if baseline else each).probability
        # Tuning may choose windows that are too long for a person in only some repeats.
        label[np.isnan(probability).any(axis=(0, 2))] = UNLABELLED
        return PersonScores(label, probability)

    def window_scores(self) -> Scores:
        """The paper's scores, in which each labelled window counts once."""
        classes = np.arange(len(self.segments.classes))
        return Scores.of_repeats(
            each._count((each.label[:, None] == classes).astype(np.int64), each.predicted)
            for each in self.repeats
        )

    @cached_property
    def labelled_s(self) -> np.ndarray:
        """All labelled seconds, scored or not, by subject and class."""
        bounds = self.segments.subject_bounds
        seconds = count_labels(self.segments, bounds[:-1], bounds[1:])
        return np.sign(seconds) if self.unit == "subject" else seconds

    @property
    def unscored_s(self) -> np.ndarray:
        """Per subject, the labelled seconds that got no prediction."""
        scored_s = self.scores.by_subject.sum(axis=(1, 2)).round().astype(np.int64)
        return np.asarray(self.labelled_s.sum(axis=1) - scored_s)

    @property
    def coverage(self) -> float:
        """The share of labelled seconds that got a prediction."""
        return float(self.scores.confusion.sum() / self.labelled_s.sum())

    @property
    def unscored_classes(self) -> list[str]:
        """The classes that the data has, and that no score covers."""
        lost = self.labelled_s.any(axis=0) & ~self.scores.classes
        return [self.segments.classes[index] for index in np.flatnonzero(lost)]

    def score(self, predicted: np.ndarray, segments: np.ndarray | None = None) -> Scores:
        """Score any predictions for this repeat's windows, on all segments or a mask of them."""
        if segments is None:
            return self._count(self.seconds, predicted)
        return self._count(self.seconds * segments[self.windows.segment, None], predicted)

    def _count(self, weights: np.ndarray, predicted: np.ndarray) -> Scores:
        return Scores.count(weights, predicted, self.windows.subject, len(self.segments.subjects))
