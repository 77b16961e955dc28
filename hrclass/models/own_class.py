"""The class of a user's network or whole model, as the settings and a model file describe it.

Both keep the class in `model.module._target_`. A model file stores its name for messages alone.
"""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError
from hrclass.core.options import GIVEN_TO_MODELS, TARGET, constructor_defaults, is_plain, option
from hrclass.core.plugins import installed, load_installed
from hrclass.models.user_code import import_class, keywords_for, reporting_failure, targets

if TYPE_CHECKING:
    from hrclass.models.series import Shape

KEY = f"model.module.{TARGET}"


@dataclass(frozen=True)
class OwnClass:
    """A user's class and the settings for its constructor."""

    kind: type
    settings: dict[str, Any]
    key: str  # where these settings stand in the config

    @classmethod
    def of(cls, model: Mapping[str, Any]) -> OwnClass:
        """Import the class that the `model` settings name."""
        if model["module"].get(TARGET) is None:
            raise InputError(
                f"model={model['name']} needs the class of your network, as in {KEY}=nets.GRU."
            )
        if model["family"] == "network":
            key, settings = "model.module", _without(model["module"], TARGET, "_convert_")
        else:
            key, settings = "model", _without(model, "name", "family", "module")
        for _, inner in targets(settings, key):
            raise InputError(
                f"{inner} cannot be set, because a model file may name no code. Give a plain "
                "value, and let the constructor choose the class by it."
            )
        return cls(import_class(model["module"][TARGET], KEY), settings, key)

    @property
    def takes_features(self) -> bool:
        """Whether its constructor names n_features."""
        return "n_features" in inspect.signature(self.kind).parameters

    def check(self, config: FitConfig) -> None:
        """Refuse settings that the constructor does not take, and require those that it needs."""
        keywords_for(self.kind, self.settings, self.key, dict.fromkeys(GIVEN_TO_MODELS))
        if self.takes_features:
            refuse_raw_features(config)

    def build(self, shape: Shape, seed: int) -> Any:
        """An instance for inputs of this shape."""
        name = self.kind.__name__
        if shape.n_features and not self.takes_features:
            raise InputError(
                f"There are covariates or features for {name}, but its constructor does not name "
                "n_features. Add that parameter, and take the features as a further argument."
            )
        keywords = keywords_for(self.kind, self.settings, self.key, asdict(shape) | {"seed": seed})
        with reporting_failure(f"{name} could not be built with {keywords}"):
            return self.kind(**keywords)


def refuse_raw_features(config: FitConfig) -> None:
    """Refuse features=raw for a model that is given both the window and features."""
    if "raw" in config["features"]["sets"]:
        raise InputError(
            f"model={config['model']['name']} already sees the raw window, and takes handcrafted "
            "features beside it. Choose some, such as features=base."
        )


def storable(model: Mapping[str, Any]) -> dict[str, Any]:
    """The `model` settings for a file, with the constructor's defaults in case those change."""
    if "module" not in model:
        return dict(model)
    own = OwnClass.of(model)
    for name, value in own.settings.items():
        if not is_plain(value):
            raise InputError(
                f"A model file holds only text, numbers, lists and mappings, so {own.key}.{name}="
                f"{value!r} cannot be saved. Make it the constructor's default."
            )
    settings, target = constructor_defaults(own.kind) | own.settings, model["module"][TARGET]
    if isinstance(target, type):
        target = f"{target.__module__}.{target.__name__}"
    module = {TARGET: target}
    if own.key == "model":
        return {**model, **settings, "module": module}
    return {**model, "module": module | settings}


def restored(stored: Mapping[str, Any], named: object, path: Path) -> dict[str, Any]:
    """Undo `storable`. The stored name of the class is replaced, so it is never imported."""
    target = _trusted_class(str(stored["module"][TARGET]), named, path)
    defaults = option("model", "network") if stored["family"] == "network" else {}
    return {**defaults, **stored, "module": {**stored["module"], TARGET: target}}


def _trusted_class(stored: str, named: object, path: Path) -> object:
    """The class that the user named, or else the one that an installed package offers."""
    if named is not None:
        import_class(named, KEY)
        return named
    package, name = stored.partition(".")[0], stored.rpartition(".")[2]
    offers = {
        f"{entry.module}.{entry.attr}": key
        for key, entry in installed("models").items()
        if (entry.module.partition(".")[0], entry.attr) == (package, name)
    }
    # A package may offer its class under a shorter path than the one where it is defined.
    if stored not in offers and len(offers) != 1:
        raise InputError(
            f"{path} holds the weights of the class {stored}, and a model file never imports code. "
            f"If you trust that code, name it: add {KEY}={stored} to the command, or call "
            f"hrclass.load(file, module={name}). Or install a package that offers it."
        )
    target = stored if stored in offers else next(iter(offers))
    load_installed("models", offers[target])
    return target


def _without(settings: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in settings.items() if key not in keys}
