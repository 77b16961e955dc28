"""Turns log odds into probabilities that hold for people who were not trained on.

Every class has the same weight, as in balanced accuracy. How long a protocol spends on an activity
says nothing of how common it is elsewhere.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

BIAS_PENALTY = 0.2  # over the number of subjects, like the next
SLOPE_PENALTY = 0.02
SLOPE_RANGE = (0.01, 20)


@dataclass(frozen=True)
class Calibration:
    """One slope for all classes, and a bias for each."""

    slope: float
    bias: np.ndarray

    def __call__(self, log_odds: np.ndarray) -> np.ndarray:
        """Probabilities, windows by classes."""
        shifted = self.slope * log_odds + self.bias
        odds = np.exp(shifted - shifted.max(axis=1, keepdims=True))
        return odds / odds.sum(axis=1, keepdims=True)


def calibrate(
    log_odds: np.ndarray, label: np.ndarray, n_subjects: int
) -> tuple[Calibration, float]:
    """The calibration with the least class-weighted log loss, and that loss.

    A class that is not among the labels keeps a bias of 0.
    """
    from scipy.optimize import minimize

    present, label, counts = np.unique(label, return_inverse=True, return_counts=True)
    odds, truth = log_odds[:, present], np.eye(len(present))[label]
    weight = 1 / (len(present) * counts[label])
    start = np.r_[1, np.zeros(len(present))]
    penalty = np.r_[SLOPE_PENALTY, np.full(len(present), BIAS_PENALTY)] / n_subjects

    def loss(fitted: np.ndarray) -> tuple[float, np.ndarray]:
        probability = Calibration(fitted[0], fitted[1:])(odds)
        error, drift = (probability - truth) * weight[:, None], fitted - start
        value = -weight @ np.log(probability[np.arange(len(label)), label] + 1e-300)
        gradient = np.r_[np.vdot(error, odds), error.sum(axis=0)]
        return value + penalty @ drift**2, gradient + 2 * penalty * drift

    bounds = [SLOPE_RANGE] + [(None, None)] * len(present)
    best = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds)
    bias = np.zeros(log_odds.shape[1])
    bias[present] = best.x[1:]
    return Calibration(float(best.x[0]), bias), float(best.fun)
