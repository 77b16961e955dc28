"""Baselines for a label per person: what can be told without the dynamics of heart rate."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hrclass.data.beats import are_beats
from hrclass.data.segments import UNLABELLED, Segments
from hrclass.data.timebase import HOUR_S
from hrclass.data.windows import Windows
from hrclass.evaluation.splits import Fold
from hrclass.features.encoding import Encoder
from hrclass.features.inputs import Inputs, stack_columns
from hrclass.features.side import side_columns
from hrclass.models.base import Prediction, in_all_classes

_MIN_GAP_S = 10


def recording_table(segments: Segments) -> pd.DataFrame:
    """For each person: hours of heart rate, the share lost to gaps, the sampling and the mean."""
    rows = []
    for person in segments.by_subject():
        step_s = np.diff(person.sample_time)
        step_s = np.delete(step_s, person.first_row[1:] - person.first_row[0] - 1)
        usual_s = float(np.median(step_s)) if len(step_s) else 0.0
        worn_s = person.n_seconds - step_s[step_s > max(3 * usual_s, _MIN_GAP_S)].sum()
        rows.append(
            {
                "hours": worn_s / HOUR_S,
                "gap_share": 1 - worn_s / (person.n_seconds + person.gaps_s),
                # The spacing of beats is the heart rate, and not a property of the device.
                "interval_s": 0 if are_beats(person.sample_time, person.sample_bpm) else usual_s,
                "mean_bpm": person.sample_bpm.mean(),
            }
        )
    return pd.DataFrame(rows)


def predict_shortcuts(
    windows: Windows, label: np.ndarray, folds: Sequence[Fold]
) -> dict[str, Prediction]:
    """What each baseline's logistic regression predicts for the person of each window."""
    from sklearn.linear_model import LogisticRegression

    subjects, first, person = np.unique(windows.subject, return_index=True, return_inverse=True)
    people, label = recording_table(windows.segments).iloc[subjects], label[first]
    # To a percent, because the last seconds of equally long recordings say nothing of a study.
    lengths = np.log(people["hours"]), people["gap_share"], np.log1p(people["interval_s"])
    sources = {
        "length": _as_inputs(np.round(lengths, 2)),
        "mean_bpm": _as_inputs([people["mean_bpm"]]),
    }
    if len(windows.segments.covariates.columns):
        sources["covariates"] = side_columns(windows, channels=False, per_person=True).take(first)
    n_classes, found = len(windows.segments.classes), {}
    for name, inputs in sources.items():
        probability = np.full((len(subjects), n_classes), 1 / n_classes)
        for fold in folds:
            train = np.isin(subjects, fold.train) & (label != UNLABELLED)
            test = np.isin(subjects, fold.test)
            if len(known := np.unique(label[train])) > 1 and test.any():
                encoder = Encoder.fit(replace(inputs.take(train), n_side=len(inputs.names)))
                values = encoder.values(inputs.values)
                fit = LogisticRegression(class_weight="balanced").fit(values[train], label[train])
                probability[test] = in_all_classes(
                    fit.predict_proba(values[test]), known, n_classes
                )
        probability = probability.round(6)[person]  # so that the solver's error breaks no tie
        found[name] = Prediction(probability.argmax(axis=1), probability)
    return found


def _as_inputs(columns: Iterable[ArrayLike]) -> Inputs:
    return stack_columns(("", "", column) for column in columns)
