"""The networks of model=daily: one ensemble for all classes, and one for the waking classes.

Percentiles and a person's usual variability help to find sleep. But they make everyone seem about
equally active, so the waking classes are told apart by the `effort` features alone.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hrclass.models.daily.network import LEARNING_RATE, Ensemble, fit_ensemble
from hrclass.models.daily.settings import Settings
from hrclass.models.daily.training_set import TrainingSet

WIDTH = 48
GENTLE_RATE = 0.1  # of the usual learning rate
_WAKING = "waking_"  # the prefix of that ensemble's arrays


@dataclass(frozen=True)
class Classifier:
    """Class probabilities of single windows, from their features."""

    main: Ensemble
    lasting: int  # the class that stands for sleep, or -1
    effort: np.ndarray  # the columns that `waking` reads
    waking: Ensemble | None = None  # divides the probability that `lasting` leaves

    def probability(self, values: np.ndarray) -> np.ndarray:
        """Windows by classes."""
        found = self.main.probability(values)
        if self.waking is None:
            return found
        shares = self.waking.probability(values[:, self.effort]) + 1e-12
        shares[:, self.lasting] = 0
        shares *= ((1 - found[:, self.lasting]) / shares.sum(axis=1))[:, None]
        shares[:, self.lasting] = found[:, self.lasting]
        return shares

    def arrays(self) -> dict[str, np.ndarray]:
        """All that it holds, by name."""
        own = {"lasting": np.array(self.lasting), "effort": self.effort}
        return own | self.main.arrays() | (self.waking.arrays(_WAKING) if self.waking else {})

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray]) -> Classifier:
        """Undo `arrays`. Files of version 1 may hold the main ensemble alone."""
        waking = Ensemble.from_arrays(arrays, _WAKING) if f"{_WAKING}scale" in arrays else None
        lasting, effort = int(arrays.get("lasting", -1)), arrays.get("effort", np.arange(0))
        return cls(Ensemble.from_arrays(arrays), lasting, effort, waking)

    @classmethod
    def untrained(
        cls,
        examples: TrainingSet,
        lasting: int,
        effort: np.ndarray,
        networks: int,
        rng: np.random.Generator,
    ) -> Classifier:
        """Random weights. It has a waking ensemble if there are several waking classes."""
        n_classes, waking = examples.possible.shape[1], None
        shape = (networks, WIDTH, n_classes)
        if lasting >= 0 and n_classes > 2:
            waking = Ensemble.untrained(examples.values[:, effort], shape, rng)
        return cls(Ensemble.untrained(examples.values, shape, rng), lasting, effort, waking)

    def with_classes(self, index: np.ndarray, lasting: int) -> Classifier:
        """As `Ensemble.with_classes`. `lasting` is among the new classes."""
        waking = self.waking.with_classes(index) if self.waking and lasting >= 0 else None
        return Classifier(self.main.with_classes(index), lasting, self.effort, waking)

    def fitted(
        self,
        examples: TrainingSet,
        noise: np.ndarray,
        settings: Settings,
        rng: np.random.Generator,
        gently: bool,
    ) -> tuple[Classifier, list[float]]:
        """A trained copy, and the main ensemble's loss at each step.

        `gently` is for networks that already know every class. They learn slowly and keep half of
        the change, so that a few new people do not make them worse for everyone else.
        """
        steps, values = settings["steps"], examples.values
        offset = _nuisance_odds(examples, min(steps, 500), rng) if settings["blind"] else 0
        fit = partial(
            fit_ensemble,
            possible=examples.possible,
            weight=examples.weight,
            rng=rng,
            steps=steps,
            rate=LEARNING_RATE * (GENTLE_RATE if gently else 1),
            offset=offset,
        )
        main, losses = fit(self.main, values, noise=noise)
        waking, columns = self.waking, self.effort
        waking = waking and fit(waking, values[:, columns], noise=noise[columns])[0]
        if gently:
            main = self.main.halfway_to(main)
            waking = waking and self.waking and self.waking.halfway_to(waking)
        return replace(self, main=main, waking=waking), losses


def _nuisance_odds(examples: TrainingSet, steps: int, rng: np.random.Generator) -> np.ndarray:
    """What sampling and missing time alone say of each row's class, as log odds over its share."""
    values, possible, weight = examples.nuisance, examples.possible, examples.weight
    start = Ensemble.untrained(values, (1, 16, possible.shape[1]), rng)
    probability = fit_ensemble(start, values, possible, weight, rng, steps=steps)[0].probability(
        values
    )
    return np.log((probability + 1e-6) / (weight @ probability + 1e-6)).astype(np.float32)
