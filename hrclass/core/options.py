"""The config groups and their options. Listing their names does not import Hydra."""

import copy
import inspect
from collections.abc import Callable, Mapping
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

import yaml

from hrclass.core.plugins import Kind, installed, load_installed

Settings = dict[str, Any]  # keys that only become known from a file or the command line
EXPERIMENT = "experiment"
TARGET = "_target_"
# In these groups the name of an option is only a label. The keys given here say what it is.
NAMED_FREELY = {
    "model": ("family", TARGET, "estimator"),
    "features": ("sets",),
    "window": ("label",),
}
_PLUGINS: dict[str, Kind] = {"data": "datasets", "features": "features", "model": "models"}
GIVEN_TO_MODELS = ("n_channels", "n_times", "n_features", "n_classes", "seed")  # to constructors


def shipped_folder(name: str) -> Path:
    """conf/ or experiments/: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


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
    """The options of a group, or the experiments, that ship with hrclass."""
    folder = shipped_folder("experiments" if group == EXPERIMENT else f"conf/{group}")
    return sorted(path.stem for path in folder.glob("[!_]*.yaml"))


def option_names(group: str) -> list[str]:
    """The shipped options of a group, and those of installed plug-ins."""
    plugins = installed(_PLUGINS[group]) if group in _PLUGINS else ()
    return sorted({*shipped_names(group), *plugins})


def is_option(group: str, name: object) -> bool:
    """Whether the group has this option. The slower search for plug-ins is made only if needed."""
    return name in shipped_names(group) or name in option_names(group)


def option(group: str, name: str) -> Settings:
    """The default settings of one option that ships with hrclass, or that a plug-in adds."""
    from hrclass.core.config_files import ConfigFiles

    return {"name": name} | ConfigFiles().option(group, name)[group]


def ungrouped_defaults() -> Settings:
    """The defaults of the keys that are in no group, such as `seed`."""
    others = ("defaults", *default_options())
    return copy.deepcopy({k: v for k, v in read_shipped("config").items() if k not in others})


def plugin_option(group: str, name: str) -> Settings:
    """What the YAML file of a plug-in's option would hold."""
    if group == "features":
        return {"sets": [name]}
    if group == "model":
        entry = installed("models")[name]
        return class_option(load_installed("models", name), f"{entry.module}.{entry.attr}", name)
    defaults = _parameter_defaults(load_installed("datasets", name))
    return {key: None if v is inspect.Parameter.empty else v for key, v in defaults.items()}


def class_option(kind: type, target: object, name: str) -> Settings:
    """The `model` option for a user's class, which is a torch module or else a whole model."""
    defaults, module = constructor_defaults(kind), {TARGET: target}
    if any(base.__module__.startswith("torch.nn") for base in getattr(kind, "__mro__", ())):
        return option("model", "network") | {"name": name, "module": module | defaults}
    return {**defaults, "name": name, "family": "plugin", "module": module}


def model_name(model: Mapping[str, Any]) -> str:
    """The name to show for the `model` settings. model=network goes by the name of its class."""
    if model["name"] != "network":
        return str(model["name"])
    target = model["module"][TARGET]
    return str(getattr(target, "__name__", target))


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
