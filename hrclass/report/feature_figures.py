"""Figures of single features' SHAP values."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hrclass.explain.explanation import Explanation
from hrclass.report.family_figures import leading_classes, name_rows
from hrclass.report.style import ACCENT, GREY, WARM, class_colours, short_names, shorten
from hrclass.report.time_figures import class_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

TOP = 20
MAX_PANELS = 8
MAX_EFFECTS = 6
EFFECT_BINS = 8
NAME_CHARS = 44


def _name_rows(axes: Axes, explanation: Explanation, top: np.ndarray, size: float = 8.5) -> None:
    name_rows(axes, short_names([explanation.names[index] for index in top], NAME_CHARS), size)


def effect_features(explanation: Explanation) -> list[int]:
    """The top feature of each leading family; one that has a unit, if the family has any."""
    varies = pd.DataFrame(explanation.inputs).nunique().to_numpy() > 1
    ranked = sorted(explanation.order, key=lambda index: not explanation.units[index])
    first = {explanation.family[index]: int(index) for index in ranked[::-1] if varies[index]}
    return [first[family] for family in explanation.ranking.order if family in first][:MAX_EFFECTS]


def draw_effects(explanation: Explanation, features: list[int], figure: Figure) -> None:
    """For each feature, every class's mean SHAP value against the feature's own value."""
    n_rows, shades = (len(features) + 2) // 3, class_colours(explanation.classes)
    panels = figure.subplots(n_rows, -(-len(features) // n_rows), squeeze=False)
    for axes, feature in zip(panels.flat, features, strict=False):
        own = pd.Series(explanation.inputs[:, feature])
        part = np.ceil(own.rank(pct=True) * EFFECT_BINS)  # equal values stay together
        means = pd.DataFrame(explanation.values[:, feature]).groupby(part).mean()
        axes.axhline(0, color=GREY, lw=0.8)
        for index in leading_classes(explanation, MAX_PANELS):
            axes.plot(own.groupby(part).median(), means[index], ".-", color=shades[index], lw=1.3)
        name, unit = shorten(explanation.names[feature], 34), explanation.units[feature]
        axes.set_title(shorten(explanation.families[explanation.family[feature]], 28))
        axes.set_xlabel(f"{name}\n({shorten(unit, 30)})" if unit else name, fontsize=8.5)
        axes.locator_params(nbins=4)
    for axes in panels.flat[len(features) :]:
        axes.set_visible(False)
    for axes in panels[:, 0]:
        axes.set_ylabel("Mean SHAP value")
    class_legend(figure, explanation.classes, {})


def draw_top(explanation: Explanation, figure: Figure) -> None:
    """The top features, with each class's part."""
    axes, top = figure.subplots(), explanation.order[:TOP]
    parts = explanation.per_class[top] / len(explanation.classes)
    shades = class_colours(explanation.classes)
    for shade, part, end in zip(shades, parts.T, parts.cumsum(axis=1).T, strict=True):
        axes.barh(range(len(top)), part, 0.7, left=end - part, color=shade)
    _name_rows(axes, explanation, top)
    axes.set_xlabel("Mean absolute SHAP value")
    axes.grid(axis="x")
    class_legend(figure, explanation.classes, {})


def draw_beeswarms(explanation: Explanation, figure: Figure) -> None:
    """For each class, its top features' value in every window."""
    shown = leading_classes(explanation, MAX_PANELS)
    titles = short_names(explanation.classes)
    panels = figure.subplots((len(shown) + 1) // 2, 2, squeeze=False).ravel()
    for axes, index in zip(panels, shown, strict=False):
        top = np.argsort(-explanation.per_class[:, index], kind="stable")[:TOP]
        values = explanation.values[:, top, index]
        level = pd.DataFrame(explanation.inputs[:, top]).rank(pct=True).fillna(0.5).to_numpy()
        rows = np.arange(len(top)) + _swarm_offsets(values)
        axes.axvline(0, color=GREY, lw=0.8)
        axes.scatter(values, rows, 4, level, cmap="coolwarm", lw=0, rasterized=True)
        _name_rows(axes, explanation, top, 7.5)
        axes.set(title=titles[index], xlabel="SHAP value")
        axes.locator_params(axis="x", nbins=4)
    panels[-1].set_visible(len(shown) == len(panels))


def _swarm_offsets(values: np.ndarray) -> np.ndarray:
    """Spread dots up and down by how crowded their place on the axis is."""
    place = ((values - values.min()) / (np.ptp(values) or 1) * 60).astype(int)
    crowd = np.column_stack([np.bincount(column)[column] for column in place.T])
    jitter = np.random.default_rng(0).uniform(-0.4, 0.4, values.shape)
    return np.asarray(jitter * np.sqrt(crowd / crowd.max(axis=0)))


def draw_along(explanation: Explanation, figure: Figure) -> None:
    """The importance of each raw sample, in time order."""
    axes, size = figure.subplots(), explanation.n_samples
    shades = class_colours(explanation.classes)
    for shade, importance in zip(shades, explanation.per_class[:size].T, strict=True):
        axes.plot(np.arange(size) - size // 2, importance, color=shade, lw=1.2)
    axes.set(xlabel="Seconds from the window's centre", ylabel="Mean absolute SHAP value")
    axes.set_ylim(bottom=0)
    axes.grid()
    class_legend(figure, explanation.classes, {})


def draw_sources(explanation: Explanation, figure: Figure) -> None:
    """For each class, all raw samples against all handcrafted features."""
    axes, at, size = figure.subplots(), np.arange(len(explanation.classes)), explanation.n_samples
    raw, crafted = (
        np.abs(explanation.values[:, part].sum(axis=1)).mean(axis=0) for part in np.s_[:size, size:]
    )
    axes.bar(at - 0.19, raw, 0.36, color=ACCENT, label="Raw samples")
    axes.bar(at + 0.19, crafted, 0.36, color=WARM, label="Handcrafted features")
    axes.set_xticks(at, short_names(explanation.classes, 16))
    axes.tick_params(axis="x", rotation=90 if len(at) > 6 else 0)
    axes.set_ylabel("Mean absolute sum of SHAP values")
    axes.grid(axis="y")
    figure.legend(loc="outside upper right", ncols=2)


def draw_ranks(explanation: Explanation, ranks: np.ndarray, figure: Figure) -> None:
    """The top features' rank in each fold."""
    axes, top = figure.subplots(), explanation.order[:TOP]
    rows = np.broadcast_to(np.arange(len(top)), (len(ranks), len(top)))
    axes.plot(ranks[:, top].ravel(), rows.ravel(), "o", color=ACCENT, alpha=0.25, ms=5, mew=0)
    axes.plot(np.median(ranks[:, top], axis=0), rows[0], "|", color=WARM, ms=11, mew=2)
    _name_rows(axes, explanation, top)
    axes.set(xlabel="Rank in a fold", xlim=(0, None))
    axes.grid(axis="x")
