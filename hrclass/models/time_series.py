"""Gives the classifiers of tslearn and aeon each window as a series, in three dimensions."""

from typing import Any

import numpy as np
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer

from hrclass.core.config import FeaturesConfig, FitConfig
from hrclass.core.errors import InputError
from hrclass.data.windows import Windows
from hrclass.features.extract import by_person
from hrclass.features.inputs import Inputs
from hrclass.models.base import Batch
from hrclass.models.series import sample_settings, series_inputs
from hrclass.models.window_model import WindowModel

# The order in which each library wants the axes (window, channel, time).
_AXES = {"aeon": (0, 1, 2), "tslearn": (0, 2, 1)}


def time_series_model(config: FitConfig, estimator: Any) -> WindowModel | None:
    """A model around the estimator if its first step comes from such a library, or else None."""
    if (axes := _axes(estimator)) is None:
        return None
    shape = FunctionTransformer(
        _series, kw_args={"n_times": config["window"]["size"], "axes": axes}
    )
    return _TimeSeriesModel(config, estimator=make_pipeline(shape, estimator))


def _axes(estimator: Any) -> tuple[int, ...] | None:
    for base in type(estimator).__mro__:
        if axes := _AXES.get(base.__module__.partition(".")[0]):
            return axes
    if isinstance(estimator, Pipeline):
        return _axes(estimator.steps[0][1])
    inner = getattr(estimator, "estimator", None)  # as in a search
    return None if inner is None else _axes(inner)


def _series(rows: np.ndarray, n_times: int, axes: tuple[int, ...]) -> np.ndarray:
    return np.ascontiguousarray(rows.reshape(len(rows), -1, n_times).transpose(axes))


class _TimeSeriesModel(WindowModel):
    """Of the `features` settings, only the z-scoring of each person's heart rate applies."""

    @property
    def reads_features(self) -> bool:
        return self.config["features"]["sets"] == ["raw"] or self.adapts

    def input_settings(self) -> list[FeaturesConfig]:
        return [sample_settings("data" if by_person(self.config["features"]) else "none")]

    def featurize(self, windows: Windows, *, training: bool) -> Inputs:
        return series_inputs(windows, self.input_settings())

    def fit(self, batch: Batch) -> None:
        if batch.inputs.n_side:
            raise InputError(
                f"model={self.config['model']['name']} takes time series alone, and no covariates."
            )
        super().fit(batch)
