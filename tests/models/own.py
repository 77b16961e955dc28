"""Networks and models as users would write them."""

import numpy as np
import torch
from scipy.special import softmax
from torch import nn


class Dense(nn.Module):
    def __init__(self, n_channels, n_times, n_classes, width=16, after=None):
        super().__init__()
        self.first = nn.Linear(n_channels * n_times, width)
        self.last = nn.Linear(width, n_classes)
        self.after = after or (lambda logits: logits)

    def forward(self, windows):
        return self.after(self.last(self.first(windows.view(len(windows), -1)).relu()))


class GRU(nn.Module):
    def __init__(self, n_channels, n_classes, batch_first=True):
        super().__init__()
        self.gru, self.last = (
            nn.GRU(n_channels, 6, batch_first=batch_first),
            nn.Linear(6, n_classes),
        )

    def forward(self, windows):
        return self.last(self.gru(windows.transpose(1, 2))[0][:, -1])


class Fused(nn.Module):
    """It has lazy layers and batch normalisation, and changes its input in place."""

    def __init__(self, n_features, n_classes):
        super().__init__()
        self.norm, self.last = nn.BatchNorm1d(n_features), nn.LazyLinear(n_classes)

    def forward(self, windows, features):
        return self.last(torch.cat([windows.mul_(2).flatten(1), self.norm(features)], dim=1))


class Levels:
    """A whole model: each class's mean heart rate."""

    def __init__(self, n_classes, sharpness=1.0):
        self.n_classes, self.sharpness = n_classes, sharpness

    def fit(self, windows, labels, subjects):
        self.levels = np.array([windows[labels == k].mean() for k in range(self.n_classes)])

    def predict_proba(self, windows):
        return softmax(-self.sharpness * abs(windows.mean(axis=2) - self.levels) / 10, axis=1)

    def get_state(self):
        return {"levels": self.levels}

    def set_state(self, state):
        self.levels = state["levels"]
