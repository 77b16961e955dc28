"""The classes of the stored network and whole model. Their behaviour must never change."""

import numpy as np
from scipy.special import softmax
from torch import nn


class Small(nn.Sequential):
    def __init__(self, n_channels, n_classes, width=4):
        layers = nn.Conv1d(n_channels, width, 5), nn.BatchNorm1d(width), nn.Tanh()
        super().__init__(
            *layers, nn.AdaptiveAvgPool1d(1), nn.Flatten(), nn.Linear(width, n_classes)
        )


class NearestMean:
    def __init__(self, n_classes, temperature=10.0):
        self.n_classes, self.temperature = n_classes, temperature

    def fit(self, windows, labels, subjects):
        self.means = np.array([windows[labels == k].mean() for k in range(self.n_classes)])

    def predict_proba(self, windows):
        distance = np.abs(windows.mean(axis=(1, 2))[:, None] - self.means)
        return softmax(-distance / self.temperature, axis=1)

    def get_state(self):
        return {"means": self.means}

    def set_state(self, state):
        self.means = state["means"]
