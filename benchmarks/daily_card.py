"""The figures on the model card of the ready-trained models.

    HRCLASS_DATA=FOLDER python benchmarks/daily_card.py [--write FILE]

Each person is scored by a model of the newest recipe that did not see them: once without a quarter
of every data set, and once without their whole data set. daily-1 is scored as it was shipped.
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
Rows = dict[tuple[str, str], str]  # by measure and data
Days = dict[tuple[str, int], Agreement]  # by data set and sampling interval


def held_out_models(recipe: Recipe, fold: np.ndarray) -> Models:
    """For each subject, a model that was trained without the subjects of their fold."""
    models = [recipe.train(recipe.subjects[fold == each]) for each in range(FOLDS)]
    return {name: models[at] for name, at in zip(recipe.subjects, fold, strict=True)}.__getitem__


def days_and_nights(tables: Tables, models: Models) -> tuple[Rows, Days]:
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
            if name == "hupa":  # its minutes' labels are drawn at random, so only their sums hold
                del own["Kappa"]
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


def measures(tables: Tables, models: Models) -> tuple[Rows, Days]:
    """A column of the card's first table, and the days that were compared."""
    rows, days = days_and_nights(tables, models)
    return rows | dict(partial_wear(tables, models)), days


def stored_errors(days: Days) -> Iterator[MeasuredErrors]:
    """The errors of the people who have weeks of wear, so that a day's and an average's compare.

    Correlations between people are means over the two large sets, since pooled they would mostly
    reflect how the sets differ. HUPA's count at every density.
    """
    for interval_s in sorted({interval_s for _, interval_s in days}):
        weeks = [days.get((name, interval_s)) for name in ("fitabase", "hupa")]
        pairs = pd.concat([each.pairs for each in weeks if each])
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
    recipe = Recipe(joined(*tables.values()))
    data_set = np.array([list(tables).index(name.partition("/")[0]) for name in recipe.subjects])
    by_subject, days = measures(tables, held_out_models(recipe, np.arange(len(data_set)) % FOLDS))
    by_data_set, _ = measures(tables, held_out_models(recipe, data_set % FOLDS))
    columns = measures(tables, lambda _: first)[0], by_subject, by_data_set
    order = [measure for measure, _ in by_subject]
    keys = sorted(by_subject, key=lambda key: order.index(key[0]))
    rows = ([*key, *(column[key] for column in columns)] for key in keys)
    print_table(["Measure", "Data", "`daily-1`", "`daily`", "`daily`, new data set"], rows)
    print()
    print_errors(errors := tuple(stored_errors(days)))
    if given.write:
        trained = recipe.train()
        save_model(replace(trained, facts=replace(trained.facts, errors=errors)), given.write)


if __name__ == "__main__":
    main()
