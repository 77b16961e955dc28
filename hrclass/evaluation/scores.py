"""Scores over labelled seconds, from one confusion matrix per subject."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hrclass.evaluation.intervals import pseudo_values, score_interval

MIN_SKILL = 0.05  # of the way from chance to a perfect score


@dataclass(frozen=True)
class Scores:
    """Seconds by repeat, subject, true class and predicted class. What is undefined is NaN."""

    by_repeat: np.ndarray

    @classmethod
    def count(
        cls, seconds: np.ndarray, predicted: np.ndarray, subject: np.ndarray, n_subjects: int
    ) -> Scores:
        """One repeat, from each window's seconds per true class, its prediction and its subject."""
        counts = np.zeros((n_subjects, seconds.shape[1], seconds.shape[1]), np.int64)
        np.add.at(counts, (subject, predicted), seconds)
        return cls(counts.transpose(0, 2, 1)[None])

    @classmethod
    def of_repeats(cls, repeats: Iterable[Scores]) -> Scores:
        """Several repeats as one."""
        return cls(np.concatenate([each.by_repeat for each in repeats]))

    def only(self, subjects: np.ndarray) -> Scores:
        """The scores of some subjects."""
        return Scores(self.by_repeat[:, subjects])

    @cached_property
    def by_subject(self) -> np.ndarray:
        """Subject by true class by predicted class, as the mean over the repeats."""
        return np.asarray(
            self.by_repeat.mean(axis=0) if len(self.by_repeat) > 1 else self.by_repeat[0]
        )

    @property
    def confusion(self) -> np.ndarray:
        """True class by predicted class, over everyone."""
        return np.asarray(self.by_subject.sum(axis=0))

    @property
    def classes(self) -> np.ndarray:
        """A mask of the classes that have a scored second."""
        return np.asarray(self.confusion.any(axis=1))

    @property
    def scored(self) -> np.ndarray:
        """A mask of the subjects who have a scored second."""
        return np.asarray(self.by_subject.any(axis=(1, 2)))

    def each(self, measure: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """A measure of each repeat, with everyone's seconds pooled."""
        return measure(self.by_repeat.sum(axis=1))

    @property
    def balanced_accuracy(self) -> float:
        """The mean recall of the classes that occur, as the mean over the repeats."""
        return float(self.each(balanced_accuracy).mean())

    @cached_property
    def interval(self) -> tuple[float, float]:
        """The 95 % interval of `balanced_accuracy`. With one subject, both limits are NaN."""
        low, high = balanced_accuracy_interval(self.by_repeat[:, self.scored])
        return float(low), float(high)

    @property
    def beats_chance(self) -> bool:
        """Whether there is an interval, and all of it lies above `chance`."""
        return self.interval[0] > self.chance

    @property
    def has_skill(self) -> bool:
        """Whether the score clearly beats chance. Without that there is nothing to explain.

        An interval that only just clears chance is not enough: one in forty does on pure noise, and
        more with few subjects.
        """
        return bool(self.interval[0] > self.chance + MIN_SKILL * (1 - self.chance))

    @cached_property
    def recall_intervals(self) -> np.ndarray:
        """The 95 % limits of each class's recall, such as a sensitivity. NaN if nobody has it."""
        limits = np.full((len(self.classes), 2), np.nan)
        for index in np.flatnonzero(self.classes):
            own = self.by_repeat * (np.arange(len(limits)) == index)[:, None]
            people = self.by_subject[:, index].any(axis=1)
            limits[index] = balanced_accuracy_interval(own[:, people], self.chance)
        return limits

    @property
    def chance(self) -> float:
        """The balanced accuracy of guessing."""
        return 1 / int(self.classes.sum())

    @property
    def kappa(self) -> float:
        """Cohen's kappa, as the mean over the repeats."""
        return float(self.each(kappa).mean())


def balanced_accuracy_values(matrices: np.ndarray) -> np.ndarray:
    """The pseudo-values of the pooled balanced accuracy, from a matrix per repeat and person.

    A class that only the left-out person has keeps its recall, so all means have the same classes.
    """
    pooled = matrices.sum(axis=-3, keepdims=True)
    without = recall(pooled - matrices)
    left_out = _mean_defined(np.where(np.isnan(without), recall(pooled), without))
    return pseudo_values(balanced_accuracy(pooled)[..., 0], left_out)


def balanced_accuracy_interval(matrices: np.ndarray, chance: float | None = None) -> np.ndarray:
    """The 95 % limits of the pooled balanced accuracy, from a matrix per repeat and person."""
    seconds = matrices.sum(axis=(-4, -1), dtype=float)
    # Kish's effective number of people: one who has most of a class's seconds stands nearly alone.
    sizes = np.nan_to_num(_ratio(seconds.sum(axis=-2) ** 2, np.square(seconds).sum(axis=-2)))
    guessing = chance or 1 / np.count_nonzero(sizes, axis=-1)
    recalls = recall(matrices.sum(axis=(-4, -3)))
    return score_interval(balanced_accuracy_values(matrices), recalls, sizes, guessing)


def recall(confusion: np.ndarray) -> np.ndarray:
    """Per class, the share of its seconds that was found. Matrices may be stacked."""
    return _ratio(_hits(confusion), confusion.sum(axis=-1))


def precision(confusion: np.ndarray) -> np.ndarray:
    """Per class, the share of the seconds given its name that deserved it."""
    return _ratio(_hits(confusion), confusion.sum(axis=-2))


def f1(confusion: np.ndarray) -> np.ndarray:
    """Per class, the harmonic mean of recall and precision."""
    return _ratio(2 * _hits(confusion), confusion.sum(axis=-1) + confusion.sum(axis=-2))


def balanced_accuracy(confusion: np.ndarray) -> np.ndarray:
    """The mean recall of the classes that occur."""
    return _mean_defined(recall(confusion))


def macro_f1(confusion: np.ndarray) -> np.ndarray:
    """The mean F1 of the classes that occur or are predicted."""
    return _mean_defined(f1(confusion))


def accuracy(confusion: np.ndarray) -> np.ndarray:
    """The share of seconds that is right."""
    return _ratio(_hits(confusion).sum(axis=-1), confusion.sum(axis=(-2, -1)))


def kappa(confusion: np.ndarray) -> np.ndarray:
    """Cohen's kappa: the agreement beyond what the shares of the classes would give."""
    chance = _ratio(
        (confusion.sum(axis=-1, dtype=float) * confusion.sum(axis=-2)).sum(axis=-1),
        confusion.sum(axis=(-2, -1), dtype=float) ** 2,
    )
    return _ratio(accuracy(confusion) - chance, 1 - chance)


def _hits(confusion: np.ndarray) -> np.ndarray:
    return confusion.diagonal(axis1=-2, axis2=-1)


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return np.asarray(top / np.where(bottom > 0, bottom, np.nan))


def _mean_defined(values: np.ndarray) -> np.ndarray:
    return _ratio(np.nansum(values, axis=-1), np.isfinite(values).sum(axis=-1))
