"""Ranks the families of features by importance, with confidence intervals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hrclass.evaluation.intervals import Estimate


@dataclass(frozen=True)
class Ranking:
    """The importance of families, from their absolute SHAP values in each window."""

    sizes: np.ndarray  # windows by families
    cluster: np.ndarray  # windows with the same number share a fitted model or a person

    @property
    def importance(self) -> np.ndarray:
        """Each family's mean absolute SHAP value."""
        return np.asarray(self.sizes.mean(axis=0))

    @property
    def order(self) -> np.ndarray:
        """The families, most important first."""
        return np.argsort(-self.importance, kind="stable")

    @property
    def interval(self) -> np.ndarray:
        """The low and the high ends of each importance's interval; NaN from a single cluster."""
        margin = _margin(self.sizes, self.cluster)
        return np.array([np.maximum(self.importance - margin, 0), self.importance + margin])

    @property
    def leaders(self) -> np.ndarray:
        """The first family, and those whose paired difference from it could be zero."""
        gaps = self.sizes[:, self.order[:1]] - self.sizes[:, self.order]
        return np.asarray(self.order[~(gaps.mean(axis=0) > _margin(gaps, self.cluster))])


def over_fits(values: np.ndarray) -> tuple[float, float, float, float]:
    """From a value per repeat and fold: the mean, its interval, and p against a mean of zero.

    The models share most of their training data, which Nadeau and Bengio's corrected t test
    allows for. Those of one repeat also share a seed, so a t test over the repeats must agree.
    """

    if not values.size or values.shape[1] < 2:
        return float(values.mean()) if values.size else np.nan, np.nan, np.nan, np.nan
    (n_repeats, n_folds), mean = values.shape, float(values.mean())
    tests = [(values.var(ddof=1) * (1 / values.size + 1 / (n_folds - 1)), values.size - 1)]
    if n_repeats > 1:
        tests.append((values.mean(axis=1).var(ddof=1) / n_repeats, n_repeats - 1))
    variance, freedom = np.array(tests).T
    both = Estimate(np.array(mean), np.sqrt(variance), freedom, values.size)
    margin = float(both.margin().max())
    return mean, mean - margin, mean + margin, float(both.p.max())


def rank_correlations(importances: Sequence[np.ndarray]) -> np.ndarray:
    """Spearman's correlation of each pair of rankings."""
    matrix = pd.DataFrame(importances).T.corr("spearman").to_numpy()
    return np.asarray(matrix[np.triu_indices_from(matrix, 1)])


def _margin(values: np.ndarray, cluster: np.ndarray) -> np.ndarray:
    """Half the width of Student's interval for each column's mean, counting clusters, not rows."""

    members = cluster == np.unique(cluster)[:, None]
    count = len(members)
    if count < 2:
        return np.full(values.shape[1], np.nan)
    residuals = members @ (values - values.mean(axis=0)) / len(values)
    error = np.sqrt(np.square(residuals).sum(axis=0) * count / (count - 1))
    return Estimate(values.mean(axis=0), error, np.array(count - 1), count).margin()
