"""Configs as plain dictionaries. Every default is read from the YAML files in conf/."""

from __future__ import annotations

import copy
import math
import os
from collections.abc import Mapping
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import yaml

from hrclass.core.errors import InputError, unknown

Config = dict[str, Any]
_FIXED = ("name", "family")  # they say which option this is


def shipped_folder(name: str) -> Path:
    """conf/ or experiments/: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


@cache
def _read(relative: str) -> Config:
    text = (shipped_folder("conf") / f"{relative}.yaml").read_text(encoding="utf-8")
    return dict(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))


def default_options() -> dict[str, str]:
    """Each config group, with the option that it has by default."""
    entries = [entry for entry in _read("config")["defaults"] if isinstance(entry, dict)]
    return {group: name for entry in entries for group, name in entry.items() if name}


def option_names(group: str) -> list[str]:
    """The options of a group, such as svm and cnn for model."""
    return sorted(path.stem for path in (shipped_folder("conf") / group).glob("[!_]*.yaml"))


def option(group: str, name: str) -> Config:
    """The default settings of one option, on top of those that its whole group shares."""
    if name not in option_names(group):
        raise unknown(group, name, option_names(group))
    return copy.deepcopy({"name": name, **_read("config").get(group, {}), **_inherit(group, name)})


def _inherit(group: str, name: str) -> Config:
    own = dict(_read(f"{group}/{name}"))
    parents = [_inherit(group, parent) for parent in own.pop("defaults", []) if parent != "_self_"]
    return {key: value for source in (*parents, own) for key, value in source.items()}


def default_config() -> Config:
    """The config of a bare `hrclass run`."""
    groups = {group: option(group, name) for group, name in default_options().items()}
    rest = {k: v for k, v in _read("config").items() if k != "defaults" and k not in groups}
    return {**groups, **copy.deepcopy(rest)}


def with_settings(config: Config, settings: Mapping[str, Any]) -> Config:
    """A copy of `config` with changes such as {"model": "svm", "window.size": 60}.

    A group takes the name of an option, or a mapping of its settings with an optional "name".
    """
    result = copy.deepcopy(config)
    # Options come first, since they decide which keys exist.
    for key, value in sorted(settings.items(), key=lambda item: item[0] not in default_options()):
        if key in default_options():
            changes = dict(value) if isinstance(value, Mapping) else {"name": value}
            if "name" in changes:
                result[key] = _switch(key, result[key], changes.pop("name"))
            for name, change in changes.items():
                _assign(result, f"{key}.{name}", change)
        else:
            _assign(result, key, value)
    return result


def _switch(group: str, current: Config, name: str) -> Config:
    """Choose another option, and keep the changed settings that it shares with the current one."""
    if name == current["name"]:
        return current
    if len(option_names(group)) == 1:
        keys = ", ".join(f"{group}.{key}" for key in current if key != "name")
        raise InputError(f"{group} takes no value such as {name!r}. Set one of {keys}.")
    chosen = option(group, name)
    before = option(group, current["name"]) if current["name"] in option_names(group) else current
    return chosen | {k: v for k, v in current.items() if k in chosen and v != before.get(k)}


def _assign(config: Config, key: str, value: Any) -> None:
    node, rest = config, key
    # An empty mapping is open (class names to rename, say), and its keys may hold dots.
    while node and "." in rest and isinstance(node.get(rest.partition(".")[0]), dict):
        head, _, rest = rest.partition(".")
        node = node[head]
    parent = key.removesuffix(rest)
    default = _default_at(config, parent)
    if default == {}:
        node[rest] = value
    elif rest not in node or (rest in _FIXED and "name" in node and value != node[rest]):
        raise _no_such_setting(parent[:-1], rest, node)
    elif isinstance(value, Mapping) and isinstance(node[rest], dict):
        for name, inner in value.items():
            _assign(config, f"{key}.{name}", inner)
    else:
        node[rest] = _like((default or node).get(rest, node[rest]), value, key)


def _no_such_setting(group: str, key: str, node: Config) -> InputError:
    prefix = f"{group}." if group else ""
    known = [prefix + name for name in node if name not in _FIXED]
    if "name" not in node:
        return unknown("setting", prefix + key, known)
    chosen = f"{group}={node['name']}"
    owners = [name for name in option_names(group) if key in option(group, name)]
    if owners and key not in _FIXED:
        remedy = " or ".join(f"{group}={name}" for name in owners)
        return InputError(f"{prefix}{key} does not apply to {chosen}. Add {remedy}.")
    if not known:
        return InputError(f"Unknown setting {prefix + key!r}: {chosen} has none.")
    return unknown(f"setting for {chosen}", prefix + key, known)


def _default_at(config: Config, prefix: str) -> Config | None:
    """The shipped defaults under a dotted prefix, or None where nothing ships."""
    path = prefix.split(".")[:-1]
    node: Any = _read("config")
    if path and path[0] in default_options():
        group, name = path[0], config[path[0]]["name"]
        node = {group: option(group, name)} if name in option_names(group) else {}
    for name in path:
        node = node.get(name) if isinstance(node, dict) else None
    return node if isinstance(node, dict) else None


def _like(default: Any, value: Any, key: str) -> Any:
    """`value` as the type of `default`. A default of null admits anything."""
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        if not math.isfinite(value):
            raise InputError(f"{key} must be a finite number, not {value}.")
        whole = isinstance(value, Integral) or (type(default) is int and value == int(float(value)))
        value = int(float(value)) if whole and not isinstance(default, float) else float(value)
    if isinstance(default, list):
        return list(value) if isinstance(value, list | tuple) else [value]
    # Text defaults such as "auto" or "scale" stand in for a number, so those keys take both.
    allowed = (str, int, float) if isinstance(default, str) else (type(default),)
    if default is not None and type(value) not in allowed:
        kinds = {bool: "true or false", int: "a whole number", float: "a number", dict: "a mapping"}
        hint = " To try several values, sweep with -m." * (isinstance(value, str) and "," in value)
        raise InputError(f"{key} must be {kinds.get(type(default), 'text')}, not {value!r}.{hint}")
    return value


def check_choice(key: str, value: object, choices: tuple[str, ...]) -> None:
    """Refuse a setting that is not one of `choices`."""
    if value not in choices:
        raise unknown(key, value, choices)


def check_range(key: str, value: Any, low: float, high: float = math.inf) -> None:
    """Refuse a setting that is not a number from `low` to `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        span = f"of at least {low:g}" if high == math.inf else f"from {low:,.10g} to {high:,.10g}"
        raise InputError(f"{key} must be a number {span}, not {value!r}.")
