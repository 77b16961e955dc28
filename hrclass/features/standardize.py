"""The paper's two standardisations: of each person's series, and of the features."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from hrclass.core.config import FeaturesConfig
from hrclass.data.segments import Segments

FLAT_BPM = 1e-9  # a smaller deviation is rounding error


def by_person(settings: FeaturesConfig) -> bool:
    """Whether each person's heart rate is z-scored before features are computed."""
    return settings["standardize"] in ("data", "both")


def by_feature(settings: FeaturesConfig) -> bool:
    """Whether each feature is z-scored with the training subjects' mean and deviation."""
    return settings["standardize"] in ("feature", "both")


def per_person(segments: Segments) -> np.ndarray:
    """`segments.bpm` z-scored with each person's own mean and deviation. A flat series gives 0."""
    scores = np.zeros(len(segments.bpm))
    for begin, end in pairwise(segments.subject_bounds):
        bpm = segments.bpm[begin:end]
        if len(bpm) and (deviation := bpm.std()) > FLAT_BPM:
            scores[begin:end] = (bpm - bpm.mean()) / deviation
    return scores
