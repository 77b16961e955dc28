"""Whether a stated probability can be believed, and what leaving out unsure stretches buys."""

from dataclasses import dataclass

import numpy as np

BINS = 10


@dataclass(frozen=True)
class Reliability:
    """The confidence of predictions against how often they were right."""

    confidence: np.ndarray  # the mean in each bin that holds any
    accuracy: np.ndarray
    share: np.ndarray  # of all seconds
    threshold: np.ndarray
    coverage: np.ndarray  # the share of seconds whose confidence reaches each threshold
    covered_accuracy: np.ndarray

    @property
    def error(self) -> float:
        """The expected calibration error: the mean gap between confidence and accuracy."""
        return float(self.share @ np.abs(self.confidence - self.accuracy))


def reliability(
    probability: np.ndarray, predicted: np.ndarray, seconds: np.ndarray, *, balanced: bool
) -> Reliability:
    """Over labelled seconds. With `balanced`, every class weighs the same, as in the headline."""
    weights = seconds / np.maximum(seconds.sum(axis=0), 1) if balanced else seconds
    weights = weights / weights.sum()
    rows = np.arange(len(predicted))
    confidence = probability[rows, predicted]
    right = weights[rows, predicted]
    weight = weights.sum(1)

    def total_per_bin(values: np.ndarray, bins: int) -> np.ndarray:
        return np.bincount(np.minimum((confidence * bins).astype(int), bins - 1), values, bins)

    share = total_per_bin(weight, BINS)
    used = share > 0
    coverage, hits = (total_per_bin(v, 100)[::-1].cumsum()[::-1] for v in (weight, right))
    enough = coverage >= 0.02  # below this the accuracy rests on a handful of windows
    return Reliability(
        confidence=total_per_bin(weight * confidence, BINS)[used] / share[used],
        accuracy=total_per_bin(right, BINS)[used] / share[used],
        share=share[used],
        threshold=np.arange(100)[enough] / 100,
        coverage=coverage[enough],
        covered_accuracy=hits[enough] / coverage[enough],
    )
