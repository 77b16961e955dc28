"""The report of labelling new recordings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from hrclass.core.text import duration
from hrclass.data.activities import class_order
from hrclass.data.cautions import NIGHT_CODES
from hrclass.data.columns import stack
from hrclass.data.day_tables import activity_table, wearers_of
from hrclass.data.person_summary import UNSURE_BELOW, PersonSummary, has_long_wear, is_long
from hrclass.models.trained import TrainedModel
from hrclass.report import cohort_sections, day_sections
from hrclass.report.caution_text import caution_titles, caution_warnings, person_texts
from hrclass.report.data_section import MAX_MESSAGES
from hrclass.report.day_text import plain_names
from hrclass.report.headlines import error_paragraphs
from hrclass.report.page import Block, Caution, Chart, Section, Table, Tiles, format_table
from hrclass.report.style import short_names
from hrclass.report.time_figures import draw_traces

MAX_SUBJECTS_DRAWN = 6
_ALL_LABELS = "All labels, on valid days and others:"


def predict_text(trained: TrainedModel, people: Sequence[PersonSummary]) -> str:
    """The headline figures of everyday wear, and the totals, for a terminal."""
    lines = []
    if len(people) == 1 and has_long_wear(people[0]):
        for value, what, detail in day_sections.average_day(people[0], trained.facts):
            lines.append(f"{value} {what}" + f" ({detail})" * bool(detail))
        lines += [f"Cautions: {caution_titles(people[0])}"] * bool(people[0].cautions) + [""]
    elif any(map(has_long_wear, people)):
        if len(people) < cohort_sections.MIN_PEOPLE:
            lines += [format_table(cohort_sections.people_table(people)), ""]
        n_cautioned = sum(bool(person.cautions) for person in people)
        lines += [f"{len(people):,} people, {n_cautioned:,} with a caution:"]
        lines += [format_table(cohort_sections.cohort_table(people, trained.facts)), ""]
    if not _untrusted(people):
        lines += [_ALL_LABELS] * bool(lines)
        lines.append(format_table(_activity_totals(people)))
    gaps_s = sum(person.gaps_s for person in people)
    return "\n".join([*lines, f"Gaps without heart rate: {duration(gaps_s)}"])


def brief_sections(
    trained: TrainedModel, people: Sequence[PersonSummary], cautions: list[str]
) -> list[Section]:
    """The answer and one figure, for a notebook."""
    wearers = wearers_of(people)
    if drawn := [wearer for wearer in wearers if wearer.pieces and is_long(wearer)]:
        whose = [f"The days of {drawn[0].name}:"] if len(wearers) > 1 else []
        figures: list[Block] = [*whose, day_sections.calendar_chart(drawn[0], 1)]
    else:
        figures = _traces(people)
    return [Section("", [*_answer(trained, people, cautions), *figures, *_credit(trained)])]


def predict_sections(
    trained: TrainedModel, people: Sequence[PersonSummary], cautions: list[str]
) -> list[Section]:
    """The answer, how far to trust it, the days of long recordings, and the short recordings."""
    sections = [Section("", _answer(trained, people, cautions))]
    if long := any(map(has_long_wear, people)):
        trust = [_about(trained), *error_paragraphs(people, trained.facts), *_credit(trained)]
        sections.append(Section("How far to trust it", trust))
        sections += cohort_sections.cohort_sections(people) if len(people) > 1 else []
        sections += _drawn_days(trained, people)
    else:
        sections[0].blocks.extend(_credit(trained))
    if traces := _traces(people):
        sections.append(Section("Timeline", traces))
        sections.append(Section("Minutes per day", [Table(_minutes_per_day(people))]))
    if long and not _untrusted(people):
        totals = _activity_totals(people, plain_names(people[0].classes, 60))
        sections.append(Section("Totals", [Table(totals, _ALL_LABELS)]))
    return sections


def _drawn_days(trained: TrainedModel, people: Sequence[PersonSummary]) -> list[Section]:
    """The sections of one wearer, of each of a few, or the first calendars of many."""
    wearers = enumerate(((person, each) for person in people for each in person.wearers), 1)
    drawn = [(n, person, each) for n, (person, each) in wearers if each.pieces and is_long(each)]
    if drawn and len(people) > MAX_SUBJECTS_DRAWN:
        calendars = [(each.name, day_sections.calendar_chart(each, n)) for n, _, each in drawn]
        named = [replace(chart, caption=f"{name}. {chart.caption}") for name, chart in calendars]
        return [Section("The first calendars", [*named[:MAX_SUBJECTS_DRAWN]])]
    sections = []
    for number, person, wearer in drawn[:MAX_SUBJECTS_DRAWN]:
        own = day_sections.wearer_sections(person, wearer, number)
        if len(people) == len(person.wearers) == 1:
            return [Section(each.title, list(map(_for_phone, each.blocks))) for each in own]
        first = len(people) > 1 and wearer is next(filter(is_long, person.wearers))
        top = _person_summary(trained, person) if first else []
        sections.append(Section(wearer.name, [*top, *(b for each in own for b in each.blocks)]))
    return sections


def _for_phone(block: Block) -> Block:
    return replace(block, phone=True) if isinstance(block, Chart) else block


def _untrusted(people: Sequence[PersonSummary]) -> bool:
    """Whether everyone's labels are in such doubt that even their totals would mislead."""
    return all(
        has_long_wear(person)
        and not person.figures["valid_days"]
        and any(each.code in NIGHT_CODES for each in person.cautions)
        for person in people
    )


def _answer(
    trained: TrainedModel, people: Sequence[PersonSummary], diagnostics: list[str]
) -> list[Block]:
    cautions = list(map(Caution, diagnostics[:MAX_MESSAGES]))
    if len(people) == 1 and has_long_wear(people[0]):
        return [*_person_summary(trained, people[0]), *cautions]
    cautions += map(Caution, caution_warnings(people, trained.model.config["window"]))
    if any(map(has_long_wear, people)):
        return [*cohort_sections.cohort_summary(people, trained.facts), *cautions]
    tiles, table = _totals(people)
    return [tiles, *cautions, _about(trained), table]


def _person_summary(trained: TrainedModel, person: PersonSummary) -> list[Block]:
    tiles = Tiles(day_sections.average_day(person, trained.facts))
    cautions = map(Caution, person_texts(person, trained.model.config["window"]))
    return [tiles, *cautions, *day_sections.wearer_notes(person)]


def _about(trained: TrainedModel) -> str:
    return (
        f"The model knows {len(trained.classes)} activities, and calls anything else by the "
        "nearest of them. These labels are its predictions from heart rate, not observations."
    ) + " It adapted to each person's own heart rate." * trained.model.adapts


def _credit(trained: TrainedModel) -> list[Block]:
    credit = trained.facts.credit
    return [f"The model learned from these data sets: {credit}."] if credit else []


def _totals(people: Sequence[PersonSummary]) -> list[Block]:
    seconds, n_windows = _class_seconds(people), sum(person.n_windows for person in people)
    gaps_s = sum(person.gaps_s for person in people)
    tiles = [
        (duration(seconds[:-1].sum()), "labelled", f"{n_windows:,} windows"),
        (duration(seconds[-1]), "unlabelled", "in stretches shorter than a window"),
        (duration(gaps_s), "in gaps", "no heart rate, so no label"),
    ]
    if probability_sum := sum(person.probability_sum or 0 for person in people):
        unsure = sum(person.n_unsure for person in people) / n_windows
        detail = f"{unsure:.0%} of windows under {UNSURE_BELOW}"
        tiles.append((f"{probability_sum / n_windows:.2f}", "mean probability", detail))
    return [Tiles(tiles), Table(_activity_totals(people), "Over all of the recordings:")]


def _class_seconds(people: Sequence[PersonSummary]) -> np.ndarray:
    """The seconds of each class, and last those of signal that got no label."""
    rows, width = stack([person.day_seconds for person in people]), len(people[0].classes) + 1
    return np.bincount(rows["label"] % width, rows["seconds"], width)


def _activity_totals(people: Sequence[PersonSummary], names: Sequence[str] = ()) -> pd.DataFrame:
    """Minutes of each class over all subjects, and of signal that got no label."""
    order = [*class_order(people[0].classes), -1]
    seconds = _class_seconds(people)[order]
    return pd.DataFrame(
        {
            "activity": np.array(_names(names or people[0].classes), object)[order],
            "minutes": [f"{value / 60:,.1f}" for value in seconds],
            "share": [f"{value / seconds.sum():.0%}" for value in seconds],
        }
    )


def _names(classes: Sequence[str]) -> list[str]:
    """The classes' names, and last one for no label that none of them has."""
    none = "(unlabelled)"
    while none in classes:
        none = f"({none})"
    return short_names([*classes, none], 60)


def _minutes_per_day(people: Sequence[PersonSummary]) -> pd.DataFrame:
    days, classes = activity_table(people), [*people[0].classes, ""]
    table = days.pivot_table(
        "minutes", ["subject", "day"], "activity", "sum", sort=False, observed=True
    )
    order = [index for index in (*class_order(people[0].classes), -1) if classes[index] in table]
    table, names = table[[classes[index] for index in order]].fillna(0), _names(classes[:-1])
    table.columns = [f"{names[index]} (min)" for index in order]
    return table.round().astype(int).reset_index()


def _traces(people: Sequence[PersonSummary]) -> list[Block]:
    n_short = sum(not all(map(is_long, person.wearers)) for person in people)
    traces = {person.subject: person.trace for person in people if person.trace}
    if not traces:
        return []
    caption = "Heart rate, in the colour of the predicted activity."
    draw = partial(draw_traces, traces, people[0].classes)
    chart = Chart("timeline", caption, draw, (8.5, 1.2 + 1.7 * len(traces)))
    more = f"The first {len(traces)} of {n_short:,} subjects are drawn."
    return [chart, more] if len(traces) < n_short else [chart]
