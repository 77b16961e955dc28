"""Figures of the families of features: their importance, and their part in single labels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hrclass.data.activities import class_order
from hrclass.explain.examples import Example
from hrclass.explain.explanation import Explanation
from hrclass.report.style import ACCENT, GREY, INK, MUTED, WARM, short_names, shorten

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_FAMILIES = 12
MAX_CLASSES = 12
NAME_CHARS = 28
CLASS_CHARS = 18


def name_rows(axes: Axes, names: Sequence[str], size: float = 8.5) -> None:
    """Label the rows of a chart from the top down."""
    axes.set_yticks(range(len(names)), names, fontsize=size)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)


def leading_classes(explanation: Explanation, count: int) -> np.ndarray:
    """The classes whose scores move most, in reading order."""
    chosen = np.argsort(-explanation.per_class.sum(axis=0))[:count]
    return np.array([index for index in class_order(explanation.classes) if index in chosen])


def draw_families(explanation: Explanation, figure: Figure) -> None:
    """Each family's importance with its interval, and beside it the same for each class."""
    ranking, classes = explanation.ranking, leading_classes(explanation, MAX_CLASSES)
    order = ranking.order[:MAX_FAMILIES]
    left, right = figure.subplots(1, 2, width_ratios=(5, max(len(classes), 3) * 0.8))
    shades = [ACCENT if index in ranking.leaders else GREY for index in order]
    left.barh(range(len(order)), ranking.importance[order], 0.62, color=shades)
    left.hlines(range(len(order)), *ranking.interval[:, order], color=INK, lw=1.3)
    name_rows(left, _names(explanation, order), 9.5)
    left.set(title="All classes", xlabel="Mean absolute Shapley value")
    left.locator_params(axis="x", nbins=5)
    left.grid(axis="x")

    sizes = np.abs(explanation.family_values).mean(axis=0)[np.ix_(order, classes)]
    largest = sizes.max() or 1
    right.pcolormesh(sizes, cmap="Blues", vmin=0, vmax=1.15 * largest, ec="white", lw=1)
    digits = int(np.clip(1 - np.floor(np.log10(largest)), 0, 3))
    for (row, column), size in np.ndenumerate(sizes):
        style = {"color": "white" if size > 0.65 * largest else INK, "fontsize": 8}
        right.text(column + 0.5, row + 0.5, f"{size:.{digits}f}", style, ha="center", va="center")
    names = short_names([explanation.classes[index] for index in classes], CLASS_CHARS)
    right.set_xticks(np.arange(len(names)) + 0.5, names, fontsize=8.5, rotation=30, ha="right")
    right.set(title="Each class", yticks=[], ylim=(len(order), 0), frame_on=False)
    right.tick_params(length=0)


def draw_check(table: pd.DataFrame, figure: Figure) -> None:
    """Each family's importance, beside the change in score without it and with it alone."""
    panels, rows = figure.subplots(1, 3), range(len(table))
    change = "Change in balanced accuracy"
    for axes, (title, label, value, prefix) in zip(
        panels,
        (
            ("SHAP", "Mean absolute Shapley value", "importance", "ci"),
            ("Refitted without it", change, "without", "without"),
            ("Refitted with it alone", change, "alone", "alone"),
        ),
        strict=True,
    ):
        axes.axvline(0, color=MUTED, lw=0.8)
        axes.hlines(rows, table[f"{prefix}_low"], table[f"{prefix}_high"], color=ACCENT, lw=1.5)
        axes.plot(table[value], rows, "o", color=ACCENT, ms=5)
        axes.set(title=title, xlabel=label, ylim=(len(table) - 0.5, -0.5))
        axes.set_yticks(rows, [""] * len(table))
        axes.locator_params(axis="x", nbins=4)
        axes.grid()
    name_rows(panels[0], short_names(table["family"], NAME_CHARS), 9.5)


def draw_examples(explanation: Explanation, examples: Sequence[Example], figure: Figure) -> None:
    """A column per window: the heart rate around it, above what each family spoke for."""
    order = explanation.ranking.order[:MAX_FAMILIES]
    ratios = (1, 0.16 * max(len(order), 3))
    panels = figure.subplots(2, len(examples), squeeze=False, height_ratios=ratios)
    classes = short_names(explanation.classes, CLASS_CHARS)
    limit = 1.1 * max(np.abs(each.for_predicted).max() for each in examples) or 1
    for (above, below), example in zip(panels.T, examples, strict=True):
        _draw_around(above, example)
        called, rival = classes[example.predicted], classes[example.rival]
        sure = "" if example.probability is None else f" ({example.probability:.0%})"
        truth = "" if example.true == example.predicted else f", truly {rival}"
        person = shorten(example.subject, 12)
        above.set_title(f"Called {called}{sure}\nfor “{person}”{truth}", fontsize=9)
        values = example.for_predicted[order]
        below.barh(range(len(order)), values, 0.62, color=np.where(values > 0, ACCENT, WARM))
        below.axvline(0, color=GREY, lw=0.8)
        below.set(xlim=(-limit, limit), ylim=(len(order) - 0.5, -0.5), yticks=[])
        between = " | " if len(rival + called) < 28 else "\n"
        below.set_xlabel(f"← {rival}{between}{called} →", fontsize=8.5)
        below.locator_params(axis="x", nbins=3)
        below.spines["left"].set_visible(False)
    panels[0, 0].set_ylabel("bpm")
    name_rows(panels[1, 0], _names(explanation, order))


def _draw_around(axes: Axes, example: Example) -> None:
    half_s, reach_s = example.size_s / 2, len(example.bpm) // 2
    axes.axvspan(-half_s / 60, half_s / 60, color=GREY, alpha=0.3, lw=0)
    axes.axhline(example.median_bpm, color=MUTED, lw=0.8, ls="--")
    axes.plot(np.arange(-reach_s, reach_s) / 60, example.bpm, color=INK, lw=1)
    axes.set_xlim(-reach_s / 60, reach_s / 60)
    axes.set_xlabel("Minutes", fontsize=8.5, labelpad=1)
    axes.locator_params(nbins=3)


def _names(explanation: Explanation, order: np.ndarray) -> list[str]:
    return short_names([explanation.families[index] for index in order], NAME_CHARS)
