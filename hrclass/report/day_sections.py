"""The report of one wearer's days and nights, written for that wearer."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from hrclass.data.activities import class_order, effort_levels, is_sleep
from hrclass.data.rhythm import around_usual
from hrclass.data.summary import duration
from hrclass.data.timebase import DAY_S, HOUR_S
from hrclass.data.wearers import MAX_EMPTY_DAYS, Wearer
from hrclass.report import calendar, day_figures
from hrclass.report.day_text import (
    clock_label,
    counted,
    day_label,
    length_label,
    night_rows,
    to_date,
)
from hrclass.report.page import MAX_TABLE_ROWS, Block, Caution, Chart, Section, Table, Tiles
from hrclass.report.style import short_names

MIN_DAYS_TO_CHART = 3
MAX_OPEN_ROWS = 10  # a longer table is folded
MAX_CLASS_PANELS = 8
REGULAR_S = 2 * HOUR_S  # most nights lie this near to a usual time, or there is none
ONE_DAY_S = 28 * HOUR_S  # a recording of about a day is added up, and not parted at midnight
_PLAIN = {"light": "light effort", "moderate_vigorous": "moderate to vigorous effort"}
_EFFORTS = (
    "Roughly, sedentary is sitting or lying awake, light is strolling or housework, and moderate "
    "to vigorous is brisk walking or anything harder."
)


def average_day(wearer: Wearer) -> list[tuple[str, str, str]]:
    """The headline figures, as tiles."""
    counts, tiles = wearer.days["enough_wear"], []
    if len(nights := _whole_nights(wearer)):
        asleep = length_label(nights["hours_asleep"].mean() * 60)
        tiles.append((asleep, "asleep a night", _usual_times(wearer, nights)))
    elif len(nights := night_rows(wearer)):
        asleep = length_label(nights["hours_asleep"].mean() * 60)
        tiles.append((asleep, "or more asleep", f"{counted(len(nights), 'night')}, not fully worn"))
    effort, names = effort_levels(wearer.classes), short_names(wearer.classes)
    efforts = sorted(filter(effort.get, effort), key=effort.__getitem__)[-2:]
    if in_all := _has_no_average(wearer):
        counts = wearer.days["hours_worn"] > 0
    for index in efforts:
        minutes, name = (
            wearer.days["minutes"][counts, index],
            _PLAIN.get(names[index], names[index]),
        )
        if in_all:
            tiles.append((length_label(minutes.sum()), name, "in all"))
        else:
            most = f"at most {length_label(minutes.max())}" if len(minutes) > 1 else "on one day"
            tiles.append((length_label(minutes.mean()), f"{name} a day", most))
    resting = wearer.days["resting_bpm"][counts]
    if len(resting := resting[np.isfinite(resting)]):
        spread = f"from {resting.min():.0f} to {resting.max():.0f}" * (len(resting) > 1)
        tiles.append((f"{resting.mean():.0f} bpm", "resting heart rate", spread))
    if in_all:
        return [*tiles, (length_label(wearer.days["hours_worn"].sum() * 60), "worn", "in all")]
    days = f"of {counted(len(counts), 'day')} with enough wear"
    return [
        *tiles,
        (f"{counts.sum():,}", days, f"{wearer.days['hours_worn'][counts].mean():.1f} h a day"),
    ]


def wearer_summary(wearer: Wearer) -> list[Block]:
    """The tiles, and what a reader must know of the days behind them."""
    days = wearer.days["day"][[0, -1]]
    span = " to ".join(dict.fromkeys(day_label(day, True, year=True) for day in days))
    if not wearer.dated:
        span = (
            "The recording has no dates. Its days are spans of 24 hours on its own clock, and need "
            "not begin at midnight"
        )
    rule = _enough(wearer)
    blocks: list[Block] = [Tiles(average_day(wearer))]
    if wearer.span_s <= ONE_DAY_S:
        blocks.append(f"{span}.")
    elif wearer.days["enough_wear"].any():
        blocks.append(f"{span}. Daily averages use only the days with at least {rule} of wear.")
    else:
        blocks.append(f"{span}. No day has {rule} of wear, so there are no daily averages.")
    if wearer.in_utc:
        blocks.append("Times are in UTC. For local time, add a zone: data.timezone=Europe/Paris.")
    if wearer.overlap_s >= 60:
        text = f"Recordings overlap for {duration(wearer.overlap_s)}. That time counts once here"
        blocks.append(Caution(f"{text} and in day_summary.csv, but for each of them in days.csv."))
    return blocks


def wearer_sections(wearer: Wearer, number: int) -> list[Section]:
    """The calendar, the totals, the nights and the heart rate. `number` ends each figure's name."""
    sections = [
        Section("Calendar", [calendar_chart(wearer, number)]),
        Section("Time per day", _totals(wearer, number)),
        Section("Nights", _nights(wearer, number) if any(is_sleep(wearer.classes)) else []),
        Section("Resting heart rate", _resting(wearer, number)),
        Section("Heart rate and labels", [_traces(wearer, number)]),
    ]
    return [section for section in sections if section.blocks]


def calendar_chart(wearer: Wearer, number: int) -> Chart:
    """A row per day, from the first to the last."""
    caption = "The labels through each day. White is time without heart rate."
    if not wearer.days["enough_wear"].all():
        mark = (
            "A star"
            if len(wearer.days["day"]) <= calendar.MAX_NAMED_DAYS
            else "Grey at a row's end"
        )
        caption += f" {mark} marks a day with too little wear to count in averages."
    if (np.diff(wearer.days["day"]) > 1).any():
        caption += f" A dashed line stands for over {MAX_EMPTY_DAYS} days without wear."
    size = (8.5, calendar.calendar_height_in(wearer))
    return Chart(f"calendar_{number}", caption, partial(calendar.draw_calendar, wearer), size)


def people_table(wearers: list[Wearer]) -> pd.DataFrame:
    """A row of averages for each wearer."""
    rows = [
        {
            "subject": wearer.name,
            "days": len(wearer.days["day"]),
            **_averages(wearer, np.ones(len(wearer.days["day"]), bool)),
        }
        for wearer in wearers
    ]
    return _numeric(pd.DataFrame(rows))


def _totals(wearer: Wearer, number: int) -> list[Block]:
    blocks: list[Block] = [_EFFORTS] if {"sedentary", *_PLAIN} <= set(wearer.classes) else []
    n_days, asleep = len(wearer.days["day"]), is_sleep(wearer.classes)
    if n_days >= MIN_DAYS_TO_CHART:
        drawn = [index for index in class_order(wearer.classes) if not asleep[index]]
        drawn = drawn[:MAX_CLASS_PANELS]
        caption = "Each panel has its own scale."
        caption += " Grey days have too little wear to count." * (
            not wearer.days["enough_wear"].all()
        )
        draw = partial(day_figures.draw_minutes, wearer, drawn)
        blocks.append(Chart(f"minutes_{number}", caption, draw, (8.5, 1.4 + 1.1 * len(drawn))))
    if wearer.dated and n_days >= day_figures.MANY_DAYS:
        month = np.array([f"{to_date(day):%b %Y}" for day in wearer.days["day"]])
        rows = [{"month": name, **_averages(wearer, month == name)} for name in pd.unique(month)]
        blocks.append(Table(_numeric(pd.DataFrame(rows)), "The average day of each month:"))
    order, names = class_order(wearer.classes), _minute_columns(wearer)
    notes = np.where(wearer.days["hours_worn"] > 0, f"under {_enough(wearer)}", "not worn")
    table = pd.DataFrame(
        {
            "day": _day_labels(wearer, wearer.days["day"]),
            "worn": [length_label(hours * 60) for hours in wearer.days["hours_worn"]],
            **{names[index]: wearer.days["minutes"][:, index] for index in order},
            "resting (bpm)": wearer.days["resting_bpm"],
            "note": np.where(wearer.days["enough_wear"], "", notes),
        }
    )
    table.iloc[wearer.days["hours_worn"] == 0, 1:-1] = None
    return [*blocks, _latest(_numeric(table), "day", "day_summary.csv")]


def _nights(wearer: Wearer, number: int) -> list[Block]:
    nights = night_rows(wearer)
    if nights.empty:
        return ["No night was found. Most likely, the watch was not worn in bed."]
    whole, plus = nights["enough_wear"], "" if wearer.dated else "+"
    intro = (
        "A night is a main sleep, at whatever hour. Naps are not listed. Heart rate alone can take "
        "lying still for sleep, so the times are estimates."
    )
    intro += " They count from the start of each day, in hours and minutes." * (not wearer.dated)
    if not whole.all():
        intro += (
            f" Heart rate is missing in or around {counted(int((~whole).sum()), 'night')} of "
            f"{len(nights):,}. Such a night may be cut short, and is left out of averages."
        )
    blocks: list[Block] = [intro]
    if len(nights) >= MIN_DAYS_TO_CHART:
        caption = "Each night stands at the day of waking."
        caption += " Grey nights may be cut short." * (not whole.all())
        draw = partial(day_figures.draw_nights, wearer)
        blocks.append(Chart(f"nights_{number}", caption, draw, (8.5, 3.9)))

    def moments(wall_s: pd.Series) -> list[str]:
        days = _day_labels(wearer, (wall_s.to_numpy() + 30) // DAY_S)  # of the rounded time
        return [f"{day}, {plus}{clock_label(at)}" for day, at in zip(days, wall_s, strict=True)]

    table = pd.DataFrame(
        {
            "fell asleep": moments(nights["onset_s"]),
            "woke": moments(nights["waking_s"]),
            "length": [length_label(hours * 60) for hours in nights["length_hours"]],
            "asleep": [length_label(hours * 60) for hours in nights["hours_asleep"]],
            "resting (bpm)": nights["resting_bpm"],
            "note": np.where(whole, "", "may be cut short"),
        }
    )
    return [*blocks, _latest(_numeric(table), "night", "nights.csv")]


def _resting(wearer: Wearer, number: int) -> list[Block]:
    known = np.isfinite(wearer.days["resting_bpm"])
    if max(known.sum(), len(night_rows(wearer))) < MIN_DAYS_TO_CHART:
        return []
    caption = (
        "The resting rate is the level that heart rate is below for a tenth of the time. A watch "
        "has its own rule, and may show a few beats more or less."
    )
    partly = (known & ~wearer.days["enough_wear"]).any() or not night_rows(wearer)[
        "enough_wear"
    ].all()
    if len(wearer.days["day"]) >= day_figures.MANY_DAYS:
        caption += " Dots are days, and lines are medians of 15 days."
    elif partly:
        caption += " Open dots are days and nights with too little wear."
    draw = partial(day_figures.draw_resting, wearer)
    return [Chart(f"resting_{number}", caption, draw, (8.5, 2.7))]


def _traces(wearer: Wearer, number: int) -> Chart:
    n_days = len(calendar.traced_days(wearer))
    which = (
        "" if n_days == len(calendar.worn_days(wearer)) else f" on {counted(n_days, 'recent day')}"
    )
    caption = f"Heart rate{which}, over the colour of its label."
    draw = partial(calendar.draw_day_traces, wearer)
    return Chart(f"heart_rate_{number}", caption, draw, (8.5, 0.9 + 0.95 * n_days))


def _has_no_average(wearer: Wearer) -> bool:
    return bool(wearer.span_s <= ONE_DAY_S or not wearer.days["enough_wear"].any())


def _enough(wearer: Wearer) -> str:
    return f"10 {'waking ' * any(is_sleep(wearer.classes))}hours"


def _whole_nights(wearer: Wearer) -> pd.DataFrame:
    return night_rows(wearer)[night_rows(wearer)["enough_wear"]]


def _usual_times(wearer: Wearer, nights: pd.DataFrame) -> str:
    text = counted(len(nights), "night")
    if not wearer.dated:
        return text
    ends = [around_usual(nights[end].to_numpy()) for end in ("onset_s", "waking_s")]
    if any(np.mean(np.abs(end - np.median(end)) <= REGULAR_S) < 2 / 3 for end in ends):
        return f"{text}, at varying hours"
    onset, waking = (clock_label(np.median(end)) for end in ends)
    return f"{text}, {'usually ' * (len(nights) > 1)}{onset} to {waking}"


def _averages(wearer: Wearer, days: np.ndarray) -> dict[str, object]:
    """The average of those of these days that count, and of the nights that end in them."""
    counts, names, asleep = (
        days & wearer.days["enough_wear"],
        _minute_columns(wearer),
        is_sleep(wearer.classes),
    )
    found: dict[str, object] = {"days counted": counts.sum()}
    if any(asleep):
        nights = _whole_nights(wearer)
        hours = nights["hours_asleep"][nights["day"].isin(wearer.days["day"][days])]
        found["asleep a night"] = length_label(hours.mean() * 60) if len(hours) else ""
    for index in class_order(wearer.classes):
        if not asleep[index]:
            found[names[index]] = pd.Series(wearer.days["minutes"][counts, index]).mean()
    return found | {"resting (bpm)": pd.Series(wearer.days["resting_bpm"][counts]).mean()}


def _minute_columns(wearer: Wearer) -> list[str]:
    """The unit keeps a class's column apart from all of ours, whatever its name."""
    return [f"{name} (min)" for name in short_names(wearer.classes)]


def _day_labels(wearer: Wearer, days: np.ndarray) -> list[str]:
    year = bool(np.ptp(wearer.days["day"]) > 300)
    return [day_label(day, wearer.dated, year=year) for day in days]


def _numeric(table: pd.DataFrame) -> pd.DataFrame:
    """Minutes and heart rates as whole numbers, with blanks where there is none."""
    names = [name for name in table.columns if name.endswith(("(min)", "(bpm)"))]
    return table.assign(
        **{name: table[name].astype(float).round().astype("Int64") for name in names}
    )


def _latest(table: pd.DataFrame, noun: str, file: str) -> Table:
    caption = f"Each {noun}, as in {file}"
    if len(table) > MAX_TABLE_ROWS:
        caption = f"The last {MAX_TABLE_ROWS} {noun}s; {file} has all {len(table):,}"
    table = table.tail(MAX_TABLE_ROWS)
    table = table if (table["note"] != "").any() else table.drop(columns="note")
    return Table(table, caption, folded=len(table) > MAX_OPEN_ROWS)
