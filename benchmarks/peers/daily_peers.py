"""A peer of model=daily: a rule with three cut points."""

from __future__ import annotations

from itertools import product

import numpy as np
import pandas as pd

from hrclass.evaluation.scores import kappa
from hrclass.models.base import Batch, Prediction
from hrclass.models.daily.model import DailyModel

MAX_BPM = 190
LIGHT, VIGOROUS, SEDENTARY, SLEEP = range(4)  # the classes in alphabetical order


class Rule(DailyModel):
    """Sleep where the half-hour median is among the person's lowest; else by heart-rate reserve.

    The three cut points are those with the best kappa on the training people.
    """

    cuts: tuple[float, float, float] = (0.3, 0.2, 0.4)

    def fit(self, batch: Batch) -> None:
        """Choose the cut points."""
        rank, reserve = (each[batch.labelled] for each in _measures(batch))

        def score(cuts: tuple[float, float, float]) -> float:
            pairs = 4 * batch.label[batch.labelled] + _classes(rank, reserve, *cuts)
            return float(kappa(np.bincount(pairs, minlength=16).reshape(4, 4)))

        grid = product(np.arange(0.05, 0.5, 0.05), np.arange(0.06, 0.3, 0.03), (0.3, 0.4, 0.5))
        self.cuts = max(grid, key=score)

    def predict(self, batch: Batch) -> Prediction:
        """Classify every minute."""
        return Prediction(_classes(*_measures(batch), *self.cuts))


def _measures(batch: Batch) -> tuple[np.ndarray, np.ndarray]:
    bpm = pd.Series(batch.inputs.extras["parts_bpm"].mean(axis=1))
    resting = bpm.groupby(batch.subject).transform("quantile", 0.1)
    median = bpm.groupby(batch.subject).transform(
        lambda own: own.rolling(31, 1, center=True).median()
    )
    rank = median.groupby(batch.subject).rank(pct=True)
    return rank.to_numpy(), ((bpm - resting) / (MAX_BPM - resting)).to_numpy()


def _classes(rank, reserve, sleep: float, light: float, vigorous: float) -> np.ndarray:
    rules = [rank < sleep, reserve >= vigorous, reserve >= light]
    return np.select(rules, [SLEEP, VIGOROUS, LIGHT], SEDENTARY)
