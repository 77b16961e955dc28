"""Helpers for centred FIR filters."""

import numpy as np
from numpy.typing import ArrayLike


def frequency_response(taps: np.ndarray, frequency_hz: ArrayLike, fs_hz: float) -> np.ndarray:
    """The complex gain of taps in correlation order, without the delay of their centre."""
    offsets = np.arange(len(taps)) - (len(taps) - 1) / 2
    return np.exp(2j * np.pi * np.multiply.outer(frequency_hz, offsets) / fs_hz) @ taps


def half_power_hz(taps: np.ndarray, fs_hz: float) -> float:
    """The first frequency above the peak where the gain is 3 dB down, or NaN if there is none."""
    frequency_hz = np.linspace(0, fs_hz / 2, 5001)
    gain = np.abs(frequency_response(taps, frequency_hz, fs_hz))
    below = (gain < gain.max() / np.sqrt(2)) & (frequency_hz > frequency_hz[gain.argmax()])
    return float(frequency_hz[below.argmax()]) if below.any() else float("nan")


def odd_length(duration_s: float, fs_hz: float, at_least: int = 1) -> int:
    """The odd number of samples that comes nearest to a duration."""
    return max(2 * int(duration_s * fs_hz / 2) + 1, at_least)


def moving_mean(duration_s: float, fs_hz: float) -> np.ndarray:
    """The taps of a moving mean of exactly this duration. The outer two are fractional."""
    half = duration_s * fs_hz / 2
    reach = int(np.ceil(half - 0.5))
    taps = np.clip(half + 0.5 - np.abs(np.arange(-reach, reach + 1)), 0, 1)
    return taps / taps.sum()
