"""The named matrix that a model is given."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np


@dataclass(frozen=True)
class Unit:
    """What a column measures, and how to undo the scale on which the model sees it.

    On the scale "asinh" a column holds arcsinh(x / constant), on "log" it holds log(x + constant),
    and on "centred" it holds x / constant - 1. On "category" it holds a category's number.
    """

    symbol: str = ""  # such as "bpm"; empty for a pure number
    scale: Literal["linear", "asinh", "log", "centred", "category"] = "linear"
    constant: float = 0

    def decode(self, values: np.ndarray) -> np.ndarray:
        """A column's values in this unit."""
        if self.scale == "asinh":
            return np.asarray(self.constant * np.sinh(values))
        if self.scale == "centred":
            return np.asarray(self.constant * (values + 1))
        return np.asarray(np.exp(values) - self.constant if self.scale == "log" else values)


class Column(NamedTuple):
    """One feature. A plain tuple of the first three, four or five fields serves as well."""

    name: str
    meaning: str  # one line of plain words
    values: np.ndarray  # one per window
    family: str = ""  # features that measure the same thing, and are explained together
    unit: Unit | str = ""


@dataclass(frozen=True)
class Inputs:
    """One row per window. It is computed without labels, so one copy serves every fold."""

    values: np.ndarray
    names: tuple[str, ...]
    meanings: tuple[str, ...]  # one line of plain words per column
    n_samples: int = 0  # the first columns are the window's own samples, in time order
    # Further arrays with one row per window, which a model may use but SHAP does not explain.
    extras: dict[str, np.ndarray] = field(default_factory=dict)
    # One of each per column, or none at all. `features.families` has the usual names.
    families: tuple[str, ...] = ()
    units: tuple[Unit, ...] = ()
    hidden: tuple[int, ...] = ()  # columns that an experiment made constant, to refit without them
    n_series: int = 1  # how many series of `n_samples` come first: heart rate, then any channels
    n_side: int = 0  # the last columns are covariates and the features of channels

    @property
    def side(self) -> np.ndarray:
        """Those last columns."""
        return self.values[:, self.values.shape[1] - self.n_side :]

    def take(self, rows: np.ndarray | slice) -> Inputs:
        """Only these rows."""
        extras = {name: array[rows] for name, array in self.extras.items()}
        return replace(self, values=self.values[rows], extras=extras)

    def hide_in(self, rows: np.ndarray) -> np.ndarray:
        """Make the `hidden` columns constant, in place, in rows that a model made for training."""
        if self.hidden:
            rows[:, self.hidden] = self.values[0, self.hidden]
        return rows


def chunks(n_rows: int, size: int) -> Iterator[slice]:
    """Slices of at most `size` rows that cover `n_rows`."""
    return (slice(at, min(at + size, n_rows)) for at in range(0, n_rows, size))


def stack_columns(columns: Iterable[Sequence[Any]]) -> Inputs:
    """Lay columns side by side. Each is a `Column`, or a tuple of its first fields."""
    names, meanings, arrays, families, units = zip(*(Column(*c) for c in columns), strict=True)
    units = tuple(unit if isinstance(unit, Unit) else Unit(unit) for unit in units)
    return Inputs(np.array(arrays, float).T, names, meanings, families=families, units=units)


def join_inputs(parts: Sequence[Inputs]) -> Inputs:
    """Lay inputs side by side. All that is not per column comes from the first."""
    return replace(
        parts[0],
        values=np.hstack([part.values for part in parts]),
        names=tuple(name for part in parts for name in part.names),
        meanings=tuple(meaning for part in parts for meaning in part.meanings),
        families=tuple(name for part in parts for name in part.families or [""] * len(part.names)),
        units=tuple(unit for part in parts for unit in part.units or [Unit()] * len(part.names)),
    )
