"""Makes a `BaseModel` of any scikit-learn classifier that judges each window by itself."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from hrclass.core.errors import InputError
from hrclass.data.windows import Windows
from hrclass.features.extract import extract
from hrclass.features.inputs import Inputs
from hrclass.models import check_savable
from hrclass.models.base import BaseModel, Batch, Prediction, State, in_all_classes
from hrclass.models.inner_splits import fit_by_subject


@dataclass
class WindowModel(BaseModel):
    """An estimator on the configured features. To be saved, it has get_state and set_state."""

    estimator: Any = None

    def __post_init__(self) -> None:
        self.template = self.estimator

    @property
    def adapts(self) -> bool:
        return bool(self.config["features"]["standardize"] != "feature")

    @property
    def reads_features(self) -> bool:
        return True

    def input_settings(self) -> object:
        return self.config["features"]

    def featurize(self, windows: Windows, *, training: bool) -> Inputs:
        return extract(windows, self.config["features"])

    def fit(self, batch: Batch) -> None:
        rows = batch.labelled
        given = (batch.inputs.values[rows], batch.label[rows], batch.subject[rows])
        with self._blaming_settings():
            self.estimator, notes = fit_by_subject(self.template, *given)
        self.n_classes = batch.n_classes
        self.notes = notes + getattr(self.estimator, "notes_", [])

    def predict(self, batch: Batch) -> Prediction:
        values = batch.inputs.values
        with self._blaming_settings():
            label = np.asarray(self.estimator.predict(values), np.int64)
        if not hasattr(self.estimator, "predict_proba"):
            return Prediction(label)
        return Prediction(label, self._all_classes(self.estimator.predict_proba(values)))

    def scores(self, values: np.ndarray) -> np.ndarray:
        if hasattr(self.estimator, "predict_proba"):
            return self._all_classes(self.estimator.predict_proba(values))
        if hasattr(self.estimator, "decision_function"):
            margin = self.estimator.decision_function(values)
            return self._all_classes(np.c_[-margin, margin] if margin.ndim == 1 else margin)
        return np.eye(self.n_classes)[self.estimator.predict(values)]

    def _all_classes(self, per_known_class: np.ndarray) -> np.ndarray:
        return in_all_classes(
            np.asarray(per_known_class, float), self.estimator.classes_, self.n_classes
        )

    @contextmanager
    def _blaming_settings(self) -> Iterator[None]:
        """scikit-learn checks values only when they are used. A config's are the user's input."""
        try:
            yield
        except (ValueError, TypeError) as error:
            if "_target_" not in self.config["model"]:
                raise
            cause = " ".join(str(error).split())[:500]
            raise InputError(f"model={self.config['model']['name']} failed: {cause}") from error

    def state(self) -> State:
        check_savable(self.config)
        return {"n_classes": np.array(self.n_classes), **self.estimator.get_state()}

    def restore(self, state: State) -> None:
        self.n_classes = int(state["n_classes"])
        self.estimator.set_state({k: v for k, v in state.items() if k != "n_classes"})
        if not 0 <= self.estimator.classes_.min() <= self.estimator.classes_.max() < self.n_classes:
            raise ValueError("a class is out of range")
