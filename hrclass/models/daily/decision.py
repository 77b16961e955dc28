"""From each window's probabilities to labels whose minutes add up.

Smoothing knows how long each class lasts, but not which class follows which.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hrclass.data.segments import UNLABELLED
from hrclass.models.daily.series import FUTURE, PAST, Person, Series

SMOOTHED_SHARE = 0.5  # the rest of a probability is the window's own
BOUT_FRACTION = 1 / 8  # of a class's typical bout, over which it is smoothed
MAX_FACTOR = 4  # the most by which a class is favoured or held back, to get its share


def bout_minutes(people: Sequence[Person], n_classes: int) -> np.ndarray:
    """For each class, the geometric mean length of the bout that one of its windows lies in."""
    total, windows = np.zeros(n_classes), np.zeros(n_classes)
    for person in people:
        rows = np.flatnonzero(person.label != UNLABELLED)
        label, series = person.label[rows], person.series.take(rows)
        first = np.flatnonzero(np.r_[True, (np.diff(label) != 0) | (series.step_minutes > 10)])
        counts = np.diff(first, append=len(label))
        minutes = counts * series.stride_s / 60
        total += np.bincount(label[first], counts * np.log(minutes), n_classes)
        windows += np.bincount(label[first], counts, n_classes)
    return np.exp(total / windows)


def smoothed(probability: np.ndarray, series: Series, bouts: np.ndarray) -> np.ndarray:
    """Mix each class's probability with its mean over a part of that class's typical bout."""
    means = [series.mean(p, BOUT_FRACTION * b) for p, b in zip(probability.T, bouts, strict=True)]
    mixed = (1 - SMOOTHED_SHARE) * probability + SMOOTHED_SHARE * np.transpose(means)
    return np.asarray(mixed / mixed.sum(axis=1, keepdims=True))


def penalize_short_recordings(
    probability: np.ndarray, series: Series, bouts: np.ndarray
) -> np.ndarray:
    """Scale each class down where the time worn nearby is short for its bouts.

    One side in full is enough, so the ends of a long recording are not affected.
    """
    spans = BOUT_FRACTION * bouts
    worn = [series.coverage(span, PAST) + series.coverage(span, FUTURE) for span in spans]
    scaled = probability * np.minimum(worn, 1).T ** 2
    return np.asarray(scaled / scaled.sum(axis=1, keepdims=True))


def share_factors(probability: np.ndarray, label: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Factors on the probabilities under which each class is chosen as often as it occurs.

    A rare class is seldom the most probable, so without them its minutes would come out short.
    """
    n_classes = probability.shape[1]
    wanted, factors = np.bincount(label, weight, n_classes), np.ones(n_classes)
    slack = wanted.sum() * 1e-4
    for rate in np.geomspace(0.5, 0.05, 40):
        chosen = np.bincount((probability * factors).argmax(axis=1), weight, n_classes)
        factors *= ((wanted + slack) / (chosen + slack)).clip(0.5, 2) ** rate
        factors = (factors / np.median(factors)).clip(1 / MAX_FACTOR, MAX_FACTOR)
    return factors


def apply_class_weights(probability: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """Probabilities in which the chosen class leads. One that did not is raised until it does."""
    rows, chosen = np.arange(len(probability)), (probability * factors).argmax(axis=1)
    behind = chosen != probability.argmax(axis=1)
    raised = probability.copy()
    raised[rows[behind], chosen[behind]] = 1.01 * probability[behind].max(axis=1)
    return np.asarray(raised / raised.sum(axis=1, keepdims=True))
