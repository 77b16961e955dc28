"""data=mmash: a day and a night of 22 young men, with a chest strap and a diary."""

from contextlib import ExitStack
from functools import partial

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.cleaning import clean_data, samples
from hrclass.data.segments import UNLABELLED
from hrclass.data.table import LoadedData, ReadLog
from hrclass.data.timebase import DAY_S, Times
from hrclass.datasets._download import data_folder, fetch_listed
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
from hrclass.io.tabular.values import to_numbers

_CREDIT = "Rossi et al. 2020; doi:10.13026/cerq-fc86; ODbL 1.0"
_FILES = ("Actigraph.csv", "Activity.csv", "sleep.csv", "user_info.csv")
_CLASS_OF_CODE = dict(enumerate((SLEEP, SEDENTARY, SEDENTARY, LIGHT, VIGOROUS, VIGOROUS)))
_TRAITS = {"Age": "age", "Height": "height_cm", "Weight": "weight_kg"}
_CHANNELS = {
    column.lower().replace(" ", "_"): column
    for column in (
        "Steps",
        "Vector Magnitude",
        *(f"Axis{number}" for number in (1, 2, 3)),
        *(f"Inclinometer {posture}" for posture in ("Off", "Standing", "Sitting", "Lying")),
    )
}
_MINUTES = 2 * DAY_S // 60
_LONGEST_OVER_MIDNIGHT_S = 12 * 3600  # a longer entry that ends before it starts is a mistake
# A counter on the wrist takes some gestures for steps, and misses some of a brisk walk's.
_LIGHT_STEPS, _VIGOROUS_STEPS, _ASLEEP_STEPS = 15, 80, 3
_NOTES = {
    "diary": "MMASH documents its diary codes from 1, but the files appear to count from 0. Code "
    "0 is read as sleep, 1 and 2 as sedentary, 3 as light, and 4 and 5 as moderate_vigorous.",
    "steps": f"Waking minutes are labelled by the wrist's steps: light from {_LIGHT_STEPS}, and "
    f"moderate_vigorous from {_VIGOROUS_STEPS}. Sleep is from the actigraph and the diary.",
}


def load(settings: DataConfig) -> LoadedData:
    """Read the publisher's folder for each user, or the zip that holds them."""
    folder = data_folder(settings, partial(fetch_listed, pattern=r"MMASH\.zip", title="MMASH"))
    log = ReadLog(title="MMASH", credit=_CREDIT, formats=["MMASH"])
    log.note(_NOTES[settings["labelled_by"]])
    channels = chosen_channels(settings, _CHANNELS, log)
    if channels and settings["labelled_by"] == "steps":
        log.warn(MOVEMENT_GIVES_LABELS)
    with ExitStack() as stack:
        users: dict[str, dict[str, Source]] = {}
        for source in files_named(folder, _FILES, stack):
            users.setdefault(source.path.parent.name, {})[source.path.name] = source
        users = {name: files for name, files in users.items() if "Actigraph.csv" in files}
        if not users:
            raise no_files(folder, "MMASH", "DataPaper/user_1/Actigraph.csv")
        frames = [_user(*user, settings["labelled_by"], channels, log) for user in users.items()]
        people = {name: _person(files.get("user_info.csv")) for name, files in users.items()}
    metadata = pd.DataFrame(people.values(), pd.Index(people, name="subject"))
    return clean_data(frames, log, None if metadata.empty else metadata)


def _person(source: Source | None) -> dict[str, float]:
    """Age, height and weight. A zero stands for unknown."""
    if source is None:
        return {}
    rows = read_columns(source, list(_TRAITS))
    first = {name: next(iter(to_numbers(rows[column])), 0) for column, name in _TRAITS.items()}
    return {name: value or np.nan for name, value in first.items()}


def _user(
    name: str, files: dict[str, Source], labelled_by: str, channels: dict[str, str], log: ReadLog
) -> pd.DataFrame:
    needed = ("Activity.csv", "sleep.csv")[: 1 + (labelled_by == "steps")]
    if missing := [file for file in needed if file not in files]:
        raise InputError(f"{files['Actigraph.csv']} has no {missing[0]} beside it. Fetch it again.")
    columns = ["HR", "Steps", "day", "time", *(_CHANNELS[own] for own in channels.values())]
    rows = read_columns(files["Actigraph.csv"], columns, ["time"])
    times = parse_times(rows["time"], TimeFormat(str(files["Actigraph.csv"]), sparse=True, log=log))
    seconds = times.seconds + _day_start_s(rows["day"])
    minute = np.nan_to_num(seconds // 60).clip(0, _MINUTES - 1).astype(np.int64)
    label = _diary(files["Activity.csv"], name, log)
    if labelled_by == "steps":
        label = _by_steps(minute, to_numbers(rows["Steps"]), label, files["sleep.csv"])
    activity = pd.Categorical.from_codes(label[minute] + 1, ["", *CLASSES])
    values = {channel: to_numbers(rows[_CHANNELS[own]]) for channel, own in channels.items()}
    return samples(Times(seconds), to_numbers(rows["HR"]), name, activity=activity, channels=values)


def _diary(source: Source, name: str, log: ReadLog) -> np.ndarray:
    """The class of each minute of the two days. Minutes on which entries disagree have none."""
    rows = read_columns(source, ("Activity", "Start", "End", "Day"), ("Start", "End"))
    start, end, day_s = _seconds(rows["Start"]), _seconds(rows["End"]), _day_start_s(rows["Day"])
    # Only one midnight can be passed, and such an entry is dated by either of its ends.
    over = end < start
    start, end = start + np.where(over, 0, day_s), end + np.where(over, DAY_S, day_s)
    sound = (end >= start) & (~over | (end - start <= _LONGEST_OVER_MIDNIGHT_S))
    claimed = np.zeros((len(CLASSES), _MINUTES), bool)
    for line, code, usable, begin, stop in zip(
        rows.index, to_numbers(rows["Activity"]), sound, start // 60, end // 60, strict=True
    ):
        if code in _CLASS_OF_CODE and usable:
            claimed[_CLASS_OF_CODE[code], int(begin) : int(stop)] = True
        elif code in _CLASS_OF_CODE:
            _left_out(log, name, f"line {line} has no end, or ends before it starts")
        elif np.isnan(code) and usable:
            _left_out(log, name, f"line {line} has no code")
    if disputed := int((claimed.sum(axis=0) > 1).sum()):
        _left_out(log, name, f"entries disagree on {disputed} min")
    return np.where(claimed.sum(axis=0) == 1, claimed.argmax(axis=0), UNLABELLED)


def _left_out(log: ReadLog, name: str, why: str) -> None:
    log.tables.setdefault("Diary entries that give no label", []).append({"user": name, "why": why})


def _by_steps(
    minute: np.ndarray, steps: np.ndarray, diary: np.ndarray, sleep: Source
) -> np.ndarray:
    """Each minute's class from its steps. The diary is used only to check the sleep."""
    seen = np.bincount(minute, minlength=_MINUTES)
    rate = 60 * np.bincount(minute, np.nan_to_num(steps), _MINUTES) / seen.clip(1)
    label = np.select([rate >= _VIGOROUS_STEPS, rate >= _LIGHT_STEPS], [VIGOROUS, LIGHT], SEDENTARY)
    label[(seen < 20) | (diary == SLEEP)] = UNLABELLED
    asleep = (diary == SLEEP) & (np.convolve(rate, np.ones(31) / 31, "same") < _ASLEEP_STEPS)
    nights = read_columns(sleep, *[("Onset Time", "Out Bed Time")] * 2)
    for onset, rising in zip(*(_seconds(nights[name]) for name in nights), strict=True):
        if np.isfinite(onset + rising):
            # The dates in this file are unreliable, but every night runs into the second day.
            begin, end = onset + DAY_S * (onset < DAY_S / 2), rising + DAY_S
            asleep[int(begin // 60) : int(end // 60)] = True
    label[asleep] = np.where(diary[asleep] > SLEEP, UNLABELLED, SLEEP)
    return label


def _seconds(times: pd.Series) -> np.ndarray:
    """Times of day, with or without seconds, as seconds since midnight. The rest is NaN."""
    text = times.astype(str).str.strip()
    text = text.where(text.str.count(":") != 1, text + ":00").where(text.str.contains(":"))
    seconds = pd.to_timedelta(text, errors="coerce").dt.total_seconds()
    return np.asarray(seconds.where(seconds.between(0, DAY_S)), float)


def _day_start_s(day: pd.Series) -> np.ndarray:
    """Users 8 and 9 write the second day as -29."""
    number = to_numbers(day)
    return np.select([number == 1, np.isfinite(number)], [0, DAY_S], np.nan)
