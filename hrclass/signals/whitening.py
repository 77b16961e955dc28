"""A filter that flattens the spectrum of what lies between the QRS complexes.

Electrode motion and T waves are slow, and muscle noise is fast, so no fixed band suits them all.
After whitening, the frequencies at which the complexes stand out most have the most weight.
"""

import numpy as np

from hrclass.signals.jit import jit
from hrclass.signals.kernels import correlate_every

_MEMORY_S = 0.045  # the span of the samples from which the next is predicted
_LOADING = 0.005  # added white noise, as a share of the power; it bounds the filter's gain
_QRS_REACH_S = 0.1
_SPACING_S = 0.25  # of two sharp peaks that are closer, only one is a complex


def whiten(slope: np.ndarray, fs_hz: float) -> np.ndarray:
    """The error of a linear predictor that is fitted to the signal without its sharpest peaks."""
    reach = round(_QRS_REACH_S * fs_hz)
    taper = np.maximum(1.5 * np.abs(np.arange(-reach, reach + 1)) / reach - 0.5, 0)
    background = _without_complexes(slope, round(_SPACING_S * fs_hz), taper)
    lags = np.arange(round(_MEMORY_S * fs_hz) + 1)
    covariance = np.array([background[lag:] @ background[: len(slope) - lag] for lag in lags])
    if not 1e-200 < covariance[0] < np.inf:
        return slope
    correlation = covariance / covariance[0]
    correlation[0] += _LOADING
    # The Yule-Walker equations.
    predictor = np.linalg.solve(correlation[np.abs(lags[1:, None] - lags[1:])], correlation[1:])
    # Most of the filter's weight is on the sample before the predicted one, so that is its centre.
    taps = np.concatenate([-predictor[::-1], [1], np.zeros(len(predictor) - 2)])
    return correlate_every(slope, taps, 1)


@jit(fastmath=True)
def _without_complexes(slope: np.ndarray, spacing: int, taper: np.ndarray) -> np.ndarray:
    """The slope with the QRS complexes tapered out, each taken as a bin's sharpest point."""
    bins = (len(slope) - 1) // spacing
    place, sharpest = np.zeros(bins + 2, np.int64), np.zeros(bins + 2)
    for i in range(bins):
        piece, top, highest = slope[i * spacing :], 0, 0.0
        for k in range(spacing):
            change = abs(piece[k + 1] - piece[k])
            top, highest = k if change > highest else top, max(highest, change)
        place[i + 1], sharpest[i + 1] = i * spacing + top, highest
    background, reach = slope.copy(), len(taper) // 2
    for i in range(1, bins + 1):
        before = sharpest[i - 1] * (place[i] - place[i - 1] <= spacing)
        after = sharpest[i + 1] * (place[i + 1] - place[i] <= spacing)
        if sharpest[i] > max(before, after):
            for k in range(max(place[i] - reach, 0), min(place[i] + reach + 1, len(slope))):
                background[k] *= taper[k - place[i] + reach]
    return background
