"""The rows that model=daily learns from, and the nuisance covariates that it must not use."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hrclass.data.segments import UNLABELLED
from hrclass.models.daily.augmentation import augmented
from hrclass.models.daily.baseline import on_other_days
from hrclass.models.daily.decision import lasting_class
from hrclass.models.daily.features import feature_matrix
from hrclass.models.daily.sampling import equalized
from hrclass.models.daily.series import DAY_S, FUTURE, PAST, Person, possible_classes
from hrclass.models.daily.settings import Settings

MAX_COPIED = 450_000  # windows; with more data, each person gets fewer copies
MAX_ROWS = 400_000
COPY_DAYS = (1, 8)  # the range of a copy's length
FULL_WEIGHT_S = 10 * DAY_S  # labelled time beyond this gives a person no more weight
LEAST_WEIGHT_S = 3 * 3600  # a person with less weighs as if they had this much
_PERSISTENCE_S = 45 * 60


@dataclass(frozen=True)
class TrainingSet:
    """Labelled windows of every person and of their copies."""

    values: np.ndarray
    nuisance: np.ndarray
    possible: np.ndarray  # a mask of each row's class, or of several if its label is partial
    weight: np.ndarray  # sums to one
    person: np.ndarray  # each row's index among the people
    persistence: np.ndarray  # of each feature, over three quarters of an hour


def person_weight(person: Person) -> float:
    """The person's labelled time, within limits. Minutes between sparse samples do not count."""
    labelled, stride_s = person.label != UNLABELLED, person.series.stride_s
    labelled_s = np.minimum(60.0 * person.samples[labelled].sum(axis=1), stride_s).sum()
    return float(np.clip(labelled_s, LEAST_WEIGHT_S, FULL_WEIGHT_S))


def training_set(
    people: Sequence[Person],
    settings: Settings,
    interval_s: float,
    bouts: np.ndarray,
    rng: np.random.Generator,
) -> TrainingSet:
    """Draw from each person as recorded, and from copies. All are thinned to any `interval_s`."""
    longest = COPY_DAYS[1] * DAY_S // people[0].series.stride_s
    windows = sum(min(len(person.label), longest) for person in people)
    copies = max(int(settings["copies"] * min(MAX_COPIED / windows, 1)), 1) * settings["augment"]
    rows_per_weight = MAX_ROWS / (copies + 1) / sum(map(person_weight, people))
    # The rows are written in place, since joining them would hold them twice.
    n_columns = feature_matrix(people[0].take(np.arange(1)), settings).shape[1]
    values = np.empty((MAX_ROWS + len(people) * (copies + 1), n_columns), np.float32)
    parts, pairs, filled = [], [], 0
    for index, person in enumerate(map(Person.fresh, people)):
        count = min(int(rows_per_weight * person_weight(person)) + 1, len(person.label))
        now = rng.integers(len(person.label), size=count)
        later = now + max(_PERSISTENCE_S // person.series.stride_s, 1)
        later = np.where(later < len(person.label), later, rng.permutation(now))
        pairs.append(np.split(feature_matrix(person, settings, np.r_[now, later]), 2))
        for turn in range(copies + 1):
            days = _some_days(person, rng) if turn else person
            copy = augmented(days, turn, lasting_class(bouts), rng) if turn else person
            copy = equalized(copy, interval_s, rng) if interval_s else copy
            labelled = np.flatnonzero(copy.label != UNLABELLED)
            if len(labelled):
                # The root keeps copies that are worn for few hours from weighing next to nothing.
                worn = len(labelled) / (days.label != UNLABELLED).sum()
                weight = person_weight(person) * np.sqrt(worn)
                count = min(int(np.ceil(rows_per_weight * weight)), len(labelled))
                rows = np.sort(rng.choice(labelled, count, replace=False))
                values[filled : filled + count] = feature_matrix(copy, settings, rows)
                filled += count
                weights = np.full(count, weight / count)
                covariates, owner = nuisance(copy)[rows], np.full(count, index)
                parts.append((covariates, copy.label[rows], weights, owner))
    covariates, label, weights, owner = map(np.concatenate, zip(*parts, strict=True))
    values, possible = values[:filled], possible_classes(label, len(bouts))
    persistence = _persistence(*np.concatenate(pairs, axis=1))
    return TrainingSet(values, covariates, possible, weights / weights.sum(), owner, persistence)


def _some_days(person: Person, rng: np.random.Generator) -> Person:
    """Successive windows around a labelled one."""
    length = int(rng.uniform(*COPY_DAYS) * DAY_S / person.series.stride_s) + 1
    middle = rng.choice(np.flatnonzero(person.label != UNLABELLED))
    first = max(min(middle - length // 2, len(person.label) - length), 0)
    return person.take(np.arange(first, min(first + length, len(person.label))))


def nuisance(person: Person) -> np.ndarray:
    """How densely the time around each window was sampled, and how much of it is missing."""
    series, columns = person.series, []
    density = np.log1p(person.samples.sum(axis=1) * 60 / series.stride_s)
    for side in (PAST, FUTURE):
        columns += [series.mean(density, minutes, side) for minutes in (1, 5, 20, 60)]
        columns += [series.coverage(minutes, side) for minutes in (3, 15, 60)]
    columns.append(np.log1p(on_other_days(series, np.ones(len(series)))))
    return np.array(columns, np.float32).T


def _persistence(early: np.ndarray, late: np.ndarray) -> np.ndarray:
    """Each feature's correlation with its later value, from 0 to 1."""
    variance = (early.var(axis=0, dtype=float) + late.var(axis=0, dtype=float)) / 2
    return np.asarray(1 - (late - early).var(axis=0) / (2 * variance + 1e-12)).clip(0, 1)
