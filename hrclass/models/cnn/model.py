"""model=cnn, cnn_late, cnn_early and cnn_late_dense: the paper's networks."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

import numpy as np

from hrclass.core.config import FitConfig
from hrclass.models.base import BaseModel, State
from hrclass.models.cnn.settings import Settings
from hrclass.models.network.model import NetworkModel
from hrclass.models.series import Shape

if TYPE_CHECKING:
    from hrclass.models.network.base import Network


def build(config: FitConfig) -> BaseModel:
    """An unfitted model."""
    return _PaperModel(config)


class _PaperModel(NetworkModel):
    @property
    def reads_features(self) -> bool:
        return cast(Settings, self.config["model"])["fusion"] != "none"

    def new_network(self, shape: Shape) -> Network:
        from hrclass.models.cnn.network import PaperNetwork

        settings = cast(Settings, self.config["model"]).copy()
        if shape.n_features and not self.reads_features:  # these are covariates
            settings["fusion"] = "late"
        return PaperNetwork(shape, settings)

    def empty_network(self) -> Network:
        import torch

        with torch.device("meta"):  # nothing is allocated before the file's shapes are checked
            return self.new_network(self.shape)

    def restore(self, state: State) -> None:
        # Files from before there were channels hold no sizes.
        n_features = len(state["network/mean"]) - self.config["window"]["size"]
        super().restore({"sizes": np.array([1, n_features])} | state)
