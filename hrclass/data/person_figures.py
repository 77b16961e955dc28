"""A person's row of subjects.csv: averages over their valid days and nights, and their cautions."""

from collections.abc import Sequence
from itertools import compress, product

import numpy as np

from hrclass.core.config import WearConfig
from hrclass.core.diagnostics import Diagnostic
from hrclass.data import cautions
from hrclass.data.activities import exercise_classes, is_sleep, sedentary_classes
from hrclass.data.columns import Columns, select, stack
from hrclass.data.rhythm import around_usual, cosinor
from hrclass.data.segments import UNLABELLED
from hrclass.data.timebase import DAY_S, HOUR_S
from hrclass.data.wearers import Wearer

MIN_DAYS_FOR_WEEK = 3  # also the least number of nights for a standard deviation
MIN_REGULARITY_MINUTES = 3 * 24 * 60
MIN_CAUTIONED_SHARE = 0.1  # over months, everyone has an odd day


def person_figures(wearers: Sequence[Wearer], rules: WearConfig) -> dict[str, float]:
    """The numbers of one person's row. NaN stands for a figure that cannot be given."""
    figures = averages(wearers, rules)
    if "hours_asleep" in figures:
        known = np.isfinite(figures["hours_asleep"])
        figures["sleep_regularity_index"] = _regularity(wearers) if known else np.nan
    return figures | _signal(wearers)


def averages(
    wearers: Sequence[Wearer], rules: WearConfig, period: np.ndarray | None = None
) -> dict[str, float]:
    """The averages over all valid days and nights, or over those whose day is in `period`."""
    days = stack([_with_week(each.counted_days, each.dated, period) for each in wearers])
    nights = stack([_with_week(each.nights, each.dated, period) for each in wearers])
    classes = wearers[0].classes
    figures = _activity(days, classes, rules["min_days"])
    resting = days["resting_bpm"][days["valid"]]
    if not len(resting):  # it is measured, so it stays true if only the labels are in doubt
        doubted = days[cautions.SPARSE] | days[cautions.IRREGULAR] | days[cautions.OFF_BASELINE]
        resting = days["resting_bpm"][days["enough_wear"] & ~doubted]
    figures["resting_bpm"] = _mean(resting[np.isfinite(resting)], rules["min_days"])
    if sleep_classes := list(compress(classes, is_sleep(classes))):
        figures |= _sleep(nights, rules["min_nights"])
        if np.isnan(figures["hours_asleep"]):  # a day's sleep then depends on the hours worn
            for prefix, name in product(_week_parts(days), sleep_classes):
                figures[f"{prefix}minutes_{name}"] = np.nan
    return figures


def person_cautions(
    wearers: Sequence[Wearer], figures: dict[str, float], rules: WearConfig
) -> list[Diagnostic]:
    """Why figures are missing, and what has left out a tenth or more of the wear or nights."""
    days = stack([each.counted_days for each in wearers])
    days, nights = select(days, days["hours_worn"] > 0), stack([each.nights for each in wearers])
    found = []
    for code in cautions.NIGHT_CODES:
        on_days, on_nights = days.get(code, np.zeros_like(days["valid"])), nights[code]
        # A nap beside other nights is ordinary, and changes no figure.
        if code == cautions.POSSIBLE_NAP and not on_nights.sum() > figures.get("valid_nights", 0):
            continue
        share = np.average(on_days, weights=days["hours_worn"])
        if max(share, on_nights.sum() / max(len(on_nights), 1)) >= MIN_CAUTIONED_SHARE:
            counts = {"n_days": int(on_days.sum()), "n_nights": int(on_nights.sum())}
            found.append(Diagnostic(code, counts | {"throughout": bool(on_days.all())}))
            if on_days.all():  # all else follows from it
                return found
    if not days["minutes"].any():
        return [Diagnostic(cautions.NO_LABELS)]
    if figures["valid_days"] < rules["min_days"]:
        found.append(Diagnostic(cautions.FEW_DAYS))
    if (n_nights := figures.get("valid_nights", np.inf)) < rules["min_nights"]:
        found.append(Diagnostic(cautions.FEW_NIGHTS if n_nights else cautions.NO_NIGHT))
    return found


def _with_week(table: Columns, dated: bool, period: np.ndarray | None) -> Columns:
    """With masks of weekdays and weekends. A night belongs to the day of waking."""
    weekend = (table["day"] + 3) % 7 >= 5  # day 0 was a Thursday
    table = table | {"weekday": ~weekend & dated, "weekend": weekend & dated}
    return table if period is None else select(table, np.isin(table["day"], period))


def _activity(days: Columns, classes: tuple[str, ...], min_days: int) -> dict[str, float]:
    valid = days["valid"]
    figures = {
        "days_worn": int((days["hours_worn"] > 0).sum()),
        "valid_days": int(valid.sum()),
        "valid_weekend_days": int((valid & days["weekend"]).sum()),
    }
    days = select(days, valid & (valid.sum() >= min_days))
    means = {"hours_worn": _mean(days["hours_worn"])}
    for prefix, rows in _week_parts(days).items():
        for name, minutes in zip(classes, days["minutes"][rows].T, strict=True):
            means[f"{prefix}minutes_{name}"] = _mean(minutes)
    if exercise := exercise_classes(classes):
        minutes = days["minutes"][:, exercise].sum(axis=1)
        means["weekly_exercise_minutes"] = 7 * _mean(minutes, MIN_DAYS_FOR_WEEK)
        means["exercise_bout_minutes"] = _mean(days["exercise_bout_minutes"])
    if sedentary_classes(classes):
        means["sedentary_bout_minutes"] = _mean(days["sedentary_bout_minutes"])
    return figures | means


def _sleep(nights: Columns, min_nights: int) -> dict[str, float]:
    n_valid = int(nights["valid"].sum())
    nights = select(nights, nights["valid"] & (n_valid >= min_nights))
    dated = select(nights, nights["weekday"] | nights["weekend"])
    middle_h = around_usual((dated["onset_s"] + dated["waking_s"]) / 2) / HOUR_S
    # The scale breaks at 18:00, where the fewest people are in the middle of their sleep.
    midpoint_h = (_mean(middle_h) + 6) % 24 - 6
    half_h = _mean(dated["waking_s"] - dated["onset_s"]) / 2 / HOUR_S
    hours = nights["hours_asleep"]
    return {
        "valid_nights": n_valid,
        **{f"{part}hours_asleep": _mean(hours[rows]) for part, rows in _week_parts(nights).items()},
        "hours_asleep_sd": _deviation(hours),
        "night_length_hours": _mean(nights["length_hours"]),
        "sleep_onset_hour": midpoint_h - half_h,
        "sleep_midpoint_hour": midpoint_h,
        "waking_hour": midpoint_h + half_h,
        "sleep_midpoint_sd_hours": _deviation(middle_h),
        "night_resting_bpm": _mean(nights["resting_bpm"]),
    }


def _regularity(wearers: Sequence[Wearer]) -> float:
    """The sleep regularity index of Phillips et al. (2017), over valid days of full wear."""
    same = []
    for wearer in wearers:
        days, pieces = wearer.days, wearer.pieces
        used = np.isin(pieces["wall_s"] // DAY_S, days["day"][days["valid"] & days["full"]])
        used &= pieces["label"] != UNLABELLED
        minute, first = np.unique(pieces["wall_s"][used] // 60, return_index=True)
        _, today, tomorrow = np.intersect1d(minute + 24 * 60, minute, True, return_indices=True)
        asleep = pieces["asleep"][used][first]
        same.append(asleep[today] == asleep[tomorrow])
    return 200 * _mean(np.concatenate(same), MIN_REGULARITY_MINUTES) - 100


def _signal(wearers: Sequence[Wearer]) -> dict[str, float]:
    """The figures that need no label. Clocks without dates cannot be pooled, so one is chosen."""
    pieces = stack([each.pieces for each in wearers])
    order = np.argsort(pieces["interval_s"])
    worn_s = pieces["seconds"][order].cumsum()
    main = max(wearers, key=lambda each: each.pieces["seconds"].sum())
    rhythm = cosinor(main.pieces["wall_s"], main.pieces["bpm"], main.pieces["seconds"])
    return {
        "mean_bpm": float(np.average(pieces["bpm"], weights=pieces["seconds"])),
        "cosinor_mesor_bpm": rhythm.mesor_bpm,
        "cosinor_amplitude_bpm": rhythm.amplitude_bpm,
        "cosinor_acrophase_hour": rhythm.acrophase_h if main.dated else np.nan,
        "cosinor_r2": rhythm.r2,
        # A median over time, since most of a watch's samples can come from a few workouts.
        "sampling_interval_s": float(
            pieces["interval_s"][order[worn_s.searchsorted(worn_s[-1] / 2)]]
        ),
    }


def _week_parts(table: Columns) -> dict[str, np.ndarray | slice]:
    return {"": slice(None), "weekday_": table["weekday"], "weekend_": table["weekend"]}


def _mean(values: np.ndarray, at_least: int = 1) -> float:
    return float(values.mean()) if len(values) >= at_least else np.nan


def _deviation(values: np.ndarray) -> float:
    return float(values.std(ddof=1)) if len(values) >= MIN_DAYS_FOR_WEEK else np.nan
