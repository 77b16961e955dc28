"""Kernel ridge regression on a fixed number of landmarks, so that its cost is linear in rows.

It is written out here because the fit must run in chunks and the result must be plain arrays.
The tests check it against scikit-learn's KernelRidge.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hrclass.features.inputs import chunks
from hrclass.models.context.examples import Examples

GAMMA = 0.35  # per mean squared difference between two rows
HOLE_RIDGE = 1e-5
RELEVANCE_FLOOR = 0.02
SCORE_GAIN = 6  # brings least-squares scores near the scale of log odds
BLOCK_ROWS = 256
FIT_ROWS = 1024


@dataclass(frozen=True)
class Kernel:
    """Gives a score for each class, and then one for a change of activity."""

    low: np.ndarray  # features are held within the range that was trained on
    high: np.ndarray
    mean: np.ndarray
    scale: np.ndarray
    landmarks: np.ndarray  # scaled rows
    weights: np.ndarray  # landmarks by outputs

    def place(self, values: np.ndarray) -> np.ndarray:
        """Rows in the space of the landmarks."""
        return (np.clip(values, self.low, self.high) - self.mean) * self.scale

    def outputs(self, values: np.ndarray) -> np.ndarray:
        """Rows by outputs."""
        result = np.empty((len(values), self.weights.shape[1]))
        # Blocks of one shape are rounded alike, so a row's result does not depend on its company.
        block = np.zeros((BLOCK_ROWS, len(self.mean)), np.float32)
        similarity = _Similarity(self.landmarks)
        for rows in chunks(len(values), BLOCK_ROWS):
            used = rows.stop - rows.start
            block[:used] = self.place(values[rows])
            result[rows] = (similarity(block) @ self.weights)[:used]
        return result


class _Similarity:
    """The Gaussian kernel between any rows and the landmarks."""

    def __init__(self, landmarks: np.ndarray) -> None:
        self.doubled = np.ascontiguousarray(2 * landmarks.T)
        self.norms = np.square(landmarks).sum(axis=1)

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        exponent = rows @ self.doubled
        exponent -= self.norms
        exponent -= np.square(rows).sum(axis=1, keepdims=True)
        return np.exp(exponent, out=exponent)


def fit_kernels(
    examples: Examples,
    rows: np.ndarray,
    ridges: Sequence[float],
    n_landmarks: int,
    rng: np.random.Generator,
) -> list[Kernel]:
    """A kernel per ridge, fitted on these labelled rows of the examples and on no others.

    The penalty is the ridge over the number of subjects.
    """
    values, label, weight = examples.values[rows], examples.label[rows], examples.weights(rows)
    mean, scale = _scaling(values, label, weight)
    kernel = Kernel(values.min(axis=0), values.max(axis=0), mean, scale, np.empty(0), np.empty(0))
    n_landmarks = min(n_landmarks, len(rows))
    chosen = rng.choice(len(rows), n_landmarks, replace=False, p=weight)
    landmarks = kernel.place(values[chosen])
    targets = _targets(label, examples.label.max() + 1, examples.changing[rows], weight)

    # Edges and gaps enter the fit as terms of their own, which are then thrown away. Whatever
    # they could explain, the kernel has no reason to learn.
    holes = examples.holes[rows] - (weight @ examples.holes[rows]).astype(np.float32)
    similarity, n_terms = _Similarity(landmarks), n_landmarks + holes.shape[1]
    normal, moments = HOLE_RIDGE * np.eye(n_terms), np.zeros((n_terms, targets.shape[1]))
    normal[:n_landmarks] = 0
    for part in chunks(len(rows), FIT_ROWS):
        root = np.sqrt(weight[part, None])
        design = np.hstack([similarity(kernel.place(values[part])), holes[part]]) * root
        normal += design.T @ design
        moments += design.T @ (targets[part] * root)
    # The small constant keeps the system solvable when two landmarks are the same.
    exact = landmarks.astype(float)
    penalty = _Similarity(exact)(exact) + 1e-4 * np.eye(n_landmarks)
    penalty = np.pad(penalty, (0, holes.shape[1])) / len(np.unique(examples.subject[rows]))
    solutions = [np.linalg.solve(normal + r * penalty, moments)[:n_landmarks] for r in ridges]
    return [replace(kernel, landmarks=landmarks, weights=w.astype(np.float32)) for w in solutions]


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
    """Centre and scale that z-score each feature, and stretch it by how well it parts classes.

    Every pair of classes has the same say, so the features that tell two quiet activities apart
    count as much as those that tell running from the rest.
    """
    means, variances = [], []
    for each in np.unique(label):
        own, share = values[label == each], weight[label == each]
        means.append(np.average(own, axis=0, weights=share))
        variances.append(np.average((own - means[-1]) ** 2, axis=0, weights=share))
    mean, within = np.array(means), np.array(variances)
    overall = within.mean(axis=0) + mean.var(axis=0)
    parting = (mean[:, None] - mean) ** 2 / (within[:, None] + within + 0.01 * overall + 1e-9)
    parting /= parting.mean(axis=2, keepdims=True) + 1e-12
    relevance = parting.mean(axis=(0, 1)) + RELEVANCE_FLOOR
    scale = np.sqrt(GAMMA * relevance / relevance.sum() / (overall + 1e-6))
    return mean.mean(axis=0).astype(np.float32), scale.astype(np.float32)
