"""Kernel ridge regression on a fixed number of landmarks, so that its cost is linear in rows.

It is written out here because the fit must run in chunks and the result must be plain arrays.
The tests check it against scikit-learn's KernelRidge.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hrclass.features.inputs import chunks

NUISANCE_RIDGE = 1e-5
JITTER = 1e-4  # keeps the system solvable when two landmarks are the same
FIT_ROWS = 1024


@dataclass(frozen=True)
class Problem:
    """The regression's targets, row weights and nuisance covariates."""

    targets: np.ndarray  # rows by outputs
    weight: np.ndarray  # sums to one
    missingness: np.ndarray  # describes edges and gaps, which must not predict the class


def rbf_kernel(landmarks: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """A function that gives the Gaussian kernel between any rows and these landmarks."""
    doubled, norms = np.ascontiguousarray(2 * landmarks.T), np.square(landmarks).sum(axis=1)

    def to_landmarks(rows: np.ndarray) -> np.ndarray:
        exponent = rows @ doubled
        exponent -= norms
        exponent -= np.square(rows).sum(axis=1, keepdims=True)
        return np.exp(exponent, out=exponent)

    return to_landmarks


def fit_kernel(
    rows: np.ndarray, landmarks: np.ndarray, problem: Problem, penalties: np.ndarray
) -> np.ndarray:
    """For each penalty, the weights that turn `rbf_kernel` into outputs: landmarks by outputs.

    Edges and gaps are nuisance covariates: they are fitted, and not used in prediction.
    So the kernel gains nothing by learning what they already explain.
    """
    n_landmarks, n_nuisance = len(landmarks), problem.missingness.shape[1]
    to_landmarks = rbf_kernel(landmarks)
    mean_missingness = (problem.weight @ problem.missingness).astype(np.float32)
    n_terms = n_landmarks + n_nuisance
    # The targets stand beside the design, so that one product gives both sides of the equations.
    others = np.hstack([problem.missingness - mean_missingness, problem.targets])
    buffer = np.empty((FIT_ROWS, n_landmarks + others.shape[1]))
    products = np.zeros((buffer.shape[1],) * 2)
    for part in chunks(len(rows), FIT_ROWS):
        root = np.sqrt(problem.weight[part, None])
        design = buffer[: len(root)]
        np.multiply(to_landmarks(rows[part]), root, out=design[:, :n_landmarks])
        np.multiply(others[part], root, out=design[:, n_landmarks:])
        products += design.T @ design
    normal, moments = np.hsplit(products[:n_terms], [n_terms])
    normal += np.diag(np.repeat([0, NUISANCE_RIDGE], [n_landmarks, n_nuisance]))
    exact = landmarks.astype(float)
    roughness = np.pad(rbf_kernel(exact)(exact) + JITTER * np.eye(n_landmarks), (0, n_nuisance))
    solutions = [np.linalg.solve(normal + each * roughness, moments) for each in penalties]
    return np.array(solutions)[:, :n_landmarks]
