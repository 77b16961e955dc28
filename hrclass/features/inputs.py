"""The named matrix that a model is given."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

Column = tuple[str, str, np.ndarray]  # a name, its meaning in plain words, and a value per window


@dataclass(frozen=True)
class Inputs:
    """One row per window. It is computed without labels, so one copy serves every fold."""

    values: np.ndarray
    names: tuple[str, ...]
    meanings: tuple[str, ...]  # one line of plain words per column
    n_samples: int = 0  # the first columns are the window's own samples, in time order
    # Further arrays with one row per window, which a model may use but SHAP does not explain.
    extras: dict[str, np.ndarray] = field(default_factory=dict)

    def take(self, rows: np.ndarray | slice) -> Inputs:
        """Only these rows."""
        extras = {name: array[rows] for name, array in self.extras.items()}
        return Inputs(self.values[rows], self.names, self.meanings, self.n_samples, extras)


def chunks(n_rows: int, size: int) -> Iterator[slice]:
    """Slices of at most `size` rows that cover `n_rows`."""
    return (slice(at, min(at + size, n_rows)) for at in range(0, n_rows, size))


def stack_columns(columns: Iterable[Column]) -> Inputs:
    """Lay columns side by side."""
    names, meanings, arrays = zip(*columns, strict=True)
    return Inputs(np.array(arrays, float).T, names, meanings)
