"""Makes a `BaseModel` of any scikit-learn classifier that judges each window by itself."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from hrclass.core.errors import InputError
from hrclass.data.windows import Windows
from hrclass.features.extract import by_person, extract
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
        return by_person(self.config["features"])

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
        with self._as_input_error():
            self.estimator, notes = fit_by_subject(self.template, *given)
        self.n_classes = batch.n_classes
        self.notes = notes + getattr(self.estimator, "notes_", [])

    def predict(self, batch: Batch) -> Prediction:
        values = batch.inputs.values
        with self._as_input_error():
            label = np.asarray(self.estimator.predict(values), np.int64)
        return Prediction(label, self._probability(values))

    def _probability(self, values: np.ndarray) -> np.ndarray | None:
        try:
            return self._all_classes(self.estimator.predict_proba(values))
        except AttributeError as error:  # tslearn's SVM has the method even when it cannot work
            if "predict_proba" not in str(error):
                raise
            return None

    def scores(self, values: np.ndarray) -> np.ndarray:
        if (probability := self._probability(values)) is not None:
            return probability
        if hasattr(self.estimator, "decision_function"):
            margin = self.estimator.decision_function(values)
            return self._all_classes(np.c_[-margin, margin] if margin.ndim == 1 else margin)
        return np.eye(self.n_classes)[self.estimator.predict(values)]

    def _all_classes(self, per_known_class: np.ndarray) -> np.ndarray:
        return in_all_classes(
            np.asarray(per_known_class, float), self.estimator.classes_, self.n_classes
        )

    @contextmanager
    def _as_input_error(self) -> Iterator[None]:
        """scikit-learn checks parameters only in use, so a wrong value in a config fails here."""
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
