"""Each person's labels day by day: hours worn, minutes per class, resting heart rate and nights."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hrclass.core.config import WearConfig
from hrclass.core.settings import default_config
from hrclass.data import cautions
from hrclass.data.activities import exercise_classes, is_sleep, sedentary_classes
from hrclass.data.columns import Columns, quantiles, select
from hrclass.data.nights import find_bouts, find_nights
from hrclass.data.segments import UNLABELLED
from hrclass.data.table import Clock
from hrclass.data.timebase import DAY_S, HOUR_S
from hrclass.data.timeline import Timeline

RESTING_QUANTILE = 0.1
MIN_RESTING_HOURS = 4  # fewer waking hours may hold no rest
MAX_EMPTY_DAYS = 120  # a longer break is left out, so that one stray date does not fill the pages
ONE_DAY_S = 28 * HOUR_S  # a recording of about a day counts as one, though it spans midnight
EXERCISE_BOUT, SEDENTARY_BOUT = (2 * 60, 10 * 60), (0, 30 * 60)  # longest break, and least time
DAYTIME_S = (10 * HOUR_S, 20 * HOUR_S)


@dataclass(frozen=True)
class Wearer:
    """A subject's days and nights on one clock. Time that two recordings cover counts once."""

    subject: str
    recording: str  # named only where a subject's recordings share no clock
    classes: tuple[str, ...]
    dated: bool
    in_utc: bool  # the times have a zone, and it is UTC, which is rarely the wearer's own
    overlap_s: int
    days: Columns  # see `_days`
    whole: Columns  # a recording of up to ONE_DAY_S as a single such row; else empty
    nights: Columns  # see `_nights`
    pieces: Columns  # `Timeline.pieces` of a minute at most, with `bpm`; empty unless it is drawn

    @property
    def name(self) -> str:
        """The subject, with the recording where that is needed to tell wearers apart."""
        return f"{self.subject}, {self.recording}" if self.recording else self.subject

    @property
    def counted_days(self) -> Columns:
        """The days whose valid rows are averaged."""
        return self.whole or self.days


def find_wearers(timeline: Timeline, rules: WearConfig | None = None) -> list[Wearer]:
    """One wearer per subject, or per recording where recordings without dates overlap."""
    rules = rules or default_config()["wear"]
    segments, pieces = timeline.windows.segments, timeline.pieces(60)
    pieces["bpm"] = np.add.reduceat(segments.bpm, pieces["begin"]) / pieces["seconds"]
    pieces["asleep"] = np.array([*is_sleep(timeline.classes), False])[pieces["label"]]
    pieces |= cautions.count_samples(segments, pieces["begin"])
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
    dated = bool(pieces["clock"][0] != Clock.ELAPSED)
    zoned = (pieces["clock"] == Clock.ZONED).all()
    in_utc = bool(zoned and np.array_equal(pieces["wall_s"], pieces["time_s"]))
    pieces = pieces | {"interval_s": cautions.sampling_intervals(pieces)}
    number = pieces["wall_s"] // DAY_S
    days, whole = _days(pieces, number, timeline.classes, rules), {}
    if np.ptp(pieces["time_s"]) <= ONE_DAY_S:
        main_day = np.full_like(number, number[len(number) // 2])
        whole = _days(pieces, main_day, timeline.classes, rules)
        days |= {code: whole[code].repeat(len(days["day"])) for code in cautions.DAY_CODES}
    nights = _nights(timeline, pieces, days, rules, local_clock=dated and not in_utc)
    _mark_valid(days, whole, nights)
    return Wearer(
        subject, recording, timeline.classes, dated, in_utc, overlap_s, days, whole, nights, pieces
    )


def _days(
    pieces: Columns, number: np.ndarray, classes: tuple[str, ...], rules: WearConfig
) -> Columns:
    """A row per day from the first to the last, whether worn or not. `number` is each piece's day.

    `minutes` is by class, and each of the DAY_CODES is a mask.
    """
    worn = np.unique(number)
    spells = np.split(worn, np.flatnonzero(np.diff(worn) > MAX_EMPTY_DAYS + 1) + 1)
    day = np.concatenate([np.arange(spell[0], spell[-1] + 1) for spell in spells])
    row = np.searchsorted(day, number)

    def minutes(mask: np.ndarray | bool) -> np.ndarray:
        return np.bincount(row, pieces["seconds"] * mask, len(day)) / 60

    def in_bouts(labels: list[int], join: tuple[int, int]) -> np.ndarray:
        mask, index = np.isin(pieces["label"], labels), np.arange(len(row))
        first, last = find_bouts(pieces, mask, [join])
        return minutes(mask & (np.searchsorted(first, index, "right") > last.searchsorted(index)))

    # Sleep is left out, or the resting rate would drop on every day that follows a night of wear.
    awake = ~pieces["asleep"] & (pieces["label"] != UNLABELLED)
    waking_hours, sleep_hours = minutes(awake) / 60, minutes(pieces["asleep"]) / 60
    resting = awake & (waking_hours >= MIN_RESTING_HOURS)[row]
    full = waking_hours + sleep_hours >= rules["full_day_hours"]
    sleepless = any(is_sleep(classes)) & (waking_hours > 24 - rules["min_hours_asleep"])
    sleepless &= sleep_hours < rules["min_hours_asleep"]
    return cautions.signal_cautions(pieces, row, len(day), rules) | {
        cautions.IMPLAUSIBLE: sleepless | (sleep_hours > rules["max_night_hours"]),
        "day": day,
        "hours_worn": minutes(True) / 60,
        "enough_wear": full | (waking_hours >= rules["min_waking_hours"]),
        "full": full,
        "resting_bpm": quantiles(
            pieces["bpm"][resting], row[resting], len(day), [RESTING_QUANTILE]
        )[0],
        "minutes": np.column_stack([minutes(pieces["label"] == i) for i in range(len(classes))]),
        "exercise_bout_minutes": in_bouts(exercise_classes(classes), EXERCISE_BOUT),
        "sedentary_bout_minutes": in_bouts(sedentary_classes(classes), SEDENTARY_BOUT),
    }


def _nights(
    timeline: Timeline, pieces: Columns, days: Columns, rules: WearConfig, *, local_clock: bool
) -> Columns:
    """`find_nights`, with wall-clock ends, the day of waking, the resting rate and NIGHT_CODES."""
    nights = find_nights(pieces, pieces["asleep"], rules["min_night_share"])
    first, last = nights.pop("first"), nights.pop("last")
    onset_s, waking_s = pieces["wall_s"][first], pieces["wall_s"][last] + pieces["seconds"][last]
    last_second = pieces["begin"][last] + pieces["seconds"][last] - 1
    spans = [slice(low, high + 1) for low, high in zip(first, last, strict=True)]
    asleep_bpm = (pieces["bpm"][span][pieces["asleep"][span]] for span in spans)

    middle_day, middle_s = np.divmod((onset_s + waking_s) // 2, DAY_S)
    nights |= {
        code: days[code][days["day"].searchsorted(middle_day)] for code in cautions.SIGNAL_CODES
    }
    sparse = cautions.is_sparse(pieces, rules)
    nights[cautions.SPARSE] = np.array([sparse[span].mean() > 0.5 for span in spans], bool)
    too_short = nights["enough_wear"] & (nights["hours_asleep"] < rules["min_hours_asleep"])
    nights[cautions.IMPLAUSIBLE] = too_short | (nights["length_hours"] > rules["max_night_hours"])
    # Heart rate cannot tell a quiet day, worn alone, from a night that was worn alone.
    daytime = (DAYTIME_S[0] <= middle_s) & (middle_s < DAYTIME_S[1])
    daytime &= local_clock and not rules["sleeps_by_day"]
    nights[cautions.POSSIBLE_NAP] |= daytime & nights.pop("unworn_around")
    return nights | {
        "onset_s": onset_s,
        "waking_s": waking_s,
        "day": (waking_s - 1) // DAY_S,
        "resting_bpm": np.array([np.quantile(bpm, RESTING_QUANTILE) for bpm in asleep_bpm]),
        # The input's own time, clock and offset, from which nights.csv is written.
        "onset": np.column_stack(timeline.clock_at(pieces["begin"][first])),
        "waking": np.column_stack(timeline.clock_at(last_second)) + np.array([1, 0, 0]),
    }


def _mark_valid(days: Columns, whole: Columns, nights: Columns) -> None:
    """Add `valid`. A caution that covers most of the wear is extended to all of it."""
    tables = [table for table in (days, whole, nights) if table]
    for code in cautions.DAY_CODES:
        most_days = np.average(days[code], weights=days["hours_worn"]) > 0.5
        most_nights = 2 * nights[code].sum() > (nights["enough_wear"] | nights[code]).sum()
        if most_days or (most_nights and code == cautions.IMPLAUSIBLE):
            for table in tables:
                table[code] = table.get("hours_worn", np.ones(len(table["day"]))) > 0
    for table in tables:
        doubted = [table[code] for code in cautions.NIGHT_CODES if code in table]
        table["valid"] = table["enough_wear"] & ~np.any(doubted, axis=0)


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
