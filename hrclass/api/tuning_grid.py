"""The candidates that the `tune` settings describe. No large library is needed to check them."""

from collections.abc import Iterator, Mapping
from typing import Any

from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.core.options import default_options
from hrclass.core.settings import expand_grid, with_settings
from hrclass.models import check_model

TUNABLE = ("model", "features", "window", "grouping")
MAX_CANDIDATES = 1000


def candidate_configs(config: Config) -> list[tuple[dict[str, Any], Config]]:
    """Every combination of the tuned values, with its config. Without any, the config itself."""
    grid = dict(_flat(config["tune"], ""))
    for key, values in grid.items():
        if key.partition(".")[0] not in TUNABLE:
            raise InputError(f"tune.{key} cannot be tuned. Choose from {', '.join(TUNABLE)}.")
        if not isinstance(values, list | tuple) or not values:
            raise InputError(f"tune.{key} needs a list of values, such as [1,10], not {values!r}.")
    found, used, errors = dict[str, tuple[dict[str, Any], Config]](), set[str](), {}
    for settings in expand_grid(grid, MAX_CANDIDATES, "Tuning"):
        own = {key: value for key, value in settings.items() if key in default_options()}
        candidate = with_settings(config, own) if own else config
        # With tune.model=[svm,cnn], model.C goes to the options that have it.
        for key in (key for key in settings if key not in own):
            try:
                candidate, own[key] = with_settings(candidate, {key: settings[key]}), settings[key]
            except InputError as error:
                if key.partition(".")[0] not in grid:
                    raise
                errors[key] = error
        used |= own.keys()
        found[repr(own)] = own, candidate
    for key in errors.keys() - used:
        raise errors[key]
    return list(found.values())


def check_tuning(config: Config) -> None:
    """Refuse a tuned value that cannot work."""
    if config["tune"] and config["split"]["name"] == "random":
        raise InputError("Tuning splits by subject, which split=random does not. Use split=kfold.")
    for _, candidate in candidate_configs(config) if config["tune"] else []:
        check_model(candidate)


def _flat(tune: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, values in tune.items():
        if isinstance(values, Mapping):
            yield from _flat(values, f"{prefix}{key}.")
        else:
            yield prefix + key, values.tolist() if hasattr(values, "tolist") else values
