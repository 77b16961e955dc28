"""The augmentation index of a carotid or radial pulse wave, after He and others (2014).

The shoulder is the paper's zero crossing of the fourth derivative. That derivative crosses zero
in any wave, so here a crossing counts only if the wave bends twice in systole. The same two bends
give the type, for which the paper cites another.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hrclass.core.errors import InputError
from hrclass.core.validation import check_choice
from hrclass.signals.bspline import fourth_derivative_taps
from hrclass.signals.fir import odd_length
from hrclass.signals.kernels import correlate_every
from hrclass.signals.pulse import detect_pulses
from hrclass.signals.samples import as_samples, bridge, check_rate, overlaps
from hrclass.signals.savgol import design_differentiator

SITES = ("carotid", "radial")
_LEAST_PROMINENCE = 0.05  # between the two bends, curvature must ease by this share of the sharpest
_STRAIGHT = 0.3  # and come this near to zero
_TOLERANCE_S = 0.02


@dataclass(frozen=True)
class Cycles:
    """The measured cycles of a pulse wave. `len(cycles)` is their number.

    Each array has one value per cycle. Levels are corrected for baseline drift. They are in mmHg
    if a blood pressure was given, and otherwise in the unit of the input.

    Attributes
    ----------
    time_s : ndarray
        The time of the cycle's foot, in seconds from the first sample.
    type : ndarray of str
        "A" (carotid, late peak), "C" (carotid, early peak) or "radial". It is empty for a carotid
        cycle without a shoulder.
    shoulder_time_s : ndarray
        The time of the shoulder in seconds from the first sample, or NaN if there is none.
    aix : ndarray
        The augmentation index in per cent, or NaN without a shoulder.
    foot : ndarray
        The level at the foot.
    peak : ndarray
        The level at the systolic peak.
    shoulder : ndarray
        The level at the shoulder, or NaN if there is none.
    left_out : int
        The number of cycles that a gap, noise, movement or a missing pulse disturbed.
    """

    time_s: np.ndarray
    type: np.ndarray
    shoulder_time_s: np.ndarray
    aix: np.ndarray
    foot: np.ndarray
    peak: np.ndarray
    shoulder: np.ndarray
    left_out: int

    def __len__(self) -> int:
        return len(self.time_s)


@dataclass(frozen=True)
class _Derivatives:
    """A pulse wave with its smoothed versions and derivatives, all of equal length."""

    fs_hz: float
    level: np.ndarray
    curvature: np.ndarray
    fourth: np.ndarray
    curvature_noise: float


def augmentation_index(
    samples: ArrayLike,
    fs_hz: float,
    site: str,
    *,
    method: str = "bspline",
    pressure_mmhg: tuple[float, float] | None = None,
) -> Cycles:
    """Measure the augmentation index of every whole, undisturbed cycle of a pulse wave.

    Parameters
    ----------
    samples : array_like
        One channel in any unit, with systole upwards. NaN marks a gap.
    fs_hz : float
        The sampling rate in Hz, from 60 to 20,000.
    site : {"carotid", "radial"}
        The artery. It decides which point is the shoulder, and the formula of the index.
    method : {"bspline", "sgdd", "numerical"}, default "bspline"
        The filter for the fourth derivative: a B-spline wavelet, a Savitzky-Golay differentiator,
        or repeated smoothing and differencing.
    pressure_mmhg : tuple of (float, float), optional
        Systolic and diastolic pressure in mmHg. The mean peak and foot are scaled to them, which
        leaves the index as it is.

    Returns
    -------
    Cycles
        The index of each cycle in per cent, with the times and levels that it comes from.

    Raises
    ------
    InputError
        If `samples` is not one channel of numbers, or another argument is out of range.
    """
    check_choice("site", site, SITES)
    check_rate(fs_hz, 60, "The augmentation index")
    if pressure_mmhg is not None and not 0 < pressure_mmhg[1] < pressure_mmhg[0] < np.inf:
        raise InputError(
            f"Blood pressure must be systolic, then a lower diastolic, not {pressure_mmhg}."
        )
    values = as_samples(samples)
    filled, bridged, _ = bridge(values, fs_hz)
    signals = _derive(filled, fs_hz, method)
    beats = detect_pulses(values, fs_hz, polarity="up")
    feet = _feet(signals, np.round(beats.time_s * fs_hz).astype(int))
    whole = np.isin(beats.quality[1:], ("good", "irregular")) & (feet[:-1] > 0)
    whole &= (beats.quality[:-1] != "extra") & (np.diff(feet) > 0.2 * fs_hz)
    # Diastole may be flat, but a systole with interpolated samples has lost its shape.
    whole &= ~overlaps(feet[:-1] + 0.1 * fs_hz, feet[:-1] + 0.3 * fs_hz, bridged)
    begin, end = feet[:-1][whole], feet[1:][whole]
    rows = [_measure(signals, *cycle, site) for cycle in zip(begin, end, strict=True)]
    place, height, pulse, late_peak = np.array(rows, float).reshape(-1, 4).T

    share = 100 * height / pulse
    if site == "radial":
        kind, aix = np.full(len(share), "radial"), share
    else:
        kind = np.where(np.isnan(share), "", np.where(late_peak, "A", "C"))
        aix = np.where(late_peak, 100 - share, share - 100)
    foot, scale = (signals.level[begin].mean(), 1.0) if rows else (0.0, 1.0)
    if pressure_mmhg is not None and rows:
        foot, scale = pressure_mmhg[1], (pressure_mmhg[0] - pressure_mmhg[1]) / pulse.mean()
    return Cycles(
        time_s=begin / fs_hz,
        type=kind,
        shoulder_time_s=(begin + place) / fs_hz,
        aix=aix,
        foot=np.full(len(rows), float(foot)),
        peak=foot + scale * pulse,
        shoulder=foot + scale * height,
        left_out=int(np.count_nonzero(~whole)),
    )


def _derive(samples: np.ndarray, fs_hz: float, method: str) -> _Derivatives:
    # Levels are read from a light smoothing, since the maximum of a noisy wave is too high.
    smooth = design_differentiator(odd_length(0.07, fs_hz, 7), 4, 0, "sgdp").coefficients
    level = correlate_every(samples, smooth, 1)
    # A Gaussian does not ring, so it adds no bend that the wave lacks.
    gaussian = np.exp(
        -0.5 * (np.arange(-int(0.06 * fs_hz), int(0.06 * fs_hz) + 1) / (0.014 * fs_hz)) ** 2
    )
    bend = np.convolve(gaussian, (1, -2, 1))
    spread = 1.48 * np.median(np.abs(samples - level)) if len(samples) else 0.0
    noise = spread / np.sqrt(1 - smooth.max()) * np.linalg.norm(bend)
    fourth = correlate_every(samples, fourth_derivative_taps(fs_hz, method), 1)
    return _Derivatives(fs_hz, level, correlate_every(samples, bend, 1), fourth, noise)


def _feet(signals: _Derivatives, upstrokes: np.ndarray) -> np.ndarray:
    """The foot of each pulse: the last trough before its upstroke, even if a notch is lower."""
    feet = np.zeros(len(upstrokes), int)
    for i, upstroke in enumerate(upstrokes):
        reach = int(0.35 * signals.fs_hz)
        back = signals.level[max(upstroke - reach, 0) : upstroke + 1][::-1]
        low = int(np.argmax(back <= back.min() + 0.4 * (back[0] - back.min())))
        feet[i] = upstroke - low - back[low : low + int(0.12 * signals.fs_hz)].argmin()
    return feet


def _measure(
    signals: _Derivatives, begin: int, end: int, site: str
) -> tuple[float, float, float, bool]:
    """The shoulder's position and height, the pulse's height, and whether the peak is late."""
    wave = signals.level[begin : end + 1]
    wave = wave - np.linspace(wave[0], wave[-1], len(wave))
    peak, pulse = int(wave.argmax()), float(wave.max())
    none = (np.nan, np.nan, pulse if pulse > 0 else np.nan, False)
    onset = int(np.argmax(wave > 0.1 * pulse))
    bends = _curvature_minima(signals, signals.curvature[begin:end], onset)
    # Ejection shortens with the cycle. A bend after it is the dicrotic wave.
    ejection_s = min(0.36 * np.sqrt(len(wave) / signals.fs_hz), 0.38)
    if bends is None or bends[2] > onset + ejection_s * signals.fs_hz:
        return none
    early, between, late = bends
    tolerance = _TOLERANCE_S * signals.fs_hz
    falling, rising = _zero_crossings(signals.fourth[begin:end])
    place = falling[falling > early - tolerance].min(initial=np.inf)
    low, high = early, between
    if site == "radial" or peak < between:
        place, low, high = rising[rising > place].min(initial=np.inf), between, late
    if not low - tolerance < place < high + tolerance:
        return none
    height = float(np.interp(place, np.arange(len(wave)), wave))
    return (place, height, pulse, peak >= between) if height > 0.15 * pulse else none


def _curvature_minima(
    signals: _Derivatives, curvature: np.ndarray, onset: int
) -> tuple[int, int, int] | None:
    """The first two places where the wave bends downwards, and the easing between them."""
    from scipy.signal import find_peaks

    least = max(-_LEAST_PROMINENCE * curvature[onset:].min(initial=0), 5 * signals.curvature_noise)
    bends = find_peaks(-curvature, height=3 * signals.curvature_noise, prominence=least)[0]
    bends = bends[bends > onset]
    if len(bends) < 2:
        return None
    between = bends[0] + int(curvature[bends[0] : bends[1]].argmax())
    # A broad top has two bends as well, but does not straighten between them.
    straight = curvature[between] > _STRAIGHT * curvature[bends[:2]].min()
    return (bends[0], between, bends[1]) if straight else None


def _zero_crossings(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The places, between samples, where values fall and where they rise through zero."""
    before = np.flatnonzero(np.diff(values > 0))
    places = before + values[before] / (values[before] - values[before + 1])
    return places[values[before] > 0], places[values[before] <= 0]
