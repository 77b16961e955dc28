"""A wearer's totals from day to day: minutes per class, nights, and resting heart rate."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hrclass.data.columns import Columns
from hrclass.data.rhythm import around_usual
from hrclass.data.timebase import HOUR_S
from hrclass.data.wearers import Wearer
from hrclass.report.day_text import clock_label, day_ticks, length_label, plain_names, to_date
from hrclass.report.style import GREY, INK, MUTED, SLEEP_COLOURS, class_colours, is_narrow

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MANY_DAYS = 70  # from here on, bars touch, and lines are smoothed
MAX_NUMBERED_DAYS = 35
LEFT_OUT = "#dde2e7"
RESTING_COLOUR = "#b3402e"


def draw_minutes(
    wearer: Wearer, classes: list[int], figures: Mapping[str, float], figure: Figure
) -> None:
    """The hours worn and the time in these classes, each on its own scale, with its average."""
    names, shades, days = (
        plain_names(wearer.classes, 40),
        class_colours(wearer.classes),
        wearer.days,
    )
    series = [("worn", days["hours_worn"] * 60, figures["hours_worn"] * 60, MUTED)]
    for index in classes:
        mean = figures[f"minutes_{wearer.classes[index]}"]
        series.append((names[index], days["minutes"][:, index], mean, shades[index]))
    panels = figure.subplots(len(series), sharex=True, squeeze=False)[:, 0]
    for axes, (name, minutes, mean, shade) in zip(panels, series, strict=True):
        _lengths(axes, wearer, days | {"minutes": minutes}, mean, shade, name)
    _day_axis(panels[-1], wearer)


def draw_nights(wearer: Wearer, mean_hours: float, figure: Figure) -> None:
    """Each night from onset to waking, and below it the time asleep."""
    nights = wearer.nights
    length_s = nights["waking_s"] - nights["onset_s"]
    middle_s = around_usual(nights["onset_s"] + length_s / 2)
    when, how_long = figure.subplots(2, sharex=True, height_ratios=[5, 3])
    onset_h, waking_h = (middle_s - length_s / 2) / HOUR_S, (middle_s + length_s / 2) / HOUR_S
    _bars(when, wearer, nights, (onset_h, waking_h), SLEEP_COLOURS[0])
    step_h = 2 if waking_h.max() - onset_h.min() < 15 else 4
    hours = np.arange(onset_h.min() // step_h, waking_h.max() // step_h + 2) * step_h
    when.set_yticks(hours, [("" if wearer.dated else "+") + clock_label(h * HOUR_S) for h in hours])
    when.set(ylim=(hours[-1], hours[0]), title="From falling asleep to waking")
    asleep = nights | {"minutes": nights["hours_asleep"] * 60}
    _lengths(how_long, wearer, asleep, mean_hours * 60, SLEEP_COLOURS[0], "Asleep")
    _day_axis(how_long, wearer)


def draw_resting(wearer: Wearer, figure: Figure) -> None:
    """The resting heart rate of each day, and of each night."""
    axes, days = figure.subplots(), wearer.days
    rows = np.arange(len(days["day"]))
    nights = pd.DataFrame({name: wearer.nights[name] for name in ("day", "resting_bpm", "valid")})
    asleep, valid = nights.groupby("day").mean().reindex(days["day"]).to_numpy(float).T
    for bpm, counts, shade, name in (
        (days["resting_bpm"], days["valid"], RESTING_COLOUR, "Awake"),
        (asleep, valid == 1, SLEEP_COLOURS[0], "Asleep"),
    ):
        if np.isnan(bpm).all():
            continue
        sure = np.where(counts, bpm, np.nan)
        if len(rows) < MANY_DAYS:
            axes.plot(rows, sure, "o-", color=shade, ms=4, lw=1.2, label=name)
            axes.plot(rows[~counts], bpm[~counts], "o", color=shade, ms=4, mfc="white", mew=0.8)
            continue
        axes.plot(rows, bpm, "o", color=shade, ms=2, alpha=0.4, mew=0, rasterized=True)
        smooth = pd.Series(sure).rolling(15, center=True, min_periods=5).median()
        axes.plot(rows, smooth, color=shade, lw=1.6, label=name)
    # A narrow scale would make a beat or two look like an event.
    low, high = axes.get_ylim()
    margin = max(16 - (high - low), 0) / 2
    axes.set(ylim=(low - margin, high + margin), ylabel="bpm")
    axes.locator_params(axis="y", integer=True, nbins=6)
    axes.grid(axis="y")
    figure.legend(loc="outside upper center", ncols=2)
    _day_axis(axes, wearer)


def _lengths(axes: Axes, wearer: Wearer, rows: Columns, mean: float, shade: str, name: str) -> None:
    """A bar for the `minutes` of each day or night."""
    minutes = rows["minutes"]
    unit, unit_min = ("h", 60) if minutes.max() > 180 else ("min", 1)
    _bars(axes, wearer, rows, (np.zeros(len(minutes)), minutes / unit_min), shade)
    axes.set(ylim=(0, max(minutes.max() / unit_min, 3) * 1.05), title=name[0].upper() + name[1:])
    axes.locator_params(axis="y", nbins=3, integer=True)
    axes.yaxis.set_major_formatter(f"{{x:.0f}} {unit}")
    if np.isfinite(mean):
        axes.axhline(mean / unit_min, color=INK, lw=0.8, ls="--")
        axes.set_title(f"average {length_label(mean)}", loc="right", color=MUTED, fontsize=9)


def _bars(
    axes: Axes, wearer: Wearer, rows: Columns, span: tuple[np.ndarray, np.ndarray], shade: str
) -> None:
    """Bars as one collection, which is far quicker than a patch for each day of a year."""
    from matplotlib.collections import PolyCollection

    many = len(wearer.days["day"]) >= MANY_DAYS
    x = wearer.days["day"].searchsorted(rows["day"])[:, None] + np.array([-1, 1, 1, -1]) * (
        0.5 if many else 0.38
    )
    corners = np.stack([x, np.repeat(np.column_stack(span), 2, axis=1)], axis=2)
    shades = [shade if each else LEFT_OUT for each in rows["valid"]]
    bars = PolyCollection(list(corners), facecolors=shades, lw=0, antialiased=not many)
    axes.add_collection(bars).set_rasterized(many)
    axes.grid(axis="y")


def _day_axis(axes: Axes, wearer: Wearer) -> None:
    days, narrow = wearer.days["day"], is_narrow(axes)
    rows, labels = day_ticks(wearer, 4 if narrow else 9)
    if wearer.dated and len(rows) < len(days) <= MAX_NUMBERED_DAYS / (1 + narrow):
        rows, dates = np.arange(len(days)), [to_date(day) for day in days]
        labels = [
            f"{when:%a}"[:2]
            + f"\n{when.day}"
            + f"\n{when:%b}" * (when == dates[0] or when.day == 1)
            for when in dates
        ]
    axes.set_xticks(rows, labels, fontsize=8)
    axes.set_xlim(-0.6, len(days) - 0.4)
    for row in np.flatnonzero(np.diff(days) > 1):
        axes.axvline(row + 0.5, color=GREY, ls="--", lw=1)
