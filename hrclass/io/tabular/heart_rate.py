"""Reads heart-rate samples from a table, whatever file format holds it."""

from pathlib import PurePath

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.options import option
from hrclass.data.beats import beat_lengths_s, interval_bpm, with_beat_times
from hrclass.data.cleaning import as_names, group_codes, join, samples
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import HOUR_S, usual_step
from hrclass.io.datetimes.order import follow_clock
from hrclass.io.datetimes.parse import ParsedTimes
from hrclass.io.datetimes.units import unknown_unit
from hrclass.io.datetimes.zones import without_export_offset
from hrclass.io.file_names import says_heart_rate
from hrclass.io.files.source import NoHeartRateError
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.columns import listed, matching, ranked, says_mean
from hrclass.io.tabular.long_form import in_wide_form
from hrclass.io.tabular.raw_table import RawTable
from hrclass.io.tabular.roles import WAVEFORM_HINT, Columns
from hrclass.io.tabular.step import is_step, read_step
from hrclass.io.tabular.time_column import stated_times
from hrclass.io.tabular.values import first_unreadable, to_numbers
from hrclass.io.tabular.vetting import Course, are_rates, beat_unit_s, course, typical
from hrclass.io.waveforms.waveform import swings

_APPLE_HEALTH_COLUMNS = {"sourceName", "startDate"}  # in tables that were made from its export
_MOST_SUMMARIES = 200_000  # rows; a longer table is not sorted to find its pace
_OTHER_TIME = (
    "Name the right one with data.columns.time, or set that to false and give the seconds between "
    "rows with data.interval."
)


def read_raw_table(raw: RawTable, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Find the columns, and read their times, heart rates and names."""
    if is_step(raw.header) and not settings["columns"]["time"]:
        # Even with data.interval: counting STEP's rows as seconds would leak the ECG's rate.
        step = option("data", "step")
        device = settings["device"] or settings["columns"]["bpm"] or step["device"]
        return read_step(raw, device, step["clock"], log)
    if settings["device"] is not None:
        log.warn(
            "data.device was not applied to tables. If a column names the device, set "
            "data.columns.recording to it."
        )
    raw, settings = in_wide_form(raw, settings, log)
    try:
        columns = Columns(raw, settings, log)
    except InputError as error:
        if holds_heart_rate(raw, settings) or says_heart_rate(PurePath(raw.place).name):
            raise
        raise NoHeartRateError(str(error)) from error  # a fault in a side file must end no job
    cells, names = columns.cells, columns.names
    channels = {name: _numbers(own, raw.place, log) for name, own in columns.channels.items()}
    if cells.keys() & {"bpm", "rr"}:
        bpm, intervals_s = _heart_rate(cells, raw.place, log)
    else:  # a file of channels, beside others that hold the heart rate
        bpm, intervals_s = np.full(len(next(iter(channels.values()))), np.nan), None
    if "time" in cells:
        timed = stated_times(cells, names, raw.place, settings, log)
    else:
        timed = [(slice(None), _counted_times(intervals_s, len(bpm), names, raw, settings))]
    parts = []
    for rows, times in timed:
        _refuse_waveform(times, bpm[rows], raw.place)
        part = samples(
            times,
            bpm[rows],
            channels={name: own[rows] for name, own in channels.items()},
            **{role: own[rows] for role, own in names.items()},
        )
        if "subject" in names and not settings["subject"]:
            part = _named_rows(part, raw.place, log)
        part = follow_clock(part, times.period_s, raw.place, log)
        parts.append(part if intervals_s is None else with_beat_times(part))
    found = join(parts)
    if set(raw.header) >= _APPLE_HEALTH_COLUMNS and (found["clock"] == Clock.ZONED).all():
        found = without_export_offset(found, np.nan, settings["timezone"], log)
    if "time" in cells and len(found) <= _MOST_SUMMARIES:
        _refuse_no_series(found, cells, raw, settings)
    subject, kept = as_names(names.get("subject", ""), len(bpm)), columns.described
    return ParsedFile(
        found,
        metadata=raw.by_subject(kept, subject, log) if kept else None,
        has_sessions="recording" in names and settings["columns"]["recording"] is None,
    )


def holds_heart_rate(raw: RawTable, settings: DataConfig) -> bool:
    """Whether the header names a heart rate or beat intervals."""
    chosen = {str(settings["columns"][role]) for role in ("bpm", "rr")} & set(raw.header)
    return bool(
        chosen
        or is_step(raw.header)
        or ranked(raw.header, "bpm", raw.place)
        or matching(raw.header, "rr")
    )


def _named_rows(part: pd.DataFrame, place: str, log: ReadLog) -> pd.DataFrame:
    nameless = (part["subject"] == "").to_numpy()
    if nameless.all() or not nameless.any():
        return part
    if lost := int((nameless & (part["bpm"] > 0)).sum()):
        log.warn(
            f"{place}: {lost:,} rows have a heart rate but no subject, and were left out. Fill in "
            "the subject on every row."
        )
    return log.without(part, nameless, "without a subject")


def _numbers(column: pd.Series, place: str, log: ReadLog) -> np.ndarray:
    values = to_numbers(column)
    if example := first_unreadable(column, values):
        log.warn(f"{place}: some cells of {column.name!r} are not numbers; {example}.")
    return values


def _heart_rate(
    cells: dict[str, pd.Series], place: str, log: ReadLog
) -> tuple[np.ndarray, np.ndarray | None]:
    column = cells["bpm" if "bpm" in cells else "rr"]
    values = _numbers(column, place, log)
    usual = typical(values)
    if np.isnan(usual):
        example = first_unreadable(column, values) or "it holds no values"
        raise NoHeartRateError(
            f"{place} has no heart rate in {column.name!r}: {example}. If another column holds "
            "it, name that with data.columns.bpm."
        )
    if "bpm" in cells and are_rates(values):
        return values, None
    unit_s = beat_unit_s(values, str(column.name)) if "rr" in cells else None
    if unit_s is None:
        raise NoHeartRateError(
            f"{place}: the values in {column.name!r} are around {usual:.4g}, which is not "
            f"{'a heart rate in bpm' if 'bpm' in cells else 'a beat interval in s or ms'}. Use "
            f"data.columns.bpm for heart rates and data.columns.rr for intervals. {WAVEFORM_HINT}"
        )
    unit = {1: "seconds", 0.001: "ms"}.get(unit_s, f"units of {unit_s:.4g} s")
    log.note(f"Heart rate comes from beat intervals in {unit}.")
    if unknown_unit(str(column.name)):
        log.warn(
            f"{place}: the unit of {column.name!r} is not known, and was taken as {unit}. If that "
            "is wrong, write it in the header, as in RR (s/256)."
        )
    if "time" not in cells:
        _refuse_smooth(values, place)
    return interval_bpm(values * unit_s), values * unit_s


def _refuse_no_series(
    found: pd.DataFrame, cells: dict[str, pd.Series], raw: RawTable, settings: DataConfig
) -> None:
    """Refuse a table whose time hardly changes, or that summarises days, workouts or laps."""
    if found["time"].isna().all():
        raise NoHeartRateError(
            f"{raw.place} has no times in {cells['time'].name!r}. {listed(raw)}. {_OTHER_TIME}"
        )
    # Means over equal periods of up to an hour are a series, unlike those of laps or workouts.
    periods = np.diff(found["time"].to_numpy()).round()
    even = len(periods) >= 11 and (periods == periods[0]).mean() >= 0.9
    if even and 0 < periods[0] <= HOUR_S and not matching(raw.header, "lap"):
        return
    found = found[(found["bpm"] > 0) & found["time"].notna()]
    time, group = found["time"].to_numpy(), group_codes(found)
    order = np.lexsort([time, group])
    steps = np.diff(time[order])[np.diff(group[order]) == 0]
    moves = int((steps > 0).sum())
    step_s = float(np.median(steps[steps > 0])) if moves else 0.0
    chosen, rate = settings["columns"], cells.get("bpm")
    if len(steps) >= 10 * max(moves, 1) and (moves < 2 or step_s >= HOUR_S):
        if chosen["time"] is not None:
            return
        raise NoHeartRateError(
            f"{raw.place}: {cells['time'].name!r} hardly changes from row to row, so it is not the "
            f"time of each sample. {listed(raw)}. {_OTHER_TIME}"
        )
    if rate is None or chosen["bpm"] is not None or found.empty:
        return
    mean, lengths = says_mean(str(rate.name)), bool(matching(raw.header, "length"))
    grouped = mean or lengths or bool(matching(raw.header, "summary"))
    of_days = moves >= 2 and step_s >= 12 * HOUR_S
    of_workouts = (grouped and step_s > 1.5 * HOUR_S) or (mean and not len(steps))
    # The time of a lap is often its length.
    of_laps = mean and lengths and (step_s > 60 or course(ParsedTimes(time)) < Course.ORDERED)
    if of_days or of_workouts or of_laps:
        raise NoHeartRateError(
            f"{raw.place} holds only summaries, and no series of heart rate: {rate.name!r} has one "
            f"value for each day, workout or lap. Export the samples themselves. To read "
            "these values all the same, name the column with data.columns.bpm."
        )


def _refuse_smooth(values: np.ndarray, place: str) -> None:
    """Refuse unnamed values that are smooth like a waveform, though in the range of intervals."""
    values = values[values > 0]
    if len(values) > 2000 and np.ptp(values):
        steps = np.diff(values)
        if steps.std() and np.corrcoef(steps[1:], steps[:-1])[0, 1] > 0.8:
            raise NoHeartRateError(
                f"{place} is too smooth to be a list of beat intervals. {WAVEFORM_HINT}"
            )


def _refuse_waveform(times: ParsedTimes, bpm: np.ndarray, place: str) -> None:
    """Refuse values that swing by a fifth within two seconds, as no heart rate does."""
    step = usual_step(times.seconds[np.flatnonzero(np.isfinite(bpm))[:10_000]])
    if step > 0.0002 and swings(bpm[bpm > 0], 1 / step):
        counted = times.clock == Clock.ELAPSED and not times.period_s
        unit = "If the times have another unit, set data.time_unit. " if counted else ""
        raise NoHeartRateError(
            f"{place} has samples {step:.3g} s apart that swing too fast for a heart rate. "
            f"{unit}{WAVEFORM_HINT}"
        )


def _counted_times(
    intervals_s: np.ndarray | None,
    rows: int,
    names: dict[str, pd.Categorical],
    raw: RawTable,
    settings: DataConfig,
) -> ParsedTimes:
    """Times for a table without any, from data.interval or by adding up beat intervals."""
    if intervals_s is None and settings["interval"] is None:
        raise NoHeartRateError(
            f"{raw.place} has no column of time. {listed(raw)}. Name it with data.columns.time, "
            f"or give the seconds between rows with data.interval. {WAVEFORM_HINT}"
        )
    steps = np.full(rows, settings["interval"], float) if intervals_s is None else intervals_s
    keys = [names[role] for role in ("subject", "recording") if role in names] or [np.zeros(rows)]
    ends = pd.Series(beat_lengths_s(steps)).groupby(keys, observed=True).cumsum().to_numpy()
    return ParsedTimes(ends - steps if intervals_s is None else ends)
