"""Helpers for reading the delimited files of the open data sets."""

from collections.abc import Collection, Sequence
from contextlib import ExitStack
from pathlib import Path

import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.table import ReadLog
from hrclass.io.channels import wanted_channels
from hrclass.io.files.source import Source, file_source, folder_files, zip_members
from hrclass.io.tabular.columns import named
from hrclass.io.tabular.raw_table import text_table

CLASSES = ("sleep", "sedentary", "light", "moderate_vigorous")
SLEEP, SEDENTARY, LIGHT, VIGOROUS = range(len(CLASSES))
MOVEMENT_GIVES_LABELS = (
    "The waking labels of this data set are made from its steps. A model that is given a channel "
    "of movement can copy them, so its score says nothing about heart rate."
)


def files_named(path: Path, names: Collection[str], stack: ExitStack) -> list[Source]:
    """The files of these names in a folder or zip. Zips within are opened if it has none."""
    files = [file_source(file) for file in (folder_files(path) if path.is_dir() else [path])]
    while files and not any(file.path.name in names for file in files):
        zips = [file for file in files if file.path.suffix.lower() == ".zip"]
        files = [member for file in zips for member in zip_members(file, stack)]
    return [file for file in files if file.path.name in names]


def read_columns(
    source: Source, names: Sequence[str], as_text: Collection[str] = ()
) -> pd.DataFrame:
    """The columns of these names, whatever their case."""
    table = text_table(source)
    header = [name.strip().casefold() for name in table.header]
    if missing := [name for name in names if name.casefold() not in header]:
        raise InputError(
            f"{source} has no column {missing[0]!r}, so it is not the publisher's file. Fetch it "
            "again."
        )
    roles = {name: header.index(name.casefold()) for name in names}
    return pd.DataFrame(table.columns(roles, as_text))


def chosen_channels(settings: DataConfig, offered: Collection[str], log: ReadLog) -> dict[str, str]:
    """For each name in data.channels that the data set offers, the data set's own name."""
    header = tuple(offered)
    found = {name: named(header, name) for name in wanted_channels(settings)}
    chosen = {name: header[at] for name, at in found.items() if at is not None}
    log.leave_unused(name for name in header if name not in chosen.values())
    return chosen


def no_files(folder: Path, title: str, example: str) -> InputError:
    """The error for a folder that does not hold the data set."""
    return InputError(
        f"{folder} holds no {title} files, such as {example}. Set data.path to the data set's "
        "folder, or leave it out to download the data set."
    )
