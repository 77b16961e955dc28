"""The report of one wearer's days and nights, written for that wearer."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from hrclass.core.text import counted, duration
from hrclass.data.activities import class_order, effort_levels, exercise_classes, is_sleep
from hrclass.data.person_figures import MIN_DAYS_FOR_WEEK, averages
from hrclass.data.person_summary import PersonSummary
from hrclass.data.timebase import DAY_S, HOUR_S
from hrclass.data.wearers import MAX_EMPTY_DAYS, Wearer
from hrclass.models.shift import TrainingFacts
from hrclass.report import calendar, day_figures
from hrclass.report.caution_text import (
    days_and_nights,
    exclusions,
    reasons_left_out,
    valid_day_rule,
)
from hrclass.report.day_text import clock_label, day_label, length_label, plain_names, to_date
from hrclass.report.headlines import averages_table, errors_of, headlines
from hrclass.report.page import MAX_TABLE_ROWS, Block, Caution, Chart, Section, Table

MIN_DAYS_TO_CHART = 3
MAX_OPEN_ROWS = 10  # a longer table is folded
MAX_CLASS_PANELS = 8
REGULAR_HOURS = 2  # nights whose midpoints deviate more than this have no usual time
_EFFORTS = (
    "Light activity is roughly strolling or housework, and exercise is brisk walking or anything "
    "harder. Sitting or lying is the rest of the time awake, and includes standing still."
)


def average_day(person: PersonSummary, facts: TrainingFacts) -> list[tuple[str, str, str]]:
    """The headline figures that can be given, as tiles, each with its typical error."""
    figures, classes, errors = person.figures, person.classes, errors_of(person, facts)
    weekly = np.isfinite(figures.get("weekly_exercise_minutes", np.nan))
    active = {index for index, level in effort_levels(classes).items() if level}
    daily = [f"minutes_{classes[i]}" for i in active - set(exercise_classes(classes) * int(weekly))]
    tiles = []
    for headline in headlines(classes):
        minutes, night = headline.minutes(figures), headline.period == "night"
        if np.isnan(minutes) or (headline.period == "day" and headline.column not in daily):
            continue
        count = figures["valid_nights" if night else "valid_days"]
        error = headline.typical_error(errors, several_days=count >= MIN_DAYS_FOR_WEEK)
        detail = f"typically off by {error}" if error else "error unknown"
        name = "asleep" if night else f"of {headline.name}"
        period = f"{'in one' if count == 1 else 'a'} {headline.period}"
        tiles.append((length_label(minutes), f"{name} {period}", detail))
    if np.isfinite(figures["resting_bpm"]):
        tiles.append((f"{figures['resting_bpm']:.0f} bpm", "resting heart rate", "as measured"))
    elif np.isfinite(bpm := figures.get("night_resting_bpm", np.nan)):
        tiles.append((f"{bpm:.0f} bpm", "resting heart rate asleep", "as measured"))
    elif not tiles:
        tiles.append((f"{figures['mean_bpm']:.0f} bpm", "mean heart rate", "over the time worn"))
    valid = f"of {counted(int(figures['days_worn']), 'day')} valid"
    return [*tiles, (f"{figures['valid_days']:,}", valid, _valid_nights(person))]


def wearer_notes(person: PersonSummary) -> list[Block]:
    """What a reader must know of the days behind the headline figures."""
    wearers = person.wearers
    days = np.concatenate([wearer.days["day"] for wearer in wearers])
    ends = dict.fromkeys(day_label(day, True, year=True) for day in (days.min(), days.max()))
    text = " to ".join(ends) + "."
    if not all(wearer.dated for wearer in wearers):
        text = "The recording has no dates, so its days need not begin at midnight."
    text += _usual_times(person.figures)
    if all(wearer.whole for wearer in wearers):
        text += " A recording of up to 28 hours counts as one day."
    text += " Only valid days and nights count towards sleep and activity."
    text += f" A valid day needs {valid_day_rule(person)}, and no caution."
    if reasons := [
        f"{days_and_nights(n_days, n_nights)} ({reason})"
        for reason, n_days, n_nights in exclusions([person]).itertuples(index=False)
    ]:
        text += f" Not valid: {'; '.join(reasons)}."
    blocks: list[Block] = [text]
    if any(wearer.in_utc for wearer in wearers):
        blocks.append("Times are in UTC. For local time, add a zone: data.timezone=Europe/Paris.")
    if (overlap_s := sum(wearer.overlap_s for wearer in wearers)) >= 60:
        text = f"Recordings overlap for {duration(overlap_s)}. That time counts once here"
        blocks.append(Caution(f"{text} and in day_summary.csv, but for each of them in days.csv."))
    return blocks


def wearer_sections(person: PersonSummary, wearer: Wearer, number: int) -> list[Section]:
    """The calendar, the totals, the nights and the heart rate. `number` ends each figure's name."""
    sections = [
        Section("Calendar", [calendar_chart(wearer, number)]),
        Section("Time per day", _totals(person, wearer, number)),
        Section("Nights", _nights(person, wearer, number) if any(is_sleep(wearer.classes)) else []),
        Section("Resting heart rate", _resting(wearer, number)),
        Section("Heart rate and labels", [_traces(wearer, number)]),
    ]
    return [section for section in sections if section.blocks]


def calendar_chart(wearer: Wearer, number: int) -> Chart:
    """A row per day, from the first to the last."""
    caption, days = "The labels through each day. White is time without heart rate.", wearer.days
    if not calendar.counted_rows(wearer).all():
        mark = "A star" if len(days["day"]) <= calendar.MAX_NAMED_DAYS else "Grey at a row's end"
        caption += f" {mark} marks a day that is not valid."
    if (np.diff(days["day"]) > 1).any():
        caption += f" A dashed line stands for over {MAX_EMPTY_DAYS} days without wear."
    size = (8.5, calendar.calendar_height_in(wearer))
    return Chart(f"calendar_{number}", caption, partial(calendar.draw_calendar, wearer), size)


def _totals(person: PersonSummary, wearer: Wearer, number: int) -> list[Block]:
    days, classes, names = wearer.days, wearer.classes, plain_names(wearer.classes)
    blocks: list[Block] = [_EFFORTS] if "sitting or lying" in names else []
    asleep, order = is_sleep(classes), class_order(classes)
    if len(days["day"]) >= MIN_DAYS_TO_CHART and not wearer.whole:
        drawn = [index for index in order if not asleep[index]][:MAX_CLASS_PANELS]
        caption = "Each panel has its own scale."
        caption += " Grey days are left out of the averages." * (not days["valid"].all())
        draw = partial(day_figures.draw_minutes, wearer, drawn, person.figures)
        blocks.append(Chart(f"minutes_{number}", caption, draw, (8.5, 1.4 + 1.1 * len(drawn))))
    if wearer.dated and len(days["day"]) > 7 and days["valid"].any():
        blocks.append(_periods(person, wearer))
    notes = np.where(calendar.counted_rows(wearer), "", reasons_left_out(days))
    table = pd.DataFrame(
        {
            "day": _day_labels(wearer, days["day"]),
            "worn": [length_label(hours * 60) for hours in days["hours_worn"]],
            # The unit keeps a class's column apart from all of ours, whatever its name.
            **{f"{names[index]} (min)": _whole(days["minutes"][:, index]) for index in order},
            "resting (bpm)": _whole(days["resting_bpm"]),
            "left out": np.where(days["hours_worn"] > 0, notes, "not worn"),
        }
    )
    table.iloc[days["hours_worn"] == 0, 1:-1] = None
    return [*blocks, _latest(table, "day")]


def _periods(person: PersonSummary, wearer: Wearer) -> Table:
    """The averages of each week, or of each month if there are many."""
    days = wearer.days["day"]
    if len(days) >= day_figures.MANY_DAYS:
        unit, names = "month", np.array([f"{to_date(day):%b %Y}" for day in days])
    else:
        unit, names = "week of", np.array(_day_labels(wearer, days - (days + 3) % 7))
    rows = [averages([wearer], person.rules, days[names == name]) for name in pd.unique(names)]
    table = averages_table(rows, wearer.classes)
    table.insert(0, unit, pd.unique(names))
    caption = f"The averages of each {unit.removesuffix(' of')}."
    if "exercise a week" in table:
        caption += (
            " Exercise a week is seven times that of an average valid day, and needs "
            f"{MIN_DAYS_FOR_WEEK} such days."
        )
    return Table(table, caption)


def _nights(person: PersonSummary, wearer: Wearer, number: int) -> list[Block]:
    nights, plus = wearer.nights, "" if wearer.dated else "+"
    if not len(nights["day"]):
        return ["No night was found."]
    intro = (
        "A night is the main sleep of a day, at whatever hour it falls. Heart rate alone can "
        "take lying still for sleep, so the times are estimates."
    )
    if not wearer.dated:
        intro += " A time such as +09:30 is nine and a half hours into that day of the recording."
    if not nights["enough_wear"].all():
        intro += " A night with too little wear in or around it may be cut short."
    blocks: list[Block] = [intro]
    if len(nights["day"]) >= MIN_DAYS_TO_CHART:
        caption = "Each night is drawn at the date of waking."
        caption += " Grey nights are left out of the averages." * (not nights["valid"].all())
        draw = partial(day_figures.draw_nights, wearer, person.figures["hours_asleep"])
        blocks.append(Chart(f"nights_{number}", caption, draw, (8.5, 3.9)))

    def moments(wall_s: np.ndarray) -> list[str]:
        days = _day_labels(wearer, (wall_s + 30) // DAY_S)  # of the rounded time
        return [f"{day}, {plus}{clock_label(at)}" for day, at in zip(days, wall_s, strict=True)]

    table = pd.DataFrame(
        {
            "fell asleep": moments(nights["onset_s"]),
            "woke": moments(nights["waking_s"]),
            "length": [length_label(hours * 60) for hours in nights["length_hours"]],
            "asleep": [length_label(hours * 60) for hours in nights["hours_asleep"]],
            "resting (bpm)": _whole(nights["resting_bpm"]),
            "left out": reasons_left_out(nights),
        }
    )
    return [*blocks, _latest(table, "night")]


def _resting(wearer: Wearer, number: int) -> list[Block]:
    days, nights, known = wearer.days, wearer.nights, np.isfinite(wearer.days["resting_bpm"])
    if max(known.sum(), len(nights["day"])) < MIN_DAYS_TO_CHART:
        return []
    caption = (
        "The resting rate is the level that heart rate is below for a tenth of the time. A watch "
        "has its own rule, and may show a few beats more or less."
    )
    if len(days["day"]) >= day_figures.MANY_DAYS:
        caption += " Dots are days, and lines are medians of 15 days."
    elif (known & ~days["valid"]).any() or not nights["valid"].all():
        caption += " Open dots are days and nights that are not valid."
    draw = partial(day_figures.draw_resting, wearer)
    return [Chart(f"resting_{number}", caption, draw, (8.5, 2.7))]


def _traces(wearer: Wearer, number: int) -> Chart:
    n_days = len(calendar.traced_days(wearer))
    which = f" on {counted(n_days, 'recent day')}" * (n_days < len(calendar.worn_days(wearer)))
    caption = f"Heart rate{which}, over the colour of its label."
    draw = partial(calendar.draw_day_traces, wearer)
    return Chart(f"heart_rate_{number}", caption, draw, (8.5, 0.9 + 0.95 * n_days))


def _valid_nights(person: PersonSummary) -> str:
    count = person.figures.get("valid_nights")
    return "" if count is None else f"and {counted(int(count), 'valid night')}"


def _usual_times(figures: dict[str, float]) -> str:
    if np.isnan(figures.get("sleep_midpoint_hour", np.nan)):
        return ""
    if figures["sleep_midpoint_sd_hours"] > REGULAR_HOURS:
        return " The nights lie at varying hours."
    onset, waking = (
        clock_label(figures[end] * HOUR_S) for end in ("sleep_onset_hour", "waking_hour")
    )
    night = "average night" if figures["valid_nights"] > 1 else "valid night"
    return f" The {night} is from about {onset} to {waking}."


def _day_labels(wearer: Wearer, days: np.ndarray) -> list[str]:
    year = bool(np.ptp(wearer.days["day"]) > 300)
    return [day_label(day, wearer.dated, year=year) for day in days]


def _whole(values: np.ndarray) -> pd.Series:
    """Whole numbers, with blanks where there is none."""
    return pd.Series(values, dtype=float).round().astype("Int64")


def _latest(table: pd.DataFrame, noun: str) -> Table:
    caption = f"Each {noun}"
    if len(table) > MAX_TABLE_ROWS:
        caption = f"The last {MAX_TABLE_ROWS} {noun}s of {len(table):,}"
    table = table.tail(MAX_TABLE_ROWS)
    table = table if (table["left out"] != "").any() else table.drop(columns="left out")
    return Table(table, caption, folded=len(table) > MAX_OPEN_ROWS)
