"""The tables of a labels folder that have a row per person, day or night."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hrclass.data.cautions import NIGHT_CODES
from hrclass.data.columns import Columns, stack
from hrclass.data.person_summary import PersonSummary
from hrclass.data.timebase import to_text_time, to_user_time
from hrclass.data.wearers import Wearer


def subject_table(
    people: Sequence[PersonSummary], metadata: pd.DataFrame | None = None
) -> pd.DataFrame:
    """subjects.csv: a row per person. `metadata` is indexed by subject."""
    table = pd.DataFrame([person.figures for person in people]).round(3)
    table.insert(0, "subject", pd.Series([person.subject for person in people], dtype=str))
    codes = [" ".join(caution.code for caution in person.cautions) for person in people]
    table["cautions"] = pd.Series(codes, dtype=str)
    return with_people_columns(table, metadata)


def with_people_columns(table: pd.DataFrame, metadata: pd.DataFrame | None) -> pd.DataFrame:
    """Add the metadata to a row per person, under other names where the table has the same."""
    for name, column in () if metadata is None else metadata.items():
        while name in table:
            name = f"metadata_{name}"
        table[name] = column.reindex(table["subject"]).to_numpy()
    return table


def activity_table(people: Sequence[PersonSummary]) -> pd.DataFrame:
    """days.csv: minutes per subject, day and class. The empty class is signal without a label."""
    rows = stack([person.day_seconds for person in people])
    counts = [len(person.day_seconds["day"]) for person in people]
    return pd.DataFrame(
        {
            "subject": _repeated([person.subject for person in people], counts),
            "day": _day_names(rows["day"], rows["dated"]),
            "activity": np.array([*people[0].classes, ""], object)[rows["label"]],
            "minutes": rows["seconds"] / 60,
        }
    )


def day_table(people: Sequence[PersonSummary]) -> pd.DataFrame:
    """day_summary.csv: a row per day."""
    wearers = wearers_of(people)
    owners, days = _stacked(wearers, [wearer.days for wearer in wearers])
    names = [f"minutes_{name}" for name in people[0].classes]
    return owners.assign(
        hours_worn=days["hours_worn"].round(3),
        enough_wear=days["enough_wear"],
        resting_bpm=days["resting_bpm"].round(1),
        **dict(zip(names, days["minutes"].T.round(2), strict=True)),
        valid=days["valid"],
        cautions=_codes(days),
    )


def night_table(people: Sequence[PersonSummary], *, text_time: bool) -> pd.DataFrame:
    """nights.csv: a row per night, with times as text or in the input's own type."""
    wearers = wearers_of(people)
    owners, nights = _stacked(wearers, [wearer.nights for wearer in wearers])
    milliseconds = any(person.milliseconds for person in people)

    def times(column: str) -> pd.Series:
        time, clock, offset_s = nights[column].T
        if text_time:
            return to_text_time(time, clock, offset_s, milliseconds=milliseconds)
        return to_user_time(time, clock, offset_s)

    return owners.assign(
        onset=times("onset"),
        waking=times("waking"),
        length_hours=nights["length_hours"].round(3),
        hours_asleep=nights["hours_asleep"].round(3),
        resting_bpm=nights["resting_bpm"].round(1),
        enough_wear=nights["enough_wear"],
        valid=nights["valid"],
        cautions=_codes(nights),
    )


def wearers_of(people: Sequence[PersonSummary]) -> list[Wearer]:
    """The wearers of all these people, in order."""
    return [wearer for person in people for wearer in person.wearers]


def _stacked(wearers: list[Wearer], tables: list[Columns]) -> tuple[pd.DataFrame, Columns]:
    """The columns that say whose each row is and of which day, and the rows themselves."""
    rows, counts = stack(tables), [len(table["day"]) for table in tables]
    owners = {
        "subject": _repeated([wearer.subject for wearer in wearers], counts),
        "recording": _repeated([wearer.recording for wearer in wearers], counts),
        "day": _day_names(rows["day"], np.repeat([wearer.dated for wearer in wearers], counts)),
    }
    return pd.DataFrame(owners), rows


def _codes(rows: Columns) -> pd.Series:
    text = np.full(len(rows["day"]), "", object)
    for code in filter(rows.__contains__, NIGHT_CODES):
        text[rows[code]] += f" {code}"
    return pd.Series(text, dtype=str).str.lstrip()


def _repeated(names: list[str], counts: list[int]) -> pd.Series:
    return pd.Series(np.repeat(np.array(names, object), counts), dtype=str)


def _day_names(day: np.ndarray, dated: np.ndarray) -> np.ndarray:
    """Dates in ISO form, or a count of days from 1 where the input has no dates."""
    dates = np.datetime_as_string(day.astype("datetime64[D]"))
    return np.where(dated, dates, (day + 1).astype(str)).astype(object)
