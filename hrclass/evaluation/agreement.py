"""The errors of the figures of days and nights, from predicted and true labels.

Both kinds of label are summed up by `find_wearers`, which also makes subjects.csv.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hrclass.core.config import WearConfig
from hrclass.data.activities import effort_levels
from hrclass.data.columns import Columns, select
from hrclass.data.segments import UNLABELLED
from hrclass.data.timebase import DAY_S, HOUR_S
from hrclass.data.timeline import Timeline
from hrclass.data.wearers import Wearer, find_wearers
from hrclass.models import measured
from hrclass.models.measured import FigureError, MeasuredErrors

MIN_SCORED_HOURS = 4
MIN_RANKED = 5  # fewer people, or days of one person, get no rank correlation
MIN_AVERAGED_DAYS = 3
INTERVALS_S = (60, 300, 600, 1800)  # each wearer counts under the nearest density of sampling
Z_95 = 1.96
_TIMES = (measured.ONSET, measured.WAKING, measured.MIDPOINT)


@dataclass(frozen=True)
class Agreement:
    """The true and the predicted value of every figure, on every day or night, in minutes.

    `pairs` has the columns figure, true, predicted, scored_hours, subject, mean_bpm and interval_s.
    A night has no scored hours, and no predicted value if it was missed or got a caution.
    """

    classes: tuple[str, ...]
    pairs: pd.DataFrame

    def days(self, name: str) -> pd.DataFrame:
        """The pairs of one class's minutes."""
        return self.pairs[self.pairs["figure"] == f"minutes_{name}"]

    def table(self) -> pd.DataFrame:
        """Per class: the means, the bias (predicted less true) and the 95 % limits of agreement."""
        true, predicted = (
            np.column_stack([self.days(name)[column] for name in self.classes])
            for column in ("true", "predicted")
        )
        subject = self.days(self.classes[0])["subject"].to_numpy()
        bias, margin = (predicted - true).mean(axis=0), Z_95 * _deviation(predicted - true, subject)
        return pd.DataFrame(
            {
                "class": self.classes,
                "true_minutes": true.mean(axis=0),
                "predicted_minutes": predicted.mean(axis=0),
                "bias_minutes": bias,
                "lower_limit_minutes": bias - margin,
                "upper_limit_minutes": bias + margin,
            }
        )

    def errors(self, reference: str = "the labels") -> tuple[MeasuredErrors, ...]:
        """The errors of every figure, for each density of sampling."""
        found = []
        for interval_s, pairs in self.pairs.dropna(subset="predicted").groupby("interval_s"):
            figures = {str(name): _error(own) for name, own in pairs.groupby("figure", sort=False)}
            found.append(MeasuredErrors(float(str(interval_s)), reference, figures))
        return tuple(found)

    def error_table(self) -> pd.DataFrame:
        """`errors`, with a row per density and figure."""
        return pd.DataFrame(self.metrics()["errors"])

    def metrics(self) -> dict[str, Any]:
        """The entry of metrics.json. What is undefined is None."""
        per_class, days = self.table().set_index("class").astype(object), self.days(self.classes[0])
        nights = self.pairs["predicted"][self.pairs["figure"] == measured.LENGTH]
        return {
            "n_days": len(days),
            "n_subjects": days["subject"].nunique(),
            "scored_hours_per_day": float(days["scored_hours"].mean()),
            "per_class": per_class.where(per_class.notna(), None).to_dict("index"),
            "n_nights": len(nights),
            "n_nights_missed": int(nights.isna().sum()),
            "errors": [
                {"figure": name, "interval_s": each.interval_s} | asdict(error)
                for each in self.errors()
                for name, error in each.figures.items()
            ],
        }


def daily_agreement(
    timeline: Timeline, seconds: np.ndarray, rules: WearConfig | None = None
) -> Agreement | None:
    """The agreement, or None unless most of the scored time lies in days that count.

    `seconds` holds the labelled seconds of each class that take their prediction from each window.
    """
    if np.bincount(timeline.windows.subject, seconds.sum(axis=1)).max() < MIN_SCORED_HOURS * HOUR_S:
        return None
    truth, parts = np.where(seconds.any(axis=1), seconds.argmax(axis=1), UNLABELLED), []
    for rows, own in timeline.by_subject():
        scored = np.where(truth[rows] == UNLABELLED, UNLABELLED, own.predicted)
        labels = (truth[rows], scored, own.predicted)
        wearers = (find_wearers(replace(own, predicted=each), rules) for each in labels)
        parts += [_pairs(*each) for each in zip(*wearers, strict=True)]
    agreement = Agreement(timeline.classes, pd.concat(parts, ignore_index=True))
    counted_s = agreement.days(timeline.classes[0])["scored_hours"].sum() * HOUR_S
    return agreement if counted_s >= seconds.sum() / 2 else None


def _pairs(true: Wearer, scored: Wearer, predicted: Wearer) -> pd.DataFrame:
    """Days are compared within the time that has labels, and nights as they would be reported."""
    pieces = predicted.pieces
    distance = np.abs(np.log(np.median(pieces["interval_s"]) / np.array(INTERVALS_S)))
    parts = [*_day_pairs(true, scored), *_night_pairs(true.nights, predicted.nights)]
    return pd.concat(map(pd.DataFrame, parts)).assign(
        subject=true.subject,
        mean_bpm=np.average(pieces["bpm"], weights=pieces["seconds"]),
        interval_s=INTERVALS_S[distance.argmin()],
    )


def _day_pairs(true: Wearer, scored: Wearer) -> Iterator[dict[str, Any]]:
    hours = true.counted_days["minutes"].sum(axis=1) / 60
    kept = hours >= MIN_SCORED_HOURS
    figures = {f"minutes_{name}": [index] for index, name in enumerate(true.classes)}
    if active := [index for index, level in effort_levels(true.classes).items() if level]:
        figures[measured.ACTIVE] = active
    for name, columns in figures.items():
        both = [
            each.counted_days["minutes"][kept][:, columns].sum(axis=1) for each in (true, scored)
        ]
        yield {"figure": name, "true": both[0], "predicted": both[1], "scored_hours": hours[kept]}


def _night_pairs(true: Columns, predicted: Columns) -> Iterator[dict[str, Any]]:
    """Each true night with the valid predicted night that overlaps it most."""
    true = select(true, true["enough_wear"])
    predicted = select(predicted, predicted["valid"])
    overlap_s = np.minimum.outer(true["waking_s"], predicted["waking_s"])
    overlap_s -= np.maximum.outer(true["onset_s"], predicted["onset_s"])
    match = np.c_[np.zeros(len(overlap_s)), overlap_s].argmax(axis=1)  # 0 if there is none
    found = {
        name: np.r_[np.nan, values][match] for name, values in _night_figures(predicted).items()
    }
    for name, values in _night_figures(true).items():
        midnight = true["day"] * DAY_S / 60 if name in _TIMES else 0
        yield {"figure": name, "true": values - midnight, "predicted": found[name] - midnight}


def _night_figures(nights: Columns) -> Columns:
    return {
        measured.ASLEEP: nights["hours_asleep"] * 60,
        measured.LENGTH: nights["length_hours"] * 60,
        measured.ONSET: nights["onset_s"] / 60,
        measured.WAKING: nights["waking_s"] / 60,
        measured.MIDPOINT: (nights["onset_s"] + nights["waking_s"]) / 120,
    }


def _error(pairs: pd.DataFrame) -> FigureError:
    """Ranks are of minutes per scored hour, or they would agree just because wear varies."""
    error, subject = pairs["predicted"] - pairs["true"], pairs["subject"]
    rates = pairs[["true", "predicted"]].div(pairs["scored_hours"].fillna(1), axis=0)
    people = rates.assign(bpm=pairs["mean_bpm"]).groupby(subject).mean()
    # People weigh by their days, as in the error of a day, so that the two can be compared.
    averages = error.groupby(subject).transform("mean")
    averages = averages[subject.map(subject.value_counts()) >= MIN_AVERAGED_DAYS]
    within = [_rank_correlation(own, "true") for _, own in rates.groupby(subject)]
    known = [each for each in within if each is not None]
    return FigureError(
        n_subjects=len(people),
        n_days=len(pairs),
        true_mean=None if pairs["figure"].iloc[0] in _TIMES else float(pairs["true"].mean()),
        bias=float(error.mean()),
        day_error=float(error.abs().mean()),
        person_error=float(averages.abs().mean()) if len(averages) else None,
        between_people=_rank_correlation(people, "true"),
        within_person=float(np.mean(known)) if known else None,
        with_mean_bpm=_rank_correlation(people, "bpm"),
    )


def _rank_correlation(table: pd.DataFrame, column: str) -> float | None:
    """Spearman's, with `predicted`. A constant prediction ranks nothing."""
    if len(table) < MIN_RANKED or table[column].nunique() < 2:
        return None
    ranks = table[["predicted", column]].round(9).rank()
    return float(np.nan_to_num(ranks.corr().to_numpy()[0, 1]))


def _deviation(difference: np.ndarray, subject: np.ndarray) -> np.ndarray:
    """The standard deviation of one day's difference, where a person can have many days.

    A person's days are alike, so the variances between and within people are estimated apart and
    added (Bland and Altman 2007, J Biopharm Stat 17:571).
    """
    _, person, counts = np.unique(subject, return_inverse=True, return_counts=True)
    n_days, n_people = len(subject), len(counts)
    if n_days < 2:
        return np.full(difference.shape[1], np.nan)
    if n_people in (1, n_days):
        return difference.std(axis=0, ddof=1)
    means = pd.DataFrame(difference).groupby(person).mean().to_numpy()
    within = ((difference - means[person]) ** 2).sum(axis=0) / (n_days - n_people)
    between = counts @ (means - difference.mean(axis=0)) ** 2 / (n_people - 1)
    days_each = (n_days**2 - counts @ counts) / ((n_people - 1) * n_days)
    return np.sqrt(within + np.maximum(between - within, 0) / days_each)
