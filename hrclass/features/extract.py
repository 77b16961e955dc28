"""Computes feature sets for windows, a chunk at a time, from heart rate as `standardize` asks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hrclass.core.config import FeaturesConfig
from hrclass.core.errors import InputError
from hrclass.data.segments import Segments
from hrclass.data.windows import Windows
from hrclass.features.inputs import Column, Inputs, stack_columns
from hrclass.features.plugin_sets import feature_set

MIN_WINDOW_S = 4
CHUNK_VALUES = 40_000  # small enough for the work on a chunk to stay in the processor's cache
FLAT_BPM = 1e-9  # a smaller deviation is rounding error


def by_person(settings: FeaturesConfig) -> bool:
    """Whether each person's heart rate is z-scored before features are computed."""
    return settings["standardize"] in ("data", "both")


def by_feature(settings: FeaturesConfig) -> bool:
    """Whether each feature is z-scored with the training subjects' mean and deviation."""
    return settings["standardize"] in ("feature", "both")


def z_scored_per_person(segments: Segments) -> np.ndarray:
    """`segments.bpm` z-scored with each person's own mean and deviation. A flat series gives 0."""
    scores = np.zeros(len(segments.bpm))
    for begin, end in pairwise(segments.subject_bounds):
        bpm = segments.bpm[begin:end]
        if len(bpm) and (deviation := bpm.std()) > FLAT_BPM:
            scores[begin:end] = (bpm - bpm.mean()) / deviation
    return scores


def extract(windows: Windows, settings: FeaturesConfig) -> Inputs:
    """The features that the `features` settings ask for. Scaling them is left to the model."""
    as_measured = not by_person(settings)
    series = None if as_measured else z_scored_per_person(windows.segments)
    if not len(windows):
        found = compute_features(np.empty((0, windows.size_s)), settings["sets"])
    else:
        shape = (len(windows), windows.size_s)
        found = _in_chunks(lambda rows: windows.values(series, rows), shape, settings["sets"])
    if as_measured:
        return found
    units = (replace(unit, symbol=unit.symbol.replace("bpm", "SD")) for unit in found.units)
    return replace(found, units=tuple(units))


def compute_features(values: np.ndarray, sets: Sequence[str]) -> Inputs:
    """The named feature sets of a matrix of windows by seconds."""
    values = np.asarray(values, float)
    if values.ndim != 2 or (values.shape[1] < MIN_WINDOW_S and list(sets) != ["raw"]):
        raise InputError(
            f"Features need one row per window, each of at least {MIN_WINDOW_S} seconds, but the "
            f"input has the shape {values.shape}."
        )
    if not np.isfinite(values).all():
        raise InputError(
            f"Window {np.isfinite(values).all(axis=1).argmin()} holds a missing or infinite "
            "value. Fill short gaps, and leave out windows that cross long ones."
        )
    return _in_chunks(lambda rows: np.ascontiguousarray(values[rows]), values.shape, sets)


def _in_chunks(
    chunk: Callable[[slice], np.ndarray], shape: tuple[int, ...], sets: Sequence[str]
) -> Inputs:
    if not sets:
        raise InputError("features.sets is empty. Name at least one feature set.")
    n_windows, size_s = shape
    # Raw samples go first, where models look for them.
    ordered = sorted(dict.fromkeys(sets), key=lambda name: name != "raw")
    plugins = {name: feature_set(name) for name in ordered}

    def compute(rows: slice) -> Inputs:
        values = chunk(rows)
        found = ((name, Column(*c)) for name, each in plugins.items() for c in each(values))
        return stack_columns(c if c.family else c._replace(family=name) for name, c in found)

    step = max(CHUNK_VALUES // size_s, 1)
    first = compute(slice(step))
    matrix = np.empty((n_windows, len(first.names)))
    matrix[:step] = first.values
    for begin in range(step, n_windows, step):
        rows = slice(begin, begin + step)
        matrix[rows] = compute(rows).values
    return replace(first, values=matrix, n_samples=size_s if "raw" in sets else 0)
