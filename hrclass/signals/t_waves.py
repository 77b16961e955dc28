"""Telling T waves from QRS complexes, however tall they are.

A T wave comes soon after a complex and is blunter than it. So is an early ventricular beat, but
only a T wave follows nearly every complex at the same delay.
"""

import numpy as np

from hrclass.signals.jit import jit
from hrclass.signals.tracking import relative_height

_LATEST_S = 0.44  # from the complex to the top of its T wave
_DOUBTFUL_S = 0.6
_SHARPER = 1.2  # a complex is at least this many times as sharp as its T wave
_REACH_S = 0.11
_NEIGHBOURS = 9  # the complexes compared, of which one may lack the wave


def measure_peaks(
    slope: np.ndarray, peaks: np.ndarray, fs_hz: float
) -> tuple[np.ndarray, np.ndarray]:
    """The norms of the first and the second derivative around each peak."""
    return _derivative_norms(slope, peaks, round(_REACH_S * fs_hz))


def are_t_waves(
    envelope: np.ndarray,
    peaks: np.ndarray,
    steepness: np.ndarray,
    curvature: np.ndarray,
    fs_hz: float,
) -> np.ndarray:
    """Whether each peak of the envelope is a T wave, given the results of `measure_peaks`."""
    prominent = relative_height(curvature, peaks, fs_hz) > 0.4
    return _repeating_followers(
        envelope, peaks, curvature / steepness, prominent, _LATEST_S * fs_hz
    )


def resemble_t_waves(slope: np.ndarray, beats: np.ndarray, fs_hz: float) -> np.ndarray:
    """Whether each beat comes soon after a sharper one: it is ectopic, or a very late T wave."""
    steepness, curvature = measure_peaks(slope, beats, fs_hz)
    sharpness, resemble = curvature / steepness, np.zeros(len(beats), bool)
    blunter = _SHARPER * sharpness[1:] < sharpness[:-1]
    resemble[1:] = blunter & (beats[1:] - beats[:-1] < _DOUBTFUL_S * fs_hz)
    return resemble


@jit(fastmath=True)
def _derivative_norms(
    slope: np.ndarray, peaks: np.ndarray, reach: int
) -> tuple[np.ndarray, np.ndarray]:
    first, second = np.empty(len(peaks)), np.empty(len(peaks))
    for i, peak in enumerate(peaks):
        near = slope[max(peak - reach, 0) : peak + reach + 1]
        power, change = 1e-300, 1e-300
        for k in range(len(near) - 1):
            power += near[k] ** 2
            change += (near[k + 1] - near[k]) ** 2
        first[i], second[i] = np.sqrt(power), np.sqrt(change)
    return first, second


@jit()
def _repeating_followers(
    envelope: np.ndarray,
    peaks: np.ndarray,
    sharpness: np.ndarray,
    prominent: np.ndarray,
    latest: float,
) -> np.ndarray:
    """The peaks that follow a sharper one by the same delay as in neighbouring beats."""
    complexes, count = np.empty(len(peaks), np.int64), 0
    follows, limit = np.full(len(peaks), -1), 0.0
    for i, peak in enumerate(peaks):
        if sharpness[i] < limit and peak - complexes[count - 1] < latest:
            follows[i] = count - 1
        elif prominent[i]:
            complexes[count], limit = peak, sharpness[i] / _SHARPER
            count += 1
    repeating = np.zeros(len(peaks), np.bool_)
    for i, own in enumerate(follows):
        if own >= 0:
            begin, lacking = max(min(own - _NEIGHBOURS // 2, count - _NEIGHBOURS), 0), 0
            for other in complexes[begin : min(begin + _NEIGHBOURS, count)]:
                place = min(other + peaks[i] - complexes[own], len(envelope) - 1)
                lacking += envelope[place] < 0.6 * envelope[peaks[i]]
            repeating[i] = lacking <= 1
    return repeating
