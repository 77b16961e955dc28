"""model=daily: for recordings of hours to years, at any sampling rate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import cast

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError
from hrclass.data.segments import UNLABELLED
from hrclass.data.windows import Windows
from hrclass.features.inputs import Inputs, chunks
from hrclass.models.base import BaseModel, Batch, Prediction, State, in_all_classes
from hrclass.models.daily.augmentation import as_a_watch
from hrclass.models.daily.decision import (
    apply_class_weights,
    bout_minutes,
    penalize_short_recordings,
    share_factors,
    smoothed,
)
from hrclass.models.daily.features import feature_matrix, features, schema
from hrclass.models.daily.network import Ensemble, fit_ensemble
from hrclass.models.daily.sampling import common_interval_s, equalized
from hrclass.models.daily.series import PARTS, Person, Series
from hrclass.models.daily.settings import Settings
from hrclass.models.daily.training_set import (
    TrainingSet,
    persistence,
    person_weight,
    training_set,
)
from hrclass.models.shift import TrainingFacts, other_range

WIDTH = 48
# A feature that changes slowly takes few independent values, so the networks would learn people
# and days by heart from it. The noise on each input therefore grows with its persistence.
NOISE, NOISE_PER_PERSISTENCE = 0.15, 0.75
_CHUNK_S = 1_000_000
_THINNED_NOTE = (
    "Some classes are sampled much more densely than others, which would give them away. So the "
    "model thins all heart rate to the sparsest class's rate, in training and when labelling. "
    "Feature importance is computed without that thinning, and is only approximate."
)


def build(config: FitConfig) -> BaseModel:
    """An unfitted model."""
    return DailyModel(config)


@dataclass
class DailyModel(BaseModel):
    """Networks on features of minutes to hours, then smoothing and a choice that keeps shares."""

    _ensemble: Ensemble = field(init=False, repr=False)
    _trained: np.ndarray = field(init=False, repr=False)  # a mask of classes
    _bout_minutes: np.ndarray = field(init=False, repr=False)  # of each trained class
    _factors: np.ndarray = field(init=False, repr=False)
    _interval_s: float = 0  # what all input is thinned to; 0 to leave it as it is

    @property
    def adapts(self) -> bool:
        return bool(self._settings["baseline_days"] or self._settings["rhythm"])

    @property
    def _settings(self) -> Settings:
        return cast(Settings, self.config["model"])

    def input_settings(self) -> object:
        return [dict(self._settings)[key] for key in ("baseline_days", "reach_minutes", "rhythm")]

    def input_warnings(self, profile: pd.DataFrame, facts: TrainingFacts) -> list[str]:
        return other_range(profile, facts)

    def featurize(self, windows: Windows, *, training: bool) -> Inputs:
        columns = schema(self._settings)
        extras = dict(zip(("time_s", "track"), windows.placement(), strict=True))
        extras["parts_bpm"] = np.empty((len(windows), PARTS), np.float32)
        extras["samples"] = np.empty((len(windows), PARTS), np.uint8)
        for own_rows, own in windows.by_subject():  # only one person is at 1 Hz at a time
            extras["parts_bpm"][own_rows] = _parts(own, own.segments.bpm, mean=True)
            extras["samples"][own_rows] = _parts(own, own.segments.sampled, mean=False)
        if self.for_saving and training:  # `fit` reads few rows, so it computes those itself
            return Inputs(np.empty((len(windows), 0), np.float32), (), (), extras=extras)
        values = np.empty((len(windows), len(columns)), np.float32, order="F")
        for rows, person in self._people(windows.subject, Inputs(values, (), (), extras=extras)):
            found = features(person.parts_bpm, person.series, self._settings)
            for column, feature in enumerate(found):
                values[rows, column] = feature.values
        labels = ((each.name, each.meaning, each.family, each.unit) for each in columns)
        names, meanings, families, units = zip(*labels, strict=True)
        return Inputs(values, names, meanings, extras=extras, families=families, units=units)

    def fit(self, batch: Batch) -> None:
        if not batch.labelled.any():
            raise InputError("No training window has a label. Check the activity column.")
        self._trained = np.isin(np.arange(batch.n_classes), batch.label)
        label = np.where(batch.labelled, np.cumsum(self._trained)[batch.label] - 1, UNLABELLED)
        found = self._people(batch.subject, batch.inputs, label)
        people = [person for _, person in found if (person.label != UNLABELLED).any()]
        n_classes, rng = int(self._trained.sum()), np.random.default_rng(self.config["seed"])
        self._interval_s = common_interval_s(people, n_classes) if self._settings["blind"] else 0
        self.notes = [_THINNED_NOTE] if self._interval_s else []
        slowness = persistence(
            partial(self._features_at, batch), len(batch), self.config["window"]["stride"]
        )
        noise = NOISE + NOISE_PER_PERSISTENCE * slowness
        with threadpool_limits(1):
            examples = training_set(people, self._settings, self._interval_s, rng)
            batch.inputs.hide_in(examples.values)
            self._ensemble = self._fit_classifier(examples, noise, rng)
            del examples
            self._bout_minutes = bout_minutes(people, n_classes)
            self._factors = self._fit_factors(people, batch.inputs, rng)

    def predict(self, batch: Batch) -> Prediction:
        probability = np.empty((len(batch), len(self._factors)))
        with threadpool_limits(1):
            for rows, person in self._people(batch.subject, batch.inputs):
                values = None if self._interval_s else batch.inputs.values[rows]
                found = self._probability(person, batch.inputs, values)
                probability[rows] = apply_class_weights(found, self._factors)
        probability = self._in_all_classes(probability)
        return Prediction(probability.argmax(axis=1), probability)

    def scores(self, values: np.ndarray) -> np.ndarray:
        return self._in_all_classes(self._ensemble.probability(values))

    def state(self) -> State:
        own = {"bout_minutes": self._bout_minutes, "factors": self._factors}
        own["interval_s"] = np.array(self._interval_s, float)
        return {"trained": self._trained.astype(np.uint8), **own, **self._ensemble.arrays()}

    def restore(self, state: State) -> None:
        if not all(np.isfinite(array).all() for array in state.values()):
            raise ValueError("a weight is not a finite number")
        self._trained, self._ensemble = state["trained"] == 1, Ensemble.from_arrays(state)
        self._bout_minutes, self._factors = state["bout_minutes"], state["factors"]
        self._interval_s = max(float(state["interval_s"]), 0)
        for name in ("bout_minutes", "factors"):
            if state[name].shape != (self._trained.sum(),) or (state[name] <= 0).any():
                raise ValueError(f"the array {name!r} does not hold a positive number per class")
        if (self._ensemble.scale <= 0).any():
            raise ValueError("the array 'scale' is not positive")

    def _features_at(self, batch: Batch, rows: np.ndarray) -> np.ndarray:
        if batch.inputs.names:
            return np.asarray(batch.inputs.values[rows])
        values = np.empty((len(rows), len(schema(self._settings))), np.float32)
        for own, person in self._people(batch.subject, batch.inputs):
            at = pd.Index(np.r_[own]).get_indexer(rows)
            values[at >= 0] = feature_matrix(person, self._settings, at[at >= 0])
        return values

    def _fit_classifier(
        self, examples: TrainingSet, noise: np.ndarray, rng: np.random.Generator
    ) -> Ensemble:
        steps = self._settings["steps"]
        return fit_ensemble(
            *(examples.values, examples.label, examples.weight, rng),
            n_classes=examples.n_classes,
            networks=self._settings["networks"],
            width=WIDTH,
            steps=steps,
            noise=noise,
            offset=_nuisance_odds(examples, steps, rng) if self._settings["blind"] else 0,
        )

    def _fit_factors(
        self, people: Sequence[Person], inputs: Inputs, rng: np.random.Generator
    ) -> np.ndarray:
        """One set of factors must serve every sampling, so thinned copies count too."""
        found = []
        for person in map(Person.fresh, people):
            rows = person.label != UNLABELLED
            for each in (person, as_a_watch(person, rng))[: 1 + self._settings["augment"]]:
                probability = self._probability(each, inputs)
                weight = np.full(rows.sum(), person_weight(person))
                found.append((probability[rows], person.label[rows], weight))
        return share_factors(*(np.concatenate(part) for part in zip(*found, strict=True)))

    def _probability(
        self, person: Person, inputs: Inputs, values: np.ndarray | None = None
    ) -> np.ndarray:
        """Smoothed probabilities of one person, from their features if those are at hand."""
        if values is None:
            if self._interval_s:
                person = equalized(person, self._interval_s, np.random.default_rng(0))
            values = inputs.hide_in(feature_matrix(person, self._settings))
        probability = self._ensemble.probability(values)
        if self._settings["smooth"]:
            probability = smoothed(probability, person.series, self._bout_minutes)
        if self._settings["doubt_short_wear"]:
            probability = penalize_short_recordings(probability, person.series, self._bout_minutes)
        return probability

    def _people(
        self, subject: np.ndarray, inputs: Inputs, label: np.ndarray | None = None
    ) -> Iterator[tuple[np.ndarray | slice, Person]]:
        """Each person in time order, with their rows."""
        label = np.full(len(subject), UNLABELLED) if label is None else label
        extras = inputs.extras
        time_s, track = extras["time_s"], extras["track"]
        order = np.lexsort((time_s, track, subject))
        for own in np.split(order, np.flatnonzero(np.diff(subject[order])) + 1):
            if len(own):
                # A slice spares a copy of the features, which for a year is large.
                rows = slice(own[0], own[-1] + 1) if (np.diff(own) == 1).all() else own
                series = Series(time_s[rows], track[rows], self.config["window"]["stride"])
                parts_bpm, samples = extras["parts_bpm"][rows], extras["samples"][rows]
                yield rows, Person(parts_bpm, series, samples, label[rows], inputs.side[rows])

    def _in_all_classes(self, probability: np.ndarray) -> np.ndarray:
        return in_all_classes(probability.astype(float), self._trained, len(self._trained))


def _parts(windows: Windows, per_second: np.ndarray, *, mean: bool) -> np.ndarray:
    """The mean, or the count up to 255, in each of PARTS equal parts of every window."""
    first = np.arange(PARTS) * windows.size_s // PARTS
    seconds = np.diff(first, append=windows.size_s).clip(1)
    parts = np.empty((len(windows), PARTS), np.float32 if mean else np.uint8)
    for rows in chunks(len(windows), _CHUNK_S // windows.size_s):
        sums = np.add.reduceat(windows.values(per_second, rows), first, axis=1, dtype=float)
        parts[rows] = sums / seconds if mean else sums.clip(0, 255)
    return parts


def _nuisance_odds(examples: TrainingSet, steps: int, rng: np.random.Generator) -> np.ndarray:
    """What sampling and missing time alone say of each row's class, as log odds over its share."""
    fitted = fit_ensemble(
        *(examples.nuisance, examples.label, examples.weight, rng),
        n_classes=examples.n_classes,
        networks=1,
        width=16,
        steps=steps,
    )
    shares = np.bincount(examples.label, examples.weight, examples.n_classes)
    return np.log((fitted.probability(examples.nuisance) + 1e-6) / (shares + 1e-6)).astype("f4")
