"""Builds the config for `hrclass.run`, from a dict or from the config of a user's Hydra app."""

import difflib
from collections.abc import Mapping
from typing import Any

from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from hrclass.api.checking import job_config
from hrclass.core.config import Config
from hrclass.core.config_files import ConfigFiles
from hrclass.core.errors import InputError, warn
from hrclass.core.interpolation import COMPOSITION, is_pending, resolved
from hrclass.core.options import (
    EXPERIMENT,
    NAMED_FREELY,
    Settings,
    default_options,
    ungrouped_defaults,
)
from hrclass.core.trees import nodes


def from_app(given: Mapping[str, Any]) -> Config:
    """Build the config. If `out` is not set, it becomes a folder inside that of Hydra's job."""
    if not isinstance(given, Mapping):
        raise InputError(f"Expected a Hydra config or a dict, not {type(given).__name__}.")
    job = HydraConfig.get() if HydraConfig.initialized() else None
    files = ConfigFiles(_places(job))
    cache = files.resolver_cache
    tree = _unresolved(given, cache) if isinstance(given, DictConfig) else dict(given)
    tree.pop("hydra", None)
    if {"grouping", "explain", "compute", "cache"} <= tree.keys():  # it lists the defaults too
        settings, base = _composed(tree, job, files)
    else:
        settings, base = _with_own_keys(tree), []
    config = job_config(settings, base=base, files=files)
    if job and not config["out"] and not OmegaConf.is_missing(job.runtime, "output_dir"):
        config["out"] = f"{job.runtime.output_dir}/results"
    return config


def _places(job: Any) -> list[str]:
    if job:
        return [f"{source.schema}://{source.path}" for source in job.runtime.config_sources]
    hydra = GlobalHydra.instance()
    sources = hydra.config_loader().get_sources() if hydra.is_initialized() else []
    return [source.full_path() for source in sources]


def _unresolved(config: DictConfig, cache: Settings) -> Settings:
    """The config as a dict. Only interpolations that read keys outside it are resolved."""
    cache |= OmegaConf.get_cache(config)
    tree: Any = OmegaConf.to_container(config)
    try:
        resolved(tree, cache)
        whole = [key for key in default_options() if is_pending(tree.get(key))]
    except InputError:
        whole = list(tree)  # it may be one node of a larger config
    try:
        values: Any = OmegaConf.to_container(config, resolve=bool(whole))
    except OmegaConfBaseException:
        return dict(tree)  # resolving it later says why
    if len(whole) == len(tree) and ("study" in tree or tree.get("tune")):
        warn(
            "This config reads keys outside itself, so its interpolations do not follow variants "
            "or candidates. Write them as relative ones, such as ${.size}."
        )
    return dict(tree | {key: values[key] for key in whole})


def _composed(tree: Settings, job: Any, files: ConfigFiles) -> tuple[Settings, list[Settings]]:
    """Split a complete config into a base layer and the overrides that a suite's parts get."""
    choices = dict(job.runtime.choices) if job else {}
    for group in default_options():
        if files.is_own(f"{group}/{choices.get(group)}") and isinstance(tree[group], dict):
            name = {"name": files.option(group, choices[group])[group].get("name")}
            tree[group] |= name if group not in NAMED_FREELY and name["name"] else {}
            tree.setdefault(COMPOSITION, {}).setdefault("chosen", {})[group] = choices[group]
    if isinstance(tree.get("study"), dict) and choices.get(EXPERIMENT):
        title = choices[EXPERIMENT].rpartition("/")[2]
        tree["study"] = {"title": title, "name": title} | tree["study"]
    settings = {}
    if tree.get(EXPERIMENT) in files.names(EXPERIMENT) and "study" not in tree:
        settings[EXPERIMENT] = tree.pop(EXPERIMENT)
    if job and isinstance(tree.get("study"), dict) and "parts" in tree["study"]:
        values = dict(nodes(tree)) | {group: choices.get(group) for group in default_options()}
        typed = (word.lstrip("+").partition("=")[0] for word in job.overrides.task)
        settings |= {f"+{key}": values[key] for key in typed if values.get(key) is not None}
    return settings, [_with_own_keys(tree)]


def _with_own_keys(tree: Settings) -> Settings:
    """An app may have top-level keys of its own, so only one that looks misspelt is warned of."""
    known = [*default_options(), *ungrouped_defaults(), "study", EXPERIMENT]
    for top in (str(key).partition(".")[0] for key in tree):
        if top not in known and (near := difflib.get_close_matches(top, known, 1, 0.8)):
            warn(f"{top!r} is not a setting of hrclass. Did you mean {near[0]!r}?")
    return {f"+{key}": value for key, value in tree.items()}
