"""Beats from impedance (IPG), its derivative, or a pulse wave (PPG, pressure).

After Luna-Lozano and Pallas-Areny, who do not describe their slope detector; here `tracking`
chooses among the steepest upstrokes. Their two band-passes are one that runs forwards and then
backwards: the same gain, and no delay.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hrclass.core.validation import check_choice
from hrclass.signals.beats import MOVEMENT, NOISY, Beats
from hrclass.signals.blockwise import detect_in_blocks
from hrclass.signals.fir import moving_mean
from hrclass.signals.kernels import correlate_every, running_median
from hrclass.signals.samples import check_rate, overlaps, true_spans
from hrclass.signals.tracking import BIN_S, BeatModel, Track, find_candidates, track_beats

# Each signal's conventional direction in systole. Impedance falls as blood arrives.
USUAL_SIGN = {"ipg": -1, "dzdt": 1, "pulse": 1}
POLARITIES = {"auto": 0, "up": 1, "down": -1}
BAND_HZ = (0.5, 10.0)
_WORKING_HZ = 100
_PULSE = BeatModel(refractory_s=0.25, after_wave_s=0.45, before_s=0.2, after_s=0.35, threshold=0.3)


def detect_pulses(
    samples: ArrayLike | Iterator[ArrayLike],
    fs_hz: float,
    signal: str = "pulse",
    *,
    polarity: str = "auto",
) -> Beats:
    """Find the steepest point of each pulse in an impedance, PPG or pressure signal.

    Parameters
    ----------
    samples : array_like or iterator of array_like
        One channel in any unit, or its consecutive chunks. NaN marks a gap.
    fs_hz : float
        The sampling rate in Hz, from 20 to 20,000.
    signal : {"pulse", "ipg", "dzdt"}, default "pulse"
        The kind of signal: a PPG or pressure wave, impedance, or the derivative of impedance.
    polarity : {"auto", "up", "down"}, default "auto"
        The way that the signal goes in systole. "auto" takes the steeper direction.

    Returns
    -------
    Beats
        The time of each upstroke in seconds, with its heart rate and quality. Beats during
        movement have the quality "movement", and no heart rate.

    Raises
    ------
    InputError
        If `samples` is not one channel of numbers, or another argument is out of range.
    """
    check_choice("signal", signal, tuple(USUAL_SIGN))
    check_choice("polarity", polarity, tuple(POLARITIES))
    check_rate(fs_hz, 20, "Pulse detection")
    return detect_in_blocks(samples, fs_hz, _Detector(fs_hz, signal, POLARITIES[polarity]))


@dataclass
class _Detector:
    fs_hz: float
    signal: str
    fixed_sign: int
    upward_votes: float = 0.0  # the evidence of all blocks so far that systole goes up

    def __call__(self, samples: np.ndarray, bridged: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        step = max(int(self.fs_hz / _WORKING_HZ), 1)
        fs_hz = self.fs_hz / step
        # The mean over 18 ms keeps mains hum from folding into the band.
        decimated = correlate_every(samples - samples[0], moving_mean(1 / 55, self.fs_hz), step)
        slope = _band_pass(decimated, fs_hz)
        if self.signal != "dzdt":
            slope = np.gradient(slope)
        self.upward_votes += _polarity_votes(slope, fs_hz, USUAL_SIGN[self.signal])
        slope *= self.fixed_sign or np.copysign(1, self.upward_votes)
        peaks = find_candidates(slope, fs_hz, bridged / step)
        track = track_beats(slope, slope, peaks, fs_hz, bridged / step, _PULSE)
        left, right = (slope[track.index + k] - slope[track.index] for k in (-1, 1))
        vertex = track.index + (left - right) / (2 * (left + right))
        return vertex * step, _flags(track, slope, fs_hz)


def _band_pass(samples: np.ndarray, fs_hz: float) -> np.ndarray:
    from scipy.signal import butter, sosfiltfilt

    band_hz = (BAND_HZ[0], min(BAND_HZ[1], 0.4 * fs_hz))
    sections = butter(1, band_hz, "bandpass", fs=fs_hz, output="sos")
    return sosfiltfilt(sections, samples, padlen=min(round(fs_hz), len(samples) - 1))


def _polarity_votes(slope: np.ndarray, fs_hz: float, usual_sign: int) -> float:
    """Evidence that systole goes up, from steeper rises than falls. A tie follows convention."""
    size = min(round(BIN_S * fs_hz), len(slope))
    bins = slope[: len(slope) // size * size].reshape(-1, size)
    rise, fall = bins.max(axis=1), -bins.min(axis=1)
    pulsing = (rise > 0) & (fall > 0)
    return float(np.sign(np.log(rise[pulsing] / fall[pulsing]) + 0.1 * usual_sign).sum())


def _flags(track: Track, slope: np.ndarray, fs_hz: float) -> np.ndarray:
    dissimilar = (track.similarity < 0.7) | (running_median(track.similarity, 4) < 0.86)
    if dissimilar.all():
        return dissimilar * NOISY
    # Movement is measured against the clean beats around it, however long it lasts.
    amplitude = np.maximum.reduceat(np.abs(slope), np.maximum(track.index - round(0.1 * fs_hz), 0))
    clean = ~dissimilar
    usual = np.interp(track.index, track.index[clean], running_median(amplitude[clean], 15))
    artefacts = np.flatnonzero(amplitude > 2.5 * usual)
    near = np.zeros(len(amplitude) + 2, bool)
    near[artefacts] = near[artefacts + 1] = near[artefacts + 2] = True
    moving = near[1:-1]
    # A pause of a few beats between two artefacts belongs to the same movement.
    pauses = true_spans(~moving)
    begin, end = pauses.T
    pauses = pauses[(end - begin < 4) & (begin > 0) & (end < len(moving))]
    beat = np.arange(len(amplitude))
    return np.where(moving | overlaps(beat, beat, pauses), MOVEMENT, dissimilar * NOISY)
