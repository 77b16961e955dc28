"""Reads a table of labelled intervals: subject, start, end and activity."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.text import format_names
from hrclass.data.cleaning import NAME_COLUMNS, NameIndex
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import to_text_time
from hrclass.io.discovery import given_paths, open_raw_tables
from hrclass.io.files.source import file_source
from hrclass.io.labels.alignment import (
    Origins,
    Recording,
    choose_alignment,
    describe_clock,
    place_interval,
    recordings_of,
)
from hrclass.io.labels.ends import read_ends
from hrclass.io.labels.intervals import Interval, paint
from hrclass.io.tabular.columns import find_columns, listed, matching
from hrclass.io.tabular.raw_table import RawTable
from hrclass.io.tabular.values import to_names

MAX_INTERVALS = 200_000


def label_from_table(
    table: pd.DataFrame, origins: Origins, settings: DataConfig, log: ReadLog
) -> pd.DataFrame:
    """Label the samples from the file that data.labels names."""
    raw = _label_table(settings)
    cells = _label_cells(raw, settings["label_columns"])
    activity = raw.names(cells["activity"], log, missing_words=True)
    recordings = recordings_of(table, origins)
    targets = _targets(cells, recordings, raw.place, log)
    dated = any(r.clock != Clock.ELAPSED for own in recordings.values() for r in own.values())
    places = [f"{cells['start'].index.name} {line}" for line in cells["start"].index]

    # 10:30 may be a time of day or an elapsed time, so both readings are tried.
    alignments, starts, errors = {}, {}, []
    for way in [settings["label_clock"]] if settings["label_clock"] else ["elapsed", "day"]:
        try:
            start, end = read_ends(cells, way, dated, raw.place, settings, log)
        except InputError as error:
            errors.append(error)
            continue
        starts[way] = start
        alignments[way] = [
            place_interval(activity[at], targets[at], start, end, at, way, places[at], raw.place)
            for at in range(len(places))
            if activity[at] and np.isfinite(start.seconds[at]) and not np.isnan(end.seconds[at])
        ]
        if start.clock != Clock.ELAPSED or not start.period_s:
            break
    if not alignments:
        raise errors[0]
    way = choose_alignment(alignments, table, raw.place)
    intervals = alignments[way]
    _report_incomplete(places, intervals, raw.place, log)
    describe_clock(starts[way], way, "recording" in cells, recordings, raw.place, log)
    table, unmatched = paint(table, intervals, log)
    _report_unmatched(intervals, unmatched, table, raw.place, log)
    _warn_if_brief(intervals, table, raw.place, log)
    return table


def _label_table(settings: DataConfig) -> RawTable:
    paths = given_paths(settings["labels"], "data.labels")
    if len(paths) > 1:
        raise InputError(
            "data.labels names several files. Join them into one, with a subject column."
        )
    raw_tables = list(open_raw_tables(file_source(paths[0], settings["encoding"])).values())
    suited = [
        g for g in raw_tables if matching(g.header, "start") and not matching(g.header, "bpm")
    ]
    if len(suited) > 1:
        raise InputError(f"{paths[0]} has intervals in several sheets. Keep them in one.")
    return (suited or raw_tables)[0]


def _label_cells(raw: RawTable, chosen: Mapping[str, object]) -> dict[str, pd.Series]:
    roles = find_columns(raw, chosen, "data.label_columns")
    for role in ("start", "activity"):
        if role not in roles:
            raise InputError(
                f"{raw.place} has no column {role!r}. {listed(raw)}. A table of labels has "
                f"subject, start, end and activity; name the column with data.label_columns.{role}."
            )
    cells = raw.columns(roles, NAME_COLUMNS)
    if not 0 < len(cells["start"]) <= MAX_INTERVALS:
        raise InputError(
            f"{raw.place} has {len(cells['start']):,} rows. A table of labels has from 1 to "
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
        written, people = to_names(cells["subject"]), NameIndex(recordings)
        known = {name: _same(name, people) for name in written.unique()}
        if strangers := [repr(name) for name, subjects in known.items() if not subjects]:
            log.warn(f"{place} names subjects who have no recording: {format_names(strangers)}.")
        subjects = [known[name] for name in written]
    else:
        subjects = [list(recordings)] * rows
        if len(recordings) > 1:
            log.warn(f"{place} has no subject column, so its intervals apply to everyone.")
    names = to_names(cells["recording"]) if "recording" in cells else [""] * rows
    index = {subject: NameIndex(own) for subject, own in recordings.items()}
    return [
        [
            recordings[subject][recording]
            for subject in own
            for recording in (_same(name, index[subject]) if name else recordings[subject])
        ]
        for own, name in zip(subjects, names, strict=True)
    ]


def _same(name: str, known: NameIndex) -> list[str]:
    return [found] if (found := known.find(name)) else []


def _report_incomplete(
    places: list[str], intervals: list[Interval], place: str, log: ReadLog
) -> None:
    used = {interval.place for interval in intervals}
    if lacking := [line for line in places if line not in used]:
        said = f"{place}: a start, an end or an activity is lacking on {format_names(lacking)}."
        if not intervals:
            raise InputError(f"{said} Fill them in, or check data.label_columns.")
        log.warn(said)


def _warn_if_brief(
    intervals: list[Interval], table: pd.DataFrame, place: str, log: ReadLog
) -> None:
    """Warn if the intervals are so short that their numbers may be minutes, not seconds."""
    lengths_s = [own.end_s[0] - own.start_s[0] for own in intervals if own.recordings]
    typical_s, share = np.median(lengths_s), (table["activity"] != "").mean()
    if typical_s <= 120 and share < 0.05:
        log.warn(
            f"The intervals in {place} last about {typical_s:.3g} s, and label {share:.1%} of the "
            "samples. If its numbers are minutes, say so in the header: Start (min), Duration "
            "(min) or Duration (hh:mm)."
        )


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
            f"{place} labels nothing of "
            f"{format_names(list(unlabelled.index[unlabelled.astype(bool)]))}."
        )
    if not unmatched:
        return
    example = next((interval for interval in unmatched if interval.recordings), None)
    why = f"The recordings' subjects are {format_names(list(table['subject'].cat.categories))}."
    if example:
        own = table.iloc[[example.recordings[0].start, example.recordings[0].stop - 1]]
        clock, offset = [own["clock"].iloc[0]] * 3, own["utc_offset_s"].iloc[[0, 0, 1]]
        start, first, last = to_text_time([example.start_s[0], *own["time"]], clock, offset)
        remedy = "A wrong time zone is the usual cause: see data.timezone."
        if clock[0] == Clock.ELAPSED:
            remedy = "Give the intervals on that clock, with their unit in the header: Start (min)."
        why = (
            f"The one on {example.place} starts at {start}, and the recording runs from {first} to "
            f"{last}. {remedy}"
        )
    message = (
        f"{len(unmatched):,} of the {len(intervals):,} intervals in {place} match no heart "
        f"rate. {why}"
    )
    if len(unmatched) == len(intervals):
        raise InputError(message)
    log.warn(message)
