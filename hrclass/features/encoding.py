"""Turns covariates and channels into finite numbers, by what the training people's are like."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hrclass.features.inputs import Inputs


@dataclass(frozen=True)
class Encoder:
    """Fills missing values, z-scores numbers, and gives each category a column of 0 and 1.

    A missing value becomes the median or the commonest category. The model is not told which were
    missing, since that often follows the study or the clinic, and so gives the label away.
    """

    source: np.ndarray  # for each column that is made, the column that it is made from
    category: np.ndarray  # the category that it marks, or -1 for a number
    fill: np.ndarray
    mean: np.ndarray
    scale: np.ndarray

    @classmethod
    def fit(cls, inputs: Inputs) -> Encoder:
        """The encoder of the last `n_side` columns of these training rows."""
        made: list[tuple[float, ...]] = []
        width = inputs.values.shape[1]
        for index in range(width - inputs.n_side, width):
            column = pd.Series(inputs.values[:, index], dtype=float)
            column = column if column.notna().any() else column.fillna(0)
            if inputs.units[index].scale == "category":
                codes = np.unique(column.dropna())
                # Of two categories, one column says all.
                made += [(index, code, column.mode()[0], 0, 1) for code in codes[len(codes) == 2 :]]
            else:
                deviation = column.std(ddof=0)
                scale = deviation if deviation > 1e-6 else np.inf
                made.append((index, -1, column.median(), column.mean(), scale))
        source, *others = np.array(made, float).reshape(-1, 5).T
        return cls(source.astype(np.int64), *others)

    def values(self, values: np.ndarray) -> np.ndarray:
        """The rows with their last columns encoded."""
        if not len(self.source):
            return values
        raw = values[:, self.source]
        raw = np.where(np.isnan(raw), self.fill, raw)
        side = np.where(self.category < 0, (raw - self.mean) / self.scale, raw == self.category)
        return np.hstack([values[:, : self.source[0]], side], dtype=values.dtype)

    def inputs(self, inputs: Inputs) -> Inputs:
        """The same for named inputs. A category's columns all keep the covariate's name."""
        n_own = inputs.values.shape[1] - inputs.n_side
        columns = [*range(n_own), *self.source.tolist()]
        described = ("names", "meanings", "families", "units")
        return replace(
            inputs,
            values=self.values(inputs.values),
            n_side=len(self.source),
            hidden=tuple(index for index in inputs.hidden if index < n_own),
            **{key: tuple(getattr(inputs, key)[i] for i in columns) for key in described},  # type: ignore[arg-type]
        )
