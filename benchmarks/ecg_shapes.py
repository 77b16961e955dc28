"""Simulated ECGs with tall T waves, for t_waves.py and the tests."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class EcgShape:
    """An ECG with an R peak of 1 mV, and a T wave of any size. Widths are standard deviations."""

    t_height_mv: float
    t_width_s: float = 0.04
    t_delay_s: float = 0.25  # after the R peak at 75 bpm; it grows with the root of the interval
    r_width_s: float = 0.011

    def simulate(self, beats_s: np.ndarray, duration_s: float, fs_hz: float) -> np.ndarray:
        """The ECG in mV, as a sum of Gaussians with an R peak at each of these times."""
        time_s = np.arange(round(duration_s * fs_hz)) / fs_hz
        ecg = np.zeros(len(time_s))
        for beat_s, interval_s in zip(beats_s, np.gradient(beats_s), strict=True):
            near = slice(*np.searchsorted(time_s, (beat_s - 0.4, beat_s + 0.8)))
            t_delay_s = self.t_delay_s * np.sqrt(min(interval_s, 1.5) / 0.8)
            for height_mv, delay_s, width_s in (
                (0.1, -0.17, 0.025),
                (-0.12, -0.025, 0.008),
                (1.0, 0.0, self.r_width_s),
                (-0.25, 0.028, 0.008),
                (self.t_height_mv, t_delay_s, self.t_width_s),
            ):
                z = (time_s[near] - beat_s - delay_s) / width_s
                ecg[near] += height_mv * np.exp(-z * z / 2)
        return ecg
