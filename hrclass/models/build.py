"""From a config to an unfitted model, and from windows to the batch that it is given."""

from typing import TypeVar, cast

import numpy as np

from hrclass.core.config import FitConfig, channels_of
from hrclass.core.errors import InputError
from hrclass.core.plugins import load_plugin
from hrclass.core.settings import default_config
from hrclass.data.resolution import at_resolution
from hrclass.data.segments import UNLABELLED, Segments
from hrclass.data.windows import Windows, cut_windows, label_windows
from hrclass.features.extract import by_feature
from hrclass.models.base import BaseModel, Batch
from hrclass.models.classifier import is_own_classifier, own_classifier
from hrclass.models.pooling import thin_labels
from hrclass.models.side_inputs import WithSideInputs

FITTED_KEYS = ("window", "features", "model", "grouping", "target", "covariates", "seed")
AnyConfig = TypeVar("AnyConfig", bound=FitConfig)


def model_settings(config: FitConfig) -> FitConfig:
    """The part of a config that decides what a model learns."""
    data = {"data": {"channels": channels}} if (channels := channels_of(config)) else {}
    return cast(FitConfig, {key: dict(config)[key] for key in FITTED_KEYS} | data)


def build_model(config: FitConfig) -> BaseModel:
    """The model that `config` describes, one per group of subjects if grouping is on."""
    if config["grouping"]["name"] == "none":
        return _build_one(config)
    from hrclass.models.grouped import GroupedModel

    return GroupedModel(config, inner=_build_one(config), build_member=_build_one)


def _build_one(config: FitConfig) -> BaseModel:
    model = _build_plain(config)
    has_side = config["covariates"] or channels_of(config)
    return WithSideInputs(config, inner=model) if has_side else model


def _build_plain(config: FitConfig) -> BaseModel:
    settings = config["model"]
    if not is_own_classifier(settings):
        family = load_plugin("hrclass.models", settings["family"], "model family", "model")
        return family.build(config)
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    from hrclass.models.time_series import time_series_model
    from hrclass.models.window_model import WindowModel

    estimator = own_classifier(settings)
    unseeded = [
        name
        for name, value in estimator.get_params().items()
        if name.endswith("random_state") and value is None
    ]
    estimator.set_params(**dict.fromkeys(unseeded, config["seed"]))
    if model := time_series_model(config, estimator):
        return model
    if by_feature(config["features"]):
        estimator = make_pipeline(StandardScaler(), estimator)
    return WindowModel(config, estimator=estimator)


def with_automatic_settings(config: AnyConfig, segments: Segments) -> AnyConfig:
    """The config with the settings that its model takes from the unlabelled data."""
    found = _build_one(config).automatic_settings(segments.without_labels())
    return cast(AnyConfig, {**config, "model": {**config["model"], **found}}) if found else config


def idle_settings(config: FitConfig) -> list[str]:
    """A note if `features` was set for a model that does not use it."""
    if config["features"] == default_config()["features"] or _build_one(config).reads_features:
        return []
    return [f"model={config['model']['name']} has its own inputs, so `features` changed nothing."]


def model_windows(segments: Segments, config: FitConfig) -> Windows:
    """The windows as a model sees them: without labels, and at `window.resolution`."""
    settings = config["window"]
    return cut_windows(at_resolution(segments.without_labels(), settings["resolution"]), settings)


def make_batch(
    segments: Segments, config: FitConfig, training: bool, model: BaseModel | None = None
) -> Batch:
    """Every window with its inputs, which are computed from a copy that has no labels."""
    blind = model_windows(segments, config)
    inputs = (model or build_model(config)).featurize(blind, training=training)
    label = np.full(len(blind), UNLABELLED)
    if training:
        label = label_windows(cut_windows(segments, config["window"]), config["window"]["label"])
        label = thin_labels(label, blind.subject) if config["target"] else label
    return Batch(inputs, label, blind.subject, blind.segment, len(segments.classes))


def require_classes(windows: Windows, label: np.ndarray) -> None:
    """Refuse data that leaves fewer than two classes to tell apart."""
    classes = windows.segments.classes
    if not classes:
        raise InputError(
            "The data has no activity labels. Add an activity column, or give a table of labelled "
            "intervals with data.labels=FILE. For a label per person, set target=COLUMN. "
            "To label it without training, use "
            "`hrclass predict daily INPUT -o DIR`."
        )
    found = [classes[index] for index in np.unique(label[label != UNLABELLED])]
    if len(found) < 2:
        remedy = "Label at least two activities, or give a target with two classes."
        if len(classes) > 1:
            remedy = f"The data has {len(classes)} classes, so lower window.size or window.stride."
        held = f"only one class, {found[0]!r}" if found else "no label"
        raise InputError(f"The windows hold {held}, so there is nothing to tell apart. {remedy}")
