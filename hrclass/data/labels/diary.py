"""Reads a table of labelled intervals: subject, start, end and activity."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError
from hrclass.core.settings import Config
from hrclass.data.cells import to_names, to_numbers
from hrclass.data.clock import DAY_S, to_text_time
from hrclass.data.files.source import file_source
from hrclass.data.formats import given_paths, open_grids
from hrclass.data.grids.columns import find_columns, listed, matching, time_unit
from hrclass.data.grids.grid import Grid
from hrclass.data.grids.heart_rate import spelling_of
from hrclass.data.labels.clocks import (
    Origins,
    Recording,
    choose_reading,
    describe_clock,
    place_interval,
    recordings_of,
)
from hrclass.data.labels.intervals import Interval, paint
from hrclass.data.summary import some
from hrclass.data.table import Clock, ReadLog
from hrclass.data.tidy import NAME_COLUMNS, name_key
from hrclass.data.times.parse import ParsedTimes, Spelling, fits_pattern, parse_times

MAX_INTERVALS = 200_000


def label_from_table(
    table: pd.DataFrame, origins: Origins, settings: Config, log: ReadLog
) -> pd.DataFrame:
    """Label the samples from the file that data.labels names."""
    grid = _label_grid(settings)
    cells = _label_cells(grid, settings["label_columns"])
    activity = to_names(cells["activity"], missing_words=True)
    recordings = recordings_of(table, origins)
    targets = _targets(cells, recordings, grid.place, log)
    dated = any(r.clock != Clock.ELAPSED for own in recordings.values() for r in own.values())
    places = [f"{cells['start'].index.name} {line}" for line in cells["start"].index]

    # 10:30 may be a time of day or a stopwatch's. The reading that meets the signal is the one.
    readings = {}
    for way in [settings["label_clock"]] if settings["label_clock"] else ["elapsed", "day"]:
        start, end = _ends(cells, way, dated, grid.place, settings, log)
        readings[way] = [
            place_interval(activity[at], targets[at], start, end, at, way, places[at], grid.place)
            for at in range(len(places))
            if activity[at] and np.isfinite(start.seconds[at]) and not np.isnan(end.seconds[at])
        ]
        if start.clock != Clock.ELAPSED or not start.period_s:
            break
    way = choose_reading(readings, table, grid.place)
    intervals = readings[way]
    if len(intervals) < len(places):
        log.warn(
            f"{grid.place}: {len(places) - len(intervals):,} rows lack a start, an end "
            "or an activity."
        )
    describe_clock(start, way, "recording" in cells, recordings, grid.place, log)
    table, unmatched = paint(table, intervals, log)
    _report_unmatched(intervals, unmatched, table, grid.place, log)
    return table


def _label_grid(settings: Config) -> Grid:
    paths = given_paths(settings["labels"], "data.labels")
    if len(paths) > 1:
        raise InputError(
            "data.labels names several files. Join them into one, with a subject column."
        )
    grids = list(open_grids(file_source(paths[0], settings["encoding"])).values())
    suited = [g for g in grids if matching(g.header, "start") and not matching(g.header, "bpm")]
    if len(suited) > 1:
        raise InputError(f"{paths[0]} has intervals in several sheets. Keep them in one.")
    return (suited or grids)[0]


def _label_cells(grid: Grid, chosen: Config) -> dict[str, pd.Series]:
    roles = find_columns(grid, chosen, "data.label_columns")
    for role in ("start", "activity"):
        if role not in roles:
            raise InputError(
                f"{grid.place} has no column {role!r}. {listed(grid)}. A table of labels has "
                f"subject, start, end and activity; name the column with data.label_columns.{role}."
            )
    cells = grid.columns(roles, NAME_COLUMNS)
    if not 0 < len(cells["start"]) <= MAX_INTERVALS:
        raise InputError(
            f"{grid.place} has {len(cells['start']):,} rows. A table of labels has from 1 to "
            f"{MAX_INTERVALS:,}, one for each stretch of an activity."
        )
    return cells


def _targets(
    cells: dict[str, pd.Series],
    recordings: dict[str, dict[str, Recording]],
    place: str,
    log: ReadLog,
) -> list[list[Recording]]:
    """The recordings that each row of labels is about."""
    rows = len(cells["start"])
    if "subject" in cells:
        written = to_names(cells["subject"])
        known = {name: _same(name, recordings) for name in written.unique()}
        if strangers := [repr(name) for name, subjects in known.items() if not subjects]:
            log.warn(f"{place} names subjects who have no recording: {some(strangers)}.")
        subjects = [known[name] for name in written]
    else:
        subjects = [list(recordings)] * rows
        if len(recordings) > 1:
            log.warn(f"{place} has no subject column, so its intervals apply to everyone.")
    names = to_names(cells["recording"]) if "recording" in cells else [""] * rows
    return [
        [
            recordings[subject][recording]
            for subject in own
            for recording in (_same(name, recordings[subject]) if name else recordings[subject])
        ]
        for own, name in zip(subjects, names, strict=True)
    ]


def _same(name: str, known: Mapping[str, object]) -> list[str]:
    """The one known name that this is, allowing for case and for a spreadsheet's 7 for 007."""
    if name in known:
        return [name]
    alike = [
        own for own in known if name and name_key(own).lstrip("0") == name_key(name).lstrip("0")
    ]
    return alike if len(alike) == 1 else []


def _ends(
    cells: dict[str, pd.Series], way: str, dated: bool, place: str, settings: Config, log: ReadLog
) -> tuple[ParsedTimes, ParsedTimes]:
    """The starts and ends. One column's dates settle the order of day and month for both."""
    start, rows = cells["start"], len(cells["start"])
    # A diary seldom writes times as the device does, so its pattern applies only if it fits.
    pattern = (
        settings["time_format"] if fits_pattern(start.iloc[0], settings["time_format"]) else None
    )
    own = {"time_unit": None, "time_format": pattern, "date_order": settings["date_order"]}
    spelling = replace(spelling_of(start, place, own, log), sparse=True)
    numbers = to_numbers(start)
    if (
        dated
        and not spelling.unit
        and np.all((numbers > 30_000) & (numbers < 60_000))
        and np.any(numbers % 1)
    ):
        spelling = replace(spelling, unit="excel")
    elif not spelling.unit and not dated:
        spelling = replace(spelling, unit=settings["time_unit"])
    if way == "day":
        spelling = replace(spelling, pattern=spelling.pattern or "hh:mm")
    columns = [start, cells["end"]] if "end" in cells else [start]
    dates = pd.concat([cells["date"]] * len(columns)) if "date" in cells else None
    both = parse_times(pd.concat(columns).rename(start.name), spelling, dates)
    offsets = np.broadcast_to(both.utc_offset_s, both.seconds.shape)
    first = replace(both, seconds=both.seconds[:rows], utc_offset_s=offsets[:rows])
    if "end" in cells:
        end_s = both.seconds[rows:]
        if both.period_s == DAY_S:  # from 23:30 to 00:15
            end_s = end_s + DAY_S * (first.seconds - end_s > DAY_S / 2)
    elif "duration" in cells:
        length = Spelling(place, time_unit(str(cells["duration"].name)), sparse=True, log=log)
        end_s = first.seconds + parse_times(cells["duration"], length).seconds
    else:
        log.note(f"{place} has no end or duration, so each activity lasts until the next.")
        keys = [to_names(cells[role]) for role in ("subject", "recording") if role in cells]
        starts = pd.Series(first.seconds).sort_values()
        following = starts.groupby([pd.Series(key.codes) for key in keys] or np.zeros(rows)).shift(
            -1
        )
        end_s = following.sort_index().fillna(np.inf).to_numpy()
    if (backwards := end_s < first.seconds).any():
        raise InputError(
            f"{place}: the interval on {start.index.name} {start.index[backwards.argmax()]} ends "
            "before it starts. Correct its start or its end."
        )
    return first, replace(both, seconds=end_s, utc_offset_s=offsets[-rows:])


def _report_unmatched(
    intervals: list[Interval],
    unmatched: list[Interval],
    table: pd.DataFrame,
    place: str,
    log: ReadLog,
) -> None:
    unlabelled = table.groupby("subject", observed=True)["activity"].agg(
        lambda own: (own == "").all()
    )
    if len(unmatched) < len(intervals) and unlabelled.any():
        log.warn(
            f"{place} labels nothing of {some(list(unlabelled.index[unlabelled.astype(bool)]))}."
        )
    if intervals and not unmatched:
        return
    example = next((interval for interval in unmatched if interval.recordings), None)
    why = f"The recordings' subjects are {some(list(table['subject'].cat.categories))}."
    if example:
        own = table.iloc[[example.recordings[0].start, example.recordings[0].stop - 1]]
        clock, offset = [own["clock"].iloc[0]] * 3, own["utc_offset_s"].iloc[[0, 0, 1]]
        start, first, last = to_text_time([example.start_s[0], *own["time"]], clock, offset)
        why = (
            f"The one on {example.place} starts at {start}, and the recording runs from {first} to "
            f"{last}. A slip of time zone is the usual cause: see data.timezone."
        )
    message = (
        f"{len(unmatched):,} of the {len(intervals):,} intervals in {place} match no heart "
        f"rate. {why}"
    )
    if len(unmatched) == len(intervals):
        raise InputError(message)
    log.warn(message)
