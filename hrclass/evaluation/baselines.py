"""Simple classifiers that show what a score is worth, run on the same folds as the model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hrclass.core.config import Config
from hrclass.data.segments import UNLABELLED
from hrclass.data.windows import Windows
from hrclass.evaluation.shortcuts import predict_shortcuts
from hrclass.evaluation.splits import Fold
from hrclass.models.base import Prediction

CLOCK_STEPS = 200


def predict_baselines(
    config: Config, windows: Windows, label: np.ndarray, folds: Sequence[Fold]
) -> dict[str, Prediction]:
    """The predictions of those that suit the config's labels, by name."""
    if config["target"] is None:
        return _majority_and_clock(windows, label, folds)
    return predict_shortcuts(windows, label, folds)


def _majority_and_clock(
    windows: Windows, label: np.ndarray, folds: Sequence[Fold]
) -> dict[str, Prediction]:
    """Each window's class by the commonest training class, and by elapsed time alone.

    The clock cuts elapsed time into steps that hold equally many windows, and gives each step the
    class that is most concentrated in it. It counts from the start of the recording or of the
    subject's first one, whichever fits the training subjects better.
    """
    n_classes, subject = len(windows.segments.classes), windows.subject
    clocks = [_steps(elapsed) for elapsed in _elapsed_s(windows)]
    majority, clock = np.zeros((2, len(windows)), np.int64)
    for fold in folds:
        scored = fold.scored_rows(subject)
        train = fold.training_rows(subject) & (label != UNLABELLED)
        if not train.any():
            continue
        sizes = np.bincount(label[train], minlength=n_classes)
        majority[scored] = sizes.argmax()
        fits = [(_shares(step[train], label[train], sizes), step) for step in clocks]
        shares, step = max(fits, key=lambda fit: fit[0].max(axis=1).sum())
        seen = np.flatnonzero(shares.any(axis=1))
        nearest = seen[np.searchsorted((seen[1:] + seen[:-1]) / 2, step[scored])]
        clock[scored] = shares[nearest].argmax(axis=1)
    return {"majority": Prediction(majority), "clock": Prediction(clock)}


def _elapsed_s(windows: Windows) -> list[np.ndarray]:
    segments = windows.segments
    starts = pd.Series(segments.start_time)
    owners = ([segments.subject, segments.recording], [segments.subject])
    origins = (starts.groupby(owner).transform("min").to_numpy() for owner in owners)
    return [(windows.time - origin[windows.segment]).round() for origin in origins]


def _steps(elapsed_s: np.ndarray) -> np.ndarray:
    count = int(np.clip(len(elapsed_s) // 10, 2, CLOCK_STEPS))
    return np.searchsorted(np.quantile(elapsed_s, np.arange(1, count) / count), elapsed_s)


def _shares(step: np.ndarray, label: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    counts = np.bincount(step * len(sizes) + label, minlength=CLOCK_STEPS * len(sizes))
    return np.asarray(counts.reshape(CLOCK_STEPS, -1) / np.maximum(sizes, 1))
