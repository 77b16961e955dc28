"""Compares a config with its defaults: refuses unknown keys, and converts values to their type."""

import math
import os
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

from hrclass.core.draft import IDENTITY, defaults_of
from hrclass.core.errors import InputError, unknown
from hrclass.core.interpolation import is_pending
from hrclass.core.options import (
    TARGET,
    Settings,
    default_options,
    option,
    shipped_names,
    ungrouped_defaults,
)

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", dict: "a mapping"}


def conformed(tree: Settings) -> Settings:
    """The tree with every setting of its options. Other top-level keys are left as they are."""
    defaults = {group: defaults_of(group, tree[group]) for group in default_options()}
    defaults |= ungrouped_defaults()
    ours = {key: _like(default, tree.get(key, default), key) for key, default in defaults.items()}
    return ours | {key: value for key, value in tree.items() if key not in ours}


def stray_keys(tree: Settings) -> set[str]:
    """The keys of groups that the chosen options do not have."""
    closed = [group for group in default_options() if TARGET not in tree[group]]
    extra = {group: tree[group].keys() - defaults_of(group, tree[group]) for group in closed}
    return {f"{group}.{key}" for group, keys in extra.items() for key in keys}


def _like(default: Any, value: Any, key: str) -> Any:
    """`value` as the type of `default`. A default of null admits anything."""
    if isinstance(default, dict) and isinstance(value, Mapping):
        if not default or TARGET in default:  # such as classes to rename, or a class's parameters
            return dict(value)
        for name in (each for each in value if each not in default):
            raise _no_such_setting(key, str(name), default)
        return {name: _like(d, value.get(name, d), f"{key}.{name}") for name, d in default.items()}
    # Whether a key admits "auto" is for its declared type to say.
    if is_pending(value) or (type(default) is float and isinstance(value, str) and value == "auto"):
        return value
    value = os.fspath(value) if isinstance(value, os.PathLike) else value
    if isinstance(value, Real) and not isinstance(value, bool):
        if not math.isfinite(value):
            raise InputError(f"{key} must be a finite number, not {value}.")
        whole = isinstance(value, Integral) or (type(default) is int and value == int(float(value)))
        value = int(float(value)) if whole and not isinstance(default, float) else float(value)
    if isinstance(default, list):
        return list(value) if isinstance(value, list | tuple) else [value]
    # Text defaults such as "auto" or "scale" stand in for a number, so those keys take both.
    allowed = (str, int, float) if isinstance(default, str) else (type(default),)
    if default is not None and not is_pending(default) and type(value) not in allowed:
        hint = " To try several values, sweep with -m." * (isinstance(value, str) and "," in value)
        raise InputError(f"{key} must be {_KINDS.get(type(default), 'text')}, not {value!r}.{hint}")
    return value


def _no_such_setting(parent: str, name: str, defaults: Settings) -> InputError:
    key, known = f"{parent}.{name}", [f"{parent}.{k}" for k in defaults if k not in IDENTITY]
    if parent not in default_options():
        return unknown("setting", key, known)
    chosen = f"{parent}={defaults['name']}"
    if owners := [f"{parent}={o}" for o in shipped_names(parent) if name in option(parent, o)]:
        return InputError(f"{key} does not apply to {chosen}. Add {' or '.join(owners)}.")
    if not known:
        return InputError(f"Unknown setting {key!r}: {chosen} has none.")
    return unknown(f"setting for {chosen}", key, known)
