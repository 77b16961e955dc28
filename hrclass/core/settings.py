"""Changes a config: for keywords, the command line's values, variants and tuning's candidates."""

from __future__ import annotations

import copy
import math
import os
import re
from collections.abc import Collection, Mapping
from numbers import Integral, Real
from typing import Any, TypeVar, cast

from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError, unknown
from hrclass.core.interpolation import (
    COMPOSITION,
    is_pending,
    nodes,
    replaced,
    resolve,
    to_remember,
    unresolved,
)
from hrclass.core.options import (
    Settings,
    default_config,
    default_options,
    features_option,
    implied_options,
    is_option,
    option,
    option_names,
    read_shipped,
    shipped_folder,
    shipped_names,
)

__all__ = [
    "Settings",
    "default_config",
    "default_options",
    "features_option",
    "option",
    "option_names",
    "shipped_folder",
    "with_settings",
]

AnyConfig = TypeVar("AnyConfig", bound=FitConfig)
TARGET = "_target_"
_FIXED = ("name", "family")  # they say which option this is
# In these groups no code depends on the name, so a mapping with one of these keys is an option.
NAMED_FREELY = {"model": ("family", TARGET), "features": ("sets",), "window": ("label",)}


def with_settings(config: AnyConfig, settings: Mapping[str, Any]) -> AnyConfig:
    """A copy of `config` with changes such as {"model": "svm", "window.size": 60}.

    A group takes the name of an option, or a mapping of its settings with an optional "name".
    """
    if COMPOSITION not in config:
        return cast(AnyConfig, changed(config, settings))
    return cast(AnyConfig, resolved(changed(unresolved(config), settings)))


def changed(
    tree: Mapping[str, Any], settings: Mapping[str, Any], added: Collection[str] = ()
) -> Settings:
    """As `with_settings`, but nothing is resolved. The `added` keys may be new, as with `+key`."""
    result: Settings = copy.deepcopy(dict(tree))
    # Options come first, since they decide which keys exist.
    ordered = _with_implied(result, settings).items()
    for key, value in sorted(ordered, key=lambda item: item[0] not in default_options()):
        if key in default_options():
            changes = dict(value) if isinstance(value, Mapping) else {"name": value}
            _choose(result, key, changes)
            for name, change in changes.items():
                _assign(result, f"{key}.{name}", change)
        else:
            _assign(result, key, value, key in added)
    return result


def completed(tree: Mapping[str, Any]) -> Settings:
    """What Hydra composed, with every key that its options have. Keys of the user's own stay."""
    defaults = default_config()
    ours = {key: _named(key, value) for key, value in tree.items() if key in defaults}
    return changed(defaults, ours) | {k: v for k, v in tree.items() if k not in defaults}


def resolved(tree: Settings, cache: dict[str, Any] | None = None) -> Settings:
    """The config of an unresolved tree."""
    config = completed(resolve(tree, cache))
    if COMPOSITION in tree:
        links = to_remember(tree, config, cache)
        config[COMPOSITION] = tree[COMPOSITION] | {"interpolations": links}
    return config


def defines_option(group: str, settings: Mapping[str, Any]) -> bool:
    """Whether these settings are a whole option of their own, such as a stored run may hold."""
    if group == "model" and TARGET in settings:
        return True
    name = settings.get("name")
    defining = any(key in settings for key in NAMED_FREELY.get(group, ()))
    return defining and isinstance(name, str) and name not in shipped_names(group)


def _named(group: str, given: Any) -> Any:
    """A user's option file may leave out the name, and what the default option would give it."""
    if not isinstance(given, Mapping) or group not in default_options():
        return given
    name, usual = given.get("name"), default_options()[group]
    if group == "model" and TARGET not in given and "family" in given:
        return {"name": given["family"], **given}
    if group == "features" and name is None and isinstance(given.get("sets"), list):
        return {"name": "_".join(map(str, given["sets"])), **given}
    if group == "window" and name is not None and not is_option(group, name):
        return option(group, usual) | dict(given)
    # In a user's own app, Hydra lays such a key over the option that was there.
    intruder = {"model": TARGET, "data": "path"}.get(group)
    if intruder in given and is_option(group, name) and intruder not in option(group, str(name)):
        before = option(group, str(name))
        return {key: v for key, v in given.items() if key not in before or before[key] != v}
    return given


def _with_implied(config: Settings, settings: Mapping[str, Any]) -> Settings:
    """The settings, with the options that they bring along, such as a model's window."""
    result = dict(settings)
    data = settings.get("data", {})
    if isinstance(data, Mapping) and ("path" in data or "data.path" in settings):
        result["data"] = {**({} if "path" in config["data"] else {"name": "table"}), **data}
    if f"model.{TARGET}" in settings and "model" not in settings and TARGET not in config["model"]:
        result["model"] = {TARGET: result.pop(f"model.{TARGET}")}
    for group, value in list(result.items()):
        name = value.get("name", value.get(TARGET)) if isinstance(value, Mapping) else value
        if group not in default_options() or name in (None, _chosen(config, group)):
            continue
        before, after = (_brings(config, group, each) for each in (_chosen(config, group), name))
        for other in before.keys() | after.keys():
            usual, given = default_options()[other], result.get(other, {})
            untouched = config[other]["name"] == before.get(other, {}).get("name", usual)
            if untouched and isinstance(given, Mapping) and "name" not in given:
                result[other] = {"name": usual, **after.get(other, {}), **given}
    return result


def _own_options(config: Settings, group: str) -> Settings:
    """The options from the user's folder that the config's variants and candidates name."""
    return dict(config.get(COMPOSITION, {}).get("options", {}).get(group, {}))


def _chosen(config: Settings, group: str) -> Any:
    """An option from the user's folder may have kept the `name` of the one that it extends."""
    return config.get(COMPOSITION, {}).get("chosen", {}).get(group, config[group]["name"])


def _brings(config: Settings, group: str, name: object) -> dict[str, Settings]:
    own = _own_options(config, group).get(str(name))
    return (
        {key: v for key, v in own.items() if key != group} if own else implied_options(group, name)
    )


def _defaults_of(config: Settings, group: str, name: Any) -> Settings | None:
    if own := _own_options(config, group).get(str(name)):
        return copy.deepcopy(dict(own[group]))
    return option(group, name) if is_option(group, name) else None


def _choose(config: Settings, group: str, changes: Settings) -> None:
    """Switch to the option that `changes` names or defines, and take the name out of them.

    The changed settings that it shares with the current option are kept.
    """
    current, name = config[group], changes.get("name")
    own = _own_options(config, group)
    if str(name) not in own and defines_option(group, changes):
        if TARGET in changes and changes[TARGET] == current.get(TARGET):
            return
        chosen = _blank_option(group, changes)
    elif "name" not in changes or name == _chosen(config, group):
        changes.pop("name", None)
        return
    elif isinstance(name, Real):
        keys = ", ".join(f"{group}.{key}" for key in current if key != "name")
        raise InputError(f"{group} takes no value such as {name!r}. Set one of {keys}.")
    elif (found := _defaults_of(config, group, name)) is None:
        raise unknown(group, name, {*option_names(group), *own})
    else:
        chosen = found
    changes.pop("name", None)
    before = _defaults_of(config, group, _chosen(config, group)) or current
    kept = {k: v for k, v in current.items() if k in chosen and v != before.get(k)}
    config[group] = chosen | {k: v for k, v in kept.items() if k not in (*_FIXED, TARGET)}
    if COMPOSITION in config:
        others = {k: v for k, v in config[COMPOSITION].get("chosen", {}).items() if k != group}
        config[COMPOSITION]["chosen"] = others | ({group: name} if str(name) in own else {})


def _blank_option(group: str, given: Settings) -> Settings:
    """What an option that is defined in place starts from."""
    if group == "model" and TARGET in given:
        return {"name": given.get("name", _class_name(given[TARGET])), TARGET: given[TARGET]}
    if group != "model":
        return option(group, default_options()[group]) | {"name": given["name"]}
    shipped = (option(group, name) for name in reversed(shipped_names(group)))
    families = {each["family"]: each for each in shipped}
    if str(given["family"]) not in families:
        raise unknown("model family", given["family"], families)
    return families[given["family"]] | {"name": given["name"]}


def _class_name(target: object) -> str:
    return "classifier" if is_pending(target) else str(target).rpartition(".")[2]


def _assign(config: Settings, key: str, value: Any, may_add: bool = False) -> None:
    node, rest = config, key
    while "." in rest and rest not in node and isinstance(node.get(rest.partition(".")[0]), dict):
        head, _, rest = rest.partition(".")
        node = node[head]
    parent, top = key.removesuffix(rest), key.partition(".")[0]
    default = _default_at(config, parent)
    users_own = top not in (*default_options(), *read_shipped("config"), "study")
    if re.match(r"[^.]+\.\d+(\.|$)", rest) and isinstance(node.get(rest.partition(".")[0]), list):
        _assign_in_list(node, rest, value, key)
    elif default == {}:
        # An empty mapping is open (class names to rename, say), and its keys may hold dots.
        node[rest] = value
    elif top == "model" and TARGET in config["model"]:
        if key == f"model.{TARGET}" and node["name"] == _class_name(node[TARGET]):
            node["name"] = _class_name(value)
        _merge(node, rest.split("."), value)
    elif users_own and (rest in node or may_add):
        _merge(node, rest.split("."), value)
    elif top == "study" and may_add:
        # Below these, a key is a whole setting with its dots: study.vary.window.size
        depth = 3 if key.startswith("study.variants.") else 2
        _merge(config, key.split(".", depth), value)
    elif rest not in node or (rest in _FIXED and "name" in node and value != node[rest]):
        raise _no_such_setting(parent[:-1], rest, node)
    elif isinstance(value, Mapping) and isinstance(node[rest], dict):
        for name, inner in value.items():
            _assign(config, f"{key}.{name}", inner)
    else:
        node[rest] = _like((default or node).get(rest, node[rest]), value, key)


def _assign_in_list(node: Settings, rest: str, value: Any, key: str) -> None:
    """Set an item by its position, as in data.drop.0."""
    if rest not in dict(nodes(node)):
        raise InputError(f"Cannot set {key}: the list has no such item. Positions count from 0.")
    node.update(replaced(node, {rest: value}))


def _merge(node: Settings, path: list[Any], value: Any) -> None:
    """Set a key that has no type, as Hydra does: a mapping adds to the mapping that is there."""
    key, *below = path
    for name in reversed(below):
        value = {name: value}
    there = node.get(key)
    both = isinstance(value, Mapping) and isinstance(there, dict)
    if both and value.get(TARGET, node[key].get(TARGET)) == node[key].get(TARGET):
        for name, inner in value.items():
            _merge(node[key], [name], inner)
    else:
        node[key] = copy.deepcopy(value)


def _no_such_setting(group: str, key: str, node: Settings) -> InputError:
    prefix = f"{group}." if group else ""
    known = [prefix + name for name in node if name not in (*_FIXED, COMPOSITION)]
    if "name" not in node or group not in default_options():
        return unknown("setting", prefix + key, known)
    chosen = f"{group}={node['name']}"
    owners = [name for name in shipped_names(group) if key in option(group, name)]
    if owners and key not in _FIXED:
        remedy = " or ".join(f"{group}={name}" for name in owners)
        return InputError(f"{prefix}{key} does not apply to {chosen}. Add {remedy}.")
    if not known:
        return InputError(f"Unknown setting {prefix + key!r}: {chosen} has none.")
    return unknown(f"setting for {chosen}", prefix + key, known)


def _default_at(config: Settings, prefix: str) -> Settings | None:
    """The shipped defaults under a dotted prefix, or None where nothing ships."""
    path = prefix.split(".")[:-1]
    node: Any = read_shipped("config")
    if path and path[0] in default_options():
        group, name = path[0], config[path[0]]["name"]
        ours = is_option(group, name) and TARGET not in config[group]
        node = {group: option(group, name) if ours else None}
    for name in path:
        if isinstance(node, dict) and node:  # all that lies below an open mapping is open
            node = node.get(name)
    return node if isinstance(node, dict) else None


def _like(default: Any, value: Any, key: str) -> Any:
    """`value` as the type of `default`. A default of null admits anything."""
    # Whether a key admits "auto" is for its type to say.
    if is_pending(value) or (isinstance(value, str) and value == "auto" and type(default) is float):
        return value
    default = None if is_pending(default) else default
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
