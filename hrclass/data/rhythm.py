"""The 24-hour rhythm of heart rate, and averages of times of day."""

from typing import NamedTuple

import numpy as np

from hrclass.data.timebase import DAY_S, HOUR_S

MIN_CLOCK_HOURS = 16  # a cosine that is fitted to fewer of the 24 hours is mostly extrapolated


class Cosinor(NamedTuple):
    """The cosine with a period of 24 hours that fits heart rate best."""

    mesor_bpm: float  # its mean
    amplitude_bpm: float  # half of its swing
    acrophase_h: float  # the hour of its peak, from 0 to 24
    r2: float  # the share of the variance that it explains


def cosinor(time_s: np.ndarray, bpm: np.ndarray, weights: np.ndarray | None = None) -> Cosinor:
    """Fit by weighted least squares. All is NaN if too few of the 24 hours have heart rate."""
    if len(np.unique(time_s % DAY_S // HOUR_S)) < MIN_CLOCK_HOURS:
        return Cosinor(np.nan, np.nan, np.nan, np.nan)
    angle = 2 * np.pi * (time_s % DAY_S) / DAY_S
    design = np.column_stack([np.ones(len(bpm)), np.cos(angle), np.sin(angle)])
    weighted = design.T if weights is None else design.T * weights
    mesor, cosine, sine = fit = np.linalg.solve(weighted @ design, weighted @ bpm)
    residual = np.average((bpm - design @ fit) ** 2, weights=weights)
    variance = np.average((bpm - np.average(bpm, weights=weights)) ** 2, weights=weights)
    r2 = 1 - residual / variance if np.ptp(bpm) else 0.0
    peak_h = np.arctan2(sine, cosine) * 12 / np.pi % 24
    return Cosinor(float(mesor), float(np.hypot(cosine, sine)), float(peak_h), float(r2))


def around_usual(wall_s: np.ndarray) -> np.ndarray:
    """Unwrap times of day to within 12 hours of their circular mean, so they can be averaged."""
    usual_s = np.angle(np.exp(2j * np.pi * wall_s / DAY_S).sum()) * DAY_S / (2 * np.pi)
    return wall_s - np.round((wall_s - usual_s) / DAY_S) * DAY_S
