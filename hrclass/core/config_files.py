"""Asks Hydra which files make up an option or an experiment, and reads them in that order."""

import copy
import re
import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import yaml

# The one private import. The public hydra.initialize takes a single folder, and replaces the
# process's Hydra instance, job name and version_base, which may belong to the user's running app.
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.config_search_path_impl import ConfigSearchPathImpl
from hydra.core.config_loader import ConfigLoader
from hydra.core.plugins import Plugins
from hydra.errors import HydraException, MissingConfigException
from hydra.types import RunMode
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from hrclass.core.errors import InputError, own_app_error, unknown
from hrclass.core.hydra_sources import GIVEN_FILE, PRIMARY, FileSource, FolderSource, ShippedSource
from hrclass.core.options import (
    EXPERIMENT,
    NAMED_FREELY,
    Settings,
    default_options,
    is_option,
    read_shipped,
)
from hrclass.core.trees import assign

_STANDARD_PLACES = ("pkg://hydra.conf", "hrclass://conf", "structured://")
_FAILURES = (HydraException, OmegaConfBaseException, yaml.YAMLError, OSError, ValueError)


class _File(NamedTuple):
    group: str  # the group of hrclass, if the file is one of its options or is extended by one
    name: str  # such as svm, or experiment/routing
    parent: str  # the file whose defaults list names it
    content: Settings  # with its keys at their place in the whole config
    defaults: list[Any]


_shipped_lists: dict[str, list[_File]] = {}  # kept, since Hydra takes 40 ms to make one


class ConfigFiles:
    """The files that one command sees: those in the user's places, and then hrclass's own."""

    def __init__(self, places: Sequence[str] = (), primary: str | None = None) -> None:
        self._places = [place for place in places if place not in _STANDARD_PLACES]
        self._primary = primary or PRIMARY
        self._lists: dict[str, list[_File]] = {}
        self._choices: Settings = {}
        self.resolver_cache: Settings = {}  # gives all runs of a sweep the same ${now:...}
        if primary and self.is_own(primary):
            added = _read(self._loader, primary).get("hydra", {}).get("searchpath", [])
            self._places += [place for place in added if place not in _STANDARD_PLACES]
            self._loader = _hydra(self._places)

    def names(self, group: str) -> list[str]:
        """All options of a group, or none if there is no such group."""
        return [name for name in self._loader.get_group_options(group) if name[0] != "_"]

    def is_own(self, config_path: str) -> bool:
        """Whether one of the user's places has this config, such as model/forest."""
        sources = self._loader.get_sources() if self._places else []
        return any(each.provider == "user" and each.is_config(config_path) for each in sources)

    def option(self, group: str, name: Any) -> Settings:
        """What an option sets: in its own group, and in others, such as a model's window."""
        if not (is_option(group, name) or self.is_own(f"{group}/{name}")):
            raise unknown(group, name, self.names(group))
        usual = default_options()
        choices = {group: name} if name != usual[group] else {}
        if self._choices.get(group, usual[group]) == name:  # such as model/optimizer=sgd
            choices |= {key: v for key, v in self._choices.items() if key.startswith(f"{group}/")}
        found: Settings = {group: copy.deepcopy(read_shipped("config").get(group, {}))}
        known_name = None
        for file in self._files(PRIMARY, choices):
            if file.group == group or (not file.group and file.parent.startswith(f"{group}/")):
                known_name = file.name if is_option(group, file.name) else known_name
                for key, value in file.content.items():
                    assign(found, key.lstrip("+"), value)
            elif file.group and file.parent == PRIMARY and file.name != usual[file.group]:
                is_own = self.is_own(f"{file.group}/{file.name}")
                whole = self.option(file.group, file.name)[file.group]
                assign(found, file.group, whole if is_own else {"name": file.name})
        # Code is chosen by this name, so a user's option keeps the name of the one that it extends.
        if known_name and group not in NAMED_FREELY:
            found[group]["name"] = known_name
        return found

    def layers(self, settings: Mapping[str, Any]) -> list[Settings]:
        """The files of the primary config and of the experiment, and last of all these settings."""
        self._choices = {k.lstrip("+~"): v for k, v in settings.items() if self._chooses(k, v)}
        for_hydra = self._choices.keys() - default_options().keys()
        rest = {key: value for key, value in settings.items() if key.lstrip("+~") not in for_hydra}
        if self._primary == PRIMARY and not for_hydra:
            return [rest]
        files = self._files(self._primary, self._choices)
        layers = []
        for file in (each for each in files if not each.group):
            if "/" in file.name or self.is_own(file.name):  # and not conf/config.yaml
                content = {key: value for key, value in file.content.items() if key != "hydra"}
                layers += [self._options_named_by(file, files), content]
        folder = f"{EXPERIMENT}/"
        names = [f.name for f in files if f.name.startswith(folder) and folder not in f.parent]
        if names and any("study" in layer for layer in layers):
            path = experiment_file(self._choices.get(EXPERIMENT))
            name = path.stem if path else names[0].rpartition("/")[2]
            layers.insert(0, {"study": {"title": name, "name": name}})
        return [*layers, rest]

    @cached_property
    def _loader(self) -> ConfigLoader:
        return _hydra(self._places)

    def _chooses(self, key: str, value: object) -> bool:
        """Whether a setting picks an option of a group, which may be a group of the user's own."""
        group = key.lstrip("+~").partition("@")[0]
        if group in default_options():
            return isinstance(value, str)
        if group == EXPERIMENT:
            return True
        possible = self._places and "." not in group and group not in read_shipped("config")
        return bool(possible and not isinstance(value, dict) and self.names(group))

    def _options_named_by(self, file: _File, files: list[_File]) -> Settings:
        """The options in a file's defaults list, to which the values in that file belong."""
        chosen = {f.group: f.name for f in files if not f.parent.startswith(f"{f.group}/")}
        named: Settings = {}
        for key, name in _entries(file):
            if (group := key.split()[-1].lstrip("/")) in chosen:
                replaced = group in self._choices and name not in (None, "???")
                name = name if replaced else chosen[group]
                named[group] = name if key.startswith("override") else {"name": name}
        return named

    def _files(self, primary: str, choices: Settings) -> list[_File]:
        """The files of Hydra's defaults list, in the order in which they are merged."""
        path, key = experiment_file(choices.get(EXPERIMENT)), repr((primary, choices))
        lists = self._lists if self._places or path else _shipped_lists
        if key in lists:
            return lists[key]
        loader = _hydra(self._places, path) if path else self._loader
        choices = choices | ({EXPERIMENT: GIVEN_FILE} if path else {})
        words = {k: f"~{k}" if v is None else f"{k}={_quoted(v)}" for k, v in choices.items()}
        try:
            entries = _defaults_list(loader, primary, words)
        except RecursionError as error:
            raise InputError(
                f"A config names itself in its `defaults`. To extend hrclass's own config, write "
                f"`defaults: [{PRIMARY}, _self_]`. To extend an option, give yours another name."
            ) from error
        except _FAILURES as error:
            raise _as_input_error(error, path) from error
        lists[key] = [_file(loader, e) for e in entries if not e.config_path.startswith("hydra/")]
        return lists[key]


def folder_place(folder: str) -> str:
    """A user's config folder as an entry of the search path."""
    path = Path(folder).expanduser()
    if not path.is_dir():
        raise InputError(f"--config-dir {folder} is not a folder. Check the path.")
    return f"{FolderSource.scheme()}://{path}"


def experiment_file(experiment: object) -> Path | None:
    """The file that experiment= names, if it names a file and not an option."""
    if not str(experiment).lower().endswith((".yaml", ".yml")):
        return None
    path = Path(str(experiment)).expanduser()
    if not path.exists():
        raise InputError(f"Cannot use the experiment {experiment}: there is no such file.")
    return path


def _hydra(places: Sequence[str], file: Path | None = None) -> ConfigLoader:
    for source in (ShippedSource, FolderSource, FileSource):
        Plugins.instance().register(source)
    hydras, shipped, schema = _STANDARD_PLACES
    path = ConfigSearchPathImpl()
    path.append("hydra", hydras)
    for place in places:
        path.append("user", place)
    for place in (shipped, *([f"{FileSource.scheme()}://{file}"] if file else [])):
        path.append("hrclass", place)
    path.append("schema", schema)
    return ConfigLoaderImpl(path)


def _defaults_list(loader: ConfigLoader, primary: str, words: dict[str, str]) -> list[Any]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*Defaults list is missing `_self_`")
            return loader.compute_defaults_list(primary, [*words.values()], RunMode.RUN).defaults
    except HydraException as error:
        # A group that is not in the defaults is added, with or without a plus sign.
        absent = re.search(r"To append to your default list use \+([^=]+)=", str(error))
        if not absent or absent[1] not in words:
            raise
        return _defaults_list(loader, primary, words | {absent[1]: f"+{words[absent[1]]}"})


def _read(loader: ConfigLoader, config_path: str) -> Any:
    source = next(each for each in loader.get_sources() if each.is_config(config_path))
    return OmegaConf.to_container(source.load_config(config_path).config)


def _file(loader: ConfigLoader, entry: Any) -> _File:
    content, package = _read(loader, entry.config_path), entry.package
    defaults = content.pop("defaults", [])
    for key in reversed(package.split(".")) if package else []:
        content = {key: content}
    group, _, name = entry.config_path.partition("/")
    if name and group in default_options() and package.partition(".")[0] in (group, ""):
        return _File(group, name, entry.parent, content, defaults)
    if package:  # the user's own group may have a key of its own
        content = {f"+{key}": value for key, value in content.items()}
    file = _File("", entry.config_path, entry.parent, content, defaults)
    refused = [f"hydra.{key}" for key in content.get("hydra") or {} if key != "searchpath"]
    refused += [key.split()[-1] for key, _ in _entries(file) if "hydra/" in key]
    if refused:
        raise own_app_error(f"{refused[0].lstrip('/')} in a config file")
    return file


def _entries(file: _File) -> list[tuple[str, Any]]:
    """The entries of a defaults list that choose an option, as in `override /model: svm`."""
    return [pair for entry in file.defaults if isinstance(entry, dict) for pair in entry.items()]


def _quoted(name: object) -> str:
    if isinstance(name, list):
        return f"[{','.join(map(_quoted, name))}]"
    return "'" + re.sub(r"(\\*)('|$)", lambda m: m[1] * 2 + "\\'" * len(m[2]), str(name)) + "'"


def _as_input_error(error: Exception, path: Path | None) -> InputError:
    if isinstance(error, InputError):
        return error
    if isinstance(error, MissingConfigException) and error.options:
        group, _, name = str(error.missing_cfg_file).partition("/")
        return unknown(group, name, (each for each in error.options if each[0] != "_"))
    cause = str(error).split("Config search path")[0].strip() or str(error.__context__)
    cause = " ".join(cause.replace(f"{EXPERIMENT}/{GIVEN_FILE}", str(path)).split())
    return InputError(f"Cannot use the {f'experiment {path}' if path else 'config'}: {cause}")
