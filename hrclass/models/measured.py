"""The errors of a model's daily figures, as measured on people whom it was not trained on."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

# The figures besides `minutes_<class>`. All are in minutes.
ACTIVE = "active_minutes"  # light and harder activity in a day
ASLEEP = "night_asleep"  # time asleep in a night
LENGTH = "night_length"  # from onset to waking
ONSET, WAKING, MIDPOINT = "night_onset", "night_waking", "night_midpoint"
# Errors that were measured at one sampling interval say nothing of intervals this much longer.
MAX_SPARSER = 1.5
# A rank correlation below this is too weak to compare people, or a person's days.
MIN_RANK_CORRELATION = 0.5


@dataclass(frozen=True)
class FigureError:
    """How well one figure agrees with its reference. None stands for too little data to say."""

    n_subjects: int
    n_days: int  # or nights
    true_mean: float | None  # None for a time of day
    bias: float  # the mean of predicted less true
    day_error: float  # the mean absolute error of one day or night
    person_error: float | None  # that of a person's average, for people with several days
    between_people: float | None  # rank correlation of people's predicted and true averages
    within_person: float | None  # that of a person's predicted and true days, averaged over people
    with_mean_bpm: float | None  # that of people's predicted averages and their mean heart rate

    @property
    def ranks_people(self) -> bool:
        """Whether the figure was shown to support comparisons between people."""
        return (self.between_people or 0) >= MIN_RANK_CORRELATION

    @property
    def ranks_days(self) -> bool:
        """Whether it was shown to support comparisons between one person's days."""
        return (self.within_person or 0) >= MIN_RANK_CORRELATION


@dataclass(frozen=True)
class MeasuredErrors:
    """The error of each figure at one density of sampling."""

    interval_s: float  # the time between samples
    reference: str  # what the figures were compared with, as a phrase
    figures: Mapping[str, FigureError]

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> MeasuredErrors:
        """Undo `dataclasses.asdict`. A value that is no finite number raises ValueError."""
        figures = {
            str(name): FigureError(**{key: _number(value) for key, value in error.items()})
            for name, error in saved["figures"].items()
        }
        return cls(_number(float(saved["interval_s"])), str(saved["reference"]), figures)


def errors_at(measured: Sequence[MeasuredErrors], interval_s: float) -> MeasuredErrors | None:
    """The errors for a device with this time between samples, or None if they are unknown."""
    covering = [each for each in measured if interval_s <= MAX_SPARSER * each.interval_s]
    return min(covering, key=lambda each: each.interval_s, default=None)


def _number(value: Any) -> Any:
    if value is not None and not math.isfinite(value):
        raise ValueError("a measured error is not a finite number")
    return value
