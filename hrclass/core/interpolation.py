"""Resolves `${...}` with OmegaConf, and remembers it for the trials of an experiment or of tuning.

A config holds values only. So that `stride: ${window.size}` can follow the size of each trial, a
config with trials also keeps the text of its interpolations, under the key `composition`.
"""

import copy
import re
from collections.abc import Mapping
from typing import Any

from hrclass.core.errors import InputError
from hrclass.core.options import Settings, default_options
from hrclass.core.trees import nodes, replaced

COMPOSITION = "composition"
MISSING = "???"
_ESCAPABLE = re.compile(r"(\\*)\$\{")
_FROM_OUTSIDE = re.compile(r"(?<!\\)\$\{(oc\.env|now|hydra):[^${}]*\}")
_PER_TRIAL = ("study.variants.", "study.vary.", "tune.")


def is_pending(value: object) -> bool:
    """Whether a value is an interpolation or `???`, and so is not known yet."""
    if not isinstance(value, str):
        return False
    return value == MISSING or any(len(marks) % 2 == 0 for marks in _ESCAPABLE.findall(value))


def escaped(tree: Any) -> Any:
    """A copy in which no text is taken for an interpolation."""
    texts = {key: value for key, value in nodes(tree) if isinstance(value, str) and "${" in value}
    return replaced(tree, {key: _ESCAPABLE.sub(r"\1\1\\${", text) for key, text in texts.items()})


def with_interpolations(config: Mapping[str, Any], links: Mapping[str, Any]) -> Settings:
    """The config with its remembered interpolations, except where a value was edited since."""
    values = dict(nodes(config))
    texts = {key: link["text"] for key, link in links.items() if values.get(key) == link["value"]}
    return dict(replaced(config, texts))


def per_trial(tree: Settings) -> dict[str, str]:
    """The interpolations in variants and candidates that must be resolved for each trial."""
    found = {}
    for key, text in nodes(tree):
        if key.startswith(_PER_TRIAL) and is_pending(text):
            read = re.findall(r"\$\{\s*([\w.]+)\s*\}", text)
            read = [each for each in read if each.partition(".")[0] in (*default_options(), "seed")]
            # In `window.size: [${window.size}, 100]`, the first is the size before any trial.
            if read and not any(f".{each}." in f"{key}." for each in read):
                found[key] = text
    return found


def resolved(tree: Settings, cache: Settings) -> Settings:
    """The tree with values for its interpolations. Trees that share a cache get the same `now`."""
    if not any(isinstance(v, str) and ("${" in v or v == MISSING) for _, v in nodes(tree)):
        return tree

    from hydra.core.utils import setup_globals
    from omegaconf import OmegaConf
    from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

    if not OmegaConf.has_resolver("now"):
        setup_globals()
    try:
        config = OmegaConf.create(tree, flags={"allow_objects": True})
        OmegaConf.set_cache(config, OmegaConf.get_cache(config) | cache)
        result: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} has no value. Add {error.full_key}=VALUE.") from error
    except OmegaConfBaseException as error:
        cause = str(error).partition("\n")[0]
        if "HydraConfig" in cause:
            cause = "${hydra:...} exists only in a Hydra app of your own, around hrclass.run"
        raise InputError(f"Cannot resolve {error.full_key}: {cause.rstrip('.')}.") from error
    cache |= OmegaConf.get_cache(config)
    return dict(result)


def to_remember(tree: Settings, config: Settings, cache: Settings) -> Settings:
    """The interpolations that read other settings, each with its text and its value.

    The time and environment variables are filled in, so a stored config means the same anywhere.
    """

    def filled(match: re.Match[str]) -> str:
        return str(escaped(resolved({"value": match[0]}, cache)["value"]))

    values = dict(nodes(config))
    return {
        key: {"text": _FROM_OUTSIDE.sub(filled, text), "value": copy.deepcopy(values[key])}
        for key, text in nodes(tree | {"out": None})
        if key in values and is_pending(text) and is_pending(_FROM_OUTSIDE.sub("", text))
    }
