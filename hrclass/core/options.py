"""The options of each config group, from the YAML files in conf/ and from plug-ins."""

from __future__ import annotations

import copy
import inspect
from collections.abc import Callable, Mapping
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any, cast

import yaml

from hrclass.core.config import Config, FeaturesConfig
from hrclass.core.errors import unknown
from hrclass.core.plugins import Kind, installed, load_installed

Settings = dict[str, Any]  # keys that only become known from a file or the command line
_PLUGINS: dict[str, Kind] = {"data": "datasets", "features": "features", "model": "models"}
GIVEN_TO_MODELS = ("n_channels", "n_times", "n_features", "n_classes", "seed")  # to constructors


def shipped_folder(name: str) -> Path:
    """conf/ or experiments/: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


def experiment_names() -> list[str]:
    """The studies that ship with hrclass."""
    return sorted(path.stem for path in shipped_folder("experiments").glob("*.yaml"))


@cache
def read_shipped(relative: str, folder: str = "conf") -> Settings:
    """A shipped YAML file, as it is written. The result is shared, so do not change it."""
    text = (shipped_folder(folder) / f"{relative}.yaml").read_text(encoding="utf-8")
    return dict(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))


@cache
def default_options() -> dict[str, str]:
    """Each config group, with the option that it has by default."""
    entries = [entry for entry in read_shipped("config")["defaults"] if isinstance(entry, dict)]
    return {group: name for entry in entries for group, name in entry.items() if name}


@cache
def shipped_names(group: str) -> list[str]:
    """The options of a group that ship with hrclass."""
    return sorted(path.stem for path in (shipped_folder("conf") / group).glob("[!_]*.yaml"))


def option_names(group: str) -> list[str]:
    """The options of a group, such as svm and cnn for model."""
    return sorted(
        {*shipped_names(group), *(installed(_PLUGINS[group]) if group in _PLUGINS else ())}
    )


def is_option(group: str, name: object) -> bool:
    """Whether the group has this option. The slower search for plug-ins is made only if needed."""
    return name in shipped_names(group) or name in option_names(group)


def shared_settings(group: str) -> Settings:
    """The default settings that all options of a group have."""
    return copy.deepcopy(read_shipped("config").get(group, {}))


def option(group: str, name: str) -> Settings:
    """The default settings of one option, on top of those that its whole group shares."""
    if not is_option(group, name):
        raise unknown(group, name, option_names(group))
    own = _inherit(group, name) if name in shipped_names(group) else _of_plugin(group, name)
    return {"name": name, **shared_settings(group), **copy.deepcopy(own)}


def _inherit(group: str, name: str) -> Settings:
    own = dict(read_shipped(f"{group}/{name}"))
    names = [each for each in own.pop("defaults", []) if isinstance(each, str) and each != "_self_"]
    parents = [_inherit(group, parent) for parent in names]
    return {key: value for source in (*parents, own) for key, value in source.items()}


def _of_plugin(group: str, name: str) -> Settings:
    if group == "features":
        return {"sets": [name]}
    if group == "model":
        entry = installed("models")[name]
        return class_option(load_installed("models", name), f"{entry.module}.{entry.attr}", name)
    defaults = _parameter_defaults(load_installed("datasets", name))
    return {key: None if v is inspect.Parameter.empty else v for key, v in defaults.items()}


def class_option(kind: type, target: object, name: str) -> Settings:
    """The `model` option for a user's class, which is a torch module or else a whole model."""
    defaults, module = constructor_defaults(kind), {"_target_": target}
    if any(base.__module__.startswith("torch.nn") for base in getattr(kind, "__mro__", ())):
        return option("model", "network") | {"name": name, "module": module | defaults}
    return {**defaults, "name": name, "family": "plugin", "module": module}


def constructor_defaults(kind: type) -> Settings:
    """The defaults of a model's class that a config can hold, and that hrclass does not set."""
    defaults = _parameter_defaults(kind).items()
    return {key: v for key, v in defaults if is_plain(v) and key not in GIVEN_TO_MODELS}


def _parameter_defaults(function: Callable[..., Any]) -> Settings:
    parameters = inspect.signature(function).parameters.values()
    named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    return {p.name: list(p.default) if isinstance(p.default, tuple) else p.default for p in named}


def is_plain(node: Any) -> bool:
    """Whether it consists of text, numbers, lists and mappings, which JSON and repr hold whole."""
    if isinstance(node, Mapping):
        return all(map(is_plain, node.items()))
    if isinstance(node, list | tuple):
        return all(map(is_plain, node))
    return isinstance(node, str | Real | None)


def implied_options(group: str, name: object) -> dict[str, Settings]:
    """The options of other groups that one chooses with `override /GROUP@_global_.GROUP`."""
    shipped = name in shipped_names(group)
    entries = read_shipped(f"{group}/{name}").get("defaults", []) if shipped else []
    pairs = (pair for entry in entries if isinstance(entry, dict) for pair in entry.items())
    return {
        key.removeprefix("override /").partition("@")[0]: {"name": chosen} for key, chosen in pairs
    }


def features_option(name: str) -> FeaturesConfig:
    """One option of the `features` group."""
    return cast(FeaturesConfig, option("features", name))


def default_config() -> Config:
    """The config of a bare `hrclass run`."""
    groups = {group: option(group, name) for group, name in default_options().items()}
    rest = {k: v for k, v in read_shipped("config").items() if k != "defaults" and k not in groups}
    return cast(Config, {**groups, **copy.deepcopy(rest)})
