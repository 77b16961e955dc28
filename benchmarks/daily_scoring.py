"""What the benchmarks of model=daily share: thinning, and scoring a model person by person."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hrclass.data.segments import resample
from hrclass.data.timeline import Timeline
from hrclass.data.windows import cut_windows
from hrclass.evaluation.scores import kappa
from hrclass.models.trained import TrainedModel

THINNED_S = (180, 420)
NEAR_S = 180


def thinned(table: pd.DataFrame, range_s: tuple[float, float] = THINNED_S) -> pd.DataFrame:
    """One sample every three to seven minutes, or at other random intervals."""
    rng, kept = np.random.default_rng(0), []
    for rows in table.groupby("subject", observed=True).indices.values():
        time = table["time"].to_numpy()[rows]
        due = time[0] + np.cumsum(rng.uniform(*range_s, int(np.ptp(time) / range_s[0])))
        kept.append(rows[np.unique(np.searchsorted(time, [time[0], *due[due <= time[-1]]]))])
    return table.iloc[np.sort(np.concatenate(kept))].reset_index(drop=True)


@dataclass(frozen=True)
class Scored:
    """The predictions for some of a table's samples, beside the labels of the whole table."""

    timeline: Timeline
    truth: np.ndarray  # each window's label, as text

    @classmethod
    def of(
        cls, given: pd.DataFrame, whole: pd.DataFrame, model_for: Callable[[str], TrainedModel]
    ) -> Scored:
        """Label `given`, each subject by the model that `model_for` names."""
        given = given.reset_index(drop=True)
        first = model_for(given["subject"][0])
        settings = first.model.config["window"]
        windows = cut_windows(resample(given, settings["max_gap"]), settings)
        predicted, truth = np.empty(len(windows), int), np.empty(len(windows), object)
        rows_of = whole.groupby("subject", observed=True).indices
        for rows, own in windows.by_subject():
            [subject] = own.segments.subjects
            predicted[rows] = model_for(subject).predict(own.segments).label
            labelled = whole.iloc[rows_of[subject]]
            for name in np.unique(own.segments.recording):
                here = np.flatnonzero(own.segments.recording[own.segment] == name)
                samples = labelled[labelled["recording"] == name]
                truth[rows.start + here] = _label_at(own.time[here], samples)
        return cls(Timeline(given, windows, first.classes, predicted, None), truth)

    @property
    def predicted(self) -> np.ndarray:
        """Each window's predicted class, as text."""
        return np.array(self.timeline.classes, object)[self.timeline.predicted]

    @property
    def seconds(self) -> np.ndarray:
        """The labelled seconds of each class in each window."""
        is_class = self.truth[:, None] == np.array(self.timeline.classes, object)
        return is_class * self.timeline.windows.stride_s

    @property
    def confusion(self) -> np.ndarray:
        """Seconds by true and predicted class."""
        return self.seconds.T @ np.eye(len(self.timeline.classes))[self.timeline.predicted]

    @property
    def kappa(self) -> float:
        """Cohen's kappa over all labelled windows."""
        return float(kappa(self.confusion))

    def share(self, called: str, among: np.ndarray) -> float:
        """The share of these windows that is called one class, averaged over people."""
        subject = self.timeline.windows.subject[among]
        return float(pd.Series(self.predicted[among] == called).groupby(subject).mean().mean())


def _label_at(time: np.ndarray, samples: pd.DataFrame) -> np.ndarray:
    """The label of the nearest sample, if there is one within NEAR_S."""
    at = samples["time"].to_numpy()
    nearest = np.searchsorted((at[1:] + at[:-1]) / 2, time)
    near = np.abs(at[nearest] - time) <= NEAR_S
    return np.where(near, samples["activity"].to_numpy(object)[nearest], "")
