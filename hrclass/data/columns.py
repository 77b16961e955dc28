"""A table as a dict of arrays, for work that is done once per person, where pandas is too slow."""

from collections.abc import Sequence

import numpy as np

Columns = dict[str, np.ndarray]


def select(table: Columns, rows: np.ndarray | slice) -> Columns:
    """These rows of every column."""
    return {name: column[rows] for name, column in table.items()}


def stack(tables: Sequence[Columns]) -> Columns:
    """The rows of tables that have the same columns, one table after the other."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def quantiles(
    values: np.ndarray, group: np.ndarray, n_groups: int, levels: Sequence[float]
) -> np.ndarray:
    """`np.quantile` of each group's values, as levels by groups. NaN for a group that has none."""
    counts = np.bincount(group, minlength=n_groups)
    ordered = np.r_[values[np.lexsort((values, group))], np.nan]
    position = counts.cumsum() - counts + np.outer(levels, (counts - 1).clip(0))
    below, above = (ordered[rounded(position).astype(int)] for rounded in (np.floor, np.ceil))
    return np.where(counts > 0, below + (above - below) * (position % 1), np.nan)
