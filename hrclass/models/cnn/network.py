"""The paper's four networks, as one torch module."""

import torch
from torch import Tensor, nn

from hrclass.models.cnn.settings import Settings, pooled_length
from hrclass.models.network.base import Network
from hrclass.models.series import Shape


class PaperNetwork(Network):
    """Convolution, ReLU, dropout, max pooling and dense layers, with features fused on the way."""

    def __init__(self, shape: Shape, settings: Settings) -> None:
        super().__init__(shape)
        self.fusion, self.pool_size = settings["fusion"], int(settings["pool_size"])
        filters, dense = int(settings["filters"]), int(settings["dense"])
        kernel_size, n_features = int(settings["kernel_size"]), shape.n_features
        length = shape.n_times + (n_features if self.fusion == "early" else 0)
        self.n_pooled = pooled_length(length, kernel_size, self.pool_size)
        self.convolution = nn.Conv1d(shape.n_channels, filters, kernel_size)
        self.dropout = nn.Dropout(float(settings["dropout"]))
        self.first = _dense(self.n_pooled * filters, dense)
        self.features = _dense(n_features, dense) if self.fusion == "late_dense" else None
        joined = dense + (dense if self.fusion == "late_dense" else n_features)
        self.fused = _dense(joined, dense) if self.fusion.startswith("late") else None
        self.last = nn.Linear(dense, shape.n_classes)

    def forward(self, scaled: Tensor) -> Tensor:
        """The network in torch's plain layers. It defines what `logits` must compute."""
        maps = self.dropout(torch.relu(self.convolution(self._series(scaled))))
        pooled = nn.functional.max_pool1d(maps, self.pool_size)
        return self._classify(pooled.transpose(1, 2), scaled)

    def logits(self, scaled: Tensor) -> Tensor:
        """The same as `forward`, several times faster on a CPU.

        With so few channels the convolution is best done as a matrix product. Laying its result
        out as (place in the pool, row, pool, filter) makes pooling a maximum of contiguous blocks.
        """
        weight = self.convolution.weight
        patches = self._series(scaled).unfold(2, weight.shape[2], 1)
        patches = patches[:, :, : self.n_pooled * self.pool_size].unflatten(2, (-1, self.pool_size))
        patches = patches.permute(3, 0, 2, 1, 4).contiguous().flatten(3)
        maps = nn.functional.linear(patches, weight.flatten(1), self.convolution.bias)
        # ReLU commutes with dropout and the maximum, and costs less after them.
        pooled, *others = self.dropout(maps)
        for other in others:
            pooled = pooled + torch.relu(other - pooled)
        return self._classify(torch.relu(pooled), scaled)

    def _series(self, scaled: Tensor) -> Tensor:
        windows, features = self.shape.split(scaled)
        if self.fusion == "early":
            return torch.cat([windows, features[:, None].expand(-1, windows.shape[1], -1)], dim=2)
        return windows

    def _classify(self, pooled: Tensor, scaled: Tensor) -> Tensor:
        hidden = self.first(pooled.flatten(1))
        if self.fused is not None:
            features = scaled[:, self.shape.n_samples :]
            features = features if self.features is None else self.features(features)
            hidden = self.fused(torch.cat([hidden, features], dim=1))
        logits: Tensor = self.last(hidden)
        return logits


def _dense(n_in: int, n_out: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(n_in, n_out), nn.ReLU())
