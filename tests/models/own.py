"""Networks and models as users would write them."""

from torch import nn


class Dense(nn.Module):
    def __init__(self, n_channels, n_times, n_classes, width=16):
        super().__init__()
        self.layers = nn.Sequential(
            nn.Flatten(),
            nn.Linear(n_channels * n_times, width),
            nn.ReLU(),
            nn.Linear(width, n_classes),
        )

    def forward(self, windows):
        return self.layers(windows)
