"""An ensemble of kernel ridge regressions, each on a random half of the features.

Their errors differ, so their average is a little better than one regression on all features.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hrclass.features.inputs import chunks
from hrclass.models.context.kernel import Problem, fit_kernel, rbf_kernel
from hrclass.models.context.training_set import TrainingSet

GAMMA = 0.7  # the RBF coefficient, applied to the mean squared difference between two rows
RELEVANCE_FLOOR = 0.02
SCORE_GAIN = 6  # brings least-squares scores near the scale of log odds
BLOCK_ROWS = 256


@dataclass(frozen=True)
class KernelEnsemble:
    """Gives a score for each class, and then one for a change of activity."""

    low: np.ndarray  # features are clipped to their range in training
    high: np.ndarray
    mean: np.ndarray
    scale: np.ndarray
    columns: np.ndarray  # for each kernel, the features that it sees
    landmarks: np.ndarray  # for each kernel, scaled rows of those features
    weights: np.ndarray  # for each kernel, landmarks by outputs

    def outputs(self, values: np.ndarray) -> np.ndarray:
        """A column of scores for each class, and a last one for a change of activity."""
        total = np.zeros((len(values), self.weights.shape[2]))
        kernels = list(
            zip(self.columns, map(rbf_kernel, self.landmarks), self.weights, strict=True)
        )
        # A small block stays in the cache. A row's last digits depend on its place in the block.
        block = np.zeros((BLOCK_ROWS, len(self.mean)), np.float32)
        for rows in chunks(len(values), BLOCK_ROWS):
            used = rows.stop - rows.start
            block[:used] = (np.clip(values[rows], self.low, self.high) - self.mean) * self.scale
            for columns, to_landmarks, weights in kernels:
                total[rows] += (to_landmarks(block[:, columns]) @ weights)[:used]
        return total / len(kernels)


@dataclass(frozen=True)
class EnsembleSize:
    """The size of an ensemble. Each pair of kernels splits the features into two halves."""

    n_pairs: int
    n_landmarks: int


def fit_ensembles(
    training_set: TrainingSet,
    rows: np.ndarray,
    ridges: Sequence[float],
    size: EnsembleSize,
    rng: np.random.Generator,
) -> list[KernelEnsemble]:
    """One ensemble for each ridge strength, fitted on these rows of the training set only.

    The penalty is that strength divided by the number of subjects.
    """
    values = training_set.values[rows]
    label = training_set.label[rows]
    weight = training_set.weights(rows)
    mean, scale = _scaling(values, label, weight)
    targets = _targets(label, training_set.label.max() + 1, training_set.changing[rows], weight)
    problem = Problem(targets, weight, training_set.missingness[rows])
    penalties = np.divide(ridges, len(np.unique(training_set.subject[rows])))

    half = (values.shape[1] + 1) // 2
    orders = [rng.permutation(values.shape[1]) for _ in range(size.n_pairs)]
    columns = np.sort([part for order in orders for part in (order[:half], order[-half:])])
    landmarks, weights = [], []
    for own in columns:
        scaled = (values.take(own, axis=1) - mean[own]) * scale[own]
        chosen = rng.choice(len(rows), min(size.n_landmarks, len(rows)), replace=False, p=weight)
        landmarks.append(scaled[chosen])
        weights.append(fit_kernel(scaled, scaled[chosen], problem, penalties))
    shared = (values.min(axis=0), values.max(axis=0), mean, scale, columns, np.array(landmarks))
    return [KernelEnsemble(*shared, each) for each in np.stack(weights, axis=1, dtype=np.float32)]


def _targets(
    label: np.ndarray, n_classes: int, changing: np.ndarray, weight: np.ndarray
) -> np.ndarray:
    classes = SCORE_GAIN * (np.eye(n_classes)[label] - 1 / n_classes)
    share = weight @ changing
    # To first order, this is the log of how much likelier than usual a change is.
    return np.c_[classes, (changing - share) / max(share * (1 - share), 1e-3)]


def _scaling(
    values: np.ndarray, label: np.ndarray, weight: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each feature's mean, and a scale that z-scores it and weights it by class separation.

    Every pair of classes counts equally, so the features that tell two quiet activities apart
    count as much as those that tell running from the rest.
    """
    means, variances = [], []
    for each in np.unique(label):
        own, share = values[label == each].astype(float), weight[label == each]
        means.append(share @ own / share.sum())
        own -= means[-1]
        variances.append(share @ np.square(own, out=own) / share.sum())
    mean, within = np.array(means), np.array(variances)
    overall = within.mean(axis=0) + mean.var(axis=0)
    separation = (mean[:, None] - mean) ** 2 / (within[:, None] + within + 0.01 * overall + 1e-9)
    separation /= separation.mean(axis=2, keepdims=True) + 1e-12
    relevance = separation.mean(axis=(0, 1)) + RELEVANCE_FLOOR
    scale = np.sqrt(GAMMA * relevance / relevance.sum() / (overall + 1e-6))
    return mean.mean(axis=0).astype(np.float32), scale.astype(np.float32)
