"""Calls a package's model with windows in bpm, and checks what it returns."""

from functools import cached_property
from typing import Any

import numpy as np

from hrclass.core.archive import nest, unnest
from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError
from hrclass.models.base import BaseModel, Batch, State
from hrclass.models.own_class import OwnClass
from hrclass.models.series import SeriesModel
from hrclass.models.user_code import reporting_failure

_TOLERANCE = 1e-3  # of a row's sum of probabilities


def build(config: FitConfig) -> BaseModel:
    """An unfitted model."""
    return _PluginModel(config)


class _PluginModel(SeriesModel):
    @cached_property
    def _own(self) -> OwnClass:
        return OwnClass.of(self.config["model"])

    @property
    def reads_features(self) -> bool:
        return self._own.takes_features

    def fit(self, batch: Batch) -> None:
        rows, labels, subjects = self.training_rows(batch)
        self._classifier = self._own.build(self.shape, self.config["seed"])
        self._call("fit", rows, labels, subjects)

    def probability(self, values: np.ndarray) -> np.ndarray:
        found = np.asarray(self._call("predict_proba", values.copy()), float)
        wanted = (len(values), self.shape.n_classes)
        if found.shape != wanted:
            fault = f"has the shape {found.shape}"
        elif not (found >= 0).all() or not np.allclose(found.sum(axis=1), 1, atol=_TOLERANCE):
            fault = "has a row with a negative value, a NaN, or a sum other than 1"
        else:
            return found
        raise InputError(
            f"What {self._own.kind.__name__}.predict_proba returned {fault}. Expected "
            f"probabilities of shape {wanted}, which is (windows, n_classes)."
        )

    def _call(self, method: str, rows: np.ndarray, *arguments: np.ndarray) -> Any:
        windows, features = map(np.ascontiguousarray, self.shape.split(rows))
        keywords = {"features": features} if self.reads_features else {}
        call = f"{self._own.kind.__name__}.{method}"
        with reporting_failure(f"{call} failed on windows of shape {windows.shape}"):
            return getattr(self._classifier, method)(windows, *arguments, **keywords)

    def state(self) -> State:
        call = f"{self._own.kind.__name__}.get_state"
        with reporting_failure(f"{call} did not give a dict of arrays"):
            own = {name: np.asarray(value) for name, value in self._classifier.get_state().items()}
        for name, array in own.items():
            if array.dtype.kind not in "biuf":
                raise InputError(
                    f"{call} gave {name!r} as {array.dtype}. A model file holds only arrays of "
                    "numbers."
                )
        return super().state() | nest("own", own)

    def restore(self, state: State) -> None:
        super().restore(state)
        self._classifier = self._own.build(self.shape, self.config["seed"])
        with reporting_failure(f"{self._own.kind.__name__}.set_state failed"):
            self._classifier.set_state(unnest("own", state))
