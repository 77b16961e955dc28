"""The figures on the model card of the ready-trained models.

    HRCLASS_DATA=FOLDER python benchmarks/daily_card.py [--write FILE]

The newest recipe is trained four times, each time without a quarter of every data set, and each
person is scored by the model that did not see them. daily-1 is scored as it was shipped.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from common import print_table
from daily_data import AWAKE, CLASSES, EXERCISE, SEDENTARY, SLEEP, STILL, data_sets, joined
from daily_ready import Recipe
from daily_scoring import Scored, thinned

from hrclass.data.timebase import DAY_S, HOUR_S
from hrclass.evaluation.agreement import Agreement, daily_agreement
from hrclass.models.measured import ACTIVE, LENGTH, MeasuredErrors
from hrclass.models.ready import open_model
from hrclass.models.trained import TrainedModel, save_model

FOLDS = 4
DAYS = {"fitabase": "Fitabase", "mmash": "MMASH", "hupa": "HUPA"}
LABS = {"noneeg": "Non-EEG", "gudb": "GUDB", "galaxyppg": "GalaxyPPG"}
EVERY_TEN_MINUTES = (590, 610)
MIN_HOURS = 10  # of a scored day
REFERENCE = "the steps and the sleep or rest that movement sensors recorded"
Tables, Models = dict[str, pd.DataFrame], Callable[[str], TrainedModel]
Days = dict[tuple[str, int], Agreement]  # by data set and sampling interval


def held_out_models(recipe: Recipe) -> Models:
    """For each subject, a model that was trained without their fold."""
    folds = (recipe.subjects[fold::FOLDS] for fold in range(FOLDS))
    trained = [(names, recipe.train(names)) for names in folds]
    return {name: model for names, model in trained for name in names}.__getitem__


def days_and_nights(tables: Tables, models: Models) -> tuple[dict[str, str], Days]:
    """The measures of whole days, as recorded and thinned."""
    rows, days = {}, {}
    for name, title in DAYS.items():
        table = tables[name]
        whole = table.assign(activity=table["activity"].astype(str).replace(STILL, SEDENTARY))
        inputs = {60: table, 300: thinned(table), 600: thinned(table, EVERY_TEN_MINUTES)}
        if name == "hupa":
            inputs = {300: table, 600: inputs[600]}
        for interval_s, given in inputs.items():
            scored = Scored.of(given, whole, models)
            pairs = daily_agreement(scored.timeline, scored.seconds).pairs
            pairs = pairs[~(pairs["scored_hours"] < MIN_HOURS)].assign(interval_s=interval_s)
            days[name, interval_s] = agreement = Agreement(CLASSES, pairs)
            if interval_s == 600:
                continue
            figures, counts = agreement.errors()[0].figures, agreement.metrics()
            active, night, exercise = figures[ACTIVE], figures[LENGTH], CLASSES.index(EXERCISE)
            ratio = scored.confusion[:, exercise].sum() / scored.confusion[exercise].sum()
            own = {
                "Active minutes against mean heart rate": f"{active.with_mean_bpm:.2f}",
                "Active minutes against the steps": f"{active.between_people:.2f}",
                "Error of a night's length, minutes": f"{night.day_error:.0f}",
                "Nights without a valid prediction": "{n_nights_missed} of {n_nights}".format(
                    **counts
                ),
                "Kappa": f"{scored.kappa:.3f}",
                "Exercise, predicted over true": f"{ratio:.2f}",
            }
            data = title if given is table else f"{title}, thinned"
            rows |= {(measure, data): value for measure, value in own.items()}
    return rows, days


def partial_wear(tables: Tables, models: Models) -> Iterator[tuple[tuple[str, str], str]]:
    """Sleep where the device is worn only at night, only by day, or in a laboratory."""

    def called_sleep(given: pd.DataFrame, whole: pd.DataFrame, *among: str) -> str:
        scored = Scored.of(given, whole, models)
        return f"{scored.share(SLEEP, np.isin(scored.truth, among)):.1%}"

    found, by_day = "Sleep found when worn only at night", "Called sleep when worn only by day"
    awake = [name for name in CLASSES if name != SLEEP]
    for name, title in DAYS.items():
        table = tables[name]
        hour = table["time"] % DAY_S / HOUR_S
        asleep = table["time"].where((table["activity"] == SLEEP) & ~hour.between(11, 20))
        last, following = (
            getattr(asleep.groupby(table["subject"]), f)() for f in ("ffill", "bfill")
        )
        night = table[(table["time"] - last < 1800) | (following - table["time"] < 1800)]
        yield (found, title), called_sleep(night, table, SLEEP)
        day = thinned(table[hour.between(9, 21)], EVERY_TEN_MINUTES)
        yield (f"{by_day}, every 10 min", title), called_sleep(day, table, *awake)
    walch = tables["walch"]
    yield (found, "Walch"), called_sleep(walch[walch["time"] >= 0], walch, SLEEP)
    weeks = called_sleep(walch[walch["time"] < 0], walch, AWAKE)
    yield ("Called sleep 12 to 21 h after bedtime, without the lab night", "Walch"), weeks
    for name, title in LABS.items():
        scored = Scored.of(tables[name], tables[name], models)
        yield ("Lab sessions called sleep", title), f"{np.mean(scored.predicted == SLEEP):.1%}"
        if (running := scored.truth == EXERCISE).any():
            yield ("Running called exercise", title), f"{scored.share(EXERCISE, running):.1%}"


def stored_errors(days: Days) -> Iterator[MeasuredErrors]:
    """The errors of all data sets together, with correlations between people from within sets.

    Pooled, those would mostly reflect how the sets differ. HUPA alone has weeks of many people,
    so it counts at every density.
    """
    for interval_s in sorted({interval_s for _, interval_s in days}):
        pairs = pd.concat([each.pairs for key, each in days.items() if key[1] == interval_s])
        [pooled] = Agreement(CLASSES, pairs.reset_index(drop=True)).errors(REFERENCE)
        keys = ("mmash", interval_s), ("hupa", max(interval_s, 300))
        sets, figures = [days[key].errors()[0].figures for key in keys], {}
        for name, error in pooled.figures.items():
            ranks = {
                field: float(np.mean([getattr(each[name], field) for each in sets]))
                for field in ("between_people", "with_mean_bpm")
            }
            figures[name] = replace(error, **ranks)
        yield replace(pooled, figures=figures)


def print_errors(errors: tuple[MeasuredErrors, ...]) -> None:
    """A row per figure and density."""
    header = ["Figure", "A sample every", "People", "Days", "Bias", "One day", "Average"]
    rows = (
        [f"`{name}`", f"{each.interval_s / 60:.0f} min", error.n_subjects, error.n_days]
        + [f"{error.bias:+.0f}", f"{error.day_error:.0f}", f"{error.person_error:.0f}"]
        + [f"{r:.2f}" for r in (error.between_people, error.within_person, error.with_mean_bpm)]
        for name in errors[0].figures
        for each in errors
        for error in [each.figures[name]]
    )
    print_table([*header, "Between people", "Within a person", "With mean bpm"], rows)


def main() -> None:
    """Print the card's two tables, and write the model if asked to."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--write", type=Path, help="train on everyone, and write this model file")
    given, tables, first = parser.parse_args(), data_sets(), open_model("daily-1")
    recipe, columns = Recipe(joined(*tables.values())), []
    for models in (lambda _: first, held_out_models(recipe)):
        rows, days = days_and_nights(tables, models)
        columns.append(rows | dict(partial_wear(tables, models)))
    measures = list(dict.fromkeys(measure for measure, _ in columns[0]))
    keys = sorted(columns[0], key=lambda key: measures.index(key[0]))
    rows = ([*key, *(column[key] for column in columns)] for key in keys)
    print_table(["Measure", "Data", "`daily-1`", "`daily`"], rows)
    print()
    print_errors(errors := tuple(stored_errors(days)))
    if given.write:
        trained = recipe.train()
        save_model(replace(trained, facts=replace(trained.facts, errors=errors)), given.write)


if __name__ == "__main__":
    main()
