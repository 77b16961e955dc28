"""Apple Health's export.xml, which may be several GB and mixes the samples of many sources."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError, unknown
from hrclass.core.text import format_names, name_key
from hrclass.data.cleaning import join, samples
from hrclass.data.table import ReadLog
from hrclass.io.datetimes.parse import TimeFormat, parse_stamps
from hrclass.io.datetimes.zones import without_export_offset
from hrclass.io.files.markup import root_name, stream_xml
from hrclass.io.files.source import Source
from hrclass.io.parsed import ParsedFile, Workout, no_samples
from hrclass.io.tabular.values import to_names, to_numbers

FORMAT = "Apple Health"
STANDARD_NAME = "export"
EXPORT_FOLDERS = "apple_health_export"
_BATCH = 100_000  # samples that are held as text at one time
_WORKOUT_STEP_S = 5  # between a watch's samples in a workout
_LONGEST_RUN_S = 1800  # a record that lasts longer is a summary, and no run of equal samples
# iOS 16.0 writes startDate twice in this element, which is not XML.
_STATISTICS = re.compile(r'(<WorkoutStatistics\s[^>]*?startDate="[^"]*"\s+)startDate=')


def recognises(source: Source) -> bool:
    """The root element is HealthData."""
    return root_name(source) == "HealthData"


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Each source becomes a recording, so that a watch and a strap are never interleaved."""
    export = _Export(TimeFormat(str(source), log=log))
    stream_xml(source, log, export.start, repair=lambda text: _STATISTICS.sub(r"\1endDate=", text))
    export.flush()
    found = join(export.batches) if export.batches else no_samples()
    if any(lengths_s.any() for lengths_s in export.lengths_s):
        found = _with_runs_restored(found, np.concatenate(export.lengths_s), log)
    found = _choose_source(found, settings["device"], source, log)
    found = without_export_offset(found, export.exported_s, settings["timezone"], log)
    return ParsedFile(found, export.workouts())


@dataclass
class _Export:
    time_format: TimeFormat
    exported_s: float = np.nan
    pending: list[tuple[str, str, str]] = field(default_factory=list)
    pending_ends: dict[int, str] = field(default_factory=dict)  # of those that are no instant
    batches: list[pd.DataFrame] = field(default_factory=list)
    lengths_s: list[np.ndarray] = field(default_factory=list)  # of each batch's records
    sports: list[tuple[str, str, str]] = field(default_factory=list)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        get = attributes.get
        if name == "Record" and get("type") == "HKQuantityTypeIdentifierHeartRate":
            start = get("startDate", "")
            if get("endDate", start) != start:
                self.pending_ends[len(self.pending)] = attributes["endDate"]
            self.pending.append((start, get("value", ""), get("sourceName", "")))
            if len(self.pending) == _BATCH:
                self.flush()
        elif name == "ExportDate":
            with suppress(InputError):
                self.exported_s = parse_stamps([get("value")], TimeFormat("")).seconds[0]
        elif name == "Workout":
            sport = get("workoutActivityType", "").removeprefix("HKWorkoutActivityType")
            words = re.sub("(?<=[a-z])(?=[A-Z])", " ", sport)
            self.sports.append((words, get("startDate", ""), get("endDate", "")))

    def flush(self) -> None:
        if self.pending:
            stamps, values, names = zip(*self.pending, strict=True)
            times = parse_stamps(stamps, self.time_format)
            bpm = to_numbers(values)
            self.batches.append(samples(times, bpm, recording=to_names(names)))
            self.lengths_s.append(np.zeros(len(bpm), np.float32))
            if rows := list(self.pending_ends):
                # An end that cannot be read leaves its record an instant.
                with suppress(InputError):
                    ends = parse_stamps(list(self.pending_ends.values()), TimeFormat(""))
                    self.lengths_s[-1][rows] = ends.seconds - times.seconds[rows]
            self.pending.clear()
            self.pending_ends.clear()

    def workouts(self) -> list[Workout]:
        if not self.sports:
            return []
        sports, *ends = zip(*self.sports, strict=True)
        starts_s, ends_s = (parse_stamps(stamps, self.time_format).seconds for stamps in ends)
        return list(map(Workout, sports, starts_s, ends_s))


def _with_runs_restored(found: pd.DataFrame, lengths_s: np.ndarray, log: ReadLog) -> pd.DataFrame:
    """In old workouts, HealthKit condenses a run of equal samples to one record that spans them."""
    time_s, source = found["time"].to_numpy(), found["recording"].cat.codes.to_numpy()
    order = np.lexsort((-lengths_s, time_s, source))
    pause_s = np.full(len(found), np.inf)  # from a record's end to the start of its source's next
    pause_s[order[:-1]] = np.where(np.diff(source[order]), np.inf, np.diff(time_s[order]))
    pause_s -= lengths_s
    # Other apps write means of periods that follow each other, or that hold further samples.
    is_period = (lengths_s > 1) & (pause_s <= 1)
    writes_periods = np.bincount(source, is_period) >= np.bincount(source) / 2
    is_run = (lengths_s > 1) & (lengths_s <= _LONGEST_RUN_S) & (pause_s >= 0)
    runs = np.flatnonzero(is_run & ~writes_periods[source])
    if not len(runs):
        return found
    steps = np.ceil(lengths_s[runs] / _WORKOUT_STEP_S).astype(int)
    rows = np.repeat(runs, steps)
    share = (pd.Series(rows).groupby(rows).cumcount().to_numpy() + 1) / np.repeat(steps, steps)
    restored = found.take(rows).assign(time=time_s[rows] + (share * lengths_s[rows]).round())
    log.note(
        f"Apple Health had condensed {len(runs):,} runs of equal samples. They were restored, "
        f"{_WORKOUT_STEP_S} s apart."
    )
    return join([found, restored[(share < 1) | (pause_s[rows] > 0)]])


def _choose_source(
    found: pd.DataFrame, wanted: object, source: Source, log: ReadLog
) -> pd.DataFrame:
    counts = Counter({name: n for name, n in found["recording"].value_counts().items() if n})
    if wanted is None or not counts:
        if len(counts) > 1:
            names = format_names(
                [f"{name} ({count:,} samples)" for name, count in counts.most_common()]
            )
            log.warn(
                f"{source} mixes sources, and each became a recording: {names}. Time that two of "
                "them cover counts twice. Keep one with data.device."
            )
        return found
    matches = [name for name in counts if name_key(wanted) in name_key(name)]
    exact = [name for name in matches if name_key(wanted) == name_key(name)]
    if not matches:
        raise unknown(f"source in {source}:", wanted, counts)
    keep = found["recording"].isin(exact or matches).to_numpy()
    return log.without(found, ~keep, "from another source than data.device")
