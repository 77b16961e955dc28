"""Applies layers of settings to the defaults, and switches options when a layer names one."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any

from hrclass.core.errors import InputError
from hrclass.core.interpolation import COMPOSITION, is_pending, with_interpolations
from hrclass.core.options import (
    NAMED_FREELY,
    TARGET,
    Settings,
    default_options,
    is_option,
    option,
    read_shipped,
    shipped_names,
    ungrouped_defaults,
)
from hrclass.core.trees import assign, remove
from hrclass.core.validation import check_type

if TYPE_CHECKING:
    from hrclass.core.config_files import ConfigFiles

IDENTITY = ("name", "family")  # these keys say which option a group has
# data.path implies data=table, unless the current option has that key too.
IMPLYING = {"data": ("path", "table"), "model": ("module", "network")}


class Draft:
    """Starts as the default config. Each call of `apply` changes it by one layer of settings."""

    def __init__(self, files: ConfigFiles) -> None:
        self.files = files
        self.chosen: Settings = dict(default_options())
        self.own_keys: set[str] = set()  # the top-level keys that were given with a plus sign
        self._stored_options: dict[str, Settings] = {}
        self._options = {group: self.option(group, name) for group, name in self.chosen.items()}
        self._stated: set[str] = set()
        groups = {group: found[group] for group, found in self._options.items()}
        self.tree: Settings = copy.deepcopy(groups) | ungrouped_defaults()

    def apply(self, layer: Mapping[str, Any]) -> None:
        """Choose the options that a layer names, and then set its values."""
        self.own_keys |= {key[1:].partition(".")[0] for key in map(str, layer) if key[0] == "+"}
        layer = {str(key).lstrip("+"): value for key, value in layer.items()}
        layer |= {group: _unmixed(group, layer[group]) for group in IMPLYING.keys() & layer.keys()}
        if COMPOSITION in layer:
            layer = self._restore(layer)
        self._change(layer)
        # A mapping with a name may be a stored option, which lists its defaults as well.
        self._stated |= flat({key: v for key, v in layer.items() if not _is_named(v)}).keys()

    def is_own(self, group: str, name: object) -> bool:
        """Whether this option is the user's: from their folder, or kept in a stored config."""
        stored = str(name) in self._stored_options.get(group, {})
        return stored or self.files.is_own(f"{group}/{name}")

    def option(self, group: str, name: Any) -> Settings:
        """What an option sets, by group. A user's option gets the defaults that it leaves out."""
        found = self._stored_options.get(group, {}).get(str(name)) or self.files.option(group, name)
        if not self.is_own(group, name):
            return dict(found)
        whole = [key for key in found if key == group or _is_named(found[key])]
        return found | {key: defaults_of(key, found[key]) | found[key] for key in whole}

    def _restore(self, config: Settings) -> Settings:
        """Restore the interpolations and the user's options from a config's `composition`."""
        check_type(COMPOSITION, kept := config.pop(COMPOSITION), dict[str, dict[str, Any]])
        config = with_interpolations(config, kept.get("interpolations", {}))
        self._stored_options |= kept.get("options", {})
        for group, name in kept.get("chosen", {}).items():
            self.chosen[group], self._options[group] = name, self.option(group, name)
            self.tree[group] = copy.deepcopy(config.pop(group))
        return config

    def _change(self, layer: Settings) -> None:
        values = flat(layer)
        for group in default_options():
            given = default_options()[group] if f"~{group}" in layer else layer.get(group, {})
            settings = dict(given) if isinstance(given, Mapping) else {"name": given}
            if "name" not in settings:
                settings |= self._implied(group, values)
            self._choose(group, settings, layer)
        for key, value in values.items():
            if key.lstrip("~") not in default_options():
                self._set(key, value)

    def _implied(self, group: str, values: Settings) -> Settings:
        """The option that some settings imply, as data.path implies data=table."""
        if TARGET in self.tree[group]:
            return {}
        if group == "model" and f"model.{TARGET}" in values:
            return {TARGET: values[f"model.{TARGET}"]}
        if group == "split" and values.get("target") and group not in self._stated:
            # A label per person needs stratified folds, which leaving one person out cannot be.
            return {"name": "kfold"} if self.chosen[group] == "loso" else {}
        keys = {key.split(".")[1] for key in values if key.startswith(f"{group}.")}
        key, name = IMPLYING.get(group, (None, None))
        return {"name": name} if key in keys - self.tree[group].keys() else {}

    def _choose(self, group: str, settings: Settings, layer: Settings) -> None:
        """Switch to the option that the settings name or define. Changed values are kept."""
        name, current, old = settings.get("name"), self.tree[group], self._options[group]
        if _defines_option(group, settings):
            same_class = TARGET in settings and settings[TARGET] == current.get(TARGET)
            start = current if same_class else defaults_of(group, settings)
            new, name = {group: start | settings}, None
            start = start | {"name": new[group]["name"]}
        elif "name" not in settings or name == self.chosen[group]:
            return
        elif isinstance(name, Real):
            keys = ", ".join(f"{group}.{key}" for key in current if key not in IDENTITY)
            raise InputError(f"{group} takes no value such as {name!r}. Set one of {keys}.")
        else:
            new = self.option(group, name)
            start = new[group]
        # A key that neither option has is kept too, so that it is reported as unknown.
        defaults, is_open = old[group], TARGET in current
        kept = {
            key: value
            for key, value in current.items()
            if key not in (*IDENTITY, TARGET) and (key in start or not (is_open or key in defaults))
            if key not in defaults or f"{group}.{key}" in self._stated or value != defaults[key]
        }
        self.tree[group] = copy.deepcopy(start) | kept
        self.chosen[group], self._options[group] = name, new
        for other in sorted((old.keys() | new.keys()) - {group}):
            self._bring(other, old.get(other), new.get(other, {}), layer)

    def _bring(self, key: str, before: Any, now: Any, layer: Settings) -> None:
        """Apply what an option sets in another group, such as a window, unless overridden."""
        if key in default_options():
            usual = {"name": default_options()[key]}
            named = key in self._stated or key in flat(layer)
            if not named and self.tree[key]["name"] == (usual | (before or {}))["name"]:
                now = usual | now
            elif "name" in now:
                return
            now = {name: v for name, v in now.items() if f"{key}.{name}" not in self._stated}
        if now != {} and key not in self._stated - default_options().keys():
            self.own_keys.add(key)
            self._change({key: now})

    def _set(self, key: str, value: Any) -> None:
        if key.startswith("~"):
            return remove(self.tree, key[1:])
        group, _, name = key.partition(".")
        node = self.tree[group] if group in default_options() else {}
        if name == TARGET and TARGET in node and node["name"] == _class_name(node[TARGET]):
            node["name"] = _class_name(value)
        if name in (*IDENTITY, TARGET) and node and TARGET not in node and value != node.get(name):
            raise InputError(f"Unknown setting {key!r} for {group}={node['name']}.")
        return assign(self.tree, key, value)


def flat(layer: Mapping[str, Any]) -> Settings:
    """The layer with a dotted key for each setting of a group, and the option's name as GROUP."""
    found: Settings = {}
    for key, value in layer.items():
        if key in default_options() and isinstance(value, Mapping):
            found |= {key if name == "name" else f"{key}.{name}": v for name, v in value.items()}
        else:
            found[key] = value
    return found


def defaults_of(group: str, settings: Mapping[str, Any]) -> Settings:
    """The defaults for a group's settings, from the option that they name or resemble."""
    name = settings.get("name")
    if group == "model" and TARGET in settings:
        return {"name": _class_name(settings[TARGET]), TARGET: settings[TARGET]}
    if group == "model" and _defines_option(group, settings):
        family = settings.get("family")
        if not is_option(group, family):  # a Python object or a class: any parameter may be right
            return {"name": name} | {k: v if k in IDENTITY else None for k, v in settings.items()}
        return option(group, str(family)) | {"name": name or family}
    if name is not None and (is_option(group, name) or group not in NAMED_FREELY):
        return option(group, name)
    usual = "table" if group == "data" and "path" in settings else default_options()[group]
    return option(group, usual) | {"name": name or "_".join(settings.get("sets", [usual]))}


def _defines_option(group: str, settings: Mapping[str, Any]) -> bool:
    """Whether the settings are a whole option of the user's own, as a stored config may hold."""
    name = settings.get("name")
    if not any(key in settings for key in NAMED_FREELY.get(group, ())):
        return False
    if group != "model":
        return name is not None and not is_option(group, name)
    is_ours = is_option(group, name) and settings.keys().isdisjoint((TARGET, "estimator"))
    return not is_ours or option(group, str(name))["family"] != settings["family"]


def _unmixed(group: str, given: Any) -> Any:
    """Drop the default option's keys if an app added one that implies another option."""
    if not (_is_named(given) and given["name"] in shipped_names(group)):
        return given
    added = given.keys() & {TARGET, IMPLYING[group][0]}
    if not added or added <= (usual := option(group, given["name"])).keys():
        return given
    is_whole = read_shipped(f"{group}/{given['name']}").keys() - {"defaults"} <= given.keys()
    return {k: v for k, v in given.items() if (k, v) not in usual.items()} if is_whole else given


def _is_named(value: object) -> bool:
    return isinstance(value, Mapping) and "name" in value


def _class_name(target: object) -> str:
    name = getattr(target, "__name__", str(target).rpartition(".")[2])
    return "classifier" if is_pending(target) else name
