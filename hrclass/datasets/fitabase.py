"""data=fitabase: a month of Fitbit wear, labelled by each minute's steps and sleep."""

from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.text import format_names, name_key
from hrclass.data.cleaning import clean_data, join, renamed, samples
from hrclass.data.segments import UNLABELLED
from hrclass.data.table import Clock, LoadedData, ReadLog
from hrclass.data.timebase import Times
from hrclass.datasets._download import data_folder, fetch
from hrclass.datasets._tables import (
    CLASSES,
    LIGHT,
    MOVEMENT_GIVES_LABELS,
    SEDENTARY,
    SLEEP,
    VIGOROUS,
    chosen_channels,
    files_named,
    no_files,
    read_columns,
)
from hrclass.io.datetimes.parse import TimeFormat, parse_times
from hrclass.io.files.source import Source
from hrclass.io.tabular.values import to_names, to_numbers

_CREDIT = "Furberg, Brinton, Keating and Ortiz 2016; doi:10.5281/zenodo.53894; CC BY 4.0"
_ZIP = "mturkfitbit_export_4.12.16-5.12.16.zip"
_ZIP_SHA256 = "4741dfabd18453de19b6dd0a7204e8fea6e45e70bc9ddbe396956c8e4fde02f8"
_HEART_RATE, _SLEEP_LOG = "heartrate_seconds_merged.csv", "minuteSleep_merged.csv"
_WIDE_STEPS, _NARROW_STEPS = "minuteStepsWide_merged.csv", "minuteStepsNarrow_merged.csv"
_VIGOROUS_STEPS = 100
_AWAKE_IN_BED = 3
_DAY = 1440  # minutes, as are the times of day below
_NIGHT_BEGINS, _MAY_SLEEP_FROM, _MAY_SLEEP_UNTIL = 18 * 60, 20 * 60, 10 * 60


def load(settings: DataConfig) -> LoadedData:
    """Read each of the publisher's exports in a folder, or in the zips there."""
    folder = data_folder(settings, _download)
    log = ReadLog(title="Fitabase", credit=_CREDIT, formats=["Fitabase (Fitbit)"])
    log.note(
        f"A minute without steps is sedentary, and one with {_VIGOROUS_STEPS} or more is "
        "moderate_vigorous. Sleep is Fitbit's own estimate. On a night without a sleep log, "
        "minutes without steps from 20:00 to 10:00 have no label."
    )
    channels = list(chosen_channels(settings, ["steps"], log))
    if channels:
        log.warn(MOVEMENT_GIVES_LABELS)
    with ExitStack() as stack:
        exports: dict[Path, dict[str, Source]] = {}
        names = (_HEART_RATE, _SLEEP_LOG, _WIDE_STEPS, _NARROW_STEPS)
        for source in files_named(folder, names, stack):
            exports.setdefault(source.path.parent, {})[source.path.name] = source
        frames = [_export(own, channels, log) for own in exports.values() if _HEART_RATE in own]
    if not frames:
        raise no_files(folder, "Fitabase", _HEART_RATE)
    return clean_data(frames, log)


def _download(url: str, folder: Path) -> None:
    fetch(url, _ZIP, folder, _ZIP_SHA256)


def _export(files: dict[str, Source], channels: list[str], log: ReadLog) -> pd.DataFrame:
    if _SLEEP_LOG not in files or not files.keys() & {_WIDE_STEPS, _NARROW_STEPS}:
        raise InputError(
            f"{files[_HEART_RATE]} needs {_SLEEP_LOG} and {_WIDE_STEPS} beside it, for its labels. "
            "To read the heart rate alone, use data=table."
        )
    subject, seconds, bpm = _read(files[_HEART_RATE], "Time", ["Value"], log)
    sleep, steps = _by_minute(files[_SLEEP_LOG], "date", ["value"], log), _steps(files, log)
    label = np.full(len(seconds), UNLABELLED, np.int8)
    for name in subject.categories:
        rows = np.flatnonzero((subject == name) & np.isfinite(seconds))
        minute, index = np.unique((seconds[rows] // 60).astype(np.int64), return_inverse=True)
        nothing = pd.Series(dtype=float)
        label[rows] = _label(minute, steps.get(name, nothing), sleep.get(name, nothing))[index]
    if without := [name for name in subject.categories if name not in steps]:
        log.warn(
            f"There are no steps for {format_names(without)}, so their waking time has no labels."
        )
    activity = pd.Categorical.from_codes(label + 1, ["", *CLASSES])
    frames = [samples(Times(seconds, Clock.LOCAL), bpm[:, 0], subject, activity=activity)]
    for name, own in steps.items() if channels else ():
        times = Times(own.index.to_numpy() * 60, Clock.LOCAL)
        frames.append(samples(times, np.nan, name, channels=dict.fromkeys(channels, own)))
    return join(frames)


def _label(minute: np.ndarray, steps: pd.Series, sleep: pd.Series) -> np.ndarray:
    """The class of one person's minutes, from their steps and their sleep log by minute."""
    count, state = steps.reindex(minute).to_numpy(), sleep.reindex(minute).to_numpy()
    nights = (sleep.index.to_numpy(np.int64) - _NIGHT_BEGINS) // _DAY
    logged = np.isin((minute - _NIGHT_BEGINS) // _DAY, nights)
    by_day = (minute % _DAY >= _MAY_SLEEP_UNTIL) & (minute % _DAY < _MAY_SLEEP_FROM)
    rules = (
        (state == _AWAKE_IN_BED, UNLABELLED),
        (state > 0, SLEEP),
        (count >= _VIGOROUS_STEPS, VIGOROUS),
        (count > 0, LIGHT),
        ((count == 0) & (logged | by_day), SEDENTARY),
    )
    return np.select([holds for holds, _ in rules], [label for _, label in rules], UNLABELLED)


def _steps(files: dict[str, Source], log: ReadLog) -> dict[str, pd.Series]:
    """The steps of both files, since the publisher's wide one lacks the first day."""
    layouts = {
        _NARROW_STEPS: ("ActivityMinute", ["Steps"]),
        _WIDE_STEPS: ("ActivityHour", [f"Steps{minute:02}" for minute in range(60)]),
    }
    steps: dict[str, pd.Series] = {}
    for file in (name for name in layouts if name in files):
        for name, own in _by_minute(files[file], *layouts[file], log).items():
            steps[name] = (steps[name].combine_first(own) if name in steps else own).dropna()
    return steps


def _by_minute(source: Source, time: str, columns: list[str], log: ReadLog) -> dict[str, pd.Series]:
    """Each person's values by minute since 1970. The columns are successive minutes."""
    subject, seconds, values = _read(source, time, columns, log)
    found = {}
    for name in subject.categories:
        rows = (subject == name) & np.isfinite(seconds)
        minute = (seconds[rows, None] // 60).astype(np.int64) + np.arange(len(columns))
        found[name] = pd.Series(values[rows].ravel()).groupby(minute.ravel()).max()
    return found


def _read(
    source: Source, time: str, columns: list[str], log: ReadLog
) -> tuple[pd.Categorical, np.ndarray, np.ndarray]:
    rows = read_columns(source, ["Id", time, *columns], ["Id", time])
    times = parse_times(rows[time], TimeFormat(str(source), date_order="mdy", sparse=True, log=log))
    values = np.transpose([to_numbers(rows[name]) for name in columns])
    return renamed(pd.Series(to_names(rows["Id"])), name_key), times.wall_s, values
