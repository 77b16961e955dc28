"""Days, times of day and lengths of time, as a wearer would write them."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from hrclass.core.text import counted
from hrclass.data.timebase import DAY_S
from hrclass.data.wearers import Wearer
from hrclass.report.style import short_names

_PLAIN = {
    "sedentary": "sitting or lying",
    "light": "light activity",
    "moderate_vigorous": "exercise",
}


def plain_names(classes: Sequence[str], limit: int = 24) -> list[str]:
    """The classes in a wearer's words, unless two would then have the same name."""
    known = _PLAIN if _PLAIN.keys() <= set(classes) else {}
    names = [known.get(name, name.replace("_", " ")) for name in classes]
    return short_names(names if len(set(names)) == len(names) else classes, limit)


def to_date(day: int) -> date:
    """The date of a wearer's day number."""
    return date(1970, 1, 1) + timedelta(days=int(day))


def day_label(day: int, dated: bool, *, year: bool = False) -> str:
    """Such as "Fri 15 Apr", or "Day 3" where there are no dates."""
    if not dated:
        return f"Day {day + 1}"
    when = to_date(day)
    return f"{when:%a} {when.day} {when:%b}" + f" {when.year}" * year


def clock_label(wall_s: float) -> str:
    """The hour and the nearest minute of the day."""
    return "{:02}:{:02}".format(*divmod(int((wall_s + 30) % DAY_S // 60), 60))


def length_label(minutes: float) -> str:
    """Such as "45 min" or "7 h 05"."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:,} h {rest:02}" if hours else f"{rest} min"


def interval_label(seconds: float) -> str:
    """Such as "5 seconds" or "30 minutes"."""
    if seconds < 90:
        return counted(max(round(seconds), 1), "second")
    return counted(round(seconds / 60), "minute")


def day_ticks(wearer: Wearer, room: int) -> tuple[np.ndarray, list[str]]:
    """At most `room` indices into the wearer's days, with labels: each day, Mondays or months."""
    days = wearer.days["day"]
    rows, labels = np.arange(len(days)), [day_label(day, wearer.dated) for day in days]
    if wearer.dated and len(days) > room:
        dates = [to_date(day) for day in days]
        if len(days) <= min(7 * room, 100):
            marked = [when.weekday() == 0 for when in dates]
        else:
            marked = [when.day == 1 for when in dates]
            labels = [f"{when:%b %Y}" for when in dates]
        rows = np.flatnonzero(marked) if sum(marked) > 1 else rows
    rows = rows[:: -(-len(rows) // room)]
    return rows, [labels[row] for row in rows]
