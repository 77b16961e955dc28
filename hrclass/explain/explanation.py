"""The SHAP values of all folds, and the summaries that are drawn from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hrclass.compute.cache import Entry


@dataclass(frozen=True)
class Explanation:
    """SHAP values by held-out window, feature and class."""

    values: np.ndarray
    inputs: np.ndarray
    subject: np.ndarray
    fold: np.ndarray
    classes: tuple[str, ...]
    names: list[str]
    meanings: list[str]
    n_samples: int  # the first features are the window's own samples
    score_name: str
    explainer: str

    @classmethod
    def gather(cls, entries: Sequence[Entry], classes: tuple[str, ...]) -> Explanation:
        """Join what each fold's explainer returned."""
        arrays = [entry[1] for entry in entries]
        return cls(
            values=np.concatenate([each["values"] for each in arrays]),
            inputs=np.concatenate([each["inputs"] for each in arrays]),
            subject=np.concatenate([each["subject"] for each in arrays]),
            fold=np.repeat(np.arange(len(arrays)), [len(each["values"]) for each in arrays]),
            classes=classes,
            **entries[0][0],
        )

    @property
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

    def joint_importance(self, columns: slice) -> np.ndarray:
        """Per class, the mean absolute sum of these features: what they decide together."""
        return np.asarray(np.abs(self.values[:, columns].sum(axis=1)).mean(axis=0))

    def table(self) -> pd.DataFrame:
        """The content of importance.csv."""
        own = ("feature", "importance", "meaning")
        headers = [f"{name} (class)" if name in own else name for name in self.classes]
        columns = {
            "feature": self.names,
            "importance": self.importance,
            **dict(zip(headers, self.per_class.T, strict=True)),
            "meaning": self.meanings,
        }
        return pd.DataFrame(columns).iloc[self.order].reset_index(drop=True)
