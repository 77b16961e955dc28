"""The paper's base set: extremes, mean, deviation, and means of the first two derivatives.

The paper does not say which means. The signed and the absolute one are both given. Nothing is
divided by the heart rate, so every feature is valid on z-scored input too.
"""

from collections.abc import Iterator

import numpy as np

from hrclass.features.families import FAST, LEVEL, SLOW, TREND
from hrclass.features.inputs import Column


def columns(values: np.ndarray) -> Iterator[Column]:
    """Eight features."""
    change, bend = np.diff(values), np.diff(values, 2)
    yield Column("max", "Highest heart rate in the window", values.max(axis=1), LEVEL, "bpm")
    yield Column("min", "Lowest heart rate in the window", values.min(axis=1), LEVEL, "bpm")
    yield Column("mean", "Average heart rate in the window", values.mean(axis=1), LEVEL, "bpm")
    yield Column(
        "std", "How far heart rate strays from its average", values.std(axis=1), SLOW, "bpm"
    )
    yield Column(
        "mean change",
        "Average rise per second; negative for a fall",
        change.mean(axis=1),
        TREND,
        "bpm/s",
    )
    yield Column(
        "mean absolute change",
        "Average step per second, up or down",
        np.abs(change).mean(axis=1),
        FAST,
        "bpm/s",
    )
    yield Column(
        "mean curvature",
        "Whether the trend bends upwards or downwards",
        bend.mean(axis=1),
        TREND,
        "bpm/s²",
    )
    yield Column(
        "mean absolute curvature",
        "How jagged the heart rate is",
        np.abs(bend).mean(axis=1),
        FAST,
        "bpm/s²",
    )
