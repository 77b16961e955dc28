"""Row-wise arithmetic that the statistical and temporal sets share.

On short rows `einsum` is several times quicker than `sum`, and sorting than `median`.
"""

import numpy as np


def total(rows: np.ndarray) -> np.ndarray:
    """The sum of each row."""
    return np.einsum("ij->i", rows)


def dot(rows: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Each row's dot product with the same row of `other`, or with one vector."""
    return np.einsum("...j,...j->...", rows, other)


def count(mask: np.ndarray) -> np.ndarray:
    """The number of true values in each row."""
    if mask.shape[1] < 256:
        return total(mask.view(np.uint8)).astype(np.int64)
    return mask.sum(axis=1)


def quantile(ordered: np.ndarray, share: float) -> np.ndarray:
    """A quantile below 1 of rows that are already sorted, interpolated linearly."""
    index, weight = divmod(share * (ordered.shape[1] - 1), 1)
    low, high = ordered[:, int(index)], ordered[:, int(index) + 1]
    return low + weight * (high - low)


def median_in_place(rows: np.ndarray) -> np.ndarray:
    """The median of each row. The rows are left sorted."""
    rows.sort()
    return quantile(rows, 0.5)


def ratio(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    """A quotient that is 0 where the denominator is."""
    return np.divide(numerator, denominator, out=np.zeros(len(numerator)), where=denominator != 0)
