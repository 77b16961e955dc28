"""Classifiers behind one interface, and the file that stores them.

Each folder here is a kind of model, which the setting `model.family` names. It has two modules:

- `settings` has the TypedDict `Settings`, and may have `check(config)` for what a type cannot
  state. It imports no large library, so that a wrong value is refused at once.
- `model` has `build(config) -> BaseModel`.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from hrclass.core.config import FitConfig, channels_of
from hrclass.core.errors import InputError, warn
from hrclass.core.plugins import installed, load_plugin, plugin_names, provider
from hrclass.core.text import name_key
from hrclass.core.validation import check_types
from hrclass.models.classifier import is_own_classifier


def check_model(config: FitConfig) -> None:
    """Refuse settings under which no model can be fitted."""
    check_types(config, FitConfig)
    _check_side_inputs(config)
    if not is_own_classifier(config["model"]):
        family = load_plugin(__name__, config["model"]["family"], "model family", "settings")
        check_types(config["model"], family.Settings, "model.")
        if hasattr(family, "check"):
            family.check(config)


def _check_side_inputs(config: FitConfig) -> None:
    """Refuse the label as an input, and an input that is named twice."""
    data = cast(Mapping[str, Any], config).get("data", {})
    labels = (
        [config["target"]]
        if config["target"]
        else ["activity", data.get("columns", {}).get("activity")]
    )
    names = [*config["covariates"], *channels_of(config)]
    keys = list(map(name_key, names))
    for name, key in zip(names, keys, strict=True):
        if key in [name_key(label) for label in labels if label]:
            raise InputError(
                f"{name!r} is what the model is to predict, so it cannot also be an input. Take it "
                "out of covariates and data.channels."
            )
        if keys.count(key) > 1:
            raise InputError(f"{name!r} stands twice in covariates and data.channels.")


def check_savable(config: FitConfig) -> None:
    """Refuse a model that no model file can hold."""
    if is_own_classifier(config["model"]):
        raise InputError(
            f"A {config['model']['name']} can be evaluated but cannot be saved: a model file holds "
            "plain arrays, and names no code. To save a model of your own, see "
            "docs/guides/extending.md."
        )


def plugins_needed(config: FitConfig) -> dict[str, tuple[str, str]]:
    """The config's feature sets that come from plug-ins, each with its package and version."""
    outside = set(config["features"]["sets"]) - set(plugin_names("hrclass.features.sets"))
    return {name: provider(e) for name, e in installed("features").items() if name in outside}


def _names_code(model: Mapping[str, Any]) -> bool:
    """Whether stored settings name a class anywhere but in the one place that loading replaces."""
    if model.get("family") in ("network", "plugin"):
        return is_own_classifier(model) or not isinstance(model["module"]["_target_"], str)
    return is_own_classifier(model) or any(key.startswith("module") for key in model)


def check_stored(manifest: Mapping[str, Any], path: Path) -> None:
    """Refuse a model file that names code to import, or that needs a plug-in that is missing."""
    try:
        names_code = _names_code(manifest["config"]["model"])
        needed = [(name, *source) for name, source in manifest.get("plugins", {}).items()]
        packages = {name: (package, version) for name, package, version in needed}
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(
            f"{path} is damaged: its manifest is incomplete. Train it again."
        ) from error
    if names_code:
        raise InputError(
            f"{path} names a class to import, which a model file from hrclass never does. It was "
            "not opened. Train the model again."
        )
    for name, (package, version) in packages.items():
        if name not in installed("features"):
            raise InputError(
                f"{path} needs the feature set {name!r} from the package {package} {version}, "
                "which is not installed. Install that package."
            )
        if (now := provider(installed("features")[name])) != (package, version):
            warn(
                f"{path} was trained with the feature set {name!r} of {package} {version}, but "
                f"{' '.join(now)} is installed. If its features have changed, train again."
            )
