"""A label per person from any model of windows: train on some of them, and average over all."""

import numpy as np
import pandas as pd

from hrclass.data.segments import UNLABELLED
from hrclass.models.base import Prediction

MAX_TRAINING_WINDOWS = 300  # of one person


def thin_labels(label: np.ndarray, subject: np.ndarray) -> np.ndarray:
    """Keep labels on evenly spaced windows, so that a long recording does not outweigh the rest."""
    counts = np.bincount(subject)[subject]
    place = np.arange(len(subject)) - np.searchsorted(subject, subject)
    kept = place * MAX_TRAINING_WINDOWS % counts < MAX_TRAINING_WINDOWS
    return np.where(kept, label, UNLABELLED)


def pool(prediction: Prediction, subject: np.ndarray, n_classes: int) -> Prediction:
    """Give each window its person's mean probabilities or, without any, their shares of votes."""
    per_window = prediction.probability
    if per_window is None:
        per_window = np.eye(n_classes)[prediction.label]
    probability = pd.DataFrame(per_window, dtype=float).groupby(subject).transform("mean")
    return Prediction(probability.to_numpy().argmax(axis=1), probability.to_numpy())
