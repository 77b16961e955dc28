"""data=walch: 31 nights in a sleep laboratory with an Apple Watch, and the week before each."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.cleaning import clean_data, samples
from hrclass.data.table import LoadedData, ReadLog
from hrclass.data.timebase import Times
from hrclass.datasets._download import data_folder, fetch_listed
from hrclass.datasets._tables import no_files
from hrclass.io.files.source import file_source
from hrclass.io.tabular.raw_table import text_table
from hrclass.io.tabular.values import to_numbers

_CREDIT = "Walch, Huang, Forger and Goldstein 2019; doi:10.13026/hmhs-py35; ODC-By 1.0"
_LISTED = r"heart_rate/\d+_heartrate\.txt|labels/\d+_labeled_sleep\.txt"
_STAGES = {0: "wake", 1: "nrem", 2: "nrem", 3: "nrem", 4: "nrem", 5: "rem"}
_EPOCH_S = 30


def load(settings: DataConfig) -> LoadedData:
    """Read the publisher's heart rate and sleep stages. Time counts from the start of the night."""
    folder = data_folder(settings, partial(fetch_listed, pattern=_LISTED, title="Walch"))
    files = sorted(folder.rglob("[0-9]*_heartrate.txt"))
    if not files:
        raise no_files(folder, "Walch", "heart_rate/46343_heartrate.txt")
    stages = {file.name.partition("_")[0]: file for file in folder.rglob("*_labeled_sleep.txt")}
    log = ReadLog(title="Walch", credit=_CREDIT, formats=["Walch (Apple Watch)"])
    log.note("Negative times are ordinary wear before the night. They have no labels.")
    frames = []
    for file in files:
        name = file.name.partition("_")[0]
        if name not in stages:
            raise InputError(f"{file} has no labels/{name}_labeled_sleep.txt. Fetch it again.")
        seconds, bpm = _two_columns(file)
        frames.append(samples(Times(seconds), bpm, name, activity=_stage_at(seconds, stages[name])))
    return clean_data(frames, log)


def _stage_at(seconds: np.ndarray, file: Path) -> pd.Categorical:
    start, stage = _two_columns(file)
    epochs = pd.Series(stage, start // _EPOCH_S).map(_STAGES).dropna()
    epochs = epochs[~epochs.index.duplicated() & epochs.index.notna()]
    return pd.Categorical(epochs.reindex(seconds // _EPOCH_S).fillna(""))


def _two_columns(file: Path) -> tuple[np.ndarray, np.ndarray]:
    table = text_table(file_source(file))
    if len(table.header) != 2:
        raise InputError(f"{file} does not hold two columns of numbers. Fetch it again.")
    columns = table.columns({"time": 0, "value": 1})
    return to_numbers(columns["time"]), to_numbers(columns["value"])
