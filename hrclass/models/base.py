"""The interface of every model: `Batch` in, `Prediction` out, and the methods of `BaseModel`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError, unknown
from hrclass.data.segments import UNLABELLED, Segments
from hrclass.data.windows import Windows
from hrclass.features.inputs import Inputs
from hrclass.models.shift import TrainingFacts, never_at_rest, other_device, other_range

State = dict[str, np.ndarray]


@dataclass(frozen=True)
class Batch:
    """All windows of some people, in time order. It holds no time and no recording name."""

    inputs: Inputs
    label: np.ndarray  # a class index, or UNLABELLED; always UNLABELLED when predicting
    subject: np.ndarray
    segment: np.ndarray  # neighbouring rows with the same number are one stride apart
    n_classes: int

    def __len__(self) -> int:
        return len(self.label)

    @property
    def labelled(self) -> np.ndarray:
        """A mask of the rows that may be trained on."""
        return self.label != UNLABELLED

    @property
    def nbytes(self) -> int:
        """The memory that the inputs take."""
        return sum(array.nbytes for array in (self.inputs.values, *self.inputs.extras.values()))

    def take(self, rows: np.ndarray | slice) -> Batch:
        """Only these rows."""
        parts = (self.label[rows], self.subject[rows], self.segment[rows])
        return Batch(self.inputs.take(rows), *parts, self.n_classes)


@dataclass(frozen=True)
class Prediction:
    """A class for every window, and probabilities if the model gives them."""

    label: np.ndarray
    probability: np.ndarray | None = None  # windows by all classes


@dataclass
class BaseModel(ABC):
    """A classifier of windows. Classes that were not trained on are never predicted."""

    config: FitConfig
    notes: list[str] = field(default_factory=list)  # what the user should know about the fit
    # Whether it will be kept. `fit` must then prepare for any value of `prediction_settings`.
    for_saving: bool = field(default=False, kw_only=True)
    # The training curves of a network: epoch, training_loss, validation_loss and perhaps more.
    history: pd.DataFrame | None = field(default=None, kw_only=True, repr=False)
    # How many columns of covariates and channels the state that is to be restored was fitted with.
    n_side: int = field(default=0, kw_only=True, repr=False)
    per_person: ClassVar[bool] = False  # whether its inputs describe a whole recording
    score_name: ClassVar[str] = "probability"  # the unit of `scores`, as reports name it
    releases_gil: ClassVar[bool] = False  # whether fits can share a process as threads

    @property
    @abstractmethod
    def adapts(self) -> bool:
        """Whether it uses a person's own unlabelled heart rate to adapt to them."""

    @property
    def reads_features(self) -> bool:
        """Whether the `features` settings apply to it."""
        return False

    @property
    def prediction_settings(self) -> tuple[str, ...]:
        """The `model` settings that can be changed after training."""
        return ()

    @property
    def subject_settings(self) -> tuple[str, ...]:
        """The prediction settings that describe particular people. They are not saved."""
        return ()

    def check_subjects(self, subjects: Sequence[str]) -> None:
        """Refuse a setting for someone who is not in the data, which is most likely misspelt."""
        for key in self.subject_settings:
            if isinstance(by_subject := own_settings(self.config)[key], Mapping):
                for name in map(str, by_subject):
                    if name not in subjects:
                        raise unknown(f"subject in model.{key}", name, subjects)

    def automatic_settings(self, segments: Segments) -> dict[str, Any]:
        """Values for its `auto` settings, from the data's signal. They are stored with it."""
        return {}

    def input_warnings(self, profile: pd.DataFrame, facts: TrainingFacts) -> list[str]:
        """Warnings for people in this `input_profile` who differ from the training data."""
        found = other_device(profile, facts, self.config["window"]["resolution"])
        found += other_range(profile, facts)
        return found + never_at_rest(profile) if self.adapts else found

    @abstractmethod
    def featurize(self, windows: Windows, *, training: bool) -> Inputs:
        """Inputs for every window. A person's rows depend on that person's signal alone.

        They may not depend on times or recordings' names, which no cache key covers. Nothing is
        fitted here. `training` asks for the extras that only `fit` needs.
        """

    @abstractmethod
    def fit(self, batch: Batch) -> None:
        """Learn from the labelled rows, seeded by config["seed"]."""

    def fine_tune(self, batch: Batch, start: Self, start_class: np.ndarray) -> None:
        """As `fit`, but from the weights of `start`, which has the same inputs and stays unchanged.

        `start_class` has each class's index among the start's classes, or -1 for a new class.
        """
        raise InputError(f"model={self.config['model']['name']} cannot be fine-tuned.")

    @abstractmethod
    def predict(self, batch: Batch) -> Prediction:
        """Classify every row."""

    @abstractmethod
    def scores(self, values: np.ndarray) -> np.ndarray:
        """The output that SHAP explains: a column per class, each row from that row alone."""

    @abstractmethod
    def state(self) -> State:
        """All that was fitted, as plain numeric arrays."""

    @abstractmethod
    def restore(self, state: State) -> None:
        """Load the fitted parameters that `state` returned."""

    def predict_in_chunks(self, windows: Windows) -> Prediction | None:
        """Featurize and predict in little memory. Returns None if the model cannot."""
        return None

    def input_settings(self) -> object:
        """The settings, besides the window's, that `featurize` depends on."""
        return self.config["features"], self.config["model"], self.config["seed"]

    def submodels(self, batch: Batch) -> list[tuple[BaseModel, np.ndarray]]:
        """The models whose `scores` decide this batch, each with a mask of its rows."""
        return [(self, np.ones(len(batch), bool))]


@dataclass
class Wrapper(BaseModel):
    """A model that is built around another, and has that model's needs and settings."""

    inner: BaseModel = field(kw_only=True)

    @property
    def adapts(self) -> bool:
        return self.inner.adapts

    @property
    def reads_features(self) -> bool:
        return self.inner.reads_features

    @property
    def prediction_settings(self) -> tuple[str, ...]:
        return self.inner.prediction_settings

    @property
    def subject_settings(self) -> tuple[str, ...]:
        return self.inner.subject_settings

    def automatic_settings(self, segments: Segments) -> dict[str, Any]:
        return self.inner.automatic_settings(segments)

    def input_warnings(self, profile: pd.DataFrame, facts: TrainingFacts) -> list[str]:
        return self.inner.input_warnings(profile, facts)

    def input_settings(self) -> object:
        return self.inner.input_settings()


def in_all_classes(values: np.ndarray, trained: np.ndarray, n_classes: int) -> np.ndarray:
    """Add a column of zeros for each class that is not among the `trained` (indices or a mask)."""
    if values.shape[1] == n_classes:
        return values
    full = np.zeros((len(values), n_classes))
    full[:, trained] = values
    return full


def own_settings(config: FitConfig) -> dict[str, Any]:
    """The `model` settings without `name` and `family`."""
    return {key: value for key, value in config["model"].items() if key not in ("name", "family")}
