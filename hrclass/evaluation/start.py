"""The trained model that `init` names, from which each fit of a run starts."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hrclass.core.config import Config, FitConfig, channels_of
from hrclass.core.errors import InputError
from hrclass.core.text import name_key
from hrclass.data.segments import Segments
from hrclass.data.table import LoadedData
from hrclass.evaluation.copies import seen_subjects
from hrclass.models.base import BaseModel, Batch
from hrclass.models.build import build_model
from hrclass.models.ready import open_model
from hrclass.models.shift import TrainingFacts
from hrclass.models.trained import TrainedModel

FINE_TUNED = ("daily", "cnn", "network")  # the kinds of model that have `fine_tune`


@dataclass(frozen=True)
class Start:
    """A starting model, matched to some data. Its repr is part of the cache key."""

    trained: TrainedModel = field(repr=False)
    weights_hash: str
    start_class: tuple[int, ...]  # each class's index among the starting model's, or -1
    seen: list[str] = field(repr=False)  # the subjects who were in its training data

    @classmethod
    def of(cls, config: Config, loaded: LoadedData, segments: Segments) -> Start:
        """Open the config's starting model, and match its classes by name."""
        trained = open_start(config)
        index = {name_key(name): at for at, name in enumerate(trained.classes)}
        start_class = tuple(index.get(name_key(name), -1) for name in segments.classes)
        seen = seen_subjects(loaded.table, trained.facts.signature, loaded.log.step_layout)
        return cls(trained, trained.weights_hash(), start_class, seen)

    def fit(self, model: BaseModel, batch: Batch) -> None:
        """Fine-tune `model` from this start."""
        model.fine_tune(batch, self.trained.model, np.array(self.start_class))

    def inherited_by(self, facts: TrainingFacts) -> TrainingFacts:
        """Add the starting model's training data to the facts of the fine-tuned model."""
        before = self.trained.facts
        origin = before.ready_name or f"a model of {before.title}"
        return replace(
            facts,
            title=f"{facts.title}, starting from {origin}",
            simulated=facts.simulated or before.simulated,
            signature=tuple(sorted({*facts.signature, *before.signature})),
            credit=before.credit,
        )


def open_start(config: Config) -> TrainedModel:
    """Open the model that `init` names. Raises InputError if it does not fit the config."""
    module = config["model"].get("module", {})
    start = open_model(str(config["init"]), module.get("_target_"))
    before, name = start.model.config, config["init"]
    if before["model"]["family"] not in FINE_TUNED or before["grouping"]["name"] != "none":
        raise InputError(
            f"init={name} cannot be fine-tuned. That works for model=daily and for networks, "
            "without grouping."
        )
    was, now = _inputs_of(before), _inputs_of(config)
    if changed := [key for key in was if was[key] != now[key]]:
        raise InputError(
            f"Fine-tuning cannot change the {changed[0]}, which init={name} has as "
            f"{was[changed[0]]}. The starting model's settings are the defaults, so leave that out."
        )
    return start


def _inputs_of(config: FitConfig) -> dict[str, object]:
    """What fine-tuning cannot change, because the weights would mean something else."""
    return {
        "kind of model": config["model"].get("family"),
        "grouping": config["grouping"]["name"],
        "window.size": config["window"]["size"],
        "covariates": config["covariates"],
        "data.channels": channels_of(config),
        "input settings": build_model(config).input_settings(),
    }


def starting_settings(name: str, module: object) -> dict[str, Any]:
    """The settings of the model that `init` names, as defaults under the user's own."""
    config = open_model(name, module).model.config
    found = {key: dict(config)[key] for key in ("model", "window", "features", "covariates")}
    found |= {"target": config["target"]} if config["target"] else {}
    return found | ({"data.channels": channels_of(config)} if channels_of(config) else {})
