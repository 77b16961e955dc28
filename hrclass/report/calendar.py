"""A wearer's labels and heart rate through the hours, a row per day."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from hrclass.data.segments import UNLABELLED
from hrclass.data.timebase import DAY_S
from hrclass.data.wearers import Wearer
from hrclass.report.day_text import day_label, day_ticks, plain_names
from hrclass.report.style import GREY, INK, MUTED, class_colours, is_narrow
from hrclass.report.time_figures import class_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LABEL_CELL_S, BPM_CELL_S, TRACE_CELL_S = 120, 600, 120
MAX_NAMED_DAYS = 45  # up to here, every row has room for its date
MAX_TRACES = 7
BPM_SCALE = ("#e6eeec", "#7fb3aa", "#256b69", "#0b2530")  # unlike any colour of a label


def calendar_height_in(wearer: Wearer) -> float:
    """The height that `draw_calendar` needs."""
    return min(1.3 + 0.19 * len(wearer.days["day"]), 9.5)


def draw_calendar(wearer: Wearer, figure: Figure) -> None:
    """The commonest class of every two minutes. Many days also get their heart rate, beside it."""
    from matplotlib.colors import LinearSegmentedColormap

    n_days, with_bpm = len(wearer.days["day"]), len(worn_days(wearer)) > MAX_TRACES + 1
    with_bpm &= not is_narrow(figure)
    ratios = [5, 3] if with_bpm else [1]
    panels = figure.subplots(1, len(ratios), width_ratios=ratios, squeeze=False)[0]
    layout = {"aspect": "auto", "interpolation": "none", "extent": (0, 24, n_days, 0)}
    panels[0].imshow(_label_image(wearer), **layout)
    for axes, step_h in zip(panels, (3, 6), strict=False):
        _hour_axis(axes, wearer, step_h)
        axes.set_yticks([])
        axes.spines[:].set(visible=True, color="#e4e8ec")
        if n_days <= MAX_NAMED_DAYS:
            axes.hlines(np.arange(1, n_days), 0, 24, color="white", lw=1.5)
        axes.hlines(
            np.flatnonzero(np.diff(wearer.days["day"]) > 1) + 1, 0, 24, color=INK, ls="--", lw=1
        )
    _name_days(panels[0], wearer)
    if with_bpm:
        bpm = _mean_bpm(wearer, BPM_CELL_S)
        low, high = np.nanpercentile(bpm, [0.5, 99.5])
        shades = LinearSegmentedColormap.from_list("bpm", BPM_SCALE)
        image = panels[1].imshow(bpm, cmap=shades, vmin=low, vmax=high, **layout)
        bar = figure.colorbar(image, ax=panels[1], aspect=30, shrink=0.6, extend="max")
        bar.ax.set_title("bpm", fontsize=8, y=1.06)
        bar.ax.tick_params(labelsize=8)
        bar.ax.spines[:].set_visible(False)
        panels[0].set_title("Labels")
        panels[1].set_title("Heart rate")
    _legend(figure, wearer)


def worn_days(wearer: Wearer) -> np.ndarray:
    """The days with more than a stray sample or two, as indices."""
    return np.flatnonzero(wearer.days["hours_worn"] >= min(0.5, wearer.days["hours_worn"].max()))


def counted_rows(wearer: Wearer) -> np.ndarray:
    """A mask of the calendar's days that are in the averages."""
    return np.broadcast_to(wearer.counted_days["valid"], len(wearer.days["day"]))


def traced_days(wearer: Wearer) -> np.ndarray:
    """The days that `draw_day_traces` shows, as indices: all, or the last valid ones."""
    rows = worn_days(wearer)
    if len(rows) > MAX_TRACES + 1 and wearer.days["valid"].any():
        return np.flatnonzero(wearer.days["valid"])[-MAX_TRACES:]
    return rows[-MAX_TRACES - 1 :]


def draw_day_traces(wearer: Wearer, figure: Figure) -> None:
    """The heart rate of a few days as lines, over the colours of their labels."""
    rows = traced_days(wearer)
    image, bpm = _label_image(wearer)[rows], _mean_bpm(wearer, TRACE_CELL_S)[rows]
    low, high = np.nanmin(bpm) - 3, np.nanmax(bpm) + 3
    foot = low - 0.14 * (high - low)
    hours = (np.arange(bpm.shape[1]) + 0.5) * 24 / bpm.shape[1]
    shared: dict[str, Any] = {"sharex": True, "sharey": True, "gridspec_kw": {"hspace": 0.06}}
    panels = figure.subplots(len(rows), squeeze=False, **shared)[:, 0]
    for axes, row, strip, line in zip(panels, rows, image[:, None], bpm, strict=True):
        for span, alpha in (((foot, low), 1.0), ((low, high), 0.3)):
            extent = (0, 24, span[0], span[1])
            axes.imshow(strip, aspect="auto", interpolation="none", extent=extent, alpha=alpha)
        axes.plot(hours, line, color=INK, lw=0.8)
        name = day_label(wearer.days["day"][row], wearer.dated)
        axes.set_ylabel(name, rotation=0, ha="right", va="center", fontsize=8.5)
        axes.yaxis.tick_right()
        axes.tick_params(labelsize=8)
        axes.tick_params(axis="x", length=0)
        axes.set_axisbelow(False)
        axes.grid(axis="y", color=GREY, lw=0.4, alpha=0.7)
        axes.spines[:].set_visible(False)
    panels[0].set_ylim(foot, high)
    step_bpm = 40 if high - low > 70 else 20 if high - low > 30 else 10
    panels[0].set_yticks([bpm for bpm in range(20, int(high), step_bpm) if bpm >= low])
    panels[0].yaxis.set_major_formatter("{x:.0f} bpm")
    _hour_axis(panels[-1], wearer, 3)
    _legend(figure, wearer)


def _cells(wearer: Wearer, cell_s: int) -> tuple[np.ndarray, tuple[int, int]]:
    """Each piece's flat index into a grid of days by cells, and that grid's shape."""
    per_day = DAY_S // cell_s
    row = np.searchsorted(wearer.days["day"], wearer.pieces["wall_s"] // DAY_S)
    cell = row * per_day + wearer.pieces["wall_s"] % DAY_S // cell_s
    return cell, (len(wearer.days["day"]), per_day)


def _label_image(wearer: Wearer) -> np.ndarray:
    from matplotlib.colors import to_rgba_array

    cell, shape = _cells(wearer, LABEL_CELL_S)
    width, label = len(wearer.classes) + 1, wearer.pieces["label"]
    keys, key = np.unique(cell * width + label + 1, return_inverse=True)
    keys = keys[np.argsort(-np.bincount(key, wearer.pieces["seconds"]), kind="stable")]
    filled, commonest = np.unique(keys // width, return_index=True)
    shown = np.full(shape, width)
    shown.flat[filled] = keys[commonest] % width
    shades = to_rgba_array([GREY, *class_colours(wearer.classes), "white"])
    return (255 * shades).round().astype(np.uint8)[shown]


def _mean_bpm(wearer: Wearer, cell_s: int) -> np.ndarray:
    cell, shape = _cells(wearer, cell_s)
    seconds, size = wearer.pieces["seconds"], shape[0] * shape[1]
    worn_s = np.bincount(cell, seconds, size)
    total = np.bincount(cell, seconds * wearer.pieces["bpm"], size)
    return (total / np.where(worn_s > 0, worn_s, np.nan)).reshape(shape)


def _name_days(axes: Axes, wearer: Wearer) -> None:
    rows, labels = day_ticks(wearer, MAX_NAMED_DAYS)
    valid = counted_rows(wearer)
    each_day = len(rows) == len(wearer.days["day"])
    if each_day:
        marks = np.where(valid, "", "* ")
        labels = [mark + label for mark, label in zip(marks, labels, strict=True)]
    else:
        short = np.flatnonzero(~valid)
        axes.barh(short, 0.25, 1, left=24.1, align="edge", color=MUTED, clip_on=False)
    axes.set_yticks(rows + 0.5, labels, fontsize=8)
    axes.tick_params(axis="y", length=0 if each_day else 3)
    for text, row in zip(axes.get_yticklabels(), rows, strict=True):
        text.set_color(MUTED if each_day and not valid[row] else INK)
    axes.set_ylim(len(wearer.days["day"]), 0)


def _hour_axis(axes: Axes, wearer: Wearer, step_h: int) -> None:
    hours = range(0, 24, 6 if is_narrow(axes) else step_h)
    labels = [f"{hour:02}:00" if wearer.dated else f"{hour} h" for hour in hours]
    axes.set_xticks(hours, labels, fontsize=8)
    axes.set_xlim(0, 24)
    if not wearer.dated:
        axes.set_xlabel("Hours into each day")


def _legend(figure: Figure, wearer: Wearer) -> None:
    bare_s = wearer.pieces["seconds"][wearer.pieces["label"] == UNLABELLED].sum()
    others = {"unlabelled": GREY} if bare_s >= LABEL_CELL_S else {}
    class_legend(figure, wearer.classes, others, plain_names(wearer.classes))
