"""What is kept of a person once they are labelled. The day tables and the report need no more."""

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from hrclass.core.config import WearConfig
from hrclass.core.diagnostics import Diagnostic
from hrclass.data.columns import Columns, select
from hrclass.data.person_figures import person_cautions, person_figures
from hrclass.data.timebase import HOUR_S
from hrclass.data.timeline import Timeline, has_milliseconds
from hrclass.data.wear import LONG_WEAR_S
from hrclass.data.wearers import Wearer, find_wearers

UNSURE_BELOW = 0.5


@dataclass(frozen=True)
class PersonSummary:
    """Plain data: a few kilobytes for a week, unless the person is drawn."""

    subject: str
    classes: tuple[str, ...]
    rules: WearConfig
    figures: dict[str, float]  # the numbers of their row in subjects.csv
    cautions: list[Diagnostic]
    wearers: list[Wearer]
    day_seconds: Columns  # as `Timeline.day_seconds`
    n_windows: int
    probability_sum: float | None  # of each window's predicted class
    n_unsure: int  # windows in which that probability is below UNSURE_BELOW
    gaps_s: float
    milliseconds: bool  # whether the person's times are written with them
    trace: Columns  # as `Timeline.trace`; empty unless a short recording is drawn


def summarize_people(timeline: Timeline, rules: WearConfig, drawn: int = 0) -> list[PersonSummary]:
    """A summary of each subject. The first `drawn` of them keep the detail that figures need."""
    segments, day_seconds = timeline.windows.segments, timeline.day_seconds()
    edges = np.arange(len(segments.subjects) + 1)
    window_bounds = np.searchsorted(timeline.windows.subject, edges)
    day_bounds = np.searchsorted(day_seconds.pop("subject"), edges)
    sure = None if timeline.probability is None else timeline.probability.max(axis=1)
    by_subject = groupby(find_wearers(timeline, rules), lambda wearer: wearer.subject)
    people = []
    for index, (subject, group) in enumerate(by_subject):
        wearers, own = list(group), segments.only(index, index + 1)
        low, high = window_bounds[index : index + 2]
        traced = index < drawn and not all(map(is_long, wearers))
        figures = person_figures(wearers, rules)
        people.append(
            PersonSummary(
                subject=subject,
                classes=timeline.classes,
                rules=rules,
                figures=figures,
                cautions=person_cautions(wearers, figures, rules),
                wearers=[each if index < drawn else replace(each, pieces={}) for each in wearers],
                day_seconds=select(day_seconds, slice(day_bounds[index], day_bounds[index + 1])),
                n_windows=int(high - low),
                probability_sum=None if sure is None else float(sure[low:high].sum(dtype=float)),
                n_unsure=0 if sure is None else int((sure[low:high] < UNSURE_BELOW).sum()),
                gaps_s=own.gaps_s,
                milliseconds=has_milliseconds(own, timeline.windows.size_s),
                trace=timeline.trace(index) if traced else {},
            )
        )
    return people


def is_long(wearer: Wearer) -> bool:
    """Whether this is everyday wear, which is reported by days and nights."""
    return bool(wearer.days["hours_worn"].sum() >= LONG_WEAR_S / HOUR_S)


def has_long_wear(person: PersonSummary) -> bool:
    """Whether any of the person's recordings are everyday wear."""
    return any(map(is_long, person.wearers))
