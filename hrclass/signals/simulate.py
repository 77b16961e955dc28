"""Simulated waveforms whose beats and shoulder points are known."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

# Angle in degrees, height and width of P, Q, R, S and T in McSharry and others (2003).
_ECG_WAVES = ((-60, 1.2, 0.25), (-15, -5.0, 0.1), (0, 30.0, 0.1), (15, -7.5, 0.1), (90, 0.75, 0.4))


def beat_times(duration_s: float, bpm: float, rng: np.random.Generator) -> np.ndarray:
    """Beats whose spacing sways with blood pressure (0.1 Hz) and breathing (0.25 Hz)."""
    steady_s = np.arange(0.5, duration_s * bpm / 60) * 60 / bpm
    sway = np.sin(2 * np.pi * np.outer(steady_s, (0.1, 0.25)) + rng.uniform(0, 2 * np.pi, 2))
    time_s = steady_s + sway @ (0.04, 0.025) + rng.normal(0, 0.004 * 60 / bpm, len(steady_s))
    return time_s[(time_s > 0.2) & (time_s < duration_s - 0.4)]


def simulate_ecg(beats_s: np.ndarray, duration_s: float, fs_hz: float) -> np.ndarray:
    """McSharry's ECG in its closed form, a sum of Gaussians, with R peaks of about 1 mV.

    The waves narrow and close up with the square root of the interval, as the QT time does.
    """
    time_s = np.arange(round(duration_s * fs_hz)) / fs_hz
    ecg = np.zeros(len(time_s))
    for beat_s, interval_s in zip(beats_s, np.gradient(beats_s), strict=True):
        near = slice(*np.searchsorted(time_s, (beat_s - 0.5, beat_s + 0.8)))
        angle = 2 * np.pi * (time_s[near] - beat_s) / np.sqrt(min(interval_s, 1.5))
        for degrees, height, width in _ECG_WAVES:
            bell = np.exp(-0.5 * ((angle - np.radians(degrees)) / width) ** 2)
            ecg[near] += height * width**2 * bell / 0.3
    return ecg


def simulate_impedance(
    beats_s: np.ndarray, time_s: np.ndarray, breaths_per_minute: float = 15
) -> np.ndarray:
    """A thigh's impedance in ohms: 50, which falls by 0.3 % after each beat, with breathing."""
    volume = np.zeros(len(time_s))
    for beat_s in beats_s:
        near = slice(*np.searchsorted(time_s, (beat_s, beat_s + 3)))
        age_s = time_s[near] - beat_s
        volume[near] += (1 + np.tanh((age_s - 0.2) / 0.04)) / 2 * np.exp((0.25 - age_s) / 0.35)
    return 50 - 0.15 * volume + 0.1 * np.sin(2 * np.pi * breaths_per_minute / 60 * time_s)


@dataclass(frozen=True)
class PulseShape:
    """A pressure pulse as three Gaussians: the forward, the reflected and the dicrotic wave."""

    reflection: float  # its height, where the forward wave has 1
    delay_s: float = 0.14
    period_s: float = 0.9

    def at(self, time_s: np.ndarray, derivative: int = 0) -> np.ndarray:
        """The wave, or one of its derivatives, exactly."""
        waves = ((1, 0.16, 0.045), (self.reflection, 0.16 + self.delay_s, 0.06), (0.3, 0.56, 0.1))
        hermite = np.polynomial.HermiteE.basis(derivative)
        total = np.zeros(len(time_s))
        for height, centre_s, width_s in waves:
            for turn in (-1, 0, 1):
                z = (time_s % self.period_s + turn * self.period_s - centre_s) / width_s
                total += height * hermite(z) * np.exp(-z * z / 2) / (-width_s) ** derivative
        return total

    def truth(self, site: str) -> tuple[float, float]:
        """The shoulder's time in the cycle and the index, from the exact fourth derivative."""
        time_s = np.arange(0.16, 0.16 + self.period_s, 1e-4)
        wave = self.at(time_s)
        first, second = np.flatnonzero(np.diff(self.at(time_s, 4) > 0))[:2]
        share = 100 * (wave - wave.min()) / np.ptp(wave)
        if site == "carotid" and wave.argmax() > second:
            return time_s[first], 100 - share[first]
        return time_s[second], share[second] - (100 if site == "carotid" else 0)


def with_noise(samples: ArrayLike, snr_db: float, rng: np.random.Generator) -> np.ndarray:
    """The samples plus white Gaussian noise, `snr_db` below their variance."""
    values = np.asarray(samples, float)
    return values + rng.normal(0, values.std() / 10 ** (snr_db / 20), len(values))
