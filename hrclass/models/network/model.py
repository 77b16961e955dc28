"""model=network, and the base of the paper's networks. torch is imported only to fit or load."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Self, cast

import numpy as np
from scipy.special import softmax

from hrclass.core.archive import nest, unnest
from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError
from hrclass.models.base import BaseModel, Batch, State, in_all_classes
from hrclass.models.network.settings import TrainerSettings
from hrclass.models.own_class import OwnClass
from hrclass.models.series import SeriesModel, Shape

if TYPE_CHECKING:
    from hrclass.models.network.base import Network


def build(config: FitConfig) -> BaseModel:
    """An unfitted model."""
    return NetworkModel(config)


class NetworkModel(SeriesModel):
    """A user's torch module. A subclass may give the trainer another network."""

    score_name = "logit"
    network: Network

    def new_network(self, shape: Shape) -> Network:
        """A network with random weights."""
        from hrclass.models.network.base import UserNetwork

        return UserNetwork(OwnClass.of(self.config["model"]), shape, self.config["seed"])

    def empty_network(self) -> Network:
        """A network to load weights into."""
        import torch

        with torch.random.fork_rng([]):
            return self.new_network(self.shape)

    @property
    def reads_features(self) -> bool:
        return OwnClass.of(self.config["model"]).takes_features

    @property
    def sample_scaling(self) -> str:
        return cast(TrainerSettings, self.config["model"])["standardize"]

    def fit(self, batch: Batch) -> None:
        self._fit(batch, lambda: self.new_network(self.shape))

    def fine_tune(self, batch: Batch, start: Self, start_class: np.ndarray) -> None:
        """Train all layers further. The output layer keeps the weights of the shared classes."""
        from hrclass.models.network.base import pretrained_network

        def build() -> Network:
            shared = np.nonzero(start_class[self.classes, None] == start.classes)
            return pretrained_network(self.new_network, self.shape, start.network, *shared)

        self._fit(batch, build, start.network)

    def _fit(
        self, batch: Batch, build: Callable[[], Network], start: Network | None = None
    ) -> None:
        from hrclass.models.network.training import column_scaling, fit_network

        rows, labels, subjects = self.training_rows(batch)
        samples = self.sample_scaling != "none"
        features = self.config["features"]["standardize"] != "none"
        scaling = column_scaling(rows, self.shape, samples=samples, features=features)
        if start is not None:
            if len(start.mean) != rows.shape[1]:
                raise InputError("The starting model has other channels or covariates than these.")
            scaling = start.mean.numpy(), start.scale.numpy()
        fit = fit_network(
            build,
            rows,
            labels,
            subjects,
            scaling=scaling,
            settings=cast(TrainerSettings, self.config["model"]),
            seed=self.config["seed"],
            pretrained=start is not None,
        )
        self.network, self.history, self.notes = fit.network, fit.history, fit.notes

    def probability(self, values: np.ndarray) -> np.ndarray:
        return np.asarray(softmax(self.network.predict_logits(values), axis=1))

    def scores(self, values: np.ndarray) -> np.ndarray:
        return in_all_classes(self.network.predict_logits(values), self.classes, self.n_classes)

    def state(self) -> State:
        return super().state() | nest("network", self.network.arrays())

    def restore(self, state: State) -> None:
        super().restore(state)
        if len(state["network/mean"]) != self.shape.n_samples + self.shape.n_features:
            raise ValueError("the sizes do not match the weights")
        self.network = self.empty_network()
        self.network.load_arrays(unnest("network", state))
