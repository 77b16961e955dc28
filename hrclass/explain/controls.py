"""Controls for SHAP values: refitting with permuted labels, or with features hidden."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hrclass.features.families import number_families
from hrclass.models.base import Batch


@dataclass(frozen=True)
class PermuteLabels:
    """Permutes the labels among all bouts, so that they are unrelated to heart rate.

    A bout keeps one label throughout. Shuffling single windows would give a model less to overfit
    than real labels do.
    """

    seed: int

    def __call__(self, batch: Batch) -> Batch:
        begins = (np.diff(batch.label, prepend=-1) != 0) | (np.diff(batch.segment, prepend=-1) != 0)
        by_bout, known = batch.label[begins], batch.labelled[begins]
        by_bout[known] = np.random.default_rng(self.seed).permutation(by_bout[known])
        return replace(batch, label=by_bout[np.cumsum(begins) - 1])


@dataclass(frozen=True)
class HideFamily:
    """Makes one family's columns constant, or with `others`, those of all other families.

    The columns stay, because a network's shape depends on them. Each is set to its mean.
    """

    family: str
    others: bool = False

    def __call__(self, batch: Batch) -> Batch:
        families, index = number_families(batch.inputs)
        hidden = np.flatnonzero((np.array(families)[index] == self.family) != self.others)
        values = batch.inputs.values.copy()
        values[:, hidden] = pd.DataFrame(values[:, hidden]).mean().fillna(0)
        inputs = replace(batch.inputs, values=values, hidden=tuple(hidden.tolist()))
        return replace(batch, inputs=inputs)
