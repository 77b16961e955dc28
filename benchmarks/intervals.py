"""Whether intervals and tests hold their level, on simulated cohorts whose truth is known.

python benchmarks/intervals.py [COHORTS]

A cell has the coverage in per cent, and in brackets the mean width relative to the narrowest
interval of fixed width that would cover 95 % if the truth were known. For a difference it has the
false verdicts and the power. The script fails below 93 % coverage or above 7 % false verdicts.
Such cells are bold. It excuses only a single repeat of a model whose seeds differ widely.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from common import print_table
from scipy.special import expit, ndtr

from hrclass.evaluation.intervals import LEVEL, Estimate, label_difference, mean_difference
from hrclass.evaluation.person_scores import auc_interval, auc_values
from hrclass.evaluation.scores import (
    balanced_accuracy,
    balanced_accuracy_interval,
    balanced_accuracy_values,
)

SIZES = [(5, 1), (5, 2), (8, 1), (12, 1), (20, 1), (20, 2), (20, 5), (50, 1)]  # people, repeats
N_FOLDS = 5
MIN_COVERAGE, MAX_FALSE = 0.93, 0.07
rng = np.random.default_rng(0)


@dataclass(frozen=True)
class Population:
    """People's recalls on the logit scale: a level, and the deviation that each cause adds."""

    level: float = 1.0
    person: float = 0.6
    person_and_class: float = 0.8
    noise: float = 0.4  # of one person in one repeat
    fold: float = 0.1  # shared by the people whom one fitted model scores
    seed: float = 0.03  # shared by everyone in a repeat
    failing: float = 0.0  # the share of people for whom the model is little better than chance
    lacking: float = 0.0  # how often a person lacks a class
    seconds: float = 0.2  # the deviation of the logarithm of a person's seconds in a class
    n_classes: int = 4

    def people(self, shape: tuple[int, int, int]) -> tuple[np.ndarray, np.ndarray]:
        """The logits and the seconds by cohort, person and class, which all repeats share."""
        each = (shape[0], 1, shape[2], self.n_classes)
        logit = rng.normal(self.level, self.person, (*each[:-1], 1))
        logit = np.where(rng.random(logit.shape) < self.failing, 0, logit)
        seconds = rng.lognormal(5, self.seconds, each)
        has = rng.random(each) >= self.lacking
        has |= seconds == seconds.max(axis=-1, keepdims=True)
        return logit + rng.normal(0, self.person_and_class, each), seconds * has

    def run(self, logit: np.ndarray, seconds: np.ndarray, n_repeats: int) -> np.ndarray:
        """Confusion matrices by cohort, repeat and person."""
        shape = (len(logit), n_repeats, logit.shape[2])
        luck = shared_luck(shape, self.noise, self.fold, self.seed)
        found = expit(logit + luck[..., None])[..., None]
        right = np.eye(self.n_classes)
        return seconds[..., None] * (found * right + (1 - found) * np.roll(right, 1, axis=1))


def shared_luck(shape: tuple[int, int, int], noise: float, fold: float, seed: float) -> np.ndarray:
    """What each person's own noise, their fold's model and the repeat's seed add to a result."""
    folds = rng.random(shape).argsort(axis=-1) % N_FOLDS
    by_fold = np.take_along_axis(rng.normal(0, fold, (*shape[:2], N_FOLDS)), folds, axis=-1)
    return rng.normal(0, noise, shape) + by_fold + rng.normal(0, seed, (*shape[:2], 1))


def coverage(estimate: np.ndarray, limits: np.ndarray, truth: float) -> tuple[str, bool]:
    """The cell for these intervals, and whether they hold their level."""
    covered = np.mean((limits[:, 0] <= truth) & (truth <= limits[:, 1]))
    narrowest = 2 * np.quantile(np.abs(estimate - truth), 1 - LEVEL)
    width = np.diff(limits).mean() / narrowest
    return f"{100 * covered:.1f} ({width:.1f})", covered >= MIN_COVERAGE


def verdicts(null: Estimate, real: Estimate) -> tuple[str, bool]:
    """The cell for differences whose true mean is zero, and for ones whose mean is not."""
    false, power = (np.mean(each.p < LEVEL) for each in (null, real))
    return f"{100 * false:.1f} / {100 * power:.0f}", false <= MAX_FALSE


def headline(population: Population, shape: tuple[int, int, int]) -> tuple[str, bool]:
    """Balanced accuracy over seconds. A subgroup is such a cohort, with fewer people."""
    everyone = population.run(*population.people((100_000, 1, 1)), 1)
    truth = float(balanced_accuracy(everyone.sum(axis=(0, 1, 2))))
    matrices = population.run(*population.people(shape), shape[1])
    estimate = balanced_accuracy(matrices.sum(axis=2)).mean(axis=1)
    return coverage(estimate, balanced_accuracy_interval(matrices), truth)


def paired(population: Population, shape: tuple[int, int, int]) -> tuple[str, bool]:
    """Two models that suit different people. For the power, one is better by 0.3 logits."""
    logit, seconds = population.people(shape)
    first, second, better = (
        balanced_accuracy(
            population.run(logit + rng.normal(gain, 0.2, logit.shape), seconds, shape[1])
        )
        for gain in (0, 0, 0.3)
    )
    return verdicts(mean_difference(second - first), mean_difference(better - first))


def diagnoses(
    separation: float, share: float, shape: tuple[int, int, int], n_models: int = 1
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Who is a case, and the held-out risks of nearest-mean classifiers in stratified folds.

    These are really fitted, so the risks depend on each other as they do in a cross-validation.
    Each model has three features of its own, and the classes differ in the first.
    """
    n_cohorts, _, n_people = shape
    is_case = np.arange(n_people) < max(round(share * n_people), 2)
    folds = (rng.random(shape) + is_case).argsort(axis=-1).argsort(axis=-1) % N_FOLDS
    trains = folds[..., None, :] != np.arange(N_FOLDS)[:, None]
    risks = []
    for _ in range(n_models):
        features = rng.normal(size=(n_cohorts, 1, n_people, 3))
        features[..., 0] += separation * is_case
        case, control = (
            np.take_along_axis(own @ features / own.sum(-1, keepdims=True), folds[..., None], 2)
            for own in (trains & is_case, trains & ~is_case)
        )
        risks.append(((features - (case + control) / 2) * (case - control)).sum(axis=-1))
    return is_case, risks


def per_person(measure: str, is_case: np.ndarray, risk: np.ndarray) -> tuple[np.ndarray, ...]:
    """The pseudo-values and the limits of the AUC or of the balanced accuracy."""
    if measure == "AUC":
        values = auc_values(is_case, risk)
        return values, auc_interval(values, np.bincount(is_case))
    matrices = np.eye(2)[is_case * 1][..., None] * np.eye(2)[(risk > 0) * 1][..., None, :]
    return balanced_accuracy_values(matrices), balanced_accuracy_interval(matrices)


def labelled(
    measure: str, separation: float, share: float, shape: tuple[int, int, int]
) -> tuple[str, bool]:
    """A label per person. The truth is the mean score of models that train on so many people."""
    is_case, [risk] = diagnoses(separation, share, shape)
    values, limits = per_person(measure, is_case, risk)
    return coverage(values.mean(axis=(1, 2)), limits, values.mean() if separation else 0.5)


def labelled_pair(measure: str, separation: float, shape: tuple[int, int, int]) -> tuple[str, bool]:
    """Two equally good models. For the power, a good one is set against random features."""
    is_case, risks = diagnoses(separation, 0.4, shape, 2)
    risks += diagnoses(0 if separation else 2, 0.4, shape)[1]
    first, second, other = (per_person(measure, is_case, risk)[0] for risk in risks)
    sizes = np.bincount(is_case)
    return verdicts(label_difference(first, second, sizes), label_difference(first, other, sizes))


def fitted(separation: float, shape: tuple[int, int, int]) -> tuple[str, bool]:
    """Two activities that each person does, told apart by a direction that is really fitted."""
    shift = rng.normal(size=(shape[0], 1, shape[2], 3))  # between a person's two activities
    shift[..., 0] += separation
    folds = rng.random(shape).argsort(axis=-1) % N_FOLDS
    trains = folds[..., None, :] != np.arange(N_FOLDS)[:, None]
    direction = np.take_along_axis(trains @ shift, folds[..., None], axis=2)
    found = ndtr((direction * shift).sum(axis=-1) / np.linalg.norm(direction, axis=-1) / 2)
    matrices = np.where(np.eye(2, dtype=bool), found[..., None, None], 1 - found[..., None, None])
    truth = found.mean() if separation else 0.5
    return coverage(found.mean(axis=(1, 2)), balanced_accuracy_interval(matrices), truth)


POPULATIONS = {
    "usual": Population(),
    "near chance": Population(level=-1.2),
    "near the ceiling": Population(level=4, person=1.2),
    "near the ceiling, one in ten fails": Population(level=5, failing=0.1),
    "people lack classes": Population(lacking=0.4, seconds=1),
    "two classes, people differ widely": Population(person=1.5, n_classes=2),
}
# One repeat cannot show that seeds differ this much, so no method could pass with one.
UNSTABLE = {
    "lucky folds and seeds": Population(fold=0.2, seed=0.06),
    "the seed decides": Population(fold=0.2, seed=0.2),
}
POPULATIONS |= UNSTABLE
MEASURES = ("AUC", "Balanced accuracy")
LABELS = {"random labels": (0, 0.5), "fair": (1.5, 0.4), "near 1": (3, 0.4), "few cases": (2, 0.15)}
Case = Callable[[tuple[int, int, int]], tuple[str, bool]]
INTERVALS: dict[str, Case] = {
    **{f"Seconds: {name}": partial(headline, own) for name, own in POPULATIONS.items()},
    "Seconds: fitted to noise": partial(fitted, 0),
    "Seconds: fitted to a weak signal": partial(fitted, 0.5),
    **{
        f"{measure} per person: {name}": partial(labelled, measure, *own)
        for measure in MEASURES
        for name, own in LABELS.items()
    },
}
TESTS: dict[str, Case] = {
    **{f"Seconds: {name}": partial(paired, own) for name, own in POPULATIONS.items()},
    **{
        f"{measure} per person: {name}": partial(labelled_pair, measure, separation)
        for measure in MEASURES
        for name, separation in (("random labels", 0), ("good models", 2))
    },
}

if __name__ == "__main__":
    n_cohorts, held = int(sys.argv[1]) if sys.argv[1:] else 4000, True
    for title, cases in (("Coverage (width)", INTERVALS), ("False verdicts / power", TESTS)):
        rows = []
        for name, case in cases.items():
            cells = [case((n_cohorts, n_repeats, n_people)) for n_people, n_repeats in SIZES]
            rows.append([name, *(text if ok else f"**{text}**" for text, ok in cells)])
            fewest = 2 if name.endswith(tuple(UNSTABLE)) else 1
            held &= all(ok or size[1] < fewest for (_, ok), size in zip(cells, SIZES, strict=True))
        print_table([title, *(f"{people} x {repeats}" for people, repeats in SIZES)], rows)
    sys.exit(not held)
