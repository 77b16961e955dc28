"""Divides the `explain` budget among the folds, and computes each fold's SHAP values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hrclass.compute.cache import Entry
from hrclass.core.config import Config
from hrclass.data.segments import UNLABELLED
from hrclass.explain.explainers import evaluations_per_row, shap_values
from hrclass.features.families import number_families
from hrclass.features.inputs import Unit
from hrclass.models.base import BaseModel, Batch

MIN_WINDOWS_PER_FOLD = 10
MIN_WINDOWS_PER_PERSON = 4


@dataclass(frozen=True)
class FoldExplainer:
    """Explains some held-out windows, each against its own background of training windows.

    With one shared background, its sampling error would bias all windows' values the same way.
    """

    windows: int
    background: int
    evaluations: int
    seed: int
    per_person: bool = False  # a row is then the mean over several windows of a person

    def __call__(self, model: BaseModel, train: Batch, test: Batch, scored: np.ndarray) -> Entry:
        rng, inputs = np.random.default_rng(self.seed), test.inputs
        families, family = number_families(inputs)
        size = self._windows_per_person(test.subject[scored], family) if self.per_person else 1
        cost = evaluations_per_row(family, 2 * size if self.per_person else self.background)
        count = min(self.windows, max(self.evaluations // cost, 1))
        # Held-out labels only choose which windows are shown; the model is already fitted.
        label = np.where(scored, test.label, UNLABELLED)
        if self.per_person:
            rows, background = _of_people(label, test.subject, train.label, (count, size), rng)
        else:
            rows = np.unique(_across_classes(label, 1, count, rng))
            background = _across_classes(train.label, len(rows), self.background, rng)

        values = np.zeros((len(rows), len(family), test.n_classes))
        base = np.zeros((len(rows), test.n_classes))
        submodels = model.submodels(test)
        for submodel, decides in submodels:
            if (own := decides[rows]).any():
                given = inputs.values[rows[own]], train.inputs.values[background[own]]
                values[own], base[own] = shap_values(submodel, *given, self.seed, family)

        units = inputs.units or [Unit()] * len(family)
        columns = zip(units, inputs.values[rows].T.astype(float), strict=True)
        facts = {
            "names": list(inputs.names),
            "meanings": list(inputs.meanings),
            "units": [unit.symbol for unit in units],
            "families": families,
            "family": family.tolist(),
            "n_samples": inputs.n_samples,
            "score_name": submodels[0][0].score_name,
        }
        decoded = np.column_stack([unit.decode(column) for unit, column in columns])
        means = {
            name: array.reshape(-1, size, *array.shape[1:]).mean(axis=1)
            for name, array in (("values", values), ("base_values", base), ("inputs", decoded))
        }
        rows = rows[::size]
        return facts, means | {
            "subject": test.subject[rows],
            "segment": test.segment[rows],
            "place": rows - np.searchsorted(test.segment, test.segment[rows]),
            "overruled": _overruled(model, train, test)[scored],
        }

    def _windows_per_person(self, subject: np.ndarray, family: np.ndarray) -> int:
        """Fewer than `background`, if the budget then reaches more people."""
        people = np.clip(len(np.unique(subject)), 1, self.windows)
        affordable = self.evaluations // (people * evaluations_per_row(family, 2))
        return int(min(max(affordable, MIN_WINDOWS_PER_PERSON), self.background))


def _of_people(
    label: np.ndarray,
    subject: np.ndarray,
    train_label: np.ndarray,
    shape: tuple[int, int],
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """Sample so many people by so many evenly spaced windows, each with two background windows."""
    count, size = shape
    people = np.sort(rng.permutation(np.unique(subject[label != UNLABELLED]))[:count])
    first, stop = (np.searchsorted(subject, people, side) for side in ("left", "right"))
    places = (np.arange(size) + 0.5) / size
    rows = first[:, None] + (np.outer(stop - first, places)).astype(np.int64)
    background = _across_classes(train_label, len(people), 2 * size, rng)
    return rows.ravel(), rng.permuted(background, axis=1).reshape(-1, 2)


def plan_explainers(config: Config, has_labels: Sequence[bool]) -> list[FoldExplainer | None]:
    """An explainer for each fold, or for an even sample of folds if there are very many."""
    settings = config["explain"]
    candidates = np.flatnonzero(has_labels)
    count = int(np.clip(settings["windows"] // MIN_WINDOWS_PER_FOLD, 1, len(candidates)))
    chosen = candidates[np.linspace(0, len(candidates) - 1, count).round().astype(int)]
    share = (settings["windows"] // count, settings["background"], settings["evaluations"] // count)
    per_person = config["target"] is not None
    return [
        FoldExplainer(*share, config["seed"] + index, per_person) if index in chosen else None
        for index in range(len(has_labels))
    ]


def _across_classes(
    label: np.ndarray, n_samples: int, size: int, rng: np.random.Generator
) -> np.ndarray:
    """Samples of labelled rows, in which every class is as likely as any other.

    The rows are laid out by class, person and time, and cut into `size` parts of equal weight. A
    sample takes one row from each part, so it varies less than one that is drawn freely.
    """
    rows = np.flatnonzero(label != UNLABELLED)
    rows = rows[np.argsort(label[rows], kind="stable")]
    ends = np.cumsum(1 / np.bincount(label[rows])[label[rows]])
    draws = (np.arange(size) + rng.random((n_samples, size))) / size
    return np.asarray(rows[np.searchsorted(ends / ends[-1], draws)])


def _overruled(model: BaseModel, train: Batch, test: Batch) -> np.ndarray:
    """A mask of the rows whose final prediction is not the class with the highest score."""
    final = model.predict(replace(test, label=np.full(len(test), UNLABELLED))).label
    trained = np.isin(np.arange(test.n_classes), train.label)
    highest = np.empty(len(test), int)
    for submodel, decides in model.submodels(test):
        scores = submodel.scores(test.inputs.values[decides])
        highest[decides] = np.where(trained, scores, -np.inf).argmax(axis=1)
    return np.asarray(highest != final)
