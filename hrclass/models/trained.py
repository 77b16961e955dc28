"""A fitted model with its classes and facts about its training data, and the model file."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from hrclass.core.archive import ArchiveError, read_archive, read_manifest, write_archive
from hrclass.core.config import FitConfig, ModelConfig, channels_of
from hrclass.core.errors import InputError
from hrclass.core.options import model_name
from hrclass.core.settings import default_config, with_settings
from hrclass.core.text import counted, format_names
from hrclass.core.version import library_versions
from hrclass.data.cleaning import samples
from hrclass.data.covariates import categories_of, with_side_inputs
from hrclass.data.resolution import texture_bpm
from hrclass.data.segments import Segments, resample
from hrclass.data.table import LoadedData, ReadLog
from hrclass.data.timebase import Times
from hrclass.models import check_model, check_stored, plugins_needed
from hrclass.models.base import BaseModel, Batch, Prediction, own_settings
from hrclass.models.build import (
    FITTED_KEYS,
    build_model,
    make_batch,
    model_settings,
    model_windows,
    with_automatic_settings,
)
from hrclass.models.measured import MeasuredErrors
from hrclass.models.own_class import restored, storable
from hrclass.models.pooling import pool
from hrclass.models.shift import TrainingFacts

FORMAT = "hrclass model"
FORMAT_VERSION = 1
CHUNKS_FROM_S = 500_000  # the inputs of less signal are small enough to hold at once
_READY_TRAINED = (
    "To label sleep and effort with the ready-trained model, give `daily` as the model."
)
_LATER_KEYS: dict[str, Any] = {"target": None, "covariates": []}  # for files that lack them


@dataclass(frozen=True)
class TrainedModel:
    """A fitted model and the names of its classes."""

    model: BaseModel
    classes: tuple[str, ...]
    facts: TrainingFacts

    def describe(self) -> str:
        """The model and its training in one line."""
        facts = self.facts
        needs = [*self.model.config["covariates"], *channels_of(self.model.config)]
        name = facts.ready_name or model_name(self.model.config["model"])
        return (
            f"Model: {name}, trained on {counted(facts.n_subjects, 'subject')} of {facts.title}"
            + (f", with {format_names(needs)} beside heart rate" if needs else "")
        )

    def weights_hash(self) -> str:
        """A hash of all that was fitted."""
        digest = hashlib.sha256()
        for name, array in sorted(self.model.state().items()):
            digest.update(name.encode() + array.tobytes())
        return digest.hexdigest()

    def segments(self, loaded: LoadedData) -> Segments:
        """The data's segments, with the covariates and channels that the model needs."""
        config = self.model.config
        channels = {name: loaded.channels.get(name) for name in channels_of(config)}
        segments = resample(loaded.table, config["window"]["max_gap"])
        return with_side_inputs(
            segments, loaded.metadata, channels, config["covariates"], self.facts.categories
        )

    def predict(self, segments: Segments) -> Prediction:
        """Classify every window of these segments."""
        target = self.model.config["target"]
        if segments.n_seconds > CHUNKS_FROM_S and not target:
            windows = model_windows(segments, self.model.config)
            if (prediction := self.model.predict_in_chunks(windows)) is not None:
                return prediction
        batch = make_batch(segments, self.model.config, training=False)
        prediction = self.model.predict(replace(batch, n_classes=len(self.classes)))
        return pool(prediction, batch.subject, len(self.classes)) if target else prediction

    def with_settings(self, settings: dict[str, Any]) -> TrainedModel:
        """The same weights under changed settings, such as a known resting heart rate."""
        if not settings:
            return self
        config = with_settings(self.model.config, settings)
        check_model(config)
        model = build_model(config)
        model.restore(self.model.state())
        model.notes, model.history = self.model.notes, self.model.history
        return replace(self, model=model)


def fit_model(
    segments: Segments,
    config: FitConfig,
    title: str,
    simulated: bool,
    fine_tune: Callable[[BaseModel, Batch], None] | None = None,
) -> TrainedModel:
    """Fit on every subject, or let `fine_tune` do so."""
    config = with_automatic_settings(config, segments)
    model = build_model(model_settings(config))
    model.for_saving = True
    model.check_subjects(segments.subjects)
    batch = make_batch(segments, config, training=True, model=model)
    (fine_tune or type(model).fit)(model, batch)
    low, high = segments.labelled_range_bpm()
    n_subjects = len(np.unique(batch.subject[batch.labelled]))
    facts = TrainingFacts(title, simulated, n_subjects, segments.sampling_interval_s, low, high)
    textures = [texture_bpm(each.sample_time, each.sample_bpm) for each in segments.by_subject()]
    facts = replace(
        facts, texture_bpm=float(np.median(textures)), categories=categories_of(segments)
    )
    # What is known of the training subjects says nothing of the people who are labelled later.
    given = [key for key in model.subject_settings if own_settings(config)[key] is not None]
    forgotten = {f"model.{key}": None for key in given}
    return TrainedModel(model, segments.classes, facts).with_settings(forgotten)


def save_model(trained: TrainedModel, path: str | os.PathLike[str]) -> None:
    """Write the model file atomically."""
    state, config = trained.model.state(), trained.model.config
    manifest = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "classes": trained.classes,
        "config": {**config, "model": storable(config["model"])},
        "training": {k: v for k, v in asdict(trained.facts).items() if k != "ready_name"},
        "plugins": plugins_needed(config),
        "versions": library_versions(),
    }
    write_archive(path, manifest, state)


def load_model(path: str | os.PathLike[str], module: object = None) -> TrainedModel:
    """Open a model file. `module` is the user's class for it, or that class's dotted name."""
    path = Path(path).expanduser()
    if not path.is_file():
        raise InputError(
            f"There is no model file {path}. `hrclass train out=FILE` makes one. {_READY_TRAINED}"
        )
    try:
        _check_format(read_manifest(path), path)
        manifest, state = read_archive(path)
    except ArchiveError as error:
        raise InputError(
            f"{path} is not an hrclass model file, or is truncated or damaged: {error}. Copy it "
            f"again, or make one with `hrclass train`. {_READY_TRAINED}"
        ) from error
    check_stored(manifest, path)
    stored, own = manifest["config"]["model"], None
    if "module" in stored:
        own = restored(stored, module, path)
    elif module is not None:
        raise InputError(f"{path} holds one of hrclass's own models, so it takes no module.")
    try:
        given = _LATER_KEYS | manifest["config"]
        if stored.get("family") == "daily":
            given["model"] = {"version": 1} | stored
        saved = {key: given[key] for key in FITTED_KEYS if key != "model" or not own}
        saved["data"] = {"channels": channels_of(given)}
        config = model_settings(with_settings(default_config(), saved))
        config["model"] = cast(ModelConfig, own) or config["model"]
        check_model(config)
        model = build_model(config)
        model.restore(state)
        classes = tuple(str(name) for name in manifest["classes"])
        trained = TrainedModel(model, classes, _facts(manifest["training"]))
        _try_out(trained)
    except (ValueError, TypeError, LookupError, AttributeError, RuntimeError) as error:
        cause = " ".join(str(error).split())[:300]
        if own:
            raise InputError(
                f"The weights in {path} do not fit the class that was given for "
                f"{stored['module']['_target_']} ({cause}). Use the code that it was trained with."
            ) from error
        raise InputError(
            f"{path} is damaged: its settings and weights do not make a model ({cause}). Train "
            "it again."
        ) from error
    return trained


def _check_format(manifest: dict[str, Any], path: Path) -> None:
    version = manifest.get("format_version")
    if manifest.get("format") != FORMAT or not isinstance(version, int) or version < 1:
        raise ArchiveError("its manifest is not hrclass's")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} was saved by a newer hrclass, in format {version}; this one reads up to "
            f"format {FORMAT_VERSION}. Upgrade hrclass."
        )


def _facts(saved: dict[str, Any]) -> TrainingFacts:
    return TrainingFacts(
        title=str(saved["title"]),
        simulated=bool(saved["simulated"]),
        n_subjects=int(saved["n_subjects"]),
        sampling_interval_s=float(saved["sampling_interval_s"]),
        low_bpm=float(saved["low_bpm"]),
        high_bpm=float(saved["high_bpm"]),
        signature=tuple(map(int, saved.get("signature", ()))),  # older files have none
        errors=tuple(map(MeasuredErrors.from_dict, saved.get("errors", ()))),
        credit=str(saved.get("credit", "")),
        texture_bpm=float(saved.get("texture_bpm", 0)),
        categories={name: list(map(str, own)) for name, own in saved.get("categories", {}).items()},
    )


def _try_out(trained: TrainedModel) -> None:
    """Classify one made-up window, so that arrays that do not fit are found when loading."""
    config = trained.model.config
    time_s = np.arange(config["window"]["size"])
    rows = samples(Times(time_s), 80 + 5 * np.sin(time_s))
    people = pd.DataFrame(np.nan, [""], config["covariates"])
    prediction = trained.predict(trained.segments(LoadedData(rows, ReadLog(), people)))
    width = len(trained.classes)
    fits = prediction.probability is None or prediction.probability.shape[1] == width
    if not fits or not 0 <= prediction.label[0] < width:
        raise ValueError("the classes do not match the weights")
