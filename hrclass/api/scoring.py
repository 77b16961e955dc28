"""Scoring a trained model on labelled recordings."""

from __future__ import annotations

import numpy as np

from hrclass.api.sources import Source, load_source
from hrclass.compute.runner import on_one_thread
from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.data.cleaning import name_key
from hrclass.data.segments import UNLABELLED, Segments, resample
from hrclass.data.summary import format_names
from hrclass.data.table import LoadedData
from hrclass.data.wear import suggest_daily
from hrclass.data.windows import Windows, cut_windows, label_windows, require_windows
from hrclass.evaluation.baselines import predict_baselines
from hrclass.evaluation.copies import seen_subjects
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.scores import recall
from hrclass.evaluation.splits import Fold
from hrclass.io.frames import FRAME_TITLE
from hrclass.io.labels.classes import edit_classes
from hrclass.models.base import Prediction
from hrclass.models.build import model_settings
from hrclass.models.shift import input_profile
from hrclass.models.trained import TrainedModel
from hrclass.report.data_section import data_title
from hrclass.report.run import Run, Scoring

BASELINE_FOLDS = 5


def score_model(trained: TrainedModel, source: Source, config: Config) -> Run:
    """Predict every window, and set the predictions against the labels."""
    loaded, own_names = _load(trained, source, config)
    config = {**config, **model_settings(trained.model.config)}
    as_read = resample(loaded.table, config["window"]["max_gap"])
    trained.model.check_subjects(as_read.subjects)
    by_key = {name_key(name): name for name in as_read.classes}
    own_names = [by_key.setdefault(name_key(name), name) for name in own_names]
    segments = as_read.with_classes(tuple(sorted(by_key.values())))
    windows = cut_windows(segments, config["window"])
    require_windows(windows, *suggest_daily(segments, config["model"]))
    label = label_windows(windows, config["window"]["label"])

    prediction: Prediction = on_one_thread(trained.predict, as_read)
    index = np.array([segments.classes.index(name) for name in own_names])
    predicted, probability = index[prediction.label], prediction.probability
    if probability is not None:  # classes that were merged add up
        probability = probability @ np.eye(len(segments.classes))[index]
        predicted = probability.argmax(axis=1)
    baselines = predict_baselines(windows, label, _baseline_folds(windows, label))
    fold = np.zeros(len(windows), np.int64)
    cv = CVResult(
        config, windows, label, fold, predicted, probability, baselines, trained.model.adapts
    )
    _require_shared_classes(cv, as_read.classes, own_names)

    found = _one_sided_classes(cv, as_read.classes, own_names) | _overlap(trained, loaded, as_read)
    shifts = trained.model.input_warnings(input_profile(loaded.table, trained.facts), trained.facts)
    found |= {f"shift {number}": text for number, text in enumerate(shifts)}
    if trained.facts.simulated and not loaded.log.simulated:
        found["simulated model"] = "The model was trained on simulated data."
    return Run(loaded, cv, scoring=Scoring(trained.describe(), as_read.fingerprint, found))


def _load(trained: TrainedModel, source: Source, config: Config) -> tuple[LoadedData, list[str]]:
    """The data and the model's classes, each with the part of data.rename that names its own."""
    settings = config["data"]
    loaded = load_source(source, {**settings, "rename": {}, "drop": []})
    in_data = set(map(name_key, loaded.table["activity"].cat.categories))
    in_model, rename = set(map(name_key, trained.classes)), settings["rename"]
    # A name that neither side has goes to the data, whose error lists the classes.
    for_data = {old: new for old, new in rename.items() if name_key(old) not in in_model - in_data}
    new_names = {name_key(old): str(new).strip() for old, new in rename.items()}
    own_names = [new_names.get(name_key(name), name) for name in trained.classes]
    return edit_classes(loaded, {**settings, "rename": for_data}), own_names


def _baseline_folds(windows: Windows, label: np.ndarray) -> list[Fold]:
    """The baselines learn from the other people here, or of a single person from themselves."""
    everyone = tuple(range(len(windows.segments.subjects)))
    labelled = np.unique(windows.subject[label != UNLABELLED]).tolist()
    if len(labelled) < 2:
        return [Fold(everyone, everyone, ((0, len(windows)),), hidden=())]
    held_out = (labelled[index::BASELINE_FOLDS] for index in range(BASELINE_FOLDS))
    return [Fold(tuple(set(labelled) - set(test)), tuple(test)) for test in held_out if test]


def _require_shared_classes(cv: CVResult, in_data: tuple[str, ...], in_model: list[str]) -> None:
    if not cv.seconds.any():
        raise InputError(
            "The recordings have no labelled window to score. Add an activity column or "
            "data.labels=FILE, or use `hrclass predict` to label them."
        )
    if set(in_data).isdisjoint(in_model):
        raise InputError(
            "The model and the recordings share no class. The model knows "
            f"{format_names(in_model, 20)}, and the recordings have {format_names(in_data, 20)}. "
            "Map them with data.rename.OLD=NEW."
        )


def _one_sided_classes(
    cv: CVResult, in_data: tuple[str, ...], in_model: list[str]
) -> dict[str, str]:
    found, classes, confusion = {}, np.array(cv.segments.classes), cv.scores.confusion
    if unknown := [name for name in in_data if name not in in_model]:
        shared = recall(confusion)[np.isin(classes, in_model) & confusion.any(axis=1)]
        found["only in data"] = (
            f"The model does not know {format_names(unknown, 20)}, so those seconds count as "
            "wrong. "
            + (f"On the shared classes it scores {shared.mean():.3f}. " if len(shared) else "")
            + "Map a class with data.rename.OLD=NEW, or leave it out with data.drop."
        )
    if unused := sorted(set(in_model) - set(in_data)):
        share = confusion[:, np.isin(classes, unused)].sum() / confusion.sum()
        found["only in model"] = (
            f"The recordings have no {format_names(unused, 20)}, yet the model calls {share:.0%} "
            "of their seconds so. If a class has another name here, map it with "
            "data.rename.OLD=NEW."
        )
    return found


def _overlap(trained: TrainedModel, loaded: LoadedData, segments: Segments) -> dict[str, str]:
    facts = trained.facts
    if seen := seen_subjects(loaded.table, facts.signature):
        text = f"The heart rate of {format_names(seen)} is in the model's training data"
        return {"seen": f"{text}, so this is no score on unseen people."}
    # Older model files have no signature. Their data shows by its range or by its name.
    limits = segments.labelled_range_bpm()
    same_range = np.allclose(limits, [facts.low_bpm, facts.high_bpm], rtol=1e-9)
    same_name = facts.title == data_title(loaded.log) != FRAME_TITLE
    if not facts.signature and (same_range or same_name):
        return {
            "seen": "The recordings look like the model's training data, and may not be unseen."
        }
    return {}
