"""Scoring a trained model on labelled recordings."""

import secrets
from collections.abc import Iterator

import numpy as np

from hrclass.api.session import Session
from hrclass.compute.runner import Runner
from hrclass.core.config import Config
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.errors import InputError
from hrclass.core.text import format_names, name_key
from hrclass.data.segments import UNLABELLED, Segments
from hrclass.data.strata import assign_folds
from hrclass.data.table import LoadedData
from hrclass.data.wear import suggest_daily
from hrclass.data.windows import Windows, count_labels, cut_windows, label_windows, require_windows
from hrclass.evaluation.baselines import predict_baselines
from hrclass.evaluation.copies import seen_subjects
from hrclass.evaluation.result import CVResult, Scoring
from hrclass.evaluation.scores import recall
from hrclass.evaluation.splits import Fold
from hrclass.io.frames import FRAME_TITLE
from hrclass.io.labels.classes import edit_classes
from hrclass.models.base import Prediction
from hrclass.models.build import model_settings
from hrclass.models.shift import TrainingFacts, input_profile
from hrclass.models.trained import TrainedModel
from hrclass.report.data_section import data_title

BASELINE_FOLDS = 5
WINDOWS_PER_TASK = 20_000  # fewer are classified faster than a worker starts


def score_model(trained: TrainedModel, config: Config, session: Session) -> CVResult:
    """Predict every window, and compare the predictions with the labels."""
    target = trained.model.config["target"] and (config["target"] or trained.model.config["target"])
    config = {
        **config,
        **model_settings(trained.model.config),
        "data": config["data"],
        "target": target,
    }
    loaded, own_names = _load(trained, config, session)
    as_read = trained.segments(loaded)
    trained.model.check_subjects(as_read.subjects)
    by_key = {name_key(name): name for name in as_read.classes}
    own_names = [by_key.setdefault(name_key(name), name) for name in own_names]
    segments = as_read.with_classes(tuple(sorted(by_key.values())))
    windows = cut_windows(segments, config["window"])
    require_windows(windows, *suggest_daily(segments, config))
    label = label_windows(windows, config["window"]["label"])

    prediction = _predict(trained, windows, session.engine.runner)
    index = np.array([segments.classes.index(name) for name in own_names])
    predicted, probability = index[prediction.label], prediction.probability
    if probability is not None:  # classes that were merged add up
        probability = probability @ np.eye(len(segments.classes))[index]
        predicted = probability.argmax(axis=1)
    _require_shared_classes(windows, as_read.classes, own_names)
    seen = _seen(trained.facts, loaded, as_read)
    cv = CVResult(
        config=config,
        loaded=loaded,
        windows=windows,
        label=label,
        fold=np.zeros(len(windows), np.int64),
        predicted=predicted,
        probability=probability,
        baselines=predict_baselines(config, windows, label, _baseline_folds(windows, label)),
        adapts=trained.model.adapts,
        scoring=Scoring(trained.describe(), as_read.fingerprint, bool(seen)),
    )
    shifts = trained.model.input_warnings(input_profile(loaded.table, trained.facts), trained.facts)
    own = [*_one_sided_classes(cv, as_read.classes, own_names), *seen]
    own += [Diagnostic("shift", {"text": text}) for text in shifts]
    if trained.facts.simulated and not loaded.log.simulated:
        own.append(Diagnostic("simulated_model"))
    session.diagnosed(cv).diagnostics[:0] = own
    return cv


def _predict(trained: TrainedModel, windows: Windows, runner: Runner) -> Prediction:
    """Classify the windows in the workers, a few subjects at a time."""
    subjects, counts = np.unique(windows.subject, return_counts=True)
    task = (counts.cumsum() - counts) // WINDOWS_PER_TASK
    groups = [subjects[task == index] for index in np.unique(task)]
    model = runner.share(secrets.token_hex(8), trained)
    # Each part is made late, since it keeps its seconds once they are expanded.
    calls = ((model, windows.segments.only(group[0], group[-1] + 1)) for group in groups)
    parts = [part for _, part in sorted(runner.starmap(TrainedModel.predict, calls, len(groups)))]
    known = [part.probability for part in parts if part.probability is not None]
    label = np.concatenate([part.label for part in parts])
    return Prediction(label, np.concatenate(known) if known else None)


def _load(trained: TrainedModel, config: Config, session: Session) -> tuple[LoadedData, list[str]]:
    """Load the data, and apply data.rename to its classes and to the model's."""
    settings = config["data"]
    loaded = session.data({**config, "data": {**settings, "rename": {}, "drop": []}}).loaded
    in_data = set(map(name_key, loaded.table["activity"].cat.categories))
    in_model, rename = set(map(name_key, trained.classes)), settings["rename"]
    # A name that neither side has goes to the data, whose error lists the classes.
    for_data = {old: new for old, new in rename.items() if name_key(old) not in in_model - in_data}
    new_names = {name_key(old): str(new).strip() for old, new in rename.items()}
    own_names = [new_names.get(name_key(name), name) for name in trained.classes]
    return edit_classes(loaded, {**settings, "rename": for_data}), own_names


def _baseline_folds(windows: Windows, label: np.ndarray) -> list[Fold]:
    """Folds for the baselines. With a single person, they train and test on that person."""
    everyone = tuple(range(len(windows.segments.subjects)))
    labelled = np.unique(windows.subject[label != UNLABELLED])
    if len(labelled) < 2:
        return [Fold(everyone, everyone, ((0, len(windows)),), hidden=())]
    fold = assign_folds(labelled, BASELINE_FOLDS, windows.subject, label)
    held_out = (labelled[fold == index].tolist() for index in range(BASELINE_FOLDS))
    return [
        Fold(tuple(set(labelled.tolist()) - set(test)), tuple(test)) for test in held_out if test
    ]


def _require_shared_classes(
    windows: Windows, in_data: tuple[str, ...], in_model: list[str]
) -> None:
    if not count_labels(windows.segments, *windows.spans()).any():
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
) -> Iterator[Diagnostic]:
    classes, confusion = np.array(cv.segments.classes), cv.scores.confusion
    if unknown := [name for name in in_data if name not in in_model]:
        yield Diagnostic("only_in_data", {"classes": unknown})
        if len(shared := recall(confusion)[np.isin(classes, in_model) & confusion.any(axis=1)]):
            yield Diagnostic("shared_classes", {"score": float(shared.mean())})
    unused = sorted(set(in_model) - set(in_data))
    # People of one class are scored on purpose, and their specificity says this already.
    if unused and (unknown or cv.unit == "second"):
        share = confusion[:, np.isin(classes, unused)].sum() / confusion.sum()
        yield Diagnostic("only_in_model", {"classes": unused, "share": float(share)})


def _seen(facts: TrainingFacts, loaded: LoadedData, segments: Segments) -> list[Diagnostic]:
    if facts.signature:
        seen = seen_subjects(loaded.table, facts.signature, loaded.log.step_layout)
        return [Diagnostic("seen", {"subjects": seen})] if seen else []
    # Older model files have no signature. Their data shows by its range or by its name.
    limits = segments.labelled_range_bpm()
    same_range = np.allclose(limits, [facts.low_bpm, facts.high_bpm], rtol=1e-9)
    same_name = facts.title == data_title(loaded.log) != FRAME_TITLE
    return [Diagnostic("perhaps_seen")] if same_range or same_name else []
