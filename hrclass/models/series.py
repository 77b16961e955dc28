"""The base of the models that read each window as a time series, with or without features."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hrclass.core.config import FeaturesConfig
from hrclass.data.windows import Windows
from hrclass.features.extract import by_person, extract
from hrclass.features.inputs import Inputs, join_inputs
from hrclass.features.side import with_channel_samples
from hrclass.models.base import BaseModel, Batch, Prediction, State, in_all_classes


@dataclass(frozen=True)
class Shape:
    """The sizes of a model's input and output. A row has each channel's samples, then features."""

    n_channels: int
    n_times: int
    n_features: int
    n_classes: int

    @property
    def n_samples(self) -> int:
        """The number of columns that hold samples."""
        return self.n_channels * self.n_times

    def split(self, rows: Any) -> tuple[Any, Any]:
        """The windows (batch, channels, time) and the features of an array or a tensor of rows."""
        windows = rows[:, : self.n_samples].reshape(len(rows), self.n_channels, self.n_times)
        return windows, rows[:, self.n_samples :]


def sample_settings(standardize: Any) -> FeaturesConfig:
    """The window's own samples as a feature set, with this value of features.standardize."""
    return {"name": "raw", "sets": ["raw"], "standardize": standardize}


def series_inputs(windows: Windows, settings: list[FeaturesConfig]) -> Inputs:
    """The samples, which the first of the settings describes, the channels', and any features."""
    samples, *features = (extract(windows, each) for each in settings)
    return join_inputs([with_channel_samples(samples, windows), *features])


@dataclass
class SeriesModel(BaseModel):
    """Its inputs are the window's samples and, if it `reads_features`, the configured features."""

    classes: np.ndarray = field(init=False, repr=False)  # the indices of those it was trained on
    n_classes: int = field(init=False, repr=False)  # trained on or not
    shape: Shape = field(init=False, repr=False)

    def input_settings(self) -> list[FeaturesConfig]:
        samples = sample_settings(self.sample_scaling)
        return [samples, self.config["features"]] if self.reads_features else [samples]

    @property
    def sample_scaling(self) -> str:
        """How the samples are standardised, as a value of features.standardize."""
        return "none"

    @property
    def adapts(self) -> bool:
        return any(map(by_person, self.input_settings()))

    def featurize(self, windows: Windows, *, training: bool) -> Inputs:
        return series_inputs(windows, self.input_settings())

    def training_rows(self, batch: Batch) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Note the classes and sizes; give the labelled rows, their labels from 0, and subjects."""
        inputs, rows, n_times = batch.inputs, batch.labelled, self.config["window"]["size"]
        self.classes, labels = np.unique(batch.label[rows], return_inverse=True)
        self.n_classes = batch.n_classes
        n_features = inputs.values.shape[1] - inputs.n_series * n_times
        self.shape = Shape(inputs.n_series, n_times, n_features, len(self.classes))
        return inputs.values[rows], labels, batch.subject[rows]

    @abstractmethod
    def probability(self, values: np.ndarray) -> np.ndarray:
        """A column for each class that it was trained on."""

    def predict(self, batch: Batch) -> Prediction:
        probability = self.probability(batch.inputs.values)
        label = self.classes[probability.argmax(axis=1)].astype(np.int64)
        return Prediction(label, in_all_classes(probability, self.classes, self.n_classes))

    def scores(self, values: np.ndarray) -> np.ndarray:
        return in_all_classes(self.probability(values), self.classes, self.n_classes)

    def state(self) -> State:
        sizes = np.array([self.shape.n_channels, self.shape.n_features])
        return {"n_classes": np.array(self.n_classes), "classes": self.classes, "sizes": sizes}

    def restore(self, state: State) -> None:
        self.classes, self.n_classes = state["classes"], int(state["n_classes"])
        if not 0 <= self.classes.min() <= self.classes.max() < self.n_classes:
            raise ValueError("a class is out of range")
        n_channels, n_features = map(int, state["sizes"])
        self.shape = Shape(n_channels, self.config["window"]["size"], n_features, len(self.classes))
