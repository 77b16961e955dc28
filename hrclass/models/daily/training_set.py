"""The rows that model=daily learns from, and the nuisance covariates that it must not use."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hrclass.data.segments import UNLABELLED
from hrclass.models.daily.augmentation import augmented
from hrclass.models.daily.baseline import on_other_days
from hrclass.models.daily.features import feature_matrix
from hrclass.models.daily.sampling import equalized
from hrclass.models.daily.series import FUTURE, PAST, Person
from hrclass.models.daily.settings import Settings

MAX_VARIANTS = 12
MAX_FEATURIZED = 3_000_000  # windows; with more data, each person gets fewer variants
MAX_ROWS = 300_000
FULL_WEIGHT_S = 14 * 86_400  # labelled time beyond this gives a person no more weight
LEAST_WEIGHT_S = 3 * 3600  # a person with less weighs as if they had this much
_PERSISTENCE_S = 45 * 60


@dataclass(frozen=True)
class TrainingSet:
    """Labelled windows of every person and of their variants."""

    values: np.ndarray
    nuisance: np.ndarray
    label: np.ndarray
    weight: np.ndarray  # sums to one
    n_classes: int


def person_weight(person: Person) -> float:
    """The weight of each of the person's labelled windows."""
    labelled_s = (person.label != UNLABELLED).sum() * person.series.stride_s
    return float(np.clip(labelled_s, LEAST_WEIGHT_S, FULL_WEIGHT_S) / labelled_s)


def training_set(
    people: Sequence[Person], settings: Settings, interval_s: float, rng: np.random.Generator
) -> TrainingSet:
    """Draw from each person as recorded, and from variants. All are thinned to any `interval_s`."""
    windows = sum(len(person.label) for person in people)
    variants = (
        int(np.clip(MAX_FEATURIZED // windows, 2, MAX_VARIANTS)) if settings["augment"] else 1
    )
    total = sum(person_weight(each) * (each.label != UNLABELLED).sum() for each in people)
    drawn = min(MAX_ROWS / variants / total, 1)
    parts = []
    for person in map(Person.fresh, people):
        weight = person_weight(person)
        for turn in range(variants):
            variant = augmented(person, turn, rng) if turn else person
            variant = equalized(variant, interval_s, rng) if interval_s else variant
            labelled = np.flatnonzero(variant.label != UNLABELLED)
            if len(labelled):
                count = int(np.ceil(min(drawn * weight, 1) * len(labelled)))
                rows = np.sort(rng.choice(labelled, count, replace=False))
                values = feature_matrix(variant, settings, rows)
                weights = np.full(count, weight * len(labelled) / count)
                parts.append((values, nuisance(variant)[rows], variant.label[rows], weights))
    values, covariates, label, weights = (np.concatenate(part) for part in zip(*parts, strict=True))
    n_classes = 1 + max(int(person.label.max()) for person in people)
    return TrainingSet(values, covariates, label, weights / weights.sum(), n_classes)


def nuisance(person: Person) -> np.ndarray:
    """How densely the time around each window was sampled, and how much of it is missing."""
    series, columns = person.series, []
    density = np.log1p(person.samples.sum(axis=1) * 60 / series.stride_s)
    for side in (PAST, FUTURE):
        columns += [series.mean(density, minutes, side) for minutes in (1, 5, 20, 60)]
        columns += [series.coverage(minutes, side) for minutes in (3, 15, 60)]
    columns.append(np.log1p(on_other_days(series, np.ones(len(series)))))
    return np.array(columns, np.float32).T


def persistence(
    features_at: Callable[[np.ndarray], np.ndarray], n_windows: int, stride_s: int
) -> np.ndarray:
    """Each feature's correlation with itself three quarters of an hour later, from 0 to 1."""
    lag = max(_PERSISTENCE_S // stride_s, 1)
    if n_windows <= 2 * lag:
        return np.zeros(features_at(np.arange(0)).shape[1])
    now = np.arange(0, n_windows - lag, n_windows // MAX_ROWS * 10 + 3)
    early, late = np.split(features_at(np.r_[now, now + lag]).astype(float), 2)
    variance = (early.var(axis=0) + late.var(axis=0)) / 2
    return np.asarray(1 - (late - early).var(axis=0) / (2 * variance + 1e-12)).clip(0, 1)
