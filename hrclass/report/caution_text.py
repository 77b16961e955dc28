"""The cautions of a wearer, in words. They describe the signal, and never suggest a cause."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from hrclass.core.config import WindowConfig
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.text import counted, format_names
from hrclass.data import cautions
from hrclass.data.activities import is_sleep
from hrclass.data.columns import Columns, select, stack
from hrclass.data.day_tables import wearers_of
from hrclass.data.person_summary import PersonSummary, has_long_wear
from hrclass.report.day_text import interval_label

TITLES = {
    cautions.SPARSE: "samples too far apart",
    cautions.IRREGULAR: "irregular heart rate",
    cautions.FLAT: "nearly flat heart rate",
    cautions.OFF_BASELINE: "unusual level of heart rate",
    cautions.IMPLAUSIBLE: "implausible sleep",
    cautions.POSSIBLE_NAP: "may be a nap",
    cautions.NO_LABELS: "nothing labelled",
    cautions.FEW_DAYS: "too few valid days",
    cautions.NO_NIGHT: "no valid night",
    cautions.FEW_NIGHTS: "too few valid nights",
}
LITTLE_WEAR = "too little wear"


def person_texts(person: PersonSummary, window: WindowConfig) -> list[str]:
    """What each of a person's cautions is, and what follows from it."""
    return [_text(caution, [person], window) for caution in _shown(person)]


def caution_warnings(people: Sequence[PersonSummary], window: WindowConfig) -> list[str]:
    """A message for each kind of caution that puts labels in doubt, naming whom it concerns."""
    groups = defaultdict(list)
    for person in people:
        for caution in _shown(person):
            if caution.code in (*cautions.DAY_CODES, cautions.NO_LABELS):
                groups[caution.code, caution.facts.get("throughout")].append((person, caution))
    texts = []
    for group in groups.values():
        concerned, found = zip(*group, strict=True)
        sums = {key: sum(each.facts.get(key, 0) for each in found) for key in found[0].facts}
        text = _text(Diagnostic(found[0].code, sums), concerned, window)
        texts.append(f"{format_names([person.subject for person in concerned])}: {text}")
    return texts


def caution_titles(person: PersonSummary) -> str:
    """A few words for each of a person's cautions."""
    return "; ".join(TITLES[caution.code] for caution in person.cautions)


def reasons_left_out(rows: Columns) -> np.ndarray:
    """For each day or night, the first reason why it is not valid, or empty text."""
    codes = [code for code in cautions.NIGHT_CODES if code in rows]
    masks = [*(rows[code] for code in codes), ~rows["enough_wear"]]
    return np.select(masks, [*(TITLES[code] for code in codes), LITTLE_WEAR], "")


def exclusions(people: Sequence[PersonSummary]) -> pd.DataFrame:
    """The `days` with any wear, and the `nights`, that are left out for each `reason`."""
    wearers = wearers_of(people)
    days = stack([wearer.counted_days for wearer in wearers])
    tables = {"days": select(days, days["hours_worn"] > 0)}
    tables["nights"] = stack([wearer.nights for wearer in wearers])
    counts = {
        name: pd.Series(reasons_left_out(rows)).value_counts() for name, rows in tables.items()
    }
    table = pd.DataFrame(counts).drop(index="", errors="ignore").fillna(0).astype(int)
    return table.sort_values(["days", "nights"], ascending=False).reset_index(names="reason")


def days_and_nights(n_days: int, n_nights: int) -> str:
    """Such as "2 days and 1 night", without a part that is zero."""
    counts = ((n_days, "day"), (n_nights, "night"))
    return " and ".join(counted(number, noun) for number, noun in counts if number)


def valid_day_rule(person: PersonSummary) -> str:
    """What a day needs, to follow "A valid day needs"."""
    hours, full = person.rules["min_waking_hours"], person.rules["full_day_hours"]
    if any(is_sleep(person.classes)):
        return f"{hours:g} hours of wear while awake, or {full:g} in all"
    return f"{min(hours, full):g} hours of wear"


def _shown(person: PersonSummary) -> list[Diagnostic]:
    """A short session is not expected to have days and nights."""
    if has_long_wear(person) or not person.n_windows:
        return person.cautions
    return [caution for caution in person.cautions if caution.code in cautions.SIGNAL_CODES]


def _text(caution: Diagnostic, people: Sequence[PersonSummary], window: WindowConfig) -> str:
    rules, facts = people[0].rules, caution.facts
    interval_s = float(np.median([person.figures["sampling_interval_s"] for person in people]))
    labelled = any(person.n_windows for person in people)
    limit_s, max_gap = 60 * rules["max_interval_minutes"], window["max_gap"]
    if not labelled and max_gap != "auto":
        limit_s = min(limit_s, max_gap)
    apart = f"about {interval_label(interval_s)}" if interval_s > limit_s else "at times too far"
    sparse = (
        f"The samples are {apart} apart. This model needs one at least every "
        f"{interval_label(limit_s)}."
    )
    if not labelled:
        short = f"No stretch of heart rate lasts {window['size']:g} s without a gap."
        return f"Nothing could be labelled. {sparse if interval_s > limit_s else short}"
    finding = {
        cautions.SPARSE: sparse,
        cautions.IRREGULAR: "The heart rate is irregular: it jumps up and down from one sample to "
        "the next, which the model may take for activity.",
        cautions.FLAT: "The heart rate is nearly flat. The model tells sleep and effort by its "
        "rises and falls, and has too little to go on.",
        cautions.OFF_BASELINE: f"For most of a day, the heart rate is over "
        f"{cautions.OFF_BASELINE_BPM} bpm above or below its usual level, which the model may take "
        "for activity or for sleep.",
        cautions.IMPLAUSIBLE: f"The sleep that was found is implausible: it lasts under "
        f"{rules['min_hours_asleep']:g} or over {rules['max_night_hours']:g} hours in a night or "
        "a day.",
        cautions.POSSIBLE_NAP: "Some of the sleep that was found may be a nap or quiet rest. It is "
        "short or in the daytime, and the device was off for long enough to miss the real night.",
        cautions.FEW_DAYS: f"There are no daily averages. They need "
        f"{counted(rules['min_days'], 'valid day')}, and a valid day needs "
        f"{valid_day_rule(people[0])}.",
        cautions.NO_NIGHT: "No valid night was found, so there is no figure for sleep.",
        cautions.FEW_NIGHTS: f"There is no figure for sleep. It needs "
        f"{counted(rules['min_nights'], 'valid night')}.",
    }[caution.code]
    if facts.get("throughout"):
        return f"{finding} The labels cannot be trusted, so no average of them is given."
    if facts:
        count = days_and_nights(facts["n_days"], facts["n_nights"])
        return f"{finding} This leaves {count} out of the averages."
    return finding
