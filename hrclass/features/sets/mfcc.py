"""Cepstral coefficients, with bands that suit a signal sampled at 1 Hz.

The mel scale is linear below several hundred hertz, so speech settings would spend most bands on
fast noise. As in speech, the bands here are triangles that widen with frequency, but the scale
bends at 0.04 Hz, where the low-frequency band of heart-rate variability begins.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from hrclass.features.families import RHYTHM, SLOW
from hrclass.features.inputs import Column

BEND_HZ = 0.04
N_BANDS = 12
N_COEFFICIENTS = 8
MIN_FFT_SIZE = 256  # short windows are padded, so that no band is empty
POWER_FLOOR = 1e-6  # keeps the logarithm of a flat window finite

_MEANINGS = (
    "Overall strength of the heart rate's swings, on a log scale",
    "How much slow swings outweigh fast ones",
    "How much the slowest and fastest swings outweigh those of about 8 s",
)


def columns(values: np.ndarray) -> Iterator[Column]:
    """The cosine transform of the log power in each band."""
    from scipy.fft import dct

    size = values.shape[1]
    n_fft = max(size, MIN_FFT_SIZE)
    tapered = (values - values.mean(axis=1, keepdims=True)) * np.hamming(size)
    power = np.abs(np.fft.rfft(tapered, n_fft)) ** 2 / size
    in_bands = np.einsum("wf,bf->wb", power, _bands(n_fft))
    cepstrum = dct(np.log(in_bands + POWER_FLOOR), norm="ortho")
    for index in range(N_COEFFICIENTS):
        detail = f"Fine shape of the spectrum: a ripple of {index} half-waves across it"
        meaning = _MEANINGS[index] if index < len(_MEANINGS) else detail
        yield Column(f"mfcc {index}", meaning, cepstrum[:, index], RHYTHM if index else SLOW)


@cache
def _bands(n_fft: int) -> np.ndarray:
    """Triangular weights, bands by frequencies; each band's sum to one."""
    warped = np.log1p(np.fft.rfftfreq(n_fft) / BEND_HZ)
    edges, width = np.linspace(0, np.log1p(0.5 / BEND_HZ), N_BANDS + 2, retstep=True)
    weights = np.maximum(1 - np.abs(warped - edges[1:-1, None]) / width, 0)
    return weights / weights.sum(axis=1, keepdims=True)
