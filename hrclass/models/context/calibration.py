"""Temperature scaling: calibrates the probabilities on people who were not trained on.

Every class has the same weight, as in balanced accuracy. How long a protocol spends on an activity
says nothing of how common it is elsewhere.

There is one temperature and no bias per class. Smoothed log odds grow with the length of a
segment, so a bias would let the model tell activities by how long their recordings are.
"""

import numpy as np

INVERSE_TEMPERATURE_RANGE = (0.01, 20)
TEMPERATURE_PENALTY = 0.02  # divided by the number of subjects; bounds the fit if no label is wrong


def softmax(log_odds: np.ndarray) -> np.ndarray:
    """Probabilities, windows by classes."""
    odds = np.exp(log_odds - log_odds.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def calibrate(log_odds: np.ndarray, label: np.ndarray, n_subjects: int) -> tuple[float, float]:
    """The inverse temperature with the least class-weighted log loss, and that loss."""
    from scipy.optimize import minimize_scalar

    counts = np.bincount(label)
    weight = 1 / (np.count_nonzero(counts) * counts[label])
    behind = log_odds - log_odds.max(axis=1, keepdims=True)
    true_behind = weight @ behind[np.arange(len(label)), label]

    def loss(log_value: float) -> float:
        inverse_temperature = np.exp(log_value)
        value = (
            weight @ np.log(np.exp(inverse_temperature * behind).sum(axis=1))
            - inverse_temperature * true_behind
        )
        return float(value + TEMPERATURE_PENALTY / n_subjects * (inverse_temperature - 1) ** 2)

    best = minimize_scalar(loss, bounds=np.log(INVERSE_TEMPERATURE_RANGE), options={"xatol": 1e-3})
    return float(np.exp(best.x)), float(best.fun)
