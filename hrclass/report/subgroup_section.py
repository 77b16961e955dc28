"""The part of a report that shows the scores of subgroups of people."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hrclass.evaluation.subgroups import TINY
from hrclass.report.estimates import briefly
from hrclass.report.page import Chart, Section, Table
from hrclass.report.style import ACCENT, GREY, MUTED, short_names
from hrclass.results.run import Metrics, chance_level

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_ROWS_DRAWN = 60


def subgroups_section(table: pd.DataFrame, metrics: Metrics) -> Section:
    """A dot and an interval for each subgroup, against everyone."""
    shown = table.head(MAX_ROWS_DRAWN)
    intro = (
        "These are the same predictions, counted by what is known of the people. Among many small "
        "groups some differ by chance, so take a gap as a question for more data. Numbers with "
        "many values are cut into thirds."
    )
    caption = (
        f"Balanced accuracy with its 95 % interval. Grey groups have under {TINY} people, and "
        "their intervals are rough."
    )
    size = (8.5, 1.1 + 0.22 * (len(shown) + shown["variable"].nunique()))
    chart = Chart("subgroups", caption, partial(_draw, shown, metrics), size)
    return Section(
        "Subgroups", [intro, chart, Table(briefly(table), "Every subgroup", folded=True)]
    )


def _draw(table: pd.DataFrame, metrics: Metrics, figure: Figure) -> None:
    axes = figure.subplots()
    at = np.arange(len(table)) + pd.factorize(table["variable"])[0]  # a gap between variables
    shades = np.where(table["n_subjects"] < TINY, GREY, ACCENT).tolist()
    axes.axvline(metrics["balanced_accuracy"], color=ACCENT, lw=1, label="Everyone")
    axes.axvline(chance_level(metrics), color=MUTED, lw=1, ls="--", label="Chance")
    axes.hlines(at, table["ci_low"], table["ci_high"], colors=shades, lw=1.5)
    axes.scatter(table["balanced_accuracy"], at, 25, shades, zorder=3)
    names = zip(*(short_names(table[key], 22) for key in ("variable", "value")), strict=True)
    labels = [f"{a}: {b} (n = {n})" for (a, b), n in zip(names, table["n_subjects"], strict=True)]
    axes.set_yticks(at, labels, fontsize=8.5)
    axes.set(ylim=(at[-1] + 0.7, -0.7), xlim=(0, 1.02), xlabel="Balanced accuracy")
    axes.grid(axis="x")
    figure.legend(loc="outside upper right", ncols=2)
