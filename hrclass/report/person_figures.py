"""Figures of a label per person: ROC curves, each person's probability, and what moved it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hrclass.evaluation.calibration import Reliability
from hrclass.report.style import ACCENT, GREY, WARM, colour, short_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_NAMED = 100


def draw_roc(curves: Mapping[str, tuple[np.ndarray, np.ndarray]], figure: Figure) -> None:
    """Each curve is from who is a case, and their probabilities by repeat. The first is boldest."""
    from sklearn.metrics import roc_curve

    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], color=GREY, lw=1, ls="--")
    for index, (name, (is_case, risk)) in enumerate(curves.items()):
        x, y, _ = roc_curve(np.tile(is_case, len(risk)), risk.ravel())
        axes.plot(x, y, label=name, color=colour(index), lw=1.1 if index else 2.2)
    axes.set(xlabel="1 - specificity", ylabel="Sensitivity")
    axes.grid()
    axes.legend(loc="center left", bbox_to_anchor=(1.03, 0.5))


def draw_calibration(
    people: pd.DataFrame, risk: pd.Series, name: str, curve: Reliability, figure: Figure
) -> None:
    """A dot for each person in the row of their class, and stated against observed accuracy."""
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    row, classes = pd.factorize(people["label"], sort=True)
    shades = np.where(people["label"] == people["predicted"], ACCENT, WARM).tolist()
    left.scatter(risk, row + np.random.default_rng(0).uniform(-0.25, 0.25, len(row)), 16, shades)
    left.set_yticks(range(len(classes)), short_names(classes))
    left.set(title="Each person", xlabel=f"Probability of {name}", xlim=(-0.02, 1.02))
    left.set(ylabel="True class", ylim=(len(classes) - 0.5, -0.5))
    right.plot([0, 1], [0, 1], color=GREY, lw=1, ls="--")
    right.scatter(curve.confidence, curve.accuracy, 4 + 300 * curve.share, color=ACCENT)
    right.set(title="Calibration", xlabel="Probability of the predicted class")
    right.set(ylabel="Share that is right", xlim=(0, 1.03), ylim=(-0.03, 1.05))
    for axes in (left, right):
        axes.grid()


def draw_person_values(values: pd.DataFrame, names: Sequence[str], figure: Figure) -> None:
    """A column of Shapley values for each person, with a row for each family."""
    axes, limit = figure.subplots(), np.abs(values.to_numpy()).max() or 1
    mesh = axes.pcolormesh(values.T, cmap="RdBu_r", vmin=-limit, vmax=limit)
    axes.set_yticks(np.arange(values.shape[1]) + 0.5, short_names(values.columns, 28))
    named = np.arange(len(names) if len(names) <= MAX_NAMED else 0)
    size = 8.5 if len(names) < 40 else 6
    axes.set_xticks(named + 0.5, short_names(names, 14)[: len(named)], rotation=90, fontsize=size)
    axes.tick_params(length=0)
    axes.invert_yaxis()
    axes.spines[:].set_visible(False)
    figure.colorbar(mesh, pad=0.01)
