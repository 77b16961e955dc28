"""Assigns roles to the columns of a heart-rate table, by header and then by checking values."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.text import format_names
from hrclass.data.beats import interval_unit_s
from hrclass.data.cleaning import NAME_COLUMNS
from hrclass.data.table import ReadLog
from hrclass.data.timebase import usual_step
from hrclass.io.channels import wanted_channels
from hrclass.io.datetimes.parse import TimeFormat
from hrclass.io.file_names import says_heart_rate, says_other_signal
from hrclass.io.files.source import NoHeartRateError
from hrclass.io.tabular import vetting
from hrclass.io.tabular.columns import (
    ambiguous,
    given_columns,
    is_vague,
    listed,
    named,
    ranked,
    says_movement,
)
from hrclass.io.tabular.raw_table import RawTable
from hrclass.io.tabular.time_column import find_local_time, find_time, time_format_of
from hrclass.io.tabular.values import to_numbers

WAVEFORM_HINT = "For a raw waveform, set data.signal to ecg, ipg, dzdt or pulse."
_KEY = "data.columns"
_OFFSET = r"[-+]\d\d:\d\d|-?\d{2,}00"


class Columns:
    """A table's columns by role.

    `cells` has each role's raw column, and `names` has subject, recording and activity as text.
    `channels` has the columns of data.channels, and `described` the positions of metadata columns.
    """

    def __init__(self, raw: RawTable, settings: DataConfig, log: ReadLog) -> None:
        self._raw, self._settings, self._log = raw, settings, log
        self._loaded: dict[int, pd.Series] = {}
        self.roles = given_columns(raw, settings["columns"], _KEY)
        self.names: dict[str, pd.Categorical] = {}
        self._channels = positions(raw, wanted_channels(settings))
        self._choose()
        self.cells = {role: self._loaded[at] for role, at in self.roles.items()}
        self.channels = {name: self._loaded[at] for name, at in self._channels.items()}
        self.described = positions(raw, map(str, settings["metadata_columns"]))
        used = {*self.roles.values(), *self._channels.values(), *self.described.values()}
        log.leave_unused(name for at, name in enumerate(raw.header) if name and at not in used)
        for name, at in self._channels.items():
            if taken := [role for role, own in self.roles.items() if own == at]:
                raise InputError(
                    f"{raw.place}: {name!r} is the {taken[0]} column, so it cannot be a channel "
                    f"too. Take it out of data.channels, or set {_KEY}.{taken[0]} to another."
                )
        if any(raw.header[at] != role for role, at in self.roles.items()):
            roles = [role for role in (*settings["columns"], "local") if role in self.roles]
            said = "; ".join(f"{role} from {self.cells[role].name!r}" for role in roles)
            log.note(f"Columns: {said}.")

    def _choose(self) -> None:
        raw, roles = self._raw, self.roles
        rates = []
        if not roles.keys() & {"bpm", "rr"}:
            if not any(raw.header):
                roles |= _without_header(raw, roles, self._log)
            else:
                rates = [(role, tier) for role in ("bpm", "rr") for tier in self._ranked(role)]
                if not rates and not self._channels:
                    raise _no_heart_rate(raw)
        # Beat intervals and data.interval give times of their own.
        counted = "rr" in roles or (rates and rates[0][0] == "rr") or self._settings["interval"]
        self._choose_time(needed=not counted)
        # One pass over the file serves all first guesses.
        text = [roles[role] for role in (*NAME_COLUMNS, "zone") if role in roles]
        text += [at for role in NAME_COLUMNS for tier in self._ranked(role)[:1] for at in tier]
        self._load(
            [*roles.values(), *self._channels.values(), *(rates[0][1] if rates else ())], text
        )
        if rates:
            self._choose_rate(rates)
        for role in NAME_COLUMNS:
            self._choose_names(role)

    def _ranked(self, role: str, like: str | None = None) -> list[list[int]]:
        """The free columns whose names suit a role, best first. Empty if a setting names one."""
        if self._settings["columns"][role] is not None:
            return []
        tiers = ranked(self._raw.header, like or role, self._raw.place)
        taken = set(self.roles.values())
        if role in ("bpm", "rr") and any(set(tier) - {*self._channels.values()} for tier in tiers):
            taken.update(self._channels.values())  # a second device's heart rate can be a channel
        free = [[at for at in tier if at not in taken] for tier in tiers]
        return [tier for tier in free if tier]

    def _load(self, values: Iterable[int] = (), text: Iterable[int] = ()) -> None:
        text = set(text)
        if new := sorted({*values, *text} - self._loaded.keys()):
            cells = self._raw.load(new, text)
            self._loaded |= {at: cells[at].rename(self._raw.name(at)) for at in new}

    def _take(self, role: str, suited: list[int]) -> None:
        if len(suited) > 1:
            raise ambiguous(self._raw, role, suited, _KEY)
        self.roles[role] = suited[0]

    def _passed_over(self, positions: Iterable[int], role: str) -> None:
        if names := [repr(self._raw.name(at)) for at in positions]:
            self._log.note(f"The values of {format_names(names)} do not suit the {role} column.")

    def _choose_rate(self, rates: list[tuple[str, list[int]]]) -> None:
        def suits(role: str, at: int) -> bool:
            values = to_numbers(self._loaded[at])
            if role == "bpm":
                return vetting.are_rates(values)
            return vetting.beat_unit_s(values, self._raw.name(at)) is not None

        unsuited: list[int] = []
        for role, tier in rates if len(rates) > 1 or len(rates[0][1]) > 1 else ():
            self._load(tier)
            suited = [at for at in tier if suits(role, at)]
            unsuited += [at for at in tier if at not in suited]
            if suited:
                self._passed_over(unsuited, "heart-rate")
                self._take(role, suited)
                return
        self.roles[rates[0][0]] = rates[0][1][0]  # reading it says what is wrong with it

    def _choose_time(self, needed: bool) -> None:
        timed, guessed = self._ranked("time"), self._settings["columns"]["time"] is None
        hinted = self._ranked("time", "time word") if needed else []
        others = self._ranked("time", "date") + (self._ranked("time", "any") if needed else [])
        found = find_time(self._raw, self._settings, timed, hinted, others)
        if found is not None:
            self.roles["time"] = found
        elif timed:
            self._take("time", timed[0])
        if dates := self._ranked("date"):
            self._take("time" if guessed and "time" not in self.roles else "date", dates[0])
        if "time" in self.roles and self._settings["columns"]["zone"] is None:
            pair = find_local_time(self._raw, self._settings, self.roles)
            if guessed or pair.get("time") == self.roles["time"]:
                self.roles |= pair
        for at in (at for tier in self._ranked("zone")[:1] for at in tier[:1]):
            # A bare Offset may be of anything, so it must be spelled as +05:30 or 19800 is.
            bare = not re.search("zon|tz|utc|gmt|time|local|fuseau", self._raw.header[at], re.I)
            if not bare or self._raw.head(at).astype(str).str.fullmatch(_OFFSET).any():
                self.roles["zone"] = at
        if timed and self.roles["time"] not in timed[0]:
            self._passed_over([at for at in timed[0] if at not in self.roles.values()], "time")

    def _choose_names(self, role: str) -> None:
        def names(at: int) -> pd.Categorical:
            return self._raw.names(self._loaded[at], self._log, missing_words=role == "activity")

        if role in self.roles:
            self.names[role] = names(self.roles[role])
        for tier in self._ranked(role):
            self._load(text=tier)
            found = {at: names(at) for at in tier}
            if suited := [at for at in tier if self._are_names(found[at], role, at)]:
                self._take(role, suited)
                self.names[role] = found[suited[0]]
                return

    def _are_names(self, names: pd.Categorical, role: str, at: int) -> bool:
        header = self._raw.name(at)
        time = self._loaded[self.roles["time"]] if "time" in self.roles else None
        how = (
            TimeFormat("") if time is None else time_format_of(time, "", ReadLog(), self._settings)
        )
        vague, say = role == "subject" and is_vague(header), self._log.warn
        if says_movement(header) and np.isfinite(to_numbers(list(names.categories))).any():
            why, say = "has a unit", self._log.note
        elif vague and len(names) > 2 and len(names.categories) > max(len(names) / 2 + 1, 3):
            why, say = "differs from row to row", self._log.note
        elif vague and vetting.counts_laps(names, time, how):
            why = "counts up like laps, without a break in time"
        elif role == "activity" and vetting.is_measurement(
            names, self.names.get("subject"), time, how
        ):
            why = "varies as a measurement does"
        else:
            return True
        say(
            f"{header!r} {why}, so it was not used as {role}. If it is, name it with {_KEY}.{role}."
        )
        return False


def positions(raw: RawTable, names: Iterable[str]) -> dict[str, int]:
    """The position of each of these columns that the table has."""
    return {name: at for name in names if (at := named(raw.header, name)) is not None}


def _without_header(raw: RawTable, given: dict[str, int], log: ReadLog) -> dict[str, int]:
    """Assign roles without a header: values alone, or a time and then values."""
    free = [at for at in range(len(raw.header)) if at not in given.values()]
    roles = {"time": free.pop(0)} if len(free) == 2 and "time" not in given else {}
    if len(free) != 1:
        raise _no_heart_rate(raw)
    values = to_numbers(raw.load(free, ())[free[0]])
    unit_s = interval_unit_s(values)
    # A waveform swings through zero; heart rates and beat intervals do not.
    signed = (values < 0).sum() > len(values) / 20
    if (
        np.isfinite(values).sum() <= len(values) / 2
        or signed
        or not (unit_s or vetting.are_rates(values))
    ):
        raise _no_heart_rate(raw)
    role, what = ("rr", "beat intervals") if unit_s else ("bpm", "heart rate")
    remedy = f"If it does hold {what}, set data.columns.{role}={free[0] + 1}."
    if says_other_signal(raw.place):
        raise NoHeartRateError(
            f"{raw.place} has no header, and is named after another signal. {remedy}"
        )
    like_beats = unit_s is not None and vetting.vary_as_beats(values)
    if unit_s and roles and _counts_rows(to_numbers(raw.head(roles["time"]))):
        del roles["time"]
    elif unit_s and roles:
        step_s = usual_step(vetting.trial_times(raw.head(roles["time"]), TimeFormat("")).seconds)
        if step_s < 0.1:
            raise NoHeartRateError(
                f"{raw.place} has no header, and its rows are {step_s:.3g} s apart, which is too "
                f"fast for beats. {WAVEFORM_HINT}"
            )
        ratio = step_s / vetting.typical(values * unit_s)  # the times may be in milliseconds
        like_beats &= 0.5 < ratio < 2 or 500 < ratio < 2000
    if not like_beats and not says_heart_rate(raw.place):
        log.warn(
            f"A file without a header was read as {what}, but other signals, such as SpO2, have "
            f"similar values. Check that. {remedy}"
        )
    return roles | {role: free[0]}


def _counts_rows(values: np.ndarray) -> bool:
    known = values[np.isfinite(values)]
    return len(known) > 2 and known[0] in (0, 1) and bool((np.diff(known) == 1).all())


def _no_heart_rate(raw: RawTable) -> NoHeartRateError:
    if summaries := [repr(raw.header[at]) for own in ranked(raw.header, "summary") for at in own]:
        return NoHeartRateError(
            f"{raw.place} holds only summaries of the heart rate: {format_names(summaries)}. "
            "Export the samples themselves, or if a column does hold them, name it with "
            "data.columns.bpm."
        )
    return NoHeartRateError(
        f"{raw.place} has no column of heart rate (bpm). {listed(raw)}. Name the column with "
        f"data.columns.bpm, or with data.columns.rr if it holds beat intervals. {WAVEFORM_HINT}"
    )
