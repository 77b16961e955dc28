"""From each window's probabilities to labels whose minutes add up.

Smoothing knows how long each class lasts, but not which class follows which.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from hrclass.models.daily.baseline import rhythm
from hrclass.models.daily.series import FUTURE, PAST, Person, Series

SMOOTHED_SHARE = 0.5  # the rest of a probability is the window's own
BOUT_FRACTION = 1 / 8  # of a class's typical bout, over which it is smoothed
MAX_FACTOR = 4  # the most by which a class is favoured or held back, to get its share
LASTING_MINUTES = 180  # a class with bouts this long, usually sleep, is labelled in blocks
CHANGE_COST = 50  # of entering or leaving such a block, in log odds times minutes
EDGE_MINUTES = 60  # how near a gap that cost fades
MAX_LOG_ODDS = 4.6  # of one window
HABIT_WEIGHT = 3  # in log odds, of that class's probability whole days before and after


def bout_minutes(people: Sequence[Person], n_classes: int) -> np.ndarray:
    """For each class, the geometric mean length of the bout that one of its windows lies in."""
    total, windows = np.zeros(n_classes), np.zeros(n_classes)
    for person in people:
        rows = np.flatnonzero(person.label >= 0)
        label, series = person.label[rows], person.series.take(rows)
        first = np.flatnonzero(np.r_[True, (np.diff(label) != 0) | (series.step_minutes > 10)])
        counts = np.diff(first, append=len(label))
        minutes = counts * series.stride_s / 60
        total += np.bincount(label[first], counts * np.log(minutes), n_classes)
        windows += np.bincount(label[first], counts, n_classes)
    return np.exp(total / windows)


def lasting_class(bouts: np.ndarray) -> int:
    """The class with the longest bouts if they last for hours, as sleep does. Else -1."""
    return int(bouts.argmax()) if len(bouts) > 1 and bouts.max() >= LASTING_MINUTES else -1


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


def choose_in_blocks(scores: np.ndarray, series: Series, lasting: int, habit: bool) -> np.ndarray:
    """The class with the highest score, except that each change to or from `lasting` has a cost.

    This is the Viterbi path of two states. Its cost is the same in both directions.
    """
    others = np.where(np.arange(scores.shape[1]) == lasting, -1, scores)
    own, rival = scores[:, lasting] + 1e-9, others.max(axis=1) + 1e-9
    log_odds = np.log(own / rival).clip(-MAX_LOG_ODDS, MAX_LOG_ODDS)
    if habit:
        log_odds += HABIT_WEIGHT * rhythm(series, own / (own + rival))
    log_odds *= series.stride_s / 60
    cost = change_costs(series)
    support = _carried(log_odds, cost) + _carried(log_odds[::-1], cost[::-1])[::-1] + log_odds
    return np.where(support > 0, lasting, others.argmax(axis=1))


def change_costs(series: Series) -> np.ndarray:
    """From each window to the next. They fade near a gap, or a block would spread up to it."""
    before, after = (series.coverage(EDGE_MINUTES, side) for side in (PAST, FUTURE))
    worn = np.minimum(before[:-1], after[1:]) * np.exp(-series.step_minutes / EDGE_MINUTES / 2)
    return np.asarray(CHANGE_COST * worn)


def _carried(log_odds: np.ndarray, cost: np.ndarray) -> np.ndarray:
    """For each window, the evidence of the earlier ones. It never exceeds the cost of a change."""

    def carry(total: float, step: tuple[float, float]) -> float:
        total, limit = total + step[0], step[1]
        return limit if total > limit else -limit if total < -limit else total

    steps = zip(log_odds[:-1].tolist(), cost.tolist(), strict=True)
    return np.fromiter(accumulate(steps, carry, initial=0.0), float, len(log_odds))


def with_lead(probability: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Probabilities in which the chosen class leads. One that did not is raised until it does."""
    rows, behind = np.arange(len(probability)), chosen != probability.argmax(axis=1)
    raised = probability.copy()
    raised[rows[behind], chosen[behind]] = 1.01 * probability[behind].max(axis=1)
    return np.asarray(raised / raised.sum(axis=1, keepdims=True))
