"""The feature sets as a scikit-learn transformer."""

from __future__ import annotations

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from hrclass.core.settings import option
from hrclass.features.extract import compute_features


class WindowFeatures(TransformerMixin, BaseEstimator):
    """Turns windows of 1 Hz heart rate, one a row, into named features.

    `features` is any option of the `features` config group. Nothing is learned or scaled: `fit`
    only notes the window's length.
    """

    def __init__(self, features: str = "statistical_temporal") -> None:
        self.features = features

    def fit(self, X: Any, y: Any = None) -> WindowFeatures:
        """Check the windows and the name of the features."""
        self.sets_ = option("features", self.features)["sets"]
        self.names_ = compute_features(validate_data(self, X)[:0], self.sets_).names
        return self

    def transform(self, X: Any) -> np.ndarray:
        """One row of features per window."""
        check_is_fitted(self)
        return compute_features(validate_data(self, X, reset=False), self.sets_).values

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """The name of each output column."""
        check_is_fitted(self)
        return np.array(self.names_, object)
