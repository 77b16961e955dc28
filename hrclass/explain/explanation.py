"""The SHAP values of all folds, and the summaries that are drawn from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hrclass.compute.cache import Entry
from hrclass.data.windows import Windows
from hrclass.explain.ranking import Ranking


@dataclass(frozen=True)
class Explanation:
    """SHAP values by held-out window, feature and class."""

    values: np.ndarray
    base_values: np.ndarray  # by window and class
    inputs: np.ndarray  # by window and feature, in the features' own units
    subject: np.ndarray
    segment: np.ndarray
    place: np.ndarray  # each window's place among those of its segment
    fold: np.ndarray
    # For every held-out window of these folds, explained or not: whether the final prediction is
    # another class than the one with the highest score.
    overruled: np.ndarray
    classes: tuple[str, ...]
    names: list[str]
    meanings: list[str]
    units: list[str]
    families: list[str]
    family: list[int]  # each feature's index into `families`
    n_samples: int  # the first features are the window's own samples
    score_name: str

    @classmethod
    def gather(cls, entries: Sequence[Entry], classes: tuple[str, ...]) -> Explanation:
        """Join what each fold's explainer returned."""
        arrays = [entry[1] for entry in entries]
        fields = dict(entries[0][0])
        for name in arrays[0]:
            fields[name] = np.concatenate([each[name] for each in arrays])
        return cls(
            **fields,
            fold=np.repeat(np.arange(len(arrays)), [len(each["values"]) for each in arrays]),
            classes=classes,
        )

    def rows_in(self, windows: Windows) -> np.ndarray:
        """Each explained window's index among all windows of the run."""
        return np.asarray(np.searchsorted(windows.segment, self.segment) + self.place)

    @property
    def outputs(self) -> np.ndarray:
        """The scores that are explained, by window and class."""
        return np.asarray(self.base_values + self.values.sum(axis=1))

    @cached_property
    def family_values(self) -> np.ndarray:
        """Shapley values by window, family and class."""
        members = np.equal.outer(range(len(self.families)), self.family)
        return np.asarray(members @ self.values)

    @cached_property
    def ranking(self) -> Ranking:
        """The families' importance. Intervals are over folds, whose windows share a model."""
        cluster = self.fold if self.fold.any() else self.subject
        return Ranking(np.abs(self.family_values).mean(axis=2), cluster)

    @cached_property
    def per_class(self) -> np.ndarray:
        """The mean absolute value, by feature and class."""
        return np.asarray(np.abs(self.values).mean(axis=0))

    @property
    def importance(self) -> np.ndarray:
        """The mean absolute value of each feature."""
        return np.asarray(self.per_class.mean(axis=1))

    @property
    def order(self) -> np.ndarray:
        """The features, most important first."""
        return np.argsort(-self.importance, kind="stable")

    def fold_ranks(self) -> np.ndarray:
        """Each feature's rank in each fold, from 1."""
        folds = pd.DataFrame(np.abs(self.values).mean(axis=2)).groupby(self.fold).mean()
        return np.asarray(folds.rank(axis=1, ascending=False))

    def table(self) -> pd.DataFrame:
        """The content of importance.csv."""
        headers = _class_headers(self.classes, ("feature", "importance", "meaning"))
        family = "family"
        while family in headers:  # programs rely on the class having this column
            family += " (feature)"
        columns = {
            "feature": self.names,
            "importance": self.importance,
            **dict(zip(headers, self.per_class.T, strict=True)),
            "meaning": self.meanings,
            family: [self.families[index] for index in self.family],
        }
        return pd.DataFrame(columns).iloc[self.order].reset_index(drop=True)

    def family_table(self) -> pd.DataFrame:
        """The content of importance_families.csv."""
        ranking, (low, high) = self.ranking, self.ranking.interval
        own = {"family": self.families, "importance": ranking.importance}
        own |= {"ci_low": low, "ci_high": high}
        per_class = np.abs(self.family_values).mean(axis=0).T
        columns = own | dict(zip(_class_headers(self.classes, list(own)), per_class, strict=True))
        return pd.DataFrame(columns).iloc[ranking.order].reset_index(drop=True)

    def subject_table(self, subjects: Sequence[str]) -> pd.DataFrame:
        """The content of shap_subjects.csv, where each explained row is a person."""
        index = [np.array(subjects, object)[self.subject], self.classes]
        own = {"base": self.base_values.ravel(), "score": self.outputs.ravel()}
        headers = _class_headers(self.families, ("subject", "class", *own))
        values = self.family_values.transpose(1, 0, 2).reshape(len(headers), -1)
        rows = pd.MultiIndex.from_product(index, names=["subject", "class"])
        table = pd.DataFrame(own | dict(zip(headers, values, strict=True)), rows)
        return table.reset_index().sort_values("subject", kind="stable", ignore_index=True)


def _class_headers(classes: Sequence[str], own: Sequence[str]) -> list[str]:
    """A column name for each class, which is neither one of our own nor another class's."""
    headers: list[str] = []
    for name in classes:
        header = name
        while header in (*own, *headers) or (header != name and header in classes):
            header += " (class)"
        headers.append(header)
    return headers
