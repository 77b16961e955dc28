"""Adapts the readers of installed plug-ins to the interface of the built-in ones."""

from functools import partial
from types import ModuleType
from typing import Any

import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError, warn
from hrclass.core.plugins import installed, load_installed
from hrclass.data.table import ReadLog
from hrclass.io.files.source import Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.heart_rate import read_raw_table
from hrclass.io.tabular.raw_table import frame_table


def plugin_readers() -> list[ModuleType]:
    """Load the plug-ins' readers. A broken one gives a warning, and is left out."""
    readers = []
    for name in sorted(installed("readers")):
        try:
            readers.append(_adapted(name, load_installed("readers", name)))
        except InputError as error:
            warn(str(error))
    return readers


def _adapted(name: str, plugin: Any) -> ModuleType:
    if absent := [part for part in ("FORMAT", "recognises", "read") if not hasattr(plugin, part)]:
        raise InputError(
            f"The reader {name!r} is not used, since it has no {' and no '.join(absent)}. See "
            "hrclass.plugins.Reader."
        )
    reader = ModuleType(name)
    vars(reader).update(
        FORMAT=plugin.FORMAT,
        recognises=partial(_recognises, plugin),
        read=partial(_read, plugin),
        MAY_NAME_SUBJECTS=True,
    )
    return reader


def _recognises(plugin: Any, source: Source) -> bool:
    head = source.head
    try:
        return bool(plugin.recognises(head))
    except Exception as error:  # it is shown files of every other format too
        warn(f"The reader of {plugin.FORMAT} failed to check a file's format: {error!r}.")
        return False


def _read(plugin: Any, source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    with source.open() as file:
        try:
            frame = plugin.read(file)
        except InputError:
            raise
        except Exception as error:  # one damaged file must not lose the others
            raise InputError(f"Cannot read {source} as {plugin.FORMAT}: {error!r}.") from error
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"The reader of {plugin.FORMAT} must return a pandas DataFrame with time and bpm, not "
            f"{type(frame).__name__}."
        )
    return read_raw_table(frame_table(frame, str(source)), settings, log)
