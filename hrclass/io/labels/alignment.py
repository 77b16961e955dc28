"""Converts the times of a diary to the clock of each recording."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import DAY_S
from hrclass.io.datetimes.parse import ParsedTimes
from hrclass.io.labels.intervals import Interval, paint, recording_rows

Origins = Mapping[tuple[str, str], float]  # seconds from a file's start to its first sample


@dataclass(frozen=True)
class Recording:
    """The clock of one recording."""

    rows: slice
    clock: Clock
    time: np.ndarray
    wall_s: np.ndarray  # never falling, even in the hour that comes twice
    utc_offset_s: np.ndarray
    origin_s: float

    def from_wall(self, wall_s: np.ndarray) -> np.ndarray:
        """Convert local times to the table's seconds, with the recording's offset at the time."""
        nearest = np.searchsorted(self.wall_s, wall_s).clip(max=len(self.time) - 1)
        return wall_s - self.utc_offset_s[nearest]


def recordings_of(table: pd.DataFrame, origins: Origins) -> dict[str, dict[str, Recording]]:
    """Each subject's recordings by name."""
    time, offset, clock = (table[name].to_numpy() for name in ("time", "utc_offset_s", "clock"))
    return {
        subject: {
            name: Recording(
                rows,
                Clock(clock[rows.start]),
                time[rows],
                np.maximum.accumulate(time[rows] + offset[rows]),
                offset[rows],
                time[rows.start] - origins.get((subject, name), 0.0),
            )
            for name, rows in own.items()
        }
        for subject, own in recording_rows(table).items()
    }


def place_interval(
    activity: str,
    recordings: list[Recording],
    start: ParsedTimes,
    end: ParsedTimes,
    at: int,
    way: str,
    line: str,
    place: str,
) -> Interval:
    """Align row `at` of the diary. `way` is "elapsed" or "day", as in data.label_clock."""
    ends = np.array([start.seconds[at], end.seconds[at]])
    offsets = np.array([np.asarray(times.utc_offset_s)[at] for times in (start, end)])
    placed = []
    for recording in recordings:
        if start.clock != Clock.ELAPSED and recording.clock == Clock.ELAPSED:
            raise InputError(
                f"{place} gives dates, but the heart rate has none. Give the intervals in seconds, "
                "as the recordings are."
            )
        if start.clock == recording.clock == Clock.ZONED:
            placed.append(ends)
        elif start.clock != Clock.ELAPSED:
            placed.append(recording.from_wall(ends + offsets))
        elif way == "day":
            # The first day on which the interval is not over before the recording begins.
            days = np.floor((recording.wall_s[0] - min(ends[1], ends[0] + DAY_S / 2)) / DAY_S) + 1
            placed.append(recording.from_wall(ends + days * DAY_S))
        else:
            placed.append(ends + (0 if recording.clock == Clock.ELAPSED else recording.origin_s))
    starts_s, ends_s = np.reshape(placed, (-1, 2)).T
    return Interval(activity, [r.rows for r in recordings], list(starts_s), list(ends_s), line)


def choose_alignment(alignments: dict[str, list[Interval]], table: pd.DataFrame, place: str) -> str:
    """Choose between elapsed times and times of day, by which matches more heart rate."""
    if len(alignments) == 1:
        return next(iter(alignments))
    results = {way: paint(table, intervals, ReadLog()) for way, intervals in alignments.items()}
    (elapsed, missed_elapsed), (day, missed_day) = results.values()
    if len(missed_elapsed) != len(missed_day):
        return "elapsed" if len(missed_elapsed) < len(missed_day) else "day"
    if elapsed["activity"].equals(day["activity"]):
        return "elapsed"
    raise InputError(
        f"{place}: its times could count from the start of each recording, or be times of day. "
        "Set data.label_clock=elapsed or data.label_clock=day."
    )


def describe_clock(
    start: ParsedTimes,
    way: str,
    by_recording: bool,
    recordings: dict[str, dict[str, Recording]],
    place: str,
    log: ReadLog,
) -> None:
    """Log the assumptions that were made to match the diary with the heart rate."""
    every = [recording for own in recordings.values() for recording in own.values()]
    in_utc = any(r.clock == Clock.ZONED and not r.utc_offset_s.any() for r in every)
    local = any(r.clock == Clock.LOCAL for r in every)
    on_wall = start.clock == Clock.LOCAL or (start.clock == Clock.ELAPSED and way == "day")
    labels_in_utc = start.clock == Clock.ZONED and not np.any(start.utc_offset_s)
    if (on_wall and in_utc) or (labels_in_utc and local):
        log.warn(
            f"Of {place} and the heart rate, one is in UTC and the other states no zone, so both "
            "were taken as UTC. If the clock was a local one, set data.timezone."
        )
    if start.clock == Clock.ELAPSED and way == "day":
        log.note(f"The times in {place} were read as times of day, on each recording's first day.")
    elif start.clock == Clock.ELAPSED and (local or any(r.clock == Clock.ZONED for r in every)):
        log.note(f"The times in {place} count from the start of each recording.")
    several = any(len(own) > 1 for own in recordings.values())
    if start.clock == Clock.ELAPSED and way == "elapsed" and several and not by_recording:
        log.warn(
            f"Some subjects have several recordings, and each interval in {place} was applied "
            "to all of them. To tell them apart, add a recording column."
        )
