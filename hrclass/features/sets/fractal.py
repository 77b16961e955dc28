"""TSFEL's fractal features, computed by TSFEL a window at a time."""

from collections.abc import Iterator

import numpy as np

from hrclass.core.errors import warn
from hrclass.features.families import FAST
from hrclass.features.inputs import Column
from hrclass.features.sets._tsfel import domain_columns

MEANINGS = {
    "Detrended fluctuation analysis": "How quickly swings grow with the time scale",
    "Higuchi fractal dimension": "How rough the curve is, from 1 (smooth) to 2 (noise)",
    "Hurst exponent": "Whether trends persist (above 0.5) or reverse",
    "Maximum fractal length": "Length of the curve at its finest scale, on a log scale",
    "Multiscale entropy": "How unpredictable the heart rate is, over several time scales",
    "Petrosian fractal dimension": "How often the heart rate changes direction",
}
FAMILIES = {"Maximum fractal length": FAST, "Petrosian fractal dimension": FAST}


def columns(values: np.ndarray) -> Iterator[Column]:
    """Six features, five of which need a long window."""
    from tsfel.constants import FEATURES_MIN_SIZE

    if values.shape[1] < FEATURES_MIN_SIZE:
        warn(
            f"Five of the six fractal features need windows of {FEATURES_MIN_SIZE} s, and are 0 "
            f"in these of {values.shape[1]} s. Set window.size={FEATURES_MIN_SIZE} or more."
        )
    return domain_columns(values, "fractal", MEANINGS, FAMILIES)
