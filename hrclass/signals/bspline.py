"""The three fourth-derivative filters that He and others (2014) compare, at any sampling rate.

Departures: the middle piece of the wavelet has +7|t|/6, where equation 3 has a wrong sign. Moments
0 to 3 are removed from the sampled kernel. The other two keep the duration of 35 points at 200 Hz.
"""

import numpy as np

from hrclass.core.validation import check_choice
from hrclass.signals.fir import odd_length
from hrclass.signals.savgol import design_differentiator

METHODS = ("bspline", "sgdd", "numerical")
SCALE_S = 0.05
_SAVGOL_WINDOW_S = 35 / 200


def wavelet(t: np.ndarray) -> np.ndarray:
    """The second-order B-spline wavelet, which is linear between the half-integers."""
    return np.interp(np.abs(t), (0, 0.5, 1, 1.5), (5 / 6, -1 / 2, 1 / 12, 0))


def fourth_derivative_taps(fs_hz: float, method: str = "bspline") -> np.ndarray:
    """Symmetric taps that give the fourth derivative, per second to the fourth, below 10 Hz."""
    check_choice("method", method, METHODS)
    window = odd_length(_SAVGOL_WINDOW_S, fs_hz)
    if method == "bspline":
        taps = _bspline_taps(SCALE_S * fs_hz)
    elif method == "sgdd":
        taps = design_differentiator(window, 6, 4, "sgdp").coefficients
    else:
        smooth = design_differentiator(window, 4, 0, "sgdp").coefficients
        once = np.convolve(smooth, (-0.5, 0, 0.5))
        twice = np.convolve(once, once)
        taps = np.convolve(twice, twice)
    return taps * float(fs_hz) ** 4


def _bspline_taps(scale: float) -> np.ndarray:
    """Equation 4, the wavelet convolved with itself at twice the scale (in samples)."""
    offsets = np.arange(-int(4.5 * scale), int(4.5 * scale) + 1.0)
    t, fine = offsets / scale, np.linspace(-1.5, 1.5, 601)
    taps = wavelet((t[:, None] - fine) / 2) @ wavelet(fine)
    # Unless the knots fall on samples, level and curvature leak in, and they dwarf the derivative.
    taps -= np.polynomial.Polynomial.fit(t, taps, 3)(t)
    return taps * 24 / (taps @ offsets**4)
