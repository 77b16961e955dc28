"""What the Python functions accept as data and as settings."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import pandas as pd

from hrclass.api.checking import checked, job_config
from hrclass.core.config import Config
from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError, warn
from hrclass.core.garbage import release_after_reading
from hrclass.core.settings import build_config
from hrclass.data.table import LoadedData, ReadLog
from hrclass.datasets import load_data
from hrclass.io.frames import from_frame, to_frame

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
Source: TypeAlias = pd.DataFrame | Paths
MAX_WARNINGS = 10
_LOG = "hrclass"  # the key in DataFrame.attrs under which a table's origin travels with it
# These travel too, as plain values, since pandas compares attrs and saves them as JSON.
_METADATA, _KEEP_SUSPECT = "hrclass_metadata", "hrclass_keep_suspect"


def read(path: Paths | None = None, *, data: str = "table", **settings: Any) -> pd.DataFrame:
    """Read heart rate into a pandas table.

    Parameters
    ----------
    path : str, path or list of them, optional
        Files, folders or zips, in any supported format.
    data : str, default "table"
        The data set, such as "simulated" or "gudb". "table" stands for your own files.
    **settings
        The data set's `data.*` settings, such as ``timezone="Europe/Paris"``.

    Returns
    -------
    pandas.DataFrame
        A row for each sample, with `subject`, `recording`, `time`, `bpm` (beats per minute) and
        `activity`. `time` holds dates if the input has them, and else seconds. An empty `activity`
        means unlabelled. The table's origin and its metadata travel along in `attrs`.

    Raises
    ------
    InputError
        If a file or a setting cannot be used. Dropped rows and doubts give an `InputWarning`.
    """
    if path is None and data == "table":
        raise InputError("Give a path to read, or a data set, as in read(data='simulated').")
    chosen = {"name": data, **settings} | ({} if path is None else {"path": _as_text(path)})
    checked_settings = checked(build_config({"data": chosen}, resolve=False))["data"]
    loaded = load_settings(checked_settings)
    frame = to_frame(loaded)
    if checked_settings.get("keep_suspect"):
        frame.attrs[_KEEP_SUSPECT] = True
    frame.attrs[_LOG] = {**vars(loaded.log), "dropped": dict(loaded.log.dropped)}
    if loaded.metadata is not None:
        columns = loaded.metadata.items()
        frame.attrs[_METADATA] = {name: column.dropna().to_dict() for name, column in columns}
    return frame


def make_config(source: Source, settings: Mapping[str, Any]) -> Config:
    """The config for keyword settings. `model` may also be a classifier or a class."""
    changes = dict(settings)
    if misplaced := {"out", "overwrite"} & changes.keys():
        raise InputError(
            f"{misplaced.pop()} belongs to the command line. Call .save(path) instead."
        )
    if any(key.partition(".")[0] in ("experiment", "study") for key in changes):
        raise InputError("To run an experiment, call hrclass.run({'experiment': NAME}).")
    given = changes.get("model")
    is_estimator = hasattr(given, "fit") and not isinstance(given, type)
    estimator = changes.pop("model") if is_estimator else None
    no_paths = isinstance(source, list | tuple) and not source  # as with data=gudb
    if not isinstance(source, pd.DataFrame) and not no_paths:
        changes["data.path"] = _as_text(source)
    config = job_config(changes, base=[{"data": "table"}], resolve=False)
    if estimator is not None:
        config["model"] = {"name": type(estimator).__name__, "estimator": estimator}
    return checked(config)


def data_settings(config: Config) -> DataConfig:
    """The `data` settings, which also keep the columns of split.by, target and covariates."""
    settings, by = config["data"].copy(), config["split"].get("by")
    named = [by] if config["split"]["name"] == "group" and by is not None else []
    named += [config["target"]] if config["target"] else []
    if "metadata_columns" in settings:
        columns = [*settings["metadata_columns"], *named, *config["covariates"]]
        settings["metadata_columns"] = list(dict.fromkeys(columns))
    return settings


def load_settings(settings: DataConfig) -> LoadedData:
    """Read what the `data` settings name, and warn of what was dropped."""
    loaded = load_data(settings)
    release_after_reading(len(loaded.table))
    warn(*read_warnings(loaded.log))
    return loaded


def load_source(source: Source, settings: DataConfig) -> LoadedData:
    """Read files or a pandas table."""
    if not isinstance(source, pd.DataFrame):
        return load_settings(settings)
    if settings["name"] != "table":
        raise InputError(f"A pandas table was given, so data={settings['name']} cannot apply.")
    if source.attrs.get(_KEEP_SUSPECT):
        settings = settings.copy()
        settings["keep_suspect"] = True
    metadata = pd.DataFrame(source.attrs[_METADATA]) if _METADATA in source.attrs else None
    loaded = from_frame(source, settings, metadata)
    warn(*read_warnings(loaded.log))
    if _LOG in source.attrs:
        loaded.log = _with_origin(loaded.log, ReadLog(**source.attrs[_LOG]))
    return loaded


def read_warnings(log: ReadLog) -> list[str]:
    """The warnings to show at once: unreadable files, guesses, and dropped rows."""
    skipped = [
        f"Skipped {'a file' if '.' in name and name in why else name}: {why}"
        for name, why in log.failed.items()
    ]
    messages = []
    for kind in (skipped, log.warnings):
        messages += kind[:MAX_WARNINGS]
        if len(kind) > MAX_WARNINGS:
            messages.append(f"And {len(kind) - MAX_WARNINGS:,} more warnings like these.")
    if log.dropped.total():
        reasons = "; ".join(f"{rows:,} {reason}" for reason, rows in log.dropped.items())
        messages.append(f"Dropped {log.dropped.total():,} of {log.rows_read:,} rows: {reasons}.")
    return messages


def _with_origin(log: ReadLog, origin: ReadLog) -> ReadLog:
    """Keep where a table came from, and its counts too unless rows were since added or removed."""
    dropped = Counter(origin.dropped)
    if origin.rows_read - dropped.total() == log.rows_read:
        return replace(
            origin, dropped=dropped + log.dropped, warnings=origin.warnings + log.warnings
        )
    return replace(log, title=origin.title, credit=origin.credit, simulated=origin.simulated)


def _as_text(path: Paths) -> str | list[str]:
    paths = path if isinstance(path, list | tuple) else [path]
    if not all(isinstance(each, str | os.PathLike) for each in paths):
        raise InputError(
            f"Expected one pandas table, or paths, but got a {type(path).__name__}. Join several "
            "tables with pandas.concat."
        )
    names = [os.fspath(each) for each in paths]  # type: ignore[arg-type]
    return names[0] if len(names) == 1 else names
