"""Each person's labels day by day: hours worn, minutes per class, resting heart rate and nights."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hrclass.core.config import WearConfig
from hrclass.core.settings import default_config
from hrclass.data.activities import is_sleep
from hrclass.data.columns import Columns, select
from hrclass.data.nights import find_nights
from hrclass.data.segments import UNLABELLED
from hrclass.data.table import Clock
from hrclass.data.timebase import DAY_S, HOUR_S
from hrclass.data.timeline import Timeline

RESTING_QUANTILE = 0.1
MIN_RESTING_HOURS = 4  # fewer waking hours may hold no rest
MAX_EMPTY_DAYS = 120  # a longer break is left out, so that one stray date does not fill the pages


@dataclass(frozen=True)
class Wearer:
    """A subject's days and nights on one clock. Time that two recordings cover counts once."""

    subject: str
    recording: str  # named only where a subject's recordings share no clock
    classes: tuple[str, ...]
    dated: bool
    in_utc: bool  # the times have a zone, and it is UTC, which is rarely the wearer's own
    span_s: int  # from the first sample to the last
    overlap_s: int
    days: Columns  # see `_days`
    nights: Columns  # see `_nights`
    pieces: Columns  # `Timeline.pieces` of a minute at most, with `bpm`; empty unless it is drawn

    @property
    def name(self) -> str:
        """The subject, with the recording where that is needed to tell wearers apart."""
        return f"{self.subject}, {self.recording}" if self.recording else self.subject


def find_wearers(timeline: Timeline, rules: WearConfig | None = None) -> list[Wearer]:
    """One wearer per subject, or per recording where recordings without dates overlap."""
    rules = rules or default_config()["wear"]
    segments, pieces = timeline.windows.segments, timeline.pieces(60)
    pieces["bpm"] = np.add.reduceat(segments.bpm, pieces["begin"]) / pieces["seconds"]
    pieces["asleep"] = np.array([*is_sleep(timeline.classes), False])[pieces["label"]]
    bounds = np.searchsorted(pieces["subject"], np.arange(len(segments.subjects) + 1))
    found = []
    for index, subject in enumerate(segments.subjects):
        own = select(pieces, slice(bounds[index], bounds[index + 1]))
        dated = own["clock"] != Clock.ELAPSED
        for has_dates in np.unique(dated):
            alike = select(own, dated == has_dates)
            for recording, part, overlap_s in _on_one_clock(alike, segments.recording, has_dates):
                found.append(_wearer(timeline, subject, recording, part, overlap_s, rules))
    return found


def _wearer(
    timeline: Timeline,
    subject: str,
    recording: str,
    pieces: Columns,
    overlap_s: int,
    rules: WearConfig,
) -> Wearer:
    zoned = (pieces["clock"] == Clock.ZONED).all()
    return Wearer(
        subject=subject,
        recording=recording,
        classes=timeline.classes,
        dated=bool(pieces["clock"][0] != Clock.ELAPSED),
        in_utc=bool(zoned and np.array_equal(pieces["wall_s"], pieces["time_s"])),
        span_s=int(np.ptp(pieces["time_s"])),
        overlap_s=overlap_s,
        days=_days(pieces, len(timeline.classes), rules),
        nights=_nights(timeline, pieces, rules),
        pieces=pieces,
    )


def _days(pieces: Columns, n_classes: int, rules: WearConfig) -> Columns:
    """A row per day from the first to the last, whether worn or not. `minutes` is by class."""
    worn = np.unique(pieces["wall_s"] // DAY_S)
    spells = np.split(worn, np.flatnonzero(np.diff(worn) > MAX_EMPTY_DAYS + 1) + 1)
    day = np.concatenate([np.arange(spell[0], spell[-1] + 1) for spell in spells])
    row = np.searchsorted(day, pieces["wall_s"] // DAY_S)

    def seconds(mask: np.ndarray | bool) -> np.ndarray:
        return np.bincount(row, pieces["seconds"] * mask, len(day))

    minutes = np.column_stack([seconds(pieces["label"] == i) for i in range(n_classes)]) / 60
    # Sleep is left out, or the resting rate would drop on every day that follows a night of wear.
    awake = ~pieces["asleep"] & (pieces["label"] != UNLABELLED)
    waking_hours = seconds(awake) / HOUR_S
    resting = awake & (waking_hours >= MIN_RESTING_HOURS)[row]
    return {
        "day": day,
        "hours_worn": seconds(True) / HOUR_S,
        "enough_wear": (waking_hours >= rules["min_waking_hours"])
        | (minutes.sum(axis=1) >= rules["full_day_hours"] * 60),
        "resting_bpm": _quantiles(pieces["bpm"][resting], row[resting], len(day), RESTING_QUANTILE),
        "minutes": minutes,
    }


def _nights(timeline: Timeline, pieces: Columns, rules: WearConfig) -> Columns:
    """`find_nights`, with wall-clock ends, the day of waking and the resting rate."""
    nights = find_nights(pieces, pieces["asleep"], rules["min_night_share"])
    first, last = nights.pop("first"), nights.pop("last")
    waking_s = pieces["wall_s"][last] + pieces["seconds"][last]
    last_second = pieces["begin"][last] + pieces["seconds"][last] - 1
    asleep_bpm = (
        pieces["bpm"][low:high][pieces["asleep"][low:high]]
        for low, high in zip(first, last + 1, strict=True)
    )
    return nights | {
        "onset_s": pieces["wall_s"][first],
        "waking_s": waking_s,
        "day": (waking_s - 1) // DAY_S,
        "resting_bpm": np.array([np.quantile(bpm, RESTING_QUANTILE) for bpm in asleep_bpm]),
        # The input's own time, clock and offset, from which nights.csv is written.
        "onset": np.column_stack(timeline.clock_at(pieces["begin"][first])),
        "waking": np.column_stack(timeline.clock_at(last_second)) + np.array([1, 0, 0]),
    }


def _quantiles(values: np.ndarray, row: np.ndarray, n_rows: int, quantile: float) -> np.ndarray:
    """The quantile of each row's values, or NaN where it has none."""
    counts = np.bincount(row, minlength=n_rows)
    parts = np.split(values[np.argsort(row, kind="stable")], counts.cumsum()[:-1])
    return np.array([np.quantile(part, quantile) if len(part) else np.nan for part in parts])


def _on_one_clock(
    pieces: Columns, recordings: np.ndarray, dated: bool
) -> Iterator[tuple[str, Columns, int]]:
    """Pieces in time order and without overlap, each with a recording's name and what was cut."""
    if np.ptp(pieces["clock"]):  # only the wall clock is known for all of them
        pieces = pieces | {"time_s": pieces["wall_s"]}
    ordered = select(pieces, np.argsort(pieces["time_s"], kind="stable"))
    begin_s, seconds = ordered["time_s"], ordered["seconds"]
    covered_s = np.maximum.accumulate(np.r_[begin_s[0], (begin_s + seconds)[:-1]])
    cut_s = np.clip(covered_s - begin_s, 0, seconds)
    if not cut_s.any():
        yield "", ordered, 0
    elif dated:
        moved = {name: ordered[name] + cut_s for name in ("begin", "time_s", "wall_s")}
        shortened = ordered | moved | {"seconds": seconds - cut_s}
        yield "", select(shortened, seconds > cut_s), int(cut_s.sum())
    else:
        names = recordings[ordered["segment"]]
        for name in sorted(set(names)):
            yield name, select(ordered, names == name), 0
