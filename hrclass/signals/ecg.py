"""A QRS detector on the symmetric Savitzky-Golay differentiator.

The paper stops at the derivative, of 9 points. Here the window is a duration. The derivative is
whitened, the peaks of its envelope that are not T waves are candidates, and `tracking` chooses the
beats among them.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from hrclass.core.errors import InputError
from hrclass.core.validation import check_choice, check_range
from hrclass.signals.beats import IRREGULAR, NOISY, Beats
from hrclass.signals.blockwise import detect_in_blocks
from hrclass.signals.fir import moving_mean, odd_length
from hrclass.signals.fuzzy import PUBLISHED_FS_HZ, fuzzy_preset
from hrclass.signals.jit import jit
from hrclass.signals.kernels import correlate_every, running_median
from hrclass.signals.samples import check_rate
from hrclass.signals.savgol import design_differentiator
from hrclass.signals.t_waves import are_t_waves, measure_peaks, resemble_t_waves
from hrclass.signals.templates import SAME_SHAPE
from hrclass.signals.tracking import BeatModel, Track, find_candidates, relative_height, track_beats
from hrclass.signals.whitening import whiten

DIFFERENTIATORS = ("sgds", "sgdp", "euler")
WINDOW_S = 0.045
_WORKING_HZ = 90  # the derivative is evaluated at this rate or a little more
_QRS = BeatModel(refractory_s=0.22, after_wave_s=0.4, before_s=0.12, after_s=0.12, threshold=0.16)


def detect_qrs(
    ecg: ArrayLike | Iterator[ArrayLike],
    fs_hz: float,
    *,
    differentiator: str = "sgds",
    prefilter: str | ArrayLike | None = None,
    window_s: float = WINDOW_S,
) -> Beats:
    """Find the R peaks of one ECG lead.

    Parameters
    ----------
    ecg : array_like or iterator of array_like
        One lead, in any unit and either polarity. NaN marks a gap. An iterator of consecutive
        chunks gives the same beats as the whole array, in bounded memory.
    fs_hz : float
        The sampling rate in Hz, from 100 to 20,000.
    differentiator : {"sgds", "sgdp", "euler"}, default "sgds"
        The derivative filter: the symmetric or the polynomial Savitzky-Golay differentiator, or
        the difference of two neighbouring samples.
    prefilter : str or array_like, optional
        A filter to apply first: a name that `fuzzy_preset` takes, or an odd number of FIR taps
        for this sampling rate.
    window_s : float, default 0.045
        The length of the Savitzky-Golay window in seconds, from 0.001 to 0.2.

    Returns
    -------
    Beats
        The time of each R peak in seconds, with its heart rate and quality. A signal shorter
        than one second gives no beats.

    Raises
    ------
    InputError
        If `ecg` is not one channel of numbers, or another argument is out of range.
    """
    check_rate(fs_hz, 100, "QRS detection")
    check_range("window_s", window_s, 0.001, 0.2)
    check_choice("differentiator", differentiator, DIFFERENTIATORS)
    if differentiator == "euler":
        taps = np.array([-1.0, 1.0, 0.0])
    else:
        window = odd_length(window_s, fs_hz, at_least=5)
        taps = design_differentiator(window, 3, 1, differentiator).coefficients
    # A mean over 18 ms stops mains hum of 50 and 60 Hz, and aliasing at the working rate.
    taps = np.convolve(taps, moving_mean(1 / 55, fs_hz))
    taps = np.convolve(taps, _prefilter_taps(prefilter, fs_hz)[::-1])
    step = max(int(fs_hz / _WORKING_HZ), 1)
    # Two means in a row merge the slopes of a complex into one peak.
    mean = moving_mean(0.08, fs_hz / step)
    detector = partial(
        _detect, fs_hz=fs_hz, step=step, taps=taps, smoothing=np.convolve(mean, mean)
    )
    return detect_in_blocks(ecg, fs_hz, detector)


def _prefilter_taps(prefilter: str | ArrayLike | None, fs_hz: float) -> np.ndarray:
    if prefilter is None:
        return np.ones(1)
    if isinstance(prefilter, str):
        # Each published tap keeps its place in time, shared between the two nearest samples.
        published = fuzzy_preset(prefilter)
        places = (np.arange(len(published)) - len(published) // 2) * fs_hz / PUBLISHED_FS_HZ
        grid = np.arange(-np.ceil(places[-1]), np.ceil(places[-1]) + 1)
        return np.maximum(1 - np.abs(grid[:, None] - places), 0) @ published
    taps = np.asarray(prefilter, float)
    if taps.ndim != 1 or len(taps) % 2 == 0 or not np.isfinite(taps).all():
        raise InputError("prefilter must name a fuzzy preset, or be an odd number of finite taps.")
    return taps


def _detect(
    samples: np.ndarray,
    bridged: np.ndarray,
    fs_hz: float,
    step: int,
    taps: np.ndarray,
    smoothing: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    slope, working_hz = correlate_every(samples, taps, step), fs_hz / step
    track = _track(slope, working_hz, bridged / step, smoothing)
    # Peaks that neither stand out nor repeat their shape are noise, or fibrillation.
    # Mains hum repeats its shape too, but has no quiet time between its peaks.
    repeating = running_median(track.correlation, 3) > 0.9
    real = running_median(track.noise, 3) < np.where(repeating, 0.7, 0.45)
    unusual = np.flatnonzero(track.similarity < SAME_SHAPE)
    real[unusual] &= ~_are_steps(slope, track.index[unusual], round(0.11 * working_hz))
    dissimilar = (track.similarity < 0.7) | (running_median(track.similarity, 3) < 0.8)
    noisy = dissimilar & (track.noise > 0.09)
    places = _r_peaks(samples, track.index[real] * step, round(0.07 * fs_hz))
    early = resemble_t_waves(slope, track.index[real], working_hz)
    return places, np.where(noisy[real], NOISY, early * IRREGULAR)


def _track(slope: np.ndarray, fs_hz: float, bridged: np.ndarray, smoothing: np.ndarray) -> Track:
    whitened = whiten(slope, fs_hz)
    energy = correlate_every(whitened * whitened, smoothing, 1)
    envelope = np.sqrt(energy, out=energy)
    peaks = find_candidates(envelope, fs_hz, bridged)
    steepness, curvature = measure_peaks(slope, peaks, fs_hz)
    kept = ~are_t_waves(envelope, peaks, steepness, curvature, fs_hz)
    # Whitening flattens a broad ventricular beat, which keeps its height in the slope.
    broad_height = 0.67 * relative_height(steepness[kept], peaks[kept], fs_hz)
    return track_beats(whitened, envelope, peaks[kept], fs_hz, bridged, _QRS, broad_height)


def _are_steps(slope: np.ndarray, centres: np.ndarray, reach: int) -> np.ndarray:
    """Whether each peak is a baseline step, as when an electrode slips, and not a QRS complex."""
    near = slope.take(centres[:, None] + np.arange(-reach, reach + 1), mode="clip")
    return np.abs(near.sum(axis=1)) > 0.7 * np.abs(near).sum(axis=1)


def _r_peaks(samples: np.ndarray, centres: np.ndarray, reach: int) -> np.ndarray:
    """The position of each R peak, using the polarity of the neighbouring complexes."""
    place, size = _extremes(samples, centres, reach)
    usual = running_median(size[:, 0] - size[:, 1], 7) < 0
    rows, side = np.arange(len(centres)), usual.astype(int)
    # An ectopic beat may point the other way.
    side ^= size[rows, 1 - side] > 2 * size[rows, side]
    return place[rows, side]


@jit()
def _extremes(
    samples: np.ndarray, centres: np.ndarray, reach: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each complex's maximum and minimum: their positions, and their heights over the baseline."""
    place, size = np.empty((len(centres), 2)), np.empty((len(centres), 2))
    last = len(samples) - 1
    for i, centre in enumerate(centres):
        begin, end = max(centre - reach, 0), min(centre + reach, last)
        base = (samples[max(begin - reach // 2, 0)] + samples[begin] + samples[end]) / 3
        piece = samples[begin : end + 1]
        highest, lowest, high, low = 0, 0, piece[0], piece[0]
        for j in range(len(piece)):
            highest, high = j if piece[j] > high else highest, max(high, piece[j])
            lowest, low = j if piece[j] < low else lowest, min(low, piece[j])
        size[i, 0], size[i, 1] = high - base, base - low
        for side, top in enumerate((begin + highest, begin + lowest)):
            flat = top
            while flat < end and samples[flat + 1] == samples[top]:
                flat += 1
            place[i, side] = (top + flat) / 2  # the middle of a clipped top
            if begin < top == flat < end:
                # Parabolic interpolation places the peak between samples.
                left, right = samples[top - 1] - samples[top], samples[top + 1] - samples[top]
                place[i, side] += (left - right) / (2 * (left + right))
    return place, size
