"""Kernel logistic regression on one row of features for each person."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hrclass.core.config import FitConfig
from hrclass.core.text import format_names
from hrclass.data.segments import Segments
from hrclass.data.windows import Windows
from hrclass.features.families import BEATS, number_families
from hrclass.features.inputs import Inputs, stack_columns
from hrclass.models.base import BaseModel, Batch, Prediction, State, in_all_classes, own_settings
from hrclass.models.shift import TrainingFacts
from hrclass.models.summary.features import describe, timeline

_MIN_KNOWN = 0.8  # a feature is used if this share of the training people have it
_LIMIT_Z = 3
_MAX_LANDMARKS = 500
_WHOLE_DAYS_H = 48  # from here on, day and night have about the same shares in every recording
_ARRAYS = ("mean", "scale", "weight", "landmarks", "coef", "intercept", "trained", "reads_beats")


class SummaryModel(BaseModel):
    """All windows of a person hold the same row, and the person counts once in training."""

    per_person = True
    mean: np.ndarray
    scale: np.ndarray
    weight: np.ndarray
    landmarks: np.ndarray
    coef: np.ndarray
    intercept: np.ndarray
    trained: np.ndarray  # a mask of the classes
    reads_beats: np.ndarray

    @property
    def adapts(self) -> bool:
        return False

    def input_settings(self) -> object:
        return "summary", own_settings(self.config)["hours"]

    def automatic_settings(self, segments: Segments) -> dict[str, Any]:
        """Cut everyone to a length that nine in ten reach: a longer recording has more night."""
        if own_settings(self.config)["hours"] != "auto":
            return {}
        worn_h = [timeline(person)[2][-1] for person in segments.by_subject()]
        usual_h = np.median(worn_h)
        # A few recordings that failed early must not cut all the others down to minutes.
        common_h = max(np.quantile(worn_h, 0.1, method="lower"), usual_h / 4, 0.001)
        return {"hours": "all" if usual_h >= _WHOLE_DAYS_H else round(float(common_h), 4)}

    def input_warnings(self, profile: pd.DataFrame, facts: TrainingFacts) -> list[str]:
        # Texture is one of the things that it judges people by, so it is no sign of a device.
        found = super().input_warnings(profile, replace(facts, texture_bpm=0))
        hours = own_settings(self.config)["hours"]
        needed_h = 24 if isinstance(hours, str) else hours
        for lacking, what in (
            (profile["hours"] < 0.8 * needed_h, f"{needed_h:.3g} hours of each person"),
            (~profile["beats"] & bool(self.reads_beats), "single beats"),
        ):
            if lacking.any():
                found.append(
                    f"The model was trained on {what}, which the recordings of "
                    f"{format_names(list(profile['subject'][lacking]))} lack. Their labels are "
                    "unreliable. Train on recordings like theirs."
                )
        return found

    def featurize(self, windows: Windows, *, training: bool) -> Inputs:
        hours, rows = own_settings(self.config)["hours"], []
        for person in windows.segments.by_subject():
            time_s, bpm, worn_h = timeline(person)
            kept = slice(None) if isinstance(hours, str) else worn_h <= hours
            rows.append(stack_columns(describe(time_s[kept], bpm[kept])))
        return replace(rows[0], values=np.vstack([row.values for row in rows])[windows.subject])

    def fit(self, batch: Batch) -> None:
        from sklearn.linear_model import LogisticRegression

        batch = batch.take(batch.labelled)
        batch = batch.take(np.unique(batch.subject, return_index=True)[1])
        self._fit_scaling(batch.inputs)
        points = self._scaled(batch.inputs.values)
        drawn = np.random.default_rng(self.config["seed"]).permutation(len(points))
        self.landmarks = points[np.sort(drawn[:_MAX_LANDMARKS])]
        variances, axes = np.linalg.eigh(self._kernel(self.landmarks))
        whitening = axes / np.sqrt(variances.clip(min=0) + 1e-6)
        fit = LogisticRegression(
            C=own_settings(self.config)["C"], class_weight="balanced", solver="newton-cholesky"
        ).fit(self._kernel(points) @ whitening, batch.label)
        self.coef, self.intercept = whitening @ fit.coef_.T, fit.intercept_
        self.trained = np.isin(np.arange(batch.n_classes), fit.classes_)

    def _fit_scaling(self, inputs: Inputs) -> None:
        """Z-scores, weighted so that each family has the same say, whatever its size."""
        known = np.isfinite(inputs.values)
        used = known.mean(axis=0) >= _MIN_KNOWN
        if (partly := known.any(axis=0) & ~used).any():
            self.notes = [
                f"{partly.sum()} features were left out, because the recordings of over a fifth "
                "of the people are too short or too sparse for them."
            ]
        values = np.where(used, inputs.values, 0)
        self.mean, deviation = np.nanmean(values, axis=0), np.nanstd(values, axis=0)
        used &= deviation > 1e-9
        self.scale = np.where(used, deviation, 1)
        self.reads_beats = np.array(used[np.array(inputs.families) == BEATS].any())
        family = number_families(inputs)[1]
        sizes = np.bincount(family, used)
        self.weight = used / np.sqrt(np.maximum(sizes[family] * np.count_nonzero(sizes), 1))

    def _scaled(self, values: np.ndarray) -> np.ndarray:
        """A missing value counts as the training people's mean."""
        z = np.nan_to_num((values - self.mean) / self.scale).clip(-_LIMIT_Z, _LIMIT_Z)
        return np.asarray(z * self.weight)

    def _kernel(self, points: np.ndarray) -> np.ndarray:
        squares = np.square(points).sum(axis=1)[:, None] + np.square(self.landmarks).sum(axis=1)
        distances = squares - 2 * points @ self.landmarks.T
        return np.asarray(np.exp(-own_settings(self.config)["gamma"] * distances))

    def scores(self, values: np.ndarray) -> np.ndarray:
        from scipy.special import softmax

        logits = self._kernel(self._scaled(values)) @ self.coef + self.intercept
        if logits.shape[1] == 1:
            logits = np.c_[np.zeros(len(logits)), logits]
        return in_all_classes(softmax(logits, axis=1), self.trained, len(self.trained))

    def predict(self, batch: Batch) -> Prediction:
        probability = self.scores(batch.inputs.values)
        return Prediction(probability.argmax(axis=1), probability)

    def state(self) -> State:
        return {name: getattr(self, name) for name in _ARRAYS}

    def restore(self, state: State) -> None:
        for name in _ARRAYS:
            setattr(self, name, state[name])


def build(config: FitConfig) -> SummaryModel:
    """The unfitted model."""
    return SummaryModel(config)
