"""The report of many people's days: distributions, exclusions, and whom to look at."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hrclass.data.person_figures import MIN_DAYS_FOR_WEEK
from hrclass.data.person_summary import PersonSummary
from hrclass.models.shift import TrainingFacts
from hrclass.report.caution_text import TITLES, caution_titles, exclusions, valid_day_rule
from hrclass.report.day_text import length_label
from hrclass.report.headlines import averages_table, errors_of, headlines
from hrclass.report.page import MAX_TABLE_ROWS, Block, Chart, Section, Table, Tiles
from hrclass.report.style import ACCENT, INK

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MIN_PEOPLE = 7  # for distributions; fewer people are shown one by one
MAX_TO_LOOK_AT, MAX_PANELS = 25, 9
FAR_OUT_IQRS = 3  # Tukey's outer fence
_RESTING = "resting heart rate"


def cohort_summary(people: Sequence[PersonSummary], facts: TrainingFacts) -> list[Block]:
    """How many people have each figure, and its spread among them."""
    tiles = [(f"{len(people):,}", "people", "each has a row in subjects.csv")]
    for column, count, noun in (
        ("hours_worn", "valid_days", "daily averages"),
        ("hours_asleep", "valid_nights", "a figure for sleep"),
    ):
        if column in people[0].figures:
            counts = [p.figures[count] for p in people if np.isfinite(p.figures[column])]
            detail = f"from {sum(counts):,} {count.replace('_', ' ')}"
            tiles.append((f"{len(counts):,}", f"with {noun}", detail))
    tiles.append((f"{sum(bool(person.cautions) for person in people):,}", "with a caution", ""))
    caption = (
        "Each figure is first averaged per person. The typical error is that of one person's "
        "average, for a device that samples as often as the median person's:"
    )
    return [Tiles(tiles), Table(cohort_table(people, facts), caption)]


def cohort_table(people: Sequence[PersonSummary], facts: TrainingFacts) -> pd.DataFrame:
    """The median and quartiles of each figure, with its error at the median person's sampling."""
    by_interval = sorted(people, key=lambda person: person.figures["sampling_interval_s"])
    errors, values = errors_of(by_interval[len(people) // 2], facts), _values(people)
    several_days = np.median([p.figures["valid_days"] for p in people]) >= MIN_DAYS_FOR_WEEK
    trust = {_RESTING: ("the device's", "as measured")}
    for headline in headlines(people[0].classes):
        error, ranks = headline.error(errors), "unknown"
        if error and error.between_people is not None:
            ranks = "roughly" if error.ranks_people else "no"
        typical = headline.typical_error(errors, several_days=bool(several_days))
        trust[headline.title] = (typical or "unknown", ranks)
    rows = []
    for title in values.dropna(axis=1, how="all"):
        low, median, high = (_label(title, at) for at in values[title].quantile([0.25, 0.5, 0.75]))
        rows.append((title, values[title].count(), median, f"{low} to {high}", *trust[title]))
    columns = ["figure", "people", "median", "middle half", "typical error", "ranks people"]
    return pd.DataFrame(rows, columns=columns)


def cohort_sections(people: Sequence[PersonSummary]) -> list[Section]:
    """Their size does not grow with the number of people."""
    values = _values(people)
    drawn = values.dropna(axis=1, how="all").iloc[:, :MAX_PANELS]
    charts: list[Block] = []
    if len(people) >= MIN_PEOPLE and not drawn.empty:
        caption = "A bar counts the people with such an average. Dashes mark the median."
        size = (8.5, 2.1 * -(-drawn.shape[1] // 3))
        charts = [Chart("distributions", caption, partial(_draw_distributions, drawn), size)]
    caption = "Each person, as in subjects.csv"
    if len(people) > MAX_TABLE_ROWS:
        caption = f"The first {MAX_TABLE_ROWS} people; subjects.csv has all {len(people):,}"
    everyone = Table(people_table(people[:MAX_TABLE_ROWS]), caption, folded=bool(charts))
    return [
        Section("Distributions" if charts else "People", [*charts, everyone]),
        Section("Exclusions", _exclusions(people)),
        Section("People to look at", _to_look_at(people, values)),
    ]


def people_table(people: Sequence[PersonSummary]) -> pd.DataFrame:
    """A row of averages and cautions for each person."""
    table = averages_table([person.figures for person in people], people[0].classes)
    table.insert(0, "subject", [person.subject for person in people])
    return table.assign(cautions=[caution_titles(person) for person in people])


def _values(people: Sequence[PersonSummary]) -> pd.DataFrame:
    """People by headline figures, in minutes but for the resting rate."""
    figures = [person.figures for person in people]
    columns = {
        each.title: list(map(each.minutes, figures)) for each in headlines(people[0].classes)
    }
    return pd.DataFrame(columns | {_RESTING: [row["resting_bpm"] for row in figures]})


def _label(title: str, value: float) -> str:
    return f"{value:.0f} bpm" if title == _RESTING else length_label(value)


def _exclusions(people: Sequence[PersonSummary]) -> list[Block]:
    blocks: list[Block] = [
        f"A valid day needs {valid_day_rule(people[0])}, and no caution. Sleep and activity are "
        "averaged over valid days and nights only. The wear.* settings change the rules."
    ]
    if len(left_out := exclusions(people)):
        blocks.append(Table(left_out, "Days and nights that are left out, by their first reason:"))
    if counts := Counter(caution.code for person in people for caution in person.cautions):
        rows = [(TITLES[code], code, count) for code, count in counts.most_common()]
        table = pd.DataFrame(rows, columns=["caution", "code in subjects.csv", "people"])
        blocks.append(Table(table, "People with a caution, of whom some may have several:"))
    return blocks


def _to_look_at(people: Sequence[PersonSummary], values: pd.DataFrame) -> list[Block]:
    """Far-out values come first, since they are still in the averages."""
    low, high = values.quantile(0.25), values.quantile(0.75)
    reach = (FAR_OUT_IQRS * (high - low)).where((high > low) & (values.count() >= MIN_PEOPLE))
    beyond = np.maximum(low - values, values - high) / reach
    furthest = beyond.max(axis=1).where(lambda distance: distance > 1, 0).to_numpy()
    n_cautions = np.array([len(person.cautions) for person in people])
    order = np.lexsort((-n_cautions, -furthest))[: np.count_nonzero(furthest + n_cautions)]
    if not len(order):
        return ["Nobody has a caution, or a figure that is far from the others'."]
    rows = []
    for index in order[:MAX_TO_LOOK_AT]:
        far = values.iloc[index][beyond.iloc[index] > 1]
        reasons = [f"unusual {title}: {_label(str(title), at)}" for title, at in far.items()]
        reasons.append(caution_titles(people[index]))
        rows.append((people[index].subject, "; ".join(filter(None, reasons))))
    caption = "People with a caution, or with a figure that is far from the others'"
    caption += f" ({MAX_TO_LOOK_AT} of {len(order):,})" * (len(order) > MAX_TO_LOOK_AT)
    table = Table(pd.DataFrame(rows, columns=["subject", "why"]), f"{caption}:")
    return [table, "To see a person's days in full, label that person alone."]


def _draw_distributions(values: pd.DataFrame, figure: Figure) -> None:
    panels = figure.subplots(-(-values.shape[1] // 3), 3, squeeze=False).ravel()
    for axes, (title, column) in zip(panels, values.items(), strict=False):
        known, unit = column.dropna(), "bpm" if title == _RESTING else "minutes"
        if unit == "minutes" and known.median() > 180:
            known, unit = known / 60, "hours"
        axes.hist(known, min(40, 4 + int(len(known) ** 0.5)), color=ACCENT, ec="white", lw=0.5)
        axes.axvline(known.median(), color=INK, lw=1, ls="--")
        axes.set(title=title, xlabel=unit)
        axes.locator_params(axis="y", integer=True, nbins=4)
    for axes in panels[values.shape[1] :]:
        axes.remove()
