"""The report of labelling new recordings."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from hrclass.data.activities import class_order
from hrclass.data.columns import stack
from hrclass.data.day_tables import activity_table, wearers_of
from hrclass.data.person_summary import UNSURE_BELOW, PersonSummary, is_long
from hrclass.data.summary import duration
from hrclass.data.wearers import Wearer
from hrclass.models.trained import TrainedModel
from hrclass.report import day_sections
from hrclass.report.data_section import MAX_MESSAGES
from hrclass.report.page import Block, Caution, Chart, Section, Table, Tiles, format_table
from hrclass.report.style import short_names, shorten
from hrclass.report.time_figures import draw_traces

MAX_SUBJECTS_DRAWN = 6


def predict_text(trained: TrainedModel, people: Sequence[PersonSummary]) -> str:
    """The totals, and the average day of each long recording, for a terminal."""
    wearers = wearers_of(people)
    gaps = f"Gaps without heart rate: {duration(sum(person.gaps_s for person in people))}"
    lines = [format_table(_activity_totals(people)), gaps]
    if len(long := _long(wearers)) == 1:
        tiles = day_sections.average_day(long[0])
        lines += ["", *([f"{shorten(long[0].name, 60)}:"] if len(wearers) > 1 else [])]
        lines += [
            f"{value} {what}" + f" ({detail})" * bool(detail) for value, what, detail in tiles
        ]
    elif long:
        lines += ["", "The average day:", format_table(day_sections.people_table(long), 20)]
    return "\n".join(lines)


def brief_sections(
    trained: TrainedModel, people: Sequence[PersonSummary], cautions: list[str]
) -> list[Section]:
    """The answer and one figure, for a notebook."""
    wearers = wearers_of(people)
    if drawn := [wearer for wearer in _long(wearers) if wearer.pieces]:
        whose = [f"The days of {drawn[0].name}:"] if len(wearers) > 1 else []
        figures = [*whose, day_sections.calendar_chart(drawn[0], 1)]
    else:
        figures = _traces(people)
    return [Section("", [*_answer(trained, people, cautions), *figures])]


def predict_sections(
    trained: TrainedModel, people: Sequence[PersonSummary], cautions: list[str]
) -> list[Section]:
    """The answer, the days of each long recording that is drawn, and the short recordings."""
    wearers = wearers_of(people)
    long, sections = _long(wearers), [Section("", _answer(trained, people, cautions))]
    drawn = [(n, each) for n, each in enumerate(wearers, 1) if each.pieces and is_long(each)]
    for number, wearer in drawn[:MAX_SUBJECTS_DRAWN]:
        own = day_sections.wearer_sections(wearer, number)
        if len(wearers) > 1:
            blocks = [block for section in own for block in section.blocks]
            own = [Section(wearer.name, [*day_sections.wearer_summary(wearer), *blocks])]
        sections += own
    if len(long) > MAX_SUBJECTS_DRAWN:
        sections[0].blocks.append(
            f"The first {MAX_SUBJECTS_DRAWN} of {len(long):,} subjects are drawn. The days of all "
            "are in day_summary.csv."
        )
    if len(long) < len(wearers):
        sections.append(Section("Timeline", _traces(people)))
        sections.append(Section("Minutes per day", [Table(_minutes_per_day(people))]))
    if long:
        sections.append(Section("Totals", _totals(people)))
    return sections


def _long(wearers: list[Wearer]) -> list[Wearer]:
    return list(filter(is_long, wearers))


def _answer(
    trained: TrainedModel, people: Sequence[PersonSummary], diagnostics: list[str]
) -> list[Block]:
    wearers = wearers_of(people)
    about = (
        f"The model knows {len(trained.classes)} activities, and calls anything else by the "
        "nearest of them. These labels are its predictions from heart rate, not observations."
    )
    if trained.model.adapts:
        about += " It adapted to each person's own heart rate."
    cautions = list(map(Caution, diagnostics[:MAX_MESSAGES]))
    if not (long := _long(wearers)):
        tiles, table = _totals(people)
        return [tiles, *cautions, about, table]
    if len(wearers) == 1:
        return [*day_sections.wearer_summary(long[0]), *cautions, about]
    caption = "The average day of each subject, over their days and nights with enough wear:"
    return [Table(day_sections.people_table(long), caption), *cautions, about]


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


def _activity_totals(people: Sequence[PersonSummary]) -> pd.DataFrame:
    """Minutes of each class over all subjects, and of signal that got no label."""
    order = [*class_order(people[0].classes), -1]
    seconds = _class_seconds(people)[order]
    return pd.DataFrame(
        {
            "activity": np.array(_names(people), object)[order],
            "minutes": [f"{value / 60:,.1f}" for value in seconds],
            "share": [f"{value / seconds.sum():.0%}" for value in seconds],
        }
    )


def _names(people: Sequence[PersonSummary]) -> list[str]:
    """The classes' names, and last one for no label that none of them has."""
    none = "(unlabelled)"
    while none in people[0].classes:
        none = f"({none})"
    return short_names([*people[0].classes, none], 60)


def _minutes_per_day(people: Sequence[PersonSummary]) -> pd.DataFrame:
    days, classes = activity_table(people), [*people[0].classes, ""]
    table = days.pivot_table(
        "minutes", ["subject", "day"], "activity", "sum", sort=False, observed=True
    )
    order = [index for index in (*class_order(people[0].classes), -1) if classes[index] in table]
    table, names = table[[classes[index] for index in order]].fillna(0), _names(people)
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
