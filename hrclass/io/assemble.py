"""Joins the files that readers parsed into one heart-rate table, and adds the labels."""

from dataclasses import dataclass, replace

import pandas as pd

from hrclass.core.data_config import DataConfig, find_zone
from hrclass.core.errors import InputError
from hrclass.data.cleaning import REPEATED, join, renamed, to_loaded, unnamed_recording, usable_rows
from hrclass.data.suspect import without_placeholders, without_stuck
from hrclass.data.table import Clock, LoadedData, ReadLog, is_simulated
from hrclass.data.timebase import DAY_S
from hrclass.io.channels import beside_heart_rate
from hrclass.io.datetimes.order import split_at_steps_back
from hrclass.io.datetimes.zones import settle_clocks
from hrclass.io.files.source import NoHeartRateError
from hrclass.io.labels.diary import label_from_table
from hrclass.io.labels.intervals import label_workouts
from hrclass.io.metadata import STUDY, per_subject
from hrclass.io.parsed import ParsedFile, Workout
from hrclass.io.studies import in_study, studies_of, warn_of_shared_names
from hrclass.io.subjects import name_recordings, warn_of_namesakes, warn_of_overlap

_UNSET_CLOCK_S = 3 * 365 * DAY_S  # a device that lost its clock counts from 1970


@dataclass(frozen=True)
class NamedFile:
    """A parsed file, with the subject and recording to use where its rows name none."""

    parsed: ParsedFile
    subject: str
    name: str


def usable_samples(parsed: ParsedFile, place: str, log: ReadLog) -> ParsedFile:
    """Drop a file's unusable rows. Raises InputError if no row and no workout is left."""
    found = parsed.samples
    dated = found["clock"].to_numpy() != Clock.ELAPSED
    stray = dated & (found["time"].to_numpy() < _UNSET_CLOCK_S)
    if 0 < stray.sum() < dated.sum() / 2:
        found = log.without(found, stray, "dated before 1973 unlike the rest")
    usable = usable_rows(found, log)
    if usable.empty and (len(found) or not parsed.workouts):
        reasons = "; ".join(f"{rows:,} {reason}" for reason, rows in log.dropped.items())
        kind = InputError if log.warnings else NoHeartRateError
        said = [f"{place} holds no usable heart rate{f' (rows: {reasons})' if reasons else ''}."]
        raise kind(
            " ".join(
                [*said, *log.warnings[:1], "Check that the sensor was worn, and export it again."]
            )
        )
    # Labels in seconds count from the file's first row, even if that has no heart rate yet.
    start_s = found["time"].min() if parsed.start_s is None else parsed.start_s
    one = len(found["subject"].unique()) == len(found["recording"].unique()) == 1
    return replace(parsed, samples=usable, start_s=start_s if one else None, place=place)


def assemble(named_files: list[NamedFile], settings: DataConfig, log: ReadLog) -> LoadedData:
    """Join the files, resolve their time zones, and label them from workouts or a diary."""
    named_files = _with_subjects(named_files, settings, log)
    if not settings["keep_suspect"]:
        named_files = _without_codes(named_files, log)
    workouts: dict[str, list[Workout]] = {}
    for file in named_files:
        workouts.setdefault(file.subject, []).extend(file.parsed.workouts)
    only_channels = [p.parsed.samples for p in named_files if p.parsed.samples["bpm"].isna().all()]
    # In order of time, so that a change of the clocks is seen across a person's files.
    named_files = sorted(
        (p for p in named_files if p.parsed.samples["bpm"].notna().any()),
        key=lambda p: p.parsed.samples["time"].min(),
    )
    frames = [file.parsed.samples for file in named_files]
    for file in named_files:
        if file.parsed.has_sessions:
            warn_of_overlap(file.parsed.samples, log)
    if len(frames) > 1:
        frames = name_recordings(frames, [file.name for file in named_files], log)
    table = join(frames)
    lead_s: dict[tuple[str, str], float] = {}
    for file, frame in zip(named_files, frames, strict=True):
        if file.parsed.start_s is not None:
            key = frame["subject"].iloc[0], frame["recording"].iloc[0] or unnamed_recording(table)
            first_s = frame["time"][frame["bpm"].notna()].min()
            lead_s.setdefault(key, first_s - file.parsed.start_s)

    loaded = to_loaded(_on_one_clock(join([table, *only_channels]), settings, log), log)
    table = loaded.table
    _warn_of_repeats(len(table), log)
    warn_of_namesakes(table["subject"].cat.categories, log)
    if settings["workouts"]:
        table = label_workouts(table, workouts, log)
    elif count := sum(map(len, workouts.values())):
        log.note(f"Workouts with a sport: {count:,}. With data.workouts=true they become labels.")
    if settings["labels"] is not None:
        table = label_from_table(table, lead_s, settings, log)
    # Labels in seconds count from a recording's first row, so they are placed first.
    if not settings["keep_suspect"]:
        table = without_stuck(table, log)
    log.simulated |= is_simulated(table["subject"].cat.categories)
    described = [file.parsed.metadata for file in named_files if file.parsed.metadata is not None]
    metadata = per_subject(pd.concat(described), log.title, log) if described else None
    return replace(loaded, table=table, metadata=metadata)


def _on_one_clock(rows: pd.DataFrame, settings: DataConfig, log: ReadLog) -> pd.DataFrame:
    """Resolve time zones and clock changes from the heart rate, then align the channels."""
    only_channels = rows["bpm"].isna().to_numpy()
    table = rows[~only_channels].reset_index(drop=True) if only_channels.any() else rows
    table = split_at_steps_back(settle_clocks(table, find_zone(settings["timezone"]), log), log)
    if only_channels.any():
        return join([table, beside_heart_rate(rows[only_channels], table, log)])
    return table


def _without_codes(files: list[NamedFile], log: ReadLog) -> list[NamedFile]:
    kept = [without_placeholders(file.parsed.samples, log) for file in files]
    if not any(map(len, kept)) and log.warnings:
        raise InputError(f"No heart rate is left. {log.warnings[-1]}")
    return [
        replace(file, parsed=replace(file.parsed, samples=own))
        for file, own in zip(files, kept, strict=True)
    ]


def _with_subjects(files: list[NamedFile], settings: DataConfig, log: ReadLog) -> list[NamedFile]:
    """Give every row its final subject name, with the study's name if data.studies is set."""
    studies = studies_of([file.parsed.place for file in files], settings)
    if settings["studies"] is None:
        stated = [set(file.parsed.samples["subject"].unique()) - {""} for file in files]
        warn_of_shared_names(zip(studies, stated, strict=True), log)
    return [
        _with_subject(file, study if settings["studies"] else None)
        for file, study in zip(files, studies, strict=True)
    ]


def _with_subject(file: NamedFile, study: str | None) -> NamedFile:
    def full(name: str) -> str:
        return in_study(name or file.subject, study) if study else name or file.subject

    found, metadata = file.parsed.samples, file.parsed.metadata
    found = found.assign(subject=renamed(found["subject"], full))
    if metadata is not None:
        metadata = metadata.rename(index=full)
    if study:
        own = pd.DataFrame({STUDY: study}, list(found["subject"].unique()))
        metadata = (
            own if metadata is None else own.join(metadata.drop(columns=STUDY, errors="ignore"))
        )
    return NamedFile(replace(file.parsed, samples=found, metadata=metadata), full(""), file.name)


def _warn_of_repeats(kept: int, log: ReadLog) -> None:
    repeats = log.dropped[REPEATED]
    if repeats > kept / 2 and not log.step_layout:
        log.warn(
            f"{repeats:,} rows repeat the time of another, and were averaged with it. If they are "
            "of different people or sessions, name that column with data.columns.subject or "
            "data.columns.recording. If a spreadsheet cut the seconds off, use the original file."
        )
