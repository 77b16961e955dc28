"""Demodulates impedance from its carrier, and estimates the breathing rate from it."""

import numpy as np
from numpy.typing import ArrayLike

from hrclass.core.errors import InputError
from hrclass.core.validation import check_range
from hrclass.signals.beats import Beats
from hrclass.signals.fir import moving_mean
from hrclass.signals.kernels import correlate_every, running_median
from hrclass.signals.samples import as_samples, bridge, check_rate, span_mask, true_spans

_PAPER_HIGH_PASS = 1.6 / 50  # 1.6 kHz under a carrier of 50 kHz
_OUTPUT_HZ = 2000
_BREATHING_HZ = (0.1, 0.7)
_BREATHING_WINDOW_S = 32


def demodulate(
    samples: ArrayLike, fs_hz: float, carrier_hz: float, reference: ArrayLike | None = None
) -> tuple[np.ndarray, float]:
    """Recover the amplitude of a recorded carrier, such as the voltage across an impedance.

    Parameters
    ----------
    samples : array_like
        The modulated carrier, in any unit. NaN marks a gap.
    fs_hz : float
        The sampling rate in Hz, 500 or more.
    carrier_hz : float
        The carrier's frequency in Hz, from 200 to 0.45 times the sampling rate.
    reference : array_like, optional
        The excitation, sample for sample. With it, the result is the part in phase with the
        excitation. Without it, the result is the magnitude, which needs neither the phase nor
        the exact frequency.

    Returns
    -------
    amplitude : ndarray
        In the unit of `samples`. It is NaN at both ends and around gaps, where the filters settle.
    rate_hz : float
        The sampling rate of `amplitude` in Hz, which is about 2000 at most.

    Raises
    ------
    InputError
        If a frequency is out of range, the signal is too short, or `reference` has another length.
    """
    check_range("The sampling rate in Hz", fs_hz, 500, 1e9)
    check_range(
        f"The carrier in Hz, at a sampling rate of {fs_hz:g} Hz,", carrier_hz, 200, 0.45 * fs_hz
    )
    # The image at twice the carrier, folded or not, must fall outside the output's band.
    image_hz = min(2 * carrier_hz, fs_hz - 2 * carrier_hz)
    step = round(fs_hz / min(_OUTPUT_HZ, image_hz / 2))
    values = as_samples(samples)
    if len(values) < 20 * step:
        raise InputError(f"{len(values)} samples are too few to demodulate.")
    phasor = _baseband(values, carrier_hz / fs_hz, step)
    if reference is None:
        return np.abs(phasor), fs_hz / step
    excitation = as_samples(reference)
    if len(excitation) != len(values):
        raise InputError("The reference must have as many samples as the signal.")
    phase = np.angle(_baseband(excitation, carrier_hz / fs_hz, step))
    return (phasor * np.exp(-1j * phase)).real, fs_hz / step


def _baseband(samples: np.ndarray, carrier: float, step: int) -> np.ndarray:
    """The carrier's complex amplitude at every `step`-th sample; `carrier` is a share of fs."""
    from scipy.signal import butter, firwin, freqz, lfilter

    high_pass = butter(1, carrier * _PAPER_HIGH_PASS, "highpass", fs=1)
    missing = ~np.isfinite(samples)
    passed = lfilter(*high_pass, np.where(missing, 0, samples))
    passed[missing] = np.nan
    mixed = passed * np.exp(-2j * np.pi * carrier * np.arange(len(samples)))
    low_pass = firwin(8 * step + 1, 0.5 / step, window="blackmanharris")
    real, imaginary = (correlate_every(x.copy(), low_pass, step) for x in (mixed.real, mixed.imag))
    phasor = 2 * (real + 1j * imaginary) / freqz(*high_pass, [carrier], fs=1)[1]
    # The filters settle on the basal impedance, which is hundreds of times the pulse.
    settling = 4 + int(2 / (carrier * _PAPER_HIGH_PASS * step))
    unsettled = np.convolve(np.r_[True, np.isnan(phasor)], np.ones(settling))[1 : len(phasor) + 1]
    phasor[unsettled > 0] = phasor[-4:] = np.nan
    return phasor


def breathing_rate(samples: ArrayLike, fs_hz: float, beats: Beats | None = None) -> float:
    """Estimate the breathing rate from the slow variation of an impedance or pulse signal.

    Parameters
    ----------
    samples : array_like
        One channel in any unit. NaN marks a gap.
    fs_hz : float
        The sampling rate in Hz, from 2 to 20,000.
    beats : Beats, optional
        The result of `detect_pulses` for the same signal. With it, movement is left out, and a
        very slow pulse is not taken for breathing.

    Returns
    -------
    float
        Breaths per minute, from 6 to 42, for the whole signal. It is NaN if the spectrum has no
        clear peak, or the signal is shorter than 32 s.

    Raises
    ------
    InputError
        If `samples` is not one channel of numbers, or the sampling rate is out of range.
    """
    from scipy.signal import find_peaks, spectrogram

    check_rate(fs_hz, 2, "The breathing rate")
    values = as_samples(samples)
    if len(values) < _BREATHING_WINDOW_S * fs_hz:
        return float("nan")
    top_hz = _BREATHING_HZ[1]
    if beats is not None:
        edges = np.r_[0, beats.time_s * fs_hz, len(values)]
        moving = edges[true_spans(beats.quality == "movement") + np.array([0, 1])]
        values = np.where(span_mask(moving, len(values)), np.nan, values)
        if np.isfinite(beats.bpm).any():
            top_hz = min(top_hz, 0.75 * np.nanmedian(beats.bpm) / 60)
    step = max(int(fs_hz / 5), 1)
    mean = moving_mean(step / fs_hz, fs_hz)
    decimated = correlate_every(bridge(values, fs_hz)[0], np.convolve(mean, mean), step)
    size = int(_BREATHING_WINDOW_S * fs_hz / step)
    # Differencing levels the spectrum of drift, and the median over windows ignores movement.
    frequency_hz, _, power = spectrogram(
        np.gradient(decimated), fs_hz / step, "hann", size, 3 * size // 4, 8 * size
    )
    power = np.median(power, axis=1)
    band = (frequency_hz > 0.95 * _BREATHING_HZ[0]) & (frequency_hz <= top_hz)
    peaks = find_peaks(power)[0]
    peaks = peaks[band[peaks]]
    # With fewer windows, noise makes higher peaks, so the threshold rises.
    clear = 2 + 8 * np.sqrt(size / len(decimated))
    peaks = peaks[power[peaks] > clear * running_median(power, 40)[peaks]]
    if not len(peaks):
        return float("nan")
    # Undoing the difference keeps a harmonic from outgrowing the breath itself.
    return float(60 * frequency_hz[peaks[(power[peaks] / frequency_hz[peaks] ** 2).argmax()]])
