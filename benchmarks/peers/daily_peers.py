"""Two peers of model=daily: boosted trees on its own training rows, and a rule with cut points."""

from __future__ import annotations

from itertools import product

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier

from hrclass.evaluation.scores import kappa
from hrclass.models.base import Batch, Prediction
from hrclass.models.daily.classifier import Classifier
from hrclass.models.daily.decision import lasting_class
from hrclass.models.daily.model import NOISE, NOISE_PER_PERSISTENCE, DailyModel

MAX_BPM = 190
LIGHT, VIGOROUS, SEDENTARY, SLEEP = range(4)  # the classes in alphabetical order


class _Trees(HistGradientBoostingClassifier):
    probability = HistGradientBoostingClassifier.predict_proba


class TreeModel(DailyModel):
    """model=daily with trees in place of the networks. They cannot discount nuisances."""

    def _fit_classifier(self, examples, start, start_class, rng):
        rows = rng.choice(len(examples.weight), 40_000, p=examples.weight)
        values, noise = examples.values[rows], NOISE + NOISE_PER_PERSISTENCE * examples.persistence
        # The networks' noise helps the trees too.
        values += rng.standard_normal(values.shape, np.float32) * values.std(axis=0) * noise
        trees = _Trees(
            max_iter=70,
            max_leaf_nodes=12,
            min_samples_leaf=100,
            max_features=0.25,
            max_bins=63,
            l2_regularization=10,
            early_stopping=False,
            random_state=self.config["seed"],
        )
        trees.fit(values, examples.possible[rows].argmax(axis=1))
        self._classifier = Classifier(trees, lasting_class(self._bout_minutes), np.arange(0))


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
