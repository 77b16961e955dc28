"""The figures that a report of days leads with, and their measured errors in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hrclass.core.text import counted
from hrclass.data.activities import class_order, exercise_classes, is_sleep
from hrclass.data.person_summary import PersonSummary
from hrclass.models import measured
from hrclass.models.measured import FigureError, MeasuredErrors
from hrclass.models.shift import TrainingFacts
from hrclass.report.day_text import interval_label, length_label, plain_names


@dataclass(frozen=True)
class Headline:
    """A column of subjects.csv that is a length of time."""

    column: str
    name: str
    period: str  # night, day or week
    error_key: str  # into `MeasuredErrors.figures`

    @property
    def title(self) -> str:
        """Such as "exercise a week"."""
        return f"{self.name} a {self.period}"

    def minutes(self, figures: Mapping[str, float]) -> float:
        """Its value among a person's figures."""
        return figures[self.column] * (60 if self.period == "night" else 1)

    def error(self, errors: MeasuredErrors | None) -> FigureError | None:
        """What is known of its error. That of a week is measured by the day."""
        return errors.figures.get(self.error_key) if errors else None

    def typical_error(self, errors: MeasuredErrors | None, *, several_days: bool) -> str:
        """The mean absolute error of a person's average, or empty text if it is unknown."""
        if (error := self.error(errors)) is None:
            return ""
        minutes = error.person_error if several_days and error.person_error else error.day_error
        return length_label(minutes * (7 if self.period == "week" else 1))


def headlines(classes: Sequence[str]) -> list[Headline]:
    """Sleep, weekly exercise, and then each waking class from the hardest."""
    names, asleep, found = plain_names(classes, 40), is_sleep(classes), []
    if any(asleep):
        found.append(Headline("hours_asleep", "sleep", "night", measured.ASLEEP))
    if exercise := exercise_classes(classes):
        key = f"minutes_{classes[exercise[0]]}" if len(exercise) == 1 else ""
        found.append(Headline("weekly_exercise_minutes", "exercise", "week", key))
    for index in reversed(class_order(classes)):
        if not asleep[index]:
            column = f"minutes_{classes[index]}"
            found.append(Headline(column, names[index], "day", column))
    return found


def errors_of(person: PersonSummary, facts: TrainingFacts) -> MeasuredErrors | None:
    """The errors that hold for a device that samples as this person's does."""
    return measured.errors_at(facts.errors, person.figures["sampling_interval_s"])


def averages_table(rows: Sequence[Mapping[str, float]], classes: Sequence[str]) -> pd.DataFrame:
    """Rows of `averages` as a reader sees them."""
    table = pd.DataFrame({"valid days": [row["valid_days"] for row in rows]})
    if any(is_sleep(classes)):
        table["valid nights"] = [row["valid_nights"] for row in rows]
    for headline in headlines(classes):
        minutes = (headline.minutes(row) for row in rows)
        table[headline.title] = [length_label(each) if each >= 0 else "" for each in minutes]
    table["resting (bpm)"] = pd.Series([row["resting_bpm"] for row in rows]).round().astype("Int64")
    return table


def error_paragraphs(people: Sequence[PersonSummary], facts: TrainingFacts) -> list[str]:
    """How far off each figure that is given tends to be, for each density of sampling."""
    given = [
        headline
        for headline in headlines(people[0].classes)
        if headline.period != "week"
        and any(np.isfinite(person.figures[headline.column]) for person in people)
    ]
    judged = [p for p in people if any(np.isfinite(p.figures[each.column]) for each in given)]
    densities = Counter(getattr(errors_of(person, facts), "interval_s", 0) for person in judged)
    texts = []
    for interval_s, count in densities.most_common():
        whose = f"For {count:,} of the people: " * (len(densities) > 1)
        if not interval_s or not (errors := measured.errors_at(facts.errors, interval_s)):
            why = "for samples this far apart" if facts.errors else "for this model"
            texts.append(f"{whose}The error of the figures is unknown. It was not measured {why}.")
            continue
        often = (
            "at least once a minute" if interval_s <= 60 else f"every {interval_label(interval_s)}"
        )
        texts.append(
            f"{whose}The errors were measured on people whom the model was not trained on, with "
            f"heart rate sampled {often}. The labels were compared with {errors.reference}. A "
            "typical error is the mean size of the difference, so many errors are larger. They may "
            "also be larger for other kinds of people, devices or habits of wear."
        )
        texts += [_error_text(headline, errors) for headline in given]
    if any(np.isfinite(person.figures["resting_bpm"]) for person in people):
        texts.append(
            "Resting heart rate: this is read from the device's own values, so it is as accurate "
            "as the device. That error was not measured here."
        )
    return texts


def _error_text(headline: Headline, errors: MeasuredErrors) -> str:
    name, unit = headline.name[0].upper() + headline.name[1:], headline.period
    if (error := headline.error(errors)) is None:
        return f"{name}: the error is unknown, since it was not measured."
    text = f"{name}: one {unit} is typically off by {length_label(error.day_error)}"
    if error.person_error is not None:
        text += f", and a person's average {unit} by {length_label(error.person_error)}"
    text += f" (measured on {counted(error.n_subjects, 'wearer')})."
    if abs(error.bias) >= max(error.day_error / 4, 1):
        side = "high" if error.bias > 0 else "low"
        text += f" The estimate tends to be {length_label(abs(error.bias))} too {side}."
    if error.within_person is None:
        text += f" Whether it can compare one person's {unit}s is not known."
    elif error.ranks_days:
        text += f" It can be used to compare one person's {unit}s with each other."
    else:
        text += f" It is too rough to compare one person's {unit}s with each other."
    if error.between_people is None:
        text += " Whether it can rank people is not known."
    elif error.ranks_people:
        text += " It ranks people roughly: it can compare groups, but not two individuals."
    else:
        text += " From heart rate alone, this model cannot rank people on it."
    ends = [errors.figures.get(key) for key in (measured.ONSET, measured.WAKING)]
    if unit == "night" and ends[0] and ends[1]:
        onset, waking = (length_label(end.day_error) for end in ends if end)
        text += f" A time of falling asleep is typically off by {onset}, and of waking by {waking}."
    return text
