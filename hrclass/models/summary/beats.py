"""The standard measures of heart-rate variability, in epochs of a few minutes of beats."""

from __future__ import annotations

import numpy as np

from hrclass.data.beats import is_next_beat

EPOCH_BEATS = 256
FEWEST_BEATS = 64
_NORMAL = 0.2  # a normal interval is within this share of the median of its neighbours
_LF_HZ, _HF_HZ = (0.04, 0.15), (0.15, 0.4)


def relative_intervals(interval_s: np.ndarray) -> np.ndarray:
    """Each interval as a multiple of the median of the 11 around it."""
    from scipy.ndimage import median_filter

    return np.asarray(interval_s / median_filter(interval_s, 11, mode="mirror"))


def is_normal(relative: np.ndarray) -> np.ndarray:
    """A mask without the intervals of ectopic, missed and false beats. No annotation is used."""
    return np.asarray(np.abs(relative - 1) < _NORMAL)


def premature_share(relative: np.ndarray) -> float:
    """The share of beats that come early and are followed by a pause.

    A missed beat gives one long interval and a false one two short ones, so neither counts.
    """
    return float(np.mean((relative[:-1] <= 1 - _NORMAL) & (relative[1:] > 1)))


def epoch_measures(
    time_s: np.ndarray, interval_s: np.ndarray, normal: np.ndarray
) -> dict[str, np.ndarray]:
    """Each measure in each epoch that is mostly normal beats. Times are in ms, powers in ms²."""
    size = min(EPOCH_BEATS, len(interval_s))
    successive = is_next_beat(time_s, interval_s) & normal & np.roll(normal, 1)
    rows = np.arange(len(interval_s) // size * size).reshape(-1, size)
    rows = rows[successive[rows].mean(axis=1) > 0.25]
    # Spectra and DFA need an unbroken series, so the other intervals are interpolated.
    filled = 1000 * np.interp(rows, np.flatnonzero(normal), interval_s[normal])
    change, paired = np.abs(np.diff(filled)), successive[rows][:, 1:]
    lf, hf = _band_powers(filled)
    return {
        "sdnn": np.std(filled, axis=1, ddof=1, where=normal[rows]),
        "rmssd": np.sqrt(np.mean(change**2, axis=1, where=paired)),
        "pnn50": 100 * np.mean(change.round(1) > 50, axis=1, where=paired),
        "lf": lf,
        "hf": hf,
        "lf_hf": (lf + 1) / (hf + 1),
        "alpha1": _dfa_slope(filled, np.arange(4, 17)),
        "alpha2": _dfa_slope(filled, np.arange(16, 65, 4)),
    }


def _band_powers(epochs_ms: np.ndarray) -> list[np.ndarray]:
    """From the spectrum of the intervals, with each epoch's mean interval as its time step."""
    size, mean_ms = epochs_ms.shape[1], epochs_ms.mean(axis=1, keepdims=True)
    taper = np.hanning(size)
    power = 2 * np.abs(np.fft.rfft((epochs_ms - mean_ms) * taper)) ** 2 / (size * taper @ taper)
    hz = np.fft.rfftfreq(size) * 1000 / mean_ms
    return [power.sum(axis=1, where=(low <= hz) & (hz < high)) for low, high in (_LF_HZ, _HF_HZ)]


def _dfa_slope(epochs_ms: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The slope of detrended fluctuation analysis, over boxes of these many beats."""
    profile = np.cumsum(epochs_ms - epochs_ms.mean(axis=1, keepdims=True), axis=1)
    log_fluctuation = []
    for size in sizes:
        count, ramp = profile.shape[1] // size, np.arange(size) - (size - 1) / 2
        boxes = profile[:, : count * size].reshape(-1, count, size)
        residual = boxes.var(axis=2) - (boxes @ ramp) ** 2 / (size * ramp @ ramp)
        log_fluctuation.append(np.log(residual.mean(axis=1).clip(min=1e-6)) / 2)
    log_size = np.log(sizes) - np.log(sizes).mean()
    return np.asarray(log_size @ log_fluctuation / (log_size @ log_size))
