"""Shapley values of families of features, and each feature's part in them, for any model.

A feature is hidden by giving it the value that it has in a background row. This needs only the
model's outputs, so one method serves every model. The tests check it against shap.
"""

from collections.abc import Callable
from functools import cache
from math import comb

import numpy as np
from threadpoolctl import threadpool_limits

from hrclass.features.inputs import chunks
from hrclass.models.base import BaseModel

MAX_EXACT_FAMILIES = 10  # each further family doubles the cost
CHUNK_CELLS = 1 << 21  # of the rows that a model is given at once

_Scores = Callable[[np.ndarray], np.ndarray]


def evaluations_per_row(family: np.ndarray, n_background: int) -> int:
    """What explaining one row costs, in outputs of the model."""
    n_families = int(family.max()) + 1
    coalitions = 2**n_families if n_families <= MAX_EXACT_FAMILIES else 0
    return n_background * (coalitions + len(family) + 1)


def shap_values(
    model: BaseModel, rows: np.ndarray, background: np.ndarray, seed: int, family: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Values by row, column and class, and each row's base: the mean score of its background.

    `background` is one matrix for all rows, or a stack with one for each. `family` numbers each
    column's family from 0. The values of a family's columns add up to its Shapley value, and all
    values and the base add up to `model.scores`.
    """
    backgrounds = np.broadcast_to(background, (len(rows), *background.shape[-2:]))
    rng = np.random.default_rng(seed)
    with threadpool_limits(1):
        found = [
            _explain(model.scores, row, own, family, rng)
            for row, own in zip(rows, backgrounds, strict=True)
        ]
    values, base = zip(*found, strict=True)
    return np.array(values), np.array(base)


def _explain(
    scores: _Scores,
    row: np.ndarray,
    background: np.ndarray,
    family: np.ndarray,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    steps, base = _steps(scores, row, background, family, rng)
    values, n_families = steps.mean(axis=0), int(family.max()) + 1
    if n_families > MAX_EXACT_FAMILIES:
        return values, base
    coalitions, weights = _coalitions(n_families)
    exact = weights @ _mixed(scores, row, background, coalitions[None, :, family]).mean(axis=0)
    # The sampled values of a family's columns do not quite add up to its exact value. The rest is
    # shared in proportion to each column's effect, so a column without any stays at zero.
    members = (family == np.arange(n_families)[:, None]).astype(float)
    differs = (row != background).any(axis=0)[:, None]
    moved = np.abs(steps).mean(axis=0) + np.finfo(float).eps * differs
    share = np.divide(moved, (members @ moved)[family], out=np.zeros_like(moved), where=moved > 0)
    return values + share * (exact - members @ values)[family], base


def _steps(
    scores: _Scores,
    row: np.ndarray,
    background: np.ndarray,
    family: np.ndarray,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """What each column adds as each background row is turned into `row`, and their mean score.

    Each takes its own random order, in which a family's columns follow each other. Every second
    order is the reverse of the one before, which cancels most of the sampling error.
    """
    n_background, n_columns = background.shape
    pairs = (n_background + 1) // 2
    turn = rng.random((pairs, family.max() + 1)).argsort()[:, family]
    key = turn + rng.random((pairs, n_columns))
    place = np.hstack([key, -key]).reshape(-1, n_columns)[:n_background].argsort().argsort()
    path = _mixed(scores, row, background, place[:, None] < np.arange(n_columns + 1)[:, None])
    steps = np.take_along_axis(np.diff(path, axis=1), place[..., None], axis=1)
    steps[row == background] = 0  # exactly, despite rounding error
    return steps, path[:, 0].mean(axis=0)


def _mixed(
    scores: _Scores, row: np.ndarray, background: np.ndarray, shown: np.ndarray
) -> np.ndarray:
    """Scores by background row, mask and class. A mask takes its true columns from `row`."""
    shown = np.broadcast_to(shown, (len(background), *shown.shape[1:]))
    found = [
        scores(np.where(shown[part], row, background[part, None]).reshape(-1, len(row)))
        for part in chunks(len(background), max(CHUNK_CELLS // shown[0].size, 1))
    ]
    return np.concatenate(found, dtype=float).reshape(*shown.shape[:2], -1)


@cache
def _coalitions(n_families: int) -> tuple[np.ndarray, np.ndarray]:
    """Every set of families as a mask, and the weights that turn their scores into values."""
    masks = (np.arange(2**n_families)[:, None] >> np.arange(n_families)) & 1
    by_size = np.array([1 / (n_families * comb(n_families - 1, k)) for k in range(n_families)])
    others = masks.sum(axis=1, keepdims=True) - masks
    return masks.astype(bool), (by_size[others] * (2 * masks - 1)).T
