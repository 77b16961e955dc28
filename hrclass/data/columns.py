"""A table as a dict of arrays, for work that is done once per person, where pandas is too slow."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

Columns = dict[str, np.ndarray]


def select(table: Columns, rows: np.ndarray | slice) -> Columns:
    """These rows of every column."""
    return {name: column[rows] for name, column in table.items()}


def stack(tables: Sequence[Columns]) -> Columns:
    """The rows of tables that have the same columns, one table after the other."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
