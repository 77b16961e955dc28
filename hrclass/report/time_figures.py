"""Figures of heart rate over time: with errors, and with predicted activities."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from hrclass.data.activities import class_order
from hrclass.data.columns import Columns
from hrclass.data.segments import UNLABELLED
from hrclass.report.style import GREY, INK, class_colours, is_narrow, short_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_LEGEND = 24


def draw_errors(traces: Mapping[str, Columns], classes: Sequence[str], figure: Figure) -> None:
    """Heart rate of some subjects: dark where right, and in the wrong class's colour elsewhere."""
    panels = figure.subplots(len(traces), squeeze=False)[:, 0]
    shades = class_colours(classes)
    unit, unit_s = _unit(list(traces.values()))
    for axes, (title, trace) in zip(panels, traces.items(), strict=True):
        minutes, bpm = _place(trace, unit_s, axes)
        truth, called = trace["truth"], trace["label"]
        scored = (truth != UNLABELLED) & (called != UNLABELLED)
        _line(axes, minutes, bpm, ~scored, GREY, 0.8)
        _line(axes, minutes, bpm, scored & (truth == called), INK, 0.9)
        for index in np.unique(called[scored & (truth != called)]):
            wrong = scored & (called == index) & (truth != index)
            _line(axes, minutes, bpm, wrong, shades[index], 2)
        _band(axes, minutes, truth, shades)
        axes.set_title(title)
    panels[-1].set_xlabel(f"{unit} of signal; dotted lines mark gaps")
    class_legend(figure, classes, {"Right": INK, "Not scored": GREY})


def draw_traces(traces: Mapping[str, Columns], classes: Sequence[str], figure: Figure) -> None:
    """The `Timeline.trace` of some subjects, coloured by the predicted class."""
    panels = figure.subplots(len(traces), squeeze=False)[:, 0]
    shades, names = class_colours(classes), short_names(traces, 60)
    unit, unit_s = _unit(list(traces.values()))
    for axes, name, trace in zip(panels, names, traces.values(), strict=True):
        minutes, bpm = _place(trace, unit_s, axes)
        called = trace["label"]
        for index in np.unique(called):
            _line(axes, minutes, bpm, called == index, shades[index] if index >= 0 else GREY, 1.2)
        _band(axes, minutes, called, shades)
        axes.set_title(name)
    panels[-1].set_xlabel(f"{unit} of signal; dotted lines mark gaps")
    class_legend(figure, classes, {"Unlabelled": GREY})


def class_legend(
    figure: Figure, classes: Sequence[str], others: Mapping[str, str], shown: Sequence[str] = ()
) -> None:
    """The classes' colours, above the figure. `shown` gives them other names."""
    from matplotlib.patches import Patch

    order, colours = class_order(classes)[:MAX_LEGEND], class_colours(classes)
    shown = shown or classes
    own = [f"{shown[i]} (class)" if shown[i] in others else shown[i] for i in order]
    names = short_names([*own, *others], 18)
    shades = [*(colours[i] for i in order), *others.values()]
    fitting = (46 if is_narrow(figure) else 100) // (max(map(len, names)) + 5)
    figure.legend(
        [Patch(color=shade) for shade in shades],
        names,
        loc="outside upper center",
        ncols=-(-len(names) // -(-len(names) // fitting)),  # rows of equal length
        handlelength=1,
        columnspacing=1.2,
    )


def _unit(traces: Sequence[Columns]) -> tuple[str, int]:
    longest_s = max(trace["seconds"].sum() for trace in traces)
    return ("Hours", 3600) if longest_s > 4 * 3600 else ("Minutes", 60)


def _place(trace: Columns, unit_s: int, axes: Axes) -> tuple[np.ndarray, np.ndarray]:
    """Set up the axes and mark the gaps. Return the line's x and y, which is broken at each gap."""
    ends, bpm, gaps = trace["seconds"].cumsum() / unit_s, trace["bpm"], trace["before_gap"]
    if gaps.sum() <= 60:
        bpm = np.where(gaps, np.nan, bpm)
        where = axes.get_xaxis_transform()
        axes.vlines(ends[gaps], 0, 1, transform=where, color=GREY, lw=0.7, ls=":")
    axes.set(ylabel="bpm", xlim=(0, ends[-1]))
    axes.margins(y=0.2)
    return np.r_[0, ends[:-1]], bpm


def _line(axes: Axes, x: np.ndarray, y: np.ndarray, on: np.ndarray, shade: str, lw: float) -> None:
    joined = on | np.r_[False, on[:-1]]
    axes.plot(x, np.where(joined, y, np.nan), color=shade, lw=lw)


def _band(axes: Axes, x: np.ndarray, label: np.ndarray, shades: Sequence[str]) -> None:
    """A strip of the classes' colours along the foot of the axes."""
    first = np.flatnonzero(np.diff(label, prepend=UNLABELLED - 1))
    spans = np.c_[x[first], np.diff(x[first], append=axes.get_xlim()[1])]
    faces = [shades[index] if index != UNLABELLED else "none" for index in label[first]]
    axes.broken_barh(spans, (0, 0.07), facecolors=faces, transform=axes.get_xaxis_transform())
