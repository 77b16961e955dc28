"""model=daily: for recordings of hours to years, at any sampling rate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Self, cast

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError
from hrclass.data.segments import UNLABELLED
from hrclass.data.windows import Windows
from hrclass.features.inputs import Inputs, chunks
from hrclass.models.base import BaseModel, Batch, Prediction, State, in_all_classes
from hrclass.models.daily import decision
from hrclass.models.daily.augmentation import as_a_watch
from hrclass.models.daily.classifier import Classifier
from hrclass.models.daily.features import WEAR, feature_matrix, features, schema
from hrclass.models.daily.sampling import common_interval_s, equalized
from hrclass.models.daily.series import PARTS, Person, Series
from hrclass.models.daily.settings import Settings
from hrclass.models.daily.training_set import TrainingSet, person_weight, training_set
from hrclass.models.shift import TrainingFacts, other_range

# A feature that changes slowly takes few independent values, so the networks would learn people
# and days by heart from it. The noise on each input therefore grows with its persistence.
NOISE, NOISE_PER_PERSISTENCE = 0.15, 0.65
STEPS_PER_EPOCH = 25  # in the training curve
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

    _classifier: Classifier = field(init=False, repr=False)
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
        keys = ("version", "baseline_days", "reach_minutes", "rhythm", "doubt_short_wear")
        return [dict(self._settings)[key] for key in keys]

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
        self._fit(batch, None, np.full(batch.n_classes, -1))

    def fine_tune(self, batch: Batch, start: Self, start_class: np.ndarray) -> None:
        among_trained = np.where(start._trained, np.cumsum(start._trained) - 1, -1)
        self._fit(batch, start, np.r_[among_trained, -1][start_class])

    def _fit(self, batch: Batch, start: Self | None, start_class: np.ndarray) -> None:
        if not batch.labelled.any():
            raise InputError("No training window has a label. Check the activity column.")
        self._trained = np.isin(np.arange(batch.n_classes), batch.label)
        index = np.cumsum(self._trained)[batch.label.clip(0)] - 1
        label = np.where(batch.label < 0, batch.label, index)
        found = self._people(batch.subject, batch.inputs, label)
        people = [person for _, person in found if (person.label != UNLABELLED).any()]
        n_classes, rng = int(self._trained.sum()), np.random.default_rng(self.config["seed"])
        self._interval_s = common_interval_s(people, n_classes) if self._settings["blind"] else 0
        self.notes = [_THINNED_NOTE] if self._interval_s else []
        bouts, start_class = decision.bout_minutes(people, n_classes), start_class[self._trained]
        if start:  # a few days say less of how long a class lasts than the start's data did
            bouts = np.where(start_class >= 0, start._bout_minutes[start_class], bouts)
        self._bout_minutes = bouts
        with threadpool_limits(1):
            examples = training_set(people, self._settings, self._interval_s, bouts, rng)
            batch.inputs.hide_in(examples.values)
            self._fit_classifier(examples, start, start_class, rng)
            del examples
            if start and (start_class >= 0).all():  # factors from a few people would do worse
                self._factors = start._factors[start_class]
            else:
                self._factors = self._fit_factors(people, batch.inputs, rng)

    def predict(self, batch: Batch) -> Prediction:
        probability = np.empty((len(batch), len(self._factors)))
        with threadpool_limits(1):
            for rows, person in self._people(batch.subject, batch.inputs):
                values = None if self._interval_s else batch.inputs.values[rows]
                found = self._probability(person, batch.inputs, values)
                probability[rows] = decision.with_lead(found, self._choose(found, person.series))
        probability = self._in_all_classes(probability)
        return Prediction(probability.argmax(axis=1), probability)

    def scores(self, values: np.ndarray) -> np.ndarray:
        return self._in_all_classes(self._classifier.probability(values))

    def state(self) -> State:
        own = {"bout_minutes": self._bout_minutes, "factors": self._factors}
        own["interval_s"] = np.array(self._interval_s, float)
        return {"trained": self._trained.astype(np.uint8), **own, **self._classifier.arrays()}

    def restore(self, state: State) -> None:
        if not all(np.isfinite(array).all() for array in state.values()):
            raise ValueError("a weight is not a finite number")
        self._trained, self._classifier = state["trained"] == 1, Classifier.from_arrays(state)
        self._bout_minutes, self._factors = state["bout_minutes"], state["factors"]
        self._interval_s = max(float(state["interval_s"]), 0)
        for name in ("bout_minutes", "factors"):
            if state[name].shape != (self._trained.sum(),) or (state[name] <= 0).any():
                raise ValueError(f"the array {name!r} does not hold a positive number per class")

    def _fit_classifier(
        self,
        examples: TrainingSet,
        start: Self | None,
        start_class: np.ndarray,
        rng: np.random.Generator,
    ) -> None:
        settings, columns = self._settings, schema(self._settings)
        lasting = decision.lasting_class(self._bout_minutes) if settings["version"] > 1 else -1
        if start:
            initial = start._classifier.with_classes(start_class, lasting)
        else:
            effort = np.ones(examples.values.shape[1], bool)  # covariates and channels come last
            effort[: len(columns)] = [each.effort for each in columns]
            networks = settings["networks"]
            initial = Classifier.untrained(examples, lasting, np.flatnonzero(effort), networks, rng)
        noise = NOISE + NOISE_PER_PERSISTENCE * examples.persistence
        # The copies vary the wear at random, so nobody can be recognised by it.
        noise[[at for at, each in enumerate(columns) if each.name.startswith(WEAR)]] = NOISE
        gently = bool((start_class >= 0).all())
        self._classifier, losses = initial.fitted(examples, noise, settings, rng, gently)
        curve = pd.Series(losses).groupby(np.arange(len(losses)) // STEPS_PER_EPOCH + 1).mean()
        self.history = pd.DataFrame(
            {"epoch": curve.index, "training_loss": curve.to_numpy(), "validation_loss": np.nan}
        )

    def _fit_factors(
        self, people: Sequence[Person], inputs: Inputs, rng: np.random.Generator
    ) -> np.ndarray:
        """One set of factors must serve every sampling, so thinned copies count too."""
        found = []
        for person in map(Person.fresh, people):
            rows = person.label >= 0
            weight = np.full(rows.sum(), person_weight(person) / (person.label != UNLABELLED).sum())
            for each in (person, as_a_watch(person, rng))[: 1 + self._settings["augment"]]:
                probability = self._probability(each, inputs)
                found.append((probability[rows], person.label[rows], weight))
        return decision.share_factors(*(np.concatenate(part) for part in zip(*found, strict=True)))

    def _probability(
        self, person: Person, inputs: Inputs, values: np.ndarray | None = None
    ) -> np.ndarray:
        """Smoothed probabilities of one person, from their features if those are at hand."""
        if values is None:
            if self._interval_s:
                person = equalized(person, self._interval_s, np.random.default_rng(0))
            values = inputs.hide_in(feature_matrix(person, self._settings))
        probability = self._classifier.probability(values)
        series, bouts = person.series, self._bout_minutes
        if self._settings["smooth"]:
            # Smoothing would blur the ends of the blocks that `_choose` finds.
            brief = np.arange(len(bouts)) != self._classifier.lasting
            probability = decision.smoothed(probability, series, bouts * brief)
        if self._settings["doubt_short_wear"]:
            probability = decision.penalize_short_recordings(probability, series, bouts)
        return probability

    def _choose(self, probability: np.ndarray, series: Series) -> np.ndarray:
        scores, lasting = probability * self._factors, self._classifier.lasting
        if lasting < 0 or not self._settings["smooth"]:
            return np.asarray(scores.argmax(axis=1))
        return decision.choose_in_blocks(scores, series, lasting, self._settings["rhythm"])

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
