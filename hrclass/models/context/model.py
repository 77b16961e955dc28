"""model=context: the default. It adapts to the person, reads context, and smooths over time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError, warn
from hrclass.core.spool import spooled
from hrclass.core.text import format_names
from hrclass.data.windows import Windows
from hrclass.features.inputs import Inputs, chunks
from hrclass.models.base import BaseModel, Batch, Prediction, State, in_all_classes
from hrclass.models.context.features import context_features, feature_definitions
from hrclass.models.context.head import Head, fit_head, head_from_arrays
from hrclass.models.context.personalization import Personalization, personalize, profile, schema
from hrclass.models.context.settings import Settings
from hrclass.models.context.training_set import build_training_set, subject_slices, training_extras
from hrclass.models.context.windows import context_windows
from hrclass.models.shift import TrainingFacts, never_at_rest, other_device, other_range

CHUNK_ROWS = 8192


def build(config: FitConfig) -> BaseModel:
    """An unfitted model."""
    return ContextModel(config)


@dataclass
class ContextModel(BaseModel):
    """Holds a head for each level of personalization, and uses the one that is configured.

    A saved model has all of them, so `adapt` and `resting_bpm` can be chosen when predicting. An
    evaluation needs only one, so it does not fit the others.
    """

    _heads: dict[Personalization, Head] = field(default_factory=dict, repr=False)
    _trained: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))  # a mask of classes

    @property
    def adapts(self) -> bool:
        return bool(self._settings["adapt"])

    @property
    def prediction_settings(self) -> tuple[str, ...]:
        return "adapt", "resting_bpm"

    @property
    def subject_settings(self) -> tuple[str, ...]:
        return ("resting_bpm",)

    def input_warnings(self, profile: pd.DataFrame, facts: TrainingFacts) -> list[str]:
        found = other_device(profile, facts, self.config["window"]["resolution"])
        found += other_range(profile, facts)
        if self.adapts and not self._settings["resting_bpm"]:
            found += never_at_rest(profile, ", or give their resting rate (--resting-bpm)")
        return found

    def check_subjects(self, subjects: Sequence[str]) -> None:
        super().check_subjects(subjects)
        if (problem := self._missing_rates(subjects)) and not self.adapts:
            raise InputError(
                f"{problem}, and with model.adapt=false none can be estimated. Give a rate for "
                "every subject, or turn adaptation on."
            )

    @property
    def _settings(self) -> Settings:
        return cast(Settings, self.config["model"])

    @property
    def _personalization(self) -> Personalization:
        if self.adapts:
            return Personalization.PROFILE
        return Personalization.RESTING if self._settings["resting_bpm"] else Personalization.NONE

    def featurize(self, windows: Windows, *, training: bool) -> Inputs:
        personalization, resting_bpm = self._personalization, self._resting_bpm(windows)
        context = context_windows(windows, self._settings["reach"])
        values = np.empty((len(windows), len(schema(personalization).names)), np.float32)
        extras = {"resting_bpm": resting_bpm}
        if training:
            extras["features"] = np.empty((len(windows), len(feature_definitions())), np.float32)
        with threadpool_limits(1):
            for rows in subject_slices(windows.subject):
                own = context_features(context.take(rows))
                person = profile(own, windows.stride_s, resting_bpm[rows.start])
                for part in chunks(len(own), CHUNK_ROWS):
                    values[rows][part] = personalize(own[part], person, personalization)
                if training:
                    extras["features"][rows] = own
            if training:
                extras |= training_extras(context, windows.subject, self.config["seed"])
        return replace(schema(personalization), values=values, extras=extras)

    def fit(self, batch: Batch) -> None:
        if not batch.labelled.any():
            raise InputError("No training window has a label. Check the activity column.")
        self._trained = np.isin(np.arange(batch.n_classes), batch.label)
        head, self.notes = self._fit_head(batch, self._personalization)
        self._heads = {self._personalization: head}
        for level in Personalization if self.for_saving else ():
            if level not in self._heads:
                self._heads[level], _ = self._fit_head(batch, level)

    def predict(self, batch: Batch) -> Prediction:
        head, stride_s = self._heads[self._personalization], self.config["window"]["stride"]
        with threadpool_limits(1):
            found = head.probability(batch.inputs.values, batch.segment, stride_s)
        probability = self._in_all_classes(found)
        return Prediction(probability.argmax(axis=1), probability)

    def predict_in_chunks(self, windows: Windows) -> Prediction:
        head, resting_bpm = self._heads[self._personalization], self._resting_bpm(windows)
        outputs = np.empty((len(windows), self._trained.sum() + 1))
        with threadpool_limits(1):
            for rows in subject_slices(windows.subject):
                own = replace(windows, start=windows.start[rows], segment=windows.segment[rows])
                for part, values in self._values_in_chunks(own, resting_bpm[rows.start]):
                    outputs[rows][part] = head.ensemble.outputs(values)
        found = head.smoothed_probability(outputs, windows.segment, windows.stride_s)
        probability = self._in_all_classes(found)
        return Prediction(probability.argmax(axis=1), probability)

    def scores(self, values: np.ndarray) -> np.ndarray:
        return self._in_all_classes(self._heads[self._personalization].window_probability(values))

    def state(self) -> State:
        state = {"trained": self._trained.astype(np.uint8)}
        for personalization in Personalization:
            for name, array in self._heads[personalization].arrays().items():
                state[f"{personalization.value}.{name}"] = np.ascontiguousarray(array)
        return state

    def restore(self, state: State) -> None:
        trained = state.get("trained", np.zeros(0))
        if trained.ndim != 1 or not np.isin(trained, (0, 1)).all() or not trained.any():
            raise ValueError("the array 'trained' is missing, or is not a mask of classes")
        heads = {}
        for personalization in Personalization:
            prefix = f"{personalization.value}."
            own = {k.removeprefix(prefix): v for k, v in state.items() if k.startswith(prefix)}
            n_features = len(schema(personalization).names) + self.n_side
            heads[personalization] = head_from_arrays(own, n_features, int(trained.sum()))
        self._heads, self._trained = heads, trained.astype(bool)

    def _values_in_chunks(
        self, windows: Windows, resting_bpm: float
    ) -> Iterator[tuple[slice, np.ndarray]]:
        """One person's inputs. Their profile needs all features first, so those wait in a file."""
        context = context_windows(windows, self._settings["reach"])
        parts = list(chunks(len(windows), CHUNK_ROWS))
        with spooled(context_features(context.take(part)) for part in parts) as features:
            person = profile(features, windows.stride_s, resting_bpm)
            for part in parts:
                yield part, personalize(features[part], person, self._personalization)

    def _fit_head(self, batch: Batch, personalization: Personalization) -> tuple[Head, list[str]]:
        settings, stride_s = self._settings, self.config["window"]["stride"]
        rng = np.random.default_rng(self.config["seed"])
        with threadpool_limits(1):
            training_set = build_training_set(
                batch, personalization, stride_s, settings["augment"], rng
            )
            return fit_head(training_set, settings["smooth"], stride_s, rng)

    def _in_all_classes(self, probability: np.ndarray) -> np.ndarray:
        return in_all_classes(probability, self._trained, len(self._trained))

    def _resting_bpm(self, windows: Windows) -> np.ndarray:
        """The resting rate that the user gave for each window's person, or NaN."""
        given, subjects = self._settings["resting_bpm"], windows.segments.subjects
        if not isinstance(given, Mapping) or not given:
            return np.full(len(windows), given or np.nan, np.float32)
        by_name = {str(subject): bpm for subject, bpm in given.items()}
        if problem := self._missing_rates([subjects[i] for i in np.unique(windows.subject)]):
            warn(f"{problem}, so it is estimated.")
        rates = np.array([by_name.get(name, np.nan) for name in subjects], np.float32)
        return rates[windows.subject]

    def _missing_rates(self, subjects: Sequence[str]) -> str:
        """Says who lacks a resting rate, if rates were given by subject and anyone does."""
        given = self._settings["resting_bpm"]
        named = set(map(str, given)) if isinstance(given, Mapping) and given else set(subjects)
        missing = [name for name in subjects if name not in named]
        return f"model.resting_bpm gives no rate for {format_names(missing)}" if missing else ""
