"""Figures of scores: confusion, subjects, reliability and intervals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hrclass.evaluation.calibration import Reliability
from hrclass.report.style import ACCENT, GREY, INK, MUTED, WARM, colour, short_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_NAMED_SUBJECTS = 60
MAX_NUMBERED_CELLS = 12


def draw_matrix(
    axes: Axes, shares: np.ndarray, rows: Sequence[str], columns: Sequence[str], form: str
) -> None:
    """A heat map of values from 0 to 1, with the values written in if there is room."""
    axes.pcolormesh(np.ma.masked_invalid(shares), cmap="Blues", vmin=0, vmax=1, ec="white", lw=0.5)
    size = 6 if len(rows) > 25 else 9.5
    axes.tick_params(bottom=False, left=False, length=0, labelsize=size)
    axes.set_yticks(np.arange(len(rows)) + 0.5, short_names(rows))
    axes.set_xticks(np.arange(len(columns)) + 0.5, short_names(columns))
    if sum(len(name) + 2 for name in columns) > 24:
        for text in axes.get_xticklabels():
            text.set(rotation=35, ha="right", rotation_mode="anchor")
    axes.invert_yaxis()
    axes.spines[:].set_visible(False)
    if len(rows) <= MAX_NUMBERED_CELLS:
        for row, column in np.argwhere(np.isfinite(shares)):
            value = shares[row, column]
            shade = "white" if value > 0.55 else INK if value >= 0.005 else GREY
            text = axes.text(column + 0.5, row + 0.5, format(value, form), color=shade)
            text.set(ha="center", va="center", in_layout=False)


def draw_confusions(
    matrices: Mapping[str, np.ndarray], classes: Sequence[str], figure: Figure
) -> None:
    """Confusion matrices side by side, each row as shares of its true class."""
    panels = figure.subplots(1, len(matrices), squeeze=False)[0]
    titles = short_names(matrices, 45)
    for axes, title, confusion in zip(panels, titles, matrices.values(), strict=True):
        totals = confusion.sum(axis=1, keepdims=True)
        draw_matrix(axes, confusion / np.where(totals, totals, np.nan), classes, classes, ".0%")
        axes.set(title=title, xlabel="Predicted")
    panels[0].set_ylabel("True")


def draw_subjects(subjects: pd.DataFrame, pooled: float, chance: float, figure: Figure) -> None:
    """Each subject's balanced accuracy, worst first."""
    table = subjects.dropna(subset="balanced_accuracy").sort_values("balanced_accuracy")
    axes, at = figure.subplots(), np.arange(len(table))
    named = len(table) <= MAX_NAMED_SUBJECTS
    axes.axhline(pooled, color=ACCENT, lw=1, label="Everyone pooled")
    axes.axhline(chance, color=MUTED, lw=1, ls="--", label="Chance")
    size = 6 if named else 2
    axes.plot(at, table["balanced_accuracy"], "o", color=ACCENT, ms=size, label="One subject")
    if named:
        names = short_names(table["subject"], 14)
        axes.set_xticks(at, names, rotation=90, fontsize=8.5 if len(at) < 35 else 7)
    else:
        axes.set_xlabel("Subjects, from the lowest score to the highest")
    axes.set(ylim=(0, 1.03), ylabel="Balanced accuracy")
    axes.grid(axis="y")
    figure.legend(loc="outside upper right", ncols=3)


def draw_reliability(curves: Mapping[str, Reliability], figure: Figure) -> None:
    """Confidence against accuracy, and accuracy against coverage."""
    left, right = figure.subplots(1, 2)
    left.plot([0, 1], [0, 1], color=GREY, lw=1, ls="--")
    for (name, curve), shade in zip(curves.items(), (ACCENT, WARM), strict=True):
        solid = curve.share >= 0.005
        left.plot(curve.confidence[solid], curve.accuracy[solid], color=shade, lw=1.2, label=name)
        left.scatter(curve.confidence, curve.accuracy, 4 + 300 * curve.share, color=shade)
        right.plot(curve.coverage, curve.covered_accuracy, color=shade)
    left.set(title="Reliability", xlabel="Stated probability", ylabel="Share that is right")
    right.set(title="Leaving out unsure stretches", xlabel="Coverage", ylabel="Accuracy")
    for axes in (left, right):
        axes.set(xlim=(0, 1.03), ylim=(0, 1.03))
        axes.grid()
    left.legend(loc="lower right")


def draw_intervals(
    names: Sequence[str],
    estimates: np.ndarray,
    marks: Mapping[str, float],
    label: str,
    figure: Figure,
) -> None:
    """A dot and its interval per row of (value, low, high), with named lines for reference."""
    axes, at = figure.subplots(), np.arange(len(names))
    value, low, high = estimates.astype(float).T
    axes.hlines(at, low, high, color=ACCENT, lw=1.5)
    axes.plot(value, at, "o", color=ACCENT, ms=5)
    for row in at[np.isnan(value)]:
        where = axes.get_yaxis_transform()
        axes.text(0.5, row, "no score", transform=where, va="center", color=MUTED)
    for (name, position), shade in zip(
        marks.items(), (MUTED, WARM, colour(2), colour(4)), strict=False
    ):
        axes.axvline(position, color=shade, lw=1, ls="--", label=name)
    axes.set_yticks(at, short_names(names, 64), fontsize=8.5)
    axes.set(ylim=(len(names) - 0.4, -0.6), xlabel=label)
    axes.grid()
    if marks:
        figure.legend(loc="outside upper right", ncols=len(marks))


def intervals_size(n_rows: int) -> tuple[float, float]:
    """The size in inches that `draw_intervals` needs."""
    return 8.5, 1.2 + 0.22 * n_rows
