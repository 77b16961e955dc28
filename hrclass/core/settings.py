"""`build_config`, which makes every config: of commands, keywords, apps, variants and tuning.

A config is the defaults with layers of settings on top. Hydra says which files are layers, and
OmegaConf resolves the interpolations once the last layer has been applied.
"""

from __future__ import annotations

import itertools
import math
import os.path
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, cast

from hrclass.core.config import Config, FeaturesConfig, FitConfig
from hrclass.core.conforming import conformed, stray_keys
from hrclass.core.draft import Draft
from hrclass.core.errors import InputError, unknown
from hrclass.core.interpolation import (
    COMPOSITION,
    escaped,
    is_pending,
    per_trial,
    resolved,
    to_remember,
)
from hrclass.core.options import (
    EXPERIMENT,
    Settings,
    default_options,
    is_option,
    option,
    ungrouped_defaults,
)
from hrclass.core.trees import nodes, replaced

if TYPE_CHECKING:
    from hrclass.core.config_files import ConfigFiles


AnyConfig = TypeVar("AnyConfig", bound=FitConfig)


def build_config(
    settings: Mapping[str, Any],
    *,
    base: Sequence[Mapping[str, Any]] = (),
    files: ConfigFiles | None = None,
    resolve: bool = True,
) -> Config:
    """The config for settings such as {"experiment": "routing", "window.size": 60}.

    A group takes the name of an option, or a mapping of its settings with an optional "name".
    "+key" adds a top-level key and "~key" removes a key. The layers in `base` come first, then the
    experiment, then the settings. Without `resolve`, `${...}` stays as it is written.
    """
    from hrclass.core.config_files import ConfigFiles

    draft = Draft(files or ConfigFiles())
    *from_files, last = draft.files.layers(settings)
    last = _literal_paths(last) if resolve else last
    for layer in (*base, *from_files, last):
        draft.apply(layer)
    return cast(Config, _finished(draft, last, resolve))


def default_config() -> Config:
    """The config of a bare `hrclass run`."""
    return build_config({})


def with_settings(config: AnyConfig, settings: Mapping[str, Any]) -> AnyConfig:
    """A copy of a config, or of the part that a model file holds, with some settings changed."""
    kept = config.get(COMPOSITION)  # without it, no text in the config is an interpolation
    tree = escaped(config) | {COMPOSITION: kept} if kept else config
    base = {f"+{key}": value for key, value in tree.items()}
    built: Settings = dict(build_config(settings, base=[base], resolve=bool(kept)))
    return cast(AnyConfig, built if "data" in config else {key: built[key] for key in config})


def features_option(name: str) -> FeaturesConfig:
    """One option of the `features` group."""
    return cast(FeaturesConfig, option("features", name))


def expand_grid(values: Mapping[str, Sequence[Any]], limit: int, what: str) -> list[Settings]:
    """Every combination of the values of some keys: the runs of a sweep, variants or candidates."""
    if not 0 < math.prod(map(len, values.values())) <= limit:
        raise InputError(f"{what} must have from 1 to {limit:,} combinations. Check its values.")
    return [dict(zip(values, each, strict=True)) for each in itertools.product(*values.values())]


def _finished(draft: Draft, settings: Settings, resolve: bool) -> Settings:
    tree = draft.tree
    if (study := tree.pop("study", None)) is not None:
        if not (isinstance(study, dict) and "kind" in study):
            raise InputError("`study` needs a `kind`, such as `kind: variants`.")
        tree["study"] = {"title": "study", "question": "", "name": "study"} | study
    parts = _parts(draft, settings) if study and study.get("parts") else None
    _refuse_unused_keys(tree, draft.own_keys)
    config = _resolved(draft) if resolve else conformed(tree)
    if parts:
        config["study"]["parts"] = [_finished(part, settings, resolve) for part in parts]
    return config


def _resolved(draft: Draft) -> Settings:
    """Resolve the interpolations. A config with trials also keeps them, under `composition`."""
    later, cache = per_trial(draft.tree), draft.files.resolver_cache
    tree = replaced(draft.tree, escaped(later))
    config = conformed(resolved(tree, cache))
    if "study" not in config and not config["tune"]:
        return config
    chosen = {group: name for group, name in draft.chosen.items() if draft.is_own(group, name)}
    named = [*chosen.items(), *nodes([config.get("study"), config["tune"]])]
    options: dict[str, Settings] = {}
    for (key, name), group in itertools.product(named, default_options()):
        if isinstance(name, str) and group in key.split(".") and draft.is_own(group, name):
            options.setdefault(group, {})[name] = draft.option(group, name)
    links = to_remember(tree, config, cache)
    kept = {"interpolations": links, "chosen": chosen, "options": options}
    return config | ({COMPOSITION: kept} if later or links or options else {})


def _parts(suite: Draft, settings: Settings) -> list[Draft]:
    """The experiments of a suite. Each gets those of the suite's settings that it has."""
    study, inherited = suite.tree["study"], _differences(suite.tree)
    of_study = {key for key in settings if key.lstrip("+").partition(".")[0] == "study"}
    shared = {k: v for k, v in settings.items() if k not in of_study and k[0] != "~"}
    parts, given = [], study.pop("parts")
    for each in given if isinstance(given, list) else [given]:
        parts.append(part := Draft(suite.files))
        stored = isinstance(each, dict)  # a stored suite holds whole configs in place of names
        layers = [each] if stored else [*suite.files.layers({EXPERIMENT: each}), inherited]
        part.own_keys |= suite.own_keys
        for layer in (*layers, shared):
            part.apply(layer)
        for key in sorted(of_study & dict(nodes(part.tree)).keys() - {"study", "study.parts"}):
            part.apply({key: settings[key]})
            if (name := key.split(".")[1]) not in ("kind", "name", "title", "question"):
                study.pop(name, None)
    strays = [stray_keys(draft.tree) for draft in (suite, *parts)]
    for draft, keys in zip((suite, *parts), strays, strict=True):
        draft.apply({f"~{key}": None for key in keys - set.intersection(*strays)})
    return parts


def _differences(tree: Settings) -> Settings:
    """The settings in which a tree differs from the default config, leaving its study aside."""
    defaults: Settings = dict(default_config())
    found = {k: v for k, v in tree.items() if k != "study" and v != defaults.get(k)}
    for group in found.keys() & default_options().keys():
        if is_option(group, name := found[group]["name"]):
            usual = option(group, name) | {"name": default_options()[group]}
            found[group] = {k: v for k, v in found[group].items() if (k, v) not in usual.items()}
    return {f"+{key}": value for key, value in found.items()}


def _refuse_unused_keys(tree: Settings, own_keys: set[str]) -> None:
    """A top-level key that no interpolation reads is most likely misspelt or misplaced."""
    known = [*default_options(), *ungrouped_defaults()]
    for key in sorted(tree.keys() - {*known, *own_keys, "study"}):
        read = " ".join(text for _, text in nodes(tree) if is_pending(text))
        if not re.search(rf"[{{:,]\s*\.*{re.escape(key)}\b", read):
            raise unknown("setting", key, known)


def _literal_paths(settings: Settings) -> Settings:
    """The name of a file that exists is never an interpolation."""
    texts = {key: text for key, text in nodes(settings) if isinstance(text, str) and "${" in text}
    paths = {key: escaped(text) for key, text in texts.items() if os.path.exists(text)}  # noqa: PTH110
    return dict(replaced(settings, paths))
