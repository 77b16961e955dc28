"""The errors of the figures of days and nights, for a run's page and for the terminal."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hrclass.data.activities import class_order
from hrclass.evaluation.agreement import MIN_AVERAGED_DAYS, MIN_RANKED, MIN_SCORED_HOURS, Agreement
from hrclass.models import measured
from hrclass.report.day_text import interval_label
from hrclass.report.page import Chart, Section, Table
from hrclass.report.style import GREY, INK, MUTED, class_colours, short_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_PANELS, PANELS_PER_ROW = 12, 4
MAX_VECTOR_POINTS = 300
_FIGURES = {
    measured.ACTIVE: "active minutes",
    measured.ASLEEP: "a night's sleep",
    measured.LENGTH: "a night's length",
    measured.ONSET: "falling asleep",
    measured.WAKING: "waking",
    measured.MIDPOINT: "a night's midpoint",
}
_MINUTES = {"bias": "bias", "day_error": "error of a day", "person_error": "error of an average"}
_RANKS = {
    "between_people": "between people",
    "within_person": "within a person",
    "with_mean_bpm": "with mean bpm",
}


def agreement_lines(metrics: dict[str, Any]) -> list[str]:
    """Kappa and the agreement of each class, from metrics.json. Empty for short sessions."""
    if not (agreement := metrics.get("agreement")):
        return []
    classes = list(agreement["per_class"])
    names, n_days = short_names(classes), agreement["n_days"]
    lines = [
        f"Kappa {metrics['kappa']:.3f}",
        f"Minutes per day, over {n_days:,} day{'s' * (n_days > 1)} "
        f"with {agreement['scored_hours_per_day']:.1f} scored hours on average:",
    ]
    for index in class_order(classes):
        row = agreement["per_class"][classes[index]]
        low, high = row["lower_limit_minutes"], row["upper_limit_minutes"]
        limits = "" if low is None else f" (95 % limits {_signed(low)} to {_signed(high)})"
        lines.append(
            f"  {names[index]:{max(map(len, names))}}  true {row['true_minutes']:4.0f}, "
            f"bias {_signed(row['bias_minutes']):>4}{limits}"
        )
    errors = agreement.get("errors", [])  # older folders have none
    for row in errors:
        if row["figure"] in (measured.ACTIVE, measured.LENGTH):
            text = f"{_name(row, errors).capitalize()}: typically off by {row['day_error']:.0f} min"
            if row["between_people"] is not None:
                text += f"; rank correlation between people {row['between_people']:.2f}"
            if row["with_mean_bpm"] is not None:
                text += f", with their mean heart rate {row['with_mean_bpm']:.2f}"
            lines.append(text)
    return lines


def agreement_section(agreement: Agreement) -> Section:
    """A Bland-Altman plot and a row of figures for each class."""
    found, order = agreement.metrics(), class_order(agreement.classes)
    n_days, n_subjects = found["n_days"], found["n_subjects"]
    table = agreement.table().iloc[order]
    brief = table.rename(columns=lambda name: name.removesuffix("_minutes")).dropna(axis=1)
    brief = brief.round().astype(dict.fromkeys(brief.columns[1:], int))
    intro = (
        "The bias is the predicted less the true minutes, on average. On about 95 % of days, the "
        f"error lies between the limits of agreement. This rests on {n_days:,} "
        f"day{'s' * (n_days > 1)} of {n_subjects:,} subject{'s' * (n_subjects > 1)}. Only time "
        f"with both a label and a prediction is counted: {found['scored_hours_per_day']:.1f} hours "
        "a day on average."
    )
    caption = (
        "A dot is a day. The solid line is the bias, and the dashed lines are the limits. Days are "
        f"counted as in a report of labels, and need at least {MIN_SCORED_HOURS} scored hours."
    )
    drawn = order[:MAX_PANELS]
    size = (8.5, 0.5 + 2.2 * -(-len(drawn) // PANELS_PER_ROW))
    chart = Chart("agreement", caption, partial(_draw_agreement, agreement, drawn), size)
    rows = Table(table, "In minutes per day:", name="agreement", brief=brief)
    return Section("Days and nights", [intro, chart, rows, *_error_blocks(agreement, found)])


def _error_blocks(agreement: Agreement, found: dict[str, Any]) -> list[str | Table]:
    errors, table = found["errors"], agreement.error_table()
    brief = pd.DataFrame({"figure": [_name(row, errors) for row in errors]})
    brief["people"], brief["days"] = table["n_subjects"], table["n_days"]
    for column, title in _MINUTES.items():
        brief[title] = table[column].astype(float).round().astype("Int64")
    for column, title in _RANKS.items():
        brief[title] = table[column].map("{:+.2f}".format, na_action="ignore")
    brief = brief.dropna(axis=1, how="all")
    text = (
        "An error is the mean size of the difference, in minutes: on one day or night, and in the "
        f"average of a person who has at least {MIN_AVERAGED_DAYS} of them. The columns after the "
        f"errors are rank correlations, and need {MIN_RANKED} people or days. They compare the "
        "predicted figure with the true one between people and between one person's days, and with "
        "people's mean heart rate. A figure that follows the mean heart rate may measure that, and "
        "not behaviour. With 20 people, a correlation is uncertain by about 0.4 either way."
    )
    weak = [
        _name(row, errors)
        for row in errors
        if row["between_people"] is not None
        and row["between_people"] < measured.MIN_RANK_CORRELATION
    ]
    if weak:
        text += f" The model was not shown to rank people on: {', '.join(weak)}."
    if missed := found["n_nights_missed"]:
        text += (
            f" Of {found['n_nights']:,} labelled nights, {missed:,} had no valid predicted night. "
            "They are not in the errors."
        )
    return [text, Table(table, "The error of each figure:", name="errors", brief=brief)]


def _name(row: dict[str, Any], errors: list[dict[str, Any]]) -> str:
    """A figure in words, with its density of sampling if there are several."""
    name = _FIGURES.get(row["figure"]) or f"{row['figure'].removeprefix('minutes_')} minutes"
    several = len({each["interval_s"] for each in errors}) > 1
    return f"{name} (a sample every {interval_label(row['interval_s'])})" if several else name


def _draw_agreement(agreement: Agreement, drawn: list[int], figure: Figure) -> None:
    names, shades = short_names(agreement.classes, 22), class_colours(agreement.classes)
    table, n_columns = agreement.table(), min(len(drawn), PANELS_PER_ROW)
    for place, index in enumerate(drawn):
        axes = figure.add_subplot(-(-len(drawn) // n_columns), n_columns, place + 1)
        true, called = agreement.days(agreement.classes[index])[["true", "predicted"]].T.to_numpy()
        many, row = len(true) > MAX_VECTOR_POINTS, table.iloc[index]
        dots: dict[str, Any] = {"color": shades[index], "edgecolor": MUTED, "lw": 0.3}
        axes.scatter((true + called) / 2, called - true, 6 if many else 18, rasterized=many, **dots)
        axes.axhline(0, color=GREY, lw=0.8, zorder=0)
        axes.axhline(row["bias_minutes"], color=INK, lw=1.1)
        for limit in (row["lower_limit_minutes"], row["upper_limit_minutes"]):
            if np.isfinite(limit):
                axes.axhline(limit, color=INK, lw=0.8, ls="--")
        axes.set_title(names[index])
        axes.locator_params(nbins=4)
    figure.supxlabel("Mean of the true and the predicted minutes", fontsize="medium")
    figure.supylabel("Predicted less true minutes", fontsize="medium")


def _signed(minutes: float) -> str:
    return f"{round(minutes):+d}"
