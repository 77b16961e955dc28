"""Gives any model the covariates and channels, as further columns after its own inputs."""

from dataclasses import asdict, dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from hrclass.core.archive import nest, unnest
from hrclass.data.windows import Windows
from hrclass.features.encoding import Encoder
from hrclass.features.inputs import Inputs, join_inputs
from hrclass.features.side import side_columns
from hrclass.models.base import Batch, Prediction, State, Wrapper


@dataclass
class WithSideInputs(Wrapper):
    """Encodes covariates and channels for the `inner` model. SHAP explains the raw columns."""

    encoder: Encoder = field(init=False, repr=False)
    sample_fill: np.ndarray = field(init=False, repr=False)  # for each column of a series

    def __post_init__(self) -> None:
        vars(self).update(score_name=self.inner.score_name, releases_gil=self.inner.releases_gil)

    def featurize(self, windows: Windows, *, training: bool) -> Inputs:
        own = self.inner.featurize(windows, training=training)
        # A model that reads the channels as series needs no features of them.
        channels = own.n_series <= len(windows.segments.channels)
        if not len(windows) or not (channels or self.config["covariates"]):
            return own
        side = side_columns(windows, channels=channels, per_person=self.inner.per_person)
        side = replace(side, values=side.values.astype(own.values.dtype))
        return replace(join_inputs([own, side]), n_side=len(side.names))

    def fit(self, batch: Batch) -> None:
        self._fit_encoder(batch)
        self.inner.for_saving = self.for_saving
        self.inner.fit(self._encoded(batch))
        self.notes, self.history = self.inner.notes, self.inner.history

    def fine_tune(self, batch: Batch, start: Self, start_class: np.ndarray) -> None:
        self.encoder, self.sample_fill = start.encoder, start.sample_fill
        self.inner.for_saving = self.for_saving
        self.inner.fine_tune(self._encoded(batch), start.inner, start_class)
        self.notes, self.history = self.inner.notes, self.inner.history

    def predict(self, batch: Batch) -> Prediction:
        return self.inner.predict(self._encoded(batch))

    def scores(self, values: np.ndarray) -> np.ndarray:
        return self.inner.scores(self.encoder.values(self._filled(values)))

    def state(self) -> State:
        own = asdict(self.encoder) | {"sample_fill": self.sample_fill}
        return nest("side", own) | nest("inner", self.inner.state())

    def restore(self, state: State) -> None:
        own = unnest("side", state)
        self.sample_fill = own.pop("sample_fill")
        self.encoder = Encoder(**own)
        self.inner.n_side = len(self.encoder.source)
        self.inner.restore(unnest("inner", state))

    def _fit_encoder(self, batch: Batch) -> None:
        inputs = replace(batch.inputs, extras={}).take(batch.labelled)
        self.encoder = Encoder.fit(inputs)
        samples = pd.DataFrame(inputs.values[:, : inputs.n_series * inputs.n_samples])
        self.sample_fill = samples.mean().fillna(0).to_numpy()

    def _filled(self, values: np.ndarray) -> np.ndarray:
        """The rows, with the training mean in each gap of a channel's series."""
        samples, rest = np.hsplit(values, [len(self.sample_fill)])
        gaps = np.isnan(samples)
        return (
            np.hstack([np.where(gaps, self.sample_fill, samples), rest]) if gaps.any() else values
        )

    def _encoded(self, batch: Batch) -> Batch:
        inputs = replace(batch.inputs, values=self._filled(batch.inputs.values))
        return replace(batch, inputs=self.encoder.inputs(inputs))
