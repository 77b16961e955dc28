"""Figures of the signal studies, drawn from tidy tables."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from hrclass.report.page import Chart
from hrclass.report.style import ACCENT, MUTED, WARM, colour

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DASHES = ("-", "--", "-.", ":")


def curves_chart(name: str, caption: str, rows: pd.DataFrame, *, log_y: bool = False) -> Chart:
    """Lines from four columns: the panel, the line, x and y. The last two name the axes."""
    panel, line, x, y = rows.columns
    lines = list(rows[line].unique())

    def draw(figure: Figure) -> None:
        panels = rows.groupby(panel, sort=False)
        handles = {}
        grid = figure.subplots(1, panels.ngroups, squeeze=False)[0]
        for axes, (title, part) in zip(grid, panels, strict=True):
            for label, points in part.groupby(line, sort=False):
                index = lines.index(label)
                style = {"ls": _DASHES[index % len(_DASHES)], "marker": "." * (len(points) < 20)}
                (handles[label],) = axes.plot(points[x], points[y], color=colour(index), **style)
            axes.set(title=title, xlabel=x, yscale="log" if log_y else "linear")
            axes.grid(axis="y")
            if log_y:  # the usual labels are mathematical text, which the style turns off
                axes.yaxis.set_major_formatter("{x:g}")
                axes.tick_params("y", which="minor", labelleft=False)
        grid[0].set_ylabel(y)
        figure.legend(
            handles.values(), handles, loc="outside lower center", ncols=min(len(lines), 4)
        )

    return Chart(name, caption, draw)


def bland_altman_chart(
    name: str, caption: str, pairs: dict[str, tuple[pd.Series, pd.Series]], unit: str
) -> Chart:
    """A panel for each pair of measures: their difference against their mean."""

    def draw(figure: Figure) -> None:
        grid = figure.subplots(1, len(pairs), squeeze=False, sharey=True)[0]
        for axes, (title, (first, second)) in zip(grid, pairs.items(), strict=True):
            difference = first - second
            axes.plot((first + second) / 2, difference, ".", ms=4, color=ACCENT, alpha=0.5)
            axes.axhline(difference.mean(), color=WARM, lw=1)
            for side in (-1.96, 1.96):
                axes.axhline(
                    difference.mean() + side * difference.std(), color=MUTED, ls="--", lw=1
                )
            axes.set(title=title, xlabel=f"Mean of the two ({unit})")
        grid[0].set_ylabel(f"Difference ({unit})")

    return Chart(name, f"{caption} The lines are the bias and the 95 % limits of agreement.", draw)
