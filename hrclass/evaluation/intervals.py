"""The one method behind every interval and test: a jackknife over people, with Student's t.

A statistic is first written as one pseudo-value per repeat and person. Their mean is the statistic,
and their spread gives its standard error. For a plain mean they are the values themselves. Arrays
may have leading axes, so that benchmarks/intervals.py can check thousands of cohorts at once.
"""

from typing import NamedTuple

import numpy as np

LEVEL = 0.05
# benchmarks/intervals.py fails if any of these four is much lower.
LUCK_PEOPLE = 60  # one repeat's luck is taken to be as large as the sampling error of so many
NEAR_CHANCE_VARIANCE = 1.5  # added near chance, as a share of the variance between people
REPEAT_CAUTION = 1.5  # how soon the repeats' few degrees of freedom replace the people's
UNSEEN_PEOPLE = 2.5  # so many people of an unseen kind could have been missed by luck


class Estimate(NamedTuple):
    """A mean with its standard error and degrees of freedom. Those are NaN if there is no test."""

    mean: np.ndarray
    error: np.ndarray
    freedom: np.ndarray
    n_people: int

    @property
    def p(self) -> np.ndarray:
        """The two-sided p of a true mean of zero."""
        from scipy.special import stdtr

        return np.asarray(2 * stdtr(self.freedom, -np.abs(self.mean) / self.error.clip(1e-12)))

    def margin(self, level: float = LEVEL) -> np.ndarray:
        """Half the width of the interval. It excludes zero exactly if p is under `level`."""
        from scipy.special import stdtrit

        return np.asarray(stdtrit(self.freedom, 1 - level / 2) * self.error)


def pseudo_values(statistic: np.ndarray, left_out: np.ndarray) -> np.ndarray:
    """The jackknife's values, from a statistic and its value without each person (last axis)."""
    deviation = left_out.mean(axis=-1, keepdims=True) - left_out
    return np.asarray(statistic[..., None] + (left_out.shape[-1] - 1) * deviation)


def estimate(values: np.ndarray, above_chance: np.ndarray | None = None) -> Estimate:
    """The mean of values by repeat and person. `above_chance` is the score's lead over chance.

    Held-out people are not independent, since they share fitted models. So the variance between
    them is raised: for the luck of the seed and the folds, or, near chance, because each person is
    also the others' training data, which doubles the variance when there is nothing to learn.
    """
    n_repeats, n_people = values.shape[-2:]
    mean = values.mean(axis=(-2, -1))
    if n_people < 2:
        return Estimate(mean, mean * np.nan, mean * np.nan, n_people)
    by_person = values.mean(axis=-2, keepdims=True)
    people = by_person.var(axis=(-2, -1), ddof=1) / n_people
    freedom = np.full(mean.shape, n_people - 1.0)
    added = np.full(mean.shape, min(n_people / LUCK_PEOPLE, 1) / n_repeats)
    if above_chance is not None:
        plain_margin = Estimate(mean, np.sqrt(people), freedom, n_people).margin()
        nearness = np.minimum(1.5 * plain_margin / np.maximum(above_chance, 1e-12), 1) ** 2
        added = np.maximum(added, NEAR_CHANCE_VARIANCE * nearness)
    variance = people * (1 + added)
    if n_repeats > 1:
        within = values - by_person
        repeats = within.mean(axis=-1).var(axis=-1, ddof=1) / n_repeats
        noise = within.var(axis=-1, ddof=1).mean(axis=-1) / n_people / (n_repeats - 1)
        variance = variance + np.maximum(repeats - noise, 0)  # `people` holds the noise already
        # Satterthwaite's formula would give up to 17 % false verdicts with two repeats.
        share = np.minimum(REPEAT_CAUTION * repeats / np.maximum(variance, 1e-24), 1)
        if above_chance is not None:  # people always differ in a score, so less caution is needed
            share = share**2
        freedom = np.minimum(freedom, 1 / ((1 - share) / freedom + share / (n_repeats - 1)))
    return Estimate(mean, np.sqrt(variance), freedom, n_people)


def score_interval(
    values: np.ndarray, by_class: np.ndarray, class_sizes: np.ndarray, chance: np.ndarray | float
) -> np.ndarray:
    """The 95 % limits (last axis) of a score from 0 to 1, from its pseudo-values.

    A few people who all do well show no spread, and do not prove that nobody fails. So, as in the
    rule of three, a limit is moved out the further a class's score (`by_class`) lies from it.
    """
    score, lean = values.mean(axis=(-2, -1)), np.nan_to_num(2 * by_class - 1)
    down = np.hypot(estimate(values, score - chance).margin(), _unseen(class_sizes, lean))
    # The upper limit lies further from chance than the lower one.
    up = np.hypot(estimate(values, 3 * (score - chance)).margin(), _unseen(class_sizes, -lean))
    return np.stack([score - down, score + up], axis=-1).clip(0, 1)


def mean_difference(differences: np.ndarray) -> Estimate:
    """From differences by repeat and person. A few equal differences are no proof by themselves."""
    found = estimate(differences)
    return found._replace(error=np.maximum(found.error, np.abs(found.mean) / (found.n_people + 1)))


def label_difference(first: np.ndarray, second: np.ndarray, class_sizes: np.ndarray) -> Estimate:
    """For a label per person: one score minus another, from the pseudo-values of both.

    It serves the AUC and the balanced accuracy. There is no test if a class has under 3 people.
    """
    chance = 1 / np.count_nonzero(class_sizes)
    found = estimate(first - second, (first + second).mean(axis=(-2, -1)) / 2 - chance)
    least = _unseen(class_sizes, 1) / 2 if class_sizes[class_sizes > 0].min() > 2 else np.nan
    return found._replace(error=np.maximum(found.error, least))


def _unseen(class_sizes: np.ndarray, room: np.ndarray | float) -> np.ndarray:
    """How far a mean over classes would move if people unlike those seen moved each by `room`."""
    share = UNSEEN_PEOPLE * (class_sizes > 0) / (class_sizes + 1)
    moves = np.linalg.norm(np.maximum(room, 0) * share, axis=-1)
    return np.asarray(moves / np.count_nonzero(class_sizes, axis=-1))
