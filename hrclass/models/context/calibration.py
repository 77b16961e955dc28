"""Turns log odds into probabilities that hold for people who were not trained on.

Every class has the same weight, as in balanced accuracy. How long a protocol spends on an activity
says nothing of how common it is elsewhere.

There is one slope and no bias per class. Smoothed log odds grow with the length of a segment, so
a bias would let the model tell activities by how long their recordings are.
"""

from __future__ import annotations

import numpy as np

SLOPE_RANGE = (0.01, 20)
SLOPE_PENALTY = 0.02  # over the number of subjects; keeps the slope finite when nothing is wrong


def softmax(log_odds: np.ndarray) -> np.ndarray:
    """Probabilities, windows by classes."""
    odds = np.exp(log_odds - log_odds.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def calibrate(log_odds: np.ndarray, label: np.ndarray, n_subjects: int) -> tuple[float, float]:
    """The slope with the least class-weighted log loss, and that loss."""
    from scipy.optimize import minimize_scalar

    counts = np.bincount(label)
    weight = 1 / (np.count_nonzero(counts) * counts[label])
    behind = log_odds - log_odds.max(axis=1, keepdims=True)
    true_behind = weight @ behind[np.arange(len(label)), label]

    def loss(log_slope: float) -> float:
        slope = np.exp(log_slope)
        value = weight @ np.log(np.exp(slope * behind).sum(axis=1)) - slope * true_behind
        return float(value + SLOPE_PENALTY / n_subjects * (slope - 1) ** 2)

    best = minimize_scalar(loss, bounds=np.log(SLOPE_RANGE), options={"xatol": 1e-3})
    return float(np.exp(best.x)), float(best.fun)
