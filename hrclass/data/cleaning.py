"""Cleans a source's samples into a heart-rate table, and counts every dropped row."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hrclass.core.errors import InputError
from hrclass.core.text import name_key
from hrclass.data.channels import PREFIX, channel_columns, collect_channels, has_channel_value
from hrclass.data.table import COLUMNS, LoadedData, ReadLog
from hrclass.data.timebase import Times

MIN_BPM, MAX_BPM = 20, 300
REPEATED = "averaged with a row of the same time"
_NO_SAMPLES = "The input holds no usable heart-rate samples."
NAME_COLUMNS = ("subject", "recording", "activity")
Names: TypeAlias = str | pd.Categorical


def samples(
    times: Times,
    bpm: ArrayLike,
    subject: Names = "",
    recording: Names = "",
    activity: Names = "",
    channels: Mapping[str, ArrayLike] | None = None,
) -> pd.DataFrame:
    """Build rows with the table's columns. They may be unsorted or invalid until cleaned."""
    rows = len(times.seconds)
    columns = {
        "subject": as_names(subject, rows),
        "recording": as_names(recording, rows),
        "time": np.asarray(times.seconds, float),
        "bpm": np.asarray(bpm, float) if np.ndim(bpm) else np.full(rows, bpm, float),
        "activity": as_names(activity, rows),
        "clock": np.full(rows, times.clock, np.int8),
        "utc_offset_s": np.full(rows, times.utc_offset_s, np.int32),
    }
    columns |= {PREFIX + name: np.asarray(own, float) for name, own in (channels or {}).items()}
    return pd.DataFrame(columns, copy=False)


def as_names(names: Names, rows: int) -> pd.Categorical:
    """A categorical column. A single name is repeated for all rows."""
    if isinstance(names, str):
        return pd.Categorical.from_codes(np.zeros(rows, np.int8), [names])
    return names


def renamed(column: pd.Series, new_name: Callable[[str], str]) -> pd.Categorical:
    """A categorical under new names, merged where they coincide, and sorted."""
    names = np.array([new_name(name) for name in column.array.categories], object)
    unique, codes = np.unique(names, return_inverse=True)
    return pd.Categorical.from_codes(codes.astype(np.int32)[column.array.codes], list(unique))


def column_named(table: pd.DataFrame, name: object) -> pd.Series | None:
    """The column of this name, whatever its case and spacing, or None."""
    return next((column for own, column in table.items() if name_key(own) == name_key(name)), None)


def person_key(name: str) -> str:
    """As `name_key`, and without leading zeros, which spreadsheets drop."""
    return name_key(name).lstrip("0")


class NameIndex:
    """Matches the names in a diary or metadata table to subjects or recordings."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = set(names)
        self._alike: dict[str, list[str]] = {}
        for name in self._names:
            # P1 stands for study/P1 too.
            for key in {person_key(name), person_key(name.rpartition("/")[2])}:
                self._alike.setdefault(key, []).append(name)

    def knows(self, name: str) -> bool:
        """Whether the name matches at least one known name."""
        return bool(name) and person_key(name) in self._alike

    def find(self, name: str) -> str | None:
        """The single known name that matches, ignoring case and leading zeros, or None."""
        if name in self._names:
            return name
        alike = self._alike[person_key(name)] if self.knows(name) else []
        return alike[0] if len(alike) == 1 else None


def clean(frames: Sequence[pd.DataFrame], log: ReadLog) -> pd.DataFrame:
    """Join the frames, drop unusable rows, sort, and average rows that share a time."""
    return clean_data(frames, log).table


def clean_data(
    frames: Sequence[pd.DataFrame], log: ReadLog, metadata: pd.DataFrame | None = None
) -> LoadedData:
    """As `clean`, and with the channels that the frames hold."""
    return to_loaded(join([usable_rows(frame, log) for frame in frames]), log, metadata)


def usable_rows(frame: pd.DataFrame, log: ReadLog) -> pd.DataFrame:
    """The rows that have a time, and either a possible heart rate or a channel's value.

    A row that holds only channels is no heart-rate row, so it counts as neither read nor dropped.
    """
    bpm, timed = frame["bpm"].to_numpy(), np.isfinite(frame["time"].to_numpy())
    keep = (bpm > 0) | ~(timed & has_channel_value(frame))
    log.rows_read += int(keep.sum())
    faults = {
        "without a heart rate": ~(bpm > 0),
        f"outside {MIN_BPM} to {MAX_BPM} bpm": (bpm < MIN_BPM) | (bpm > MAX_BPM),
        "without a readable time": ~timed,
    }
    for reason, faulty in faults.items():
        log.drop(reason, int((faulty & keep).sum()))
        keep &= ~faulty
    return without_heart_rate(frame, ~keep)


def without_heart_rate(frame: pd.DataFrame, unwanted: np.ndarray) -> pd.DataFrame:
    """Drop some rows. Those with a time and a channel's value stay, with NaN as their bpm."""
    if not unwanted.any():
        return frame
    stays = has_channel_value(frame) & np.isfinite(frame["time"].to_numpy())
    return frame.assign(bpm=frame["bpm"].mask(unwanted))[stays | ~unwanted].reset_index(drop=True)


def join(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The frames end to end, with their names still categorical."""
    frames = [frame for frame in frames if len(frame)]
    if not frames:
        raise InputError(_NO_SAMPLES)
    if len(frames) == 1:
        return frames[0]
    channels = [name for frame in frames for name in channel_columns(frame)]
    columns = {
        name: _join_names([frame[name] for frame in frames])
        if name in NAME_COLUMNS
        else np.concatenate([f[name] if name in f else np.full(len(f), np.nan) for f in frames])
        for name in dict.fromkeys([*COLUMNS, *channels])
    }
    return pd.DataFrame(columns, copy=False)


def to_loaded(rows: pd.DataFrame, log: ReadLog, metadata: pd.DataFrame | None = None) -> LoadedData:
    """Sort usable rows into a heart-rate table and its channels."""
    unnamed = unnamed_recording(rows)
    table = rows.assign(
        subject=renamed(rows["subject"], str),
        recording=renamed(rows["recording"], lambda name: name or unnamed),
        time=rows["time"].round(3),
    )
    channels = collect_channels(table, log)
    if channel_columns(table):
        table = table.loc[table["bpm"].notna(), list(COLUMNS)]
    if table.empty:
        raise InputError(_NO_SAMPLES)
    table = table.assign(activity=one_spelling(table["activity"], log))
    group = group_codes(table)
    time = table["time"].to_numpy()
    if not ((np.diff(group) > 0) | ((np.diff(group) == 0) & (np.diff(time) > 0))).all():
        # Ties are ordered by their values, so the result is the same for any order of rows.
        order = np.lexsort((table["bpm"], table["activity"].cat.codes, time, group))
        table = _merge_repeats(table.take(order), group[order], log)
    table = table.assign(bpm=table["bpm"].round(3)).reset_index(drop=True)
    return LoadedData(without_unused_names(table), log, metadata, channels)


def unnamed_recording(table: pd.DataFrame) -> str:
    """The name for rows without a recording: "1", or "unnamed" if that is taken."""
    return "unnamed" if "1" in table["recording"].cat.categories else "1"


def group_codes(table: pd.DataFrame) -> np.ndarray:
    """A number for each pair of subject and recording, in the order of their codes."""
    subject, recording = table["subject"].array, table["recording"].array
    return np.asarray(subject.codes.astype(np.int64) * len(recording.categories) + recording.codes)


def without_unused_names(table: pd.DataFrame) -> pd.DataFrame:
    """The table with only those categories that occur in it."""
    unused = {
        name: table[name].array.categories[_counts(table[name]) == 0] for name in NAME_COLUMNS
    }
    changed = [name for name in unused if len(unused[name])]
    return table.assign(
        **{name: table[name].cat.remove_categories(unused[name]) for name in changed}
    )


def one_spelling(activity: pd.Series, log: ReadLog) -> pd.Categorical:
    """Merge classes that differ only in case or spacing, under the most common spelling."""
    spellings: dict[str, list[str]] = {}
    for _, name in sorted(zip(-_counts(activity), activity.cat.categories, strict=True)):
        spellings.setdefault(name_key(name), []).append(name)
    for names in spellings.values():
        if len(names) > 1:
            log.note(f"{', '.join(map(repr, names))} were read as one class, {names[0]!r}.")
    bare: dict[str, str] = {}
    for key, (name, *_) in spellings.items():
        if (
            alike := bare.setdefault(re.sub(r"(?<=\D)[\s_.,;:!-]", "", key), name)
        ) != name and alike:
            log.warn(f"{alike!r} and {name!r} are two classes. To merge them, use data.rename.")
    return renamed(activity, lambda name: spellings[name_key(name)][0])


def _counts(column: pd.Series) -> np.ndarray:
    return np.bincount(column.array.codes, minlength=len(column.array.categories))


def _join_names(columns: list[pd.Series]) -> pd.Categorical:
    position: dict[str, int] = {}
    codes = []
    for column in columns:
        own = [position.setdefault(name, len(position)) for name in column.cat.categories]
        codes.append(np.array(own, np.int32)[column.cat.codes])
    return pd.Categorical.from_codes(np.concatenate(codes), list(position))


def _merge_repeats(table: pd.DataFrame, group: np.ndarray, log: ReadLog) -> pd.DataFrame:
    first = np.flatnonzero(np.r_[True, (np.diff(group) != 0) | (np.diff(table["time"]) != 0)])
    if len(first) == len(table):
        return table
    log.drop(REPEATED, len(table) - len(first))
    end = np.r_[first[1:], len(table)]
    # The last of each tie has a label if any has, since the empty label sorts first.
    return table.take(end - 1).assign(
        bpm=np.add.reduceat(table["bpm"].to_numpy(), first) / (end - first)
    )
