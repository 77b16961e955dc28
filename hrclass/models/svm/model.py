"""model=svm: the paper's support vector machine."""

import numpy as np

from hrclass.core.config import FitConfig
from hrclass.features.extract import by_feature
from hrclass.models.base import BaseModel, own_settings
from hrclass.models.svm.estimator import SVMClassifier
from hrclass.models.window_model import WindowModel


class _SVMModel(WindowModel):
    score_name = "margin over the other classes"
    releases_gil = True

    def scores(self, values: np.ndarray) -> np.ndarray:
        return self._all_classes(self.estimator.mean_margins(values))


def build(config: FitConfig) -> BaseModel:
    """An unfitted model."""
    estimator = SVMClassifier(
        **own_settings(config),
        standardize=by_feature(config["features"]),
        random_state=config["seed"],
    )
    return _SVMModel(config, estimator=estimator)
