"""The part of a report that shows what the model relied on."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hrclass.explain.explanation import Explanation
from hrclass.report.page import Block, Chart, Section, Table
from hrclass.report.style import ACCENT, GREY, WARM, colour, shorten
from hrclass.report.time_figures import class_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

TOP = 20
MAX_PANELS = 8
NAME_CHARS = 44


def shap_section(explanation: Explanation) -> Section:
    """Top features overall and per class, their direction, and how stable the ranking is."""
    top = explanation.order[:TOP]
    height = 1.2 + 0.21 * len(top)
    panel_rows = (min(len(explanation.classes), MAX_PANELS) + 1) // 2
    leader = top[0]
    blocks: list[Block] = [
        f"The model leans most on “{explanation.names[leader]}”. These are SHAP values of each "
        f"class's {explanation.score_name} for {len(explanation.values):,} held-out windows, from "
        f"the {explanation.explainer} explainer with a background of training windows. They show "
        "what this model uses, not what causes what, and related features share their credit.",
        Chart(
            "shap_top",
            f"The top {len(top)} features, with each class's part.",
            partial(_draw_top, explanation),
            (8.5, height + 0.3),
        ),
        Table(explanation.table().head(TOP)[["feature", "importance", "meaning"]]),
        Chart(
            "shap_beeswarm",
            f"The top {len(top)} features of each class. A dot is one window; to the right, the "
            "feature spoke for the class. Red dots have a high value of the feature, and blue "
            "dots a low one.",
            partial(_draw_beeswarms, explanation),
            (9.5, panel_rows * (0.8 + 0.155 * len(top))),
        ),
    ]
    if explanation.n_samples:
        caption = "Importance of the raw samples along the window."
        blocks.append(Chart("shap_window", caption, partial(_draw_along, explanation), (8.5, 3)))
    if 0 < explanation.n_samples < len(explanation.names):
        caption = "All raw samples together against all handcrafted features together."
        blocks.append(Chart("shap_sources", caption, partial(_draw_sources, explanation), (8.5, 3)))
    ranks = explanation.fold_ranks()
    if len(ranks) > 1:
        shared = np.mean((ranks[:, top[:10]] <= 10).sum(axis=1))
        caption = (
            f"The rank of each feature in each of {len(ranks)} folds, with the median. On average "
            f"{shared:.1f} of the overall top {len(top[:10])} are in a fold's own top ten. Folds "
            "differ in their model, their people and the windows drawn."
        )
        draw = partial(_draw_ranks, explanation, ranks)
        blocks.append(Chart("shap_stability", caption, draw, (8.5, height)))
    return Section("What the model relies on", blocks)


def _name_rows(axes: Axes, explanation: Explanation, top: np.ndarray, size: float = 8.5) -> None:
    names = [shorten(explanation.names[index], NAME_CHARS) for index in top]
    axes.set_yticks(range(len(top)), names, fontsize=size)
    axes.set_ylim(len(top) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def _draw_top(explanation: Explanation, figure: Figure) -> None:
    axes, top = figure.subplots(), explanation.order[:TOP]
    parts = explanation.per_class[top] / len(explanation.classes)
    for index, (part, end) in enumerate(zip(parts.T, parts.cumsum(axis=1).T, strict=True)):
        axes.barh(range(len(top)), part, 0.7, left=end - part, color=colour(index))
    _name_rows(axes, explanation, top)
    axes.set_xlabel("Mean absolute SHAP value")
    axes.grid(axis="x")
    class_legend(figure, explanation.classes, {})


def _draw_beeswarms(explanation: Explanation, figure: Figure) -> None:
    shown = np.sort(np.argsort(-explanation.per_class.sum(axis=0))[:MAX_PANELS])
    panels = figure.subplots((len(shown) + 1) // 2, 2, squeeze=False).ravel()
    for axes, index in zip(panels, shown, strict=False):
        top = np.argsort(-explanation.per_class[:, index], kind="stable")[:TOP]
        values = explanation.values[:, top, index]
        level = pd.DataFrame(explanation.inputs[:, top]).rank().to_numpy()
        rows = np.arange(len(top)) + _swarm_offsets(values)
        axes.axvline(0, color=GREY, lw=0.8)
        axes.scatter(values, rows, 4, level, cmap="coolwarm", lw=0, rasterized=True)
        _name_rows(axes, explanation, top, 7.5)
        axes.set(title=shorten(explanation.classes[index]), xlabel="SHAP value")
    panels[-1].set_visible(len(shown) == len(panels))


def _swarm_offsets(values: np.ndarray) -> np.ndarray:
    """Spread dots up and down by how crowded their place on the axis is."""
    place = ((values - values.min()) / (np.ptp(values) or 1) * 60).astype(int)
    crowd = np.column_stack([np.bincount(column)[column] for column in place.T])
    jitter = np.random.default_rng(0).uniform(-0.4, 0.4, values.shape)
    return np.asarray(jitter * np.sqrt(crowd / crowd.max(axis=0)))


def _draw_along(explanation: Explanation, figure: Figure) -> None:
    axes, size = figure.subplots(), explanation.n_samples
    for index, importance in enumerate(explanation.per_class[:size].T):
        axes.plot(np.arange(size) - size // 2, importance, color=colour(index), lw=1.2)
    axes.set(xlabel="Seconds from the window's centre", ylabel="Mean absolute SHAP value")
    axes.set_ylim(bottom=0)
    axes.grid()
    class_legend(figure, explanation.classes, {})


def _draw_sources(explanation: Explanation, figure: Figure) -> None:
    axes, at, size = figure.subplots(), np.arange(len(explanation.classes)), explanation.n_samples
    raw, crafted = (explanation.joint_importance(part) for part in np.s_[:size, size:])
    axes.bar(at - 0.19, raw, 0.36, color=ACCENT, label="Raw samples")
    axes.bar(at + 0.19, crafted, 0.36, color=WARM, label="Handcrafted features")
    axes.set_xticks(at, [shorten(name, 16) for name in explanation.classes])
    axes.tick_params(axis="x", rotation=90 if len(at) > 6 else 0)
    axes.set_ylabel("Mean absolute sum of SHAP values")
    axes.grid(axis="y")
    figure.legend(loc="outside upper right", ncols=2)


def _draw_ranks(explanation: Explanation, ranks: np.ndarray, figure: Figure) -> None:
    axes, top = figure.subplots(), explanation.order[:TOP]
    rows = np.broadcast_to(np.arange(len(top)), (len(ranks), len(top)))
    axes.plot(ranks[:, top].ravel(), rows.ravel(), "o", color=ACCENT, alpha=0.25, ms=5, mew=0)
    axes.plot(np.median(ranks[:, top], axis=0), rows[0], "|", color=WARM, ms=11, mew=2)
    _name_rows(axes, explanation, top)
    axes.set(xlabel="Rank in a fold", xlim=(0, None))
    axes.grid(axis="x")
