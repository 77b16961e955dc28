"""model=summary, unchanged, on other targets, on minute values, on shortcuts and on random labels.

python -m benchmarks.label_per_person
"""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import hrclass
from benchmarks.common import print_table

HOME = Path(os.environ["HRCLASS_DATA"])
SETTINGS = {"target": "label", "model": "summary", "compute": {"workers": 1}}
PERMUTATIONS = 40


def read(path: Path, **settings: object) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A data set's heart rate and its table of people."""
    table = hrclass.read(path, **settings)
    people, table.attrs = pd.DataFrame(table.attrs["hrclass_metadata"]), {}
    return table[["subject", "time", "bpm"]], people


def by_minute(table: pd.DataFrame) -> pd.DataFrame:
    """As a watch stores it: the rounded number of beats a minute."""
    keys = [table["subject"], table["time"] // 60 * 60]
    interval_s = (60 / table["bpm"]).groupby(keys, observed=True).mean()
    return (60 / interval_s).round().reset_index()


def labelled(table: pd.DataFrame, labels: pd.Series) -> pd.DataFrame:
    """The people who have a label, with it."""
    own = table[table["subject"].isin(labels.index)]
    return own.assign(label=own["subject"].map(labels.astype(str)).astype("category"))


def evaluate(table: pd.DataFrame, labels: pd.Series, repeats: int = 10, **more: object) -> dict:
    """The metrics of five stratified folds."""
    settings = SETTINGS | {"explain": "none", "split.repeats": repeats} | more
    return hrclass.evaluate(labelled(table, labels), **settings).metrics


def row(title: str, metrics: dict) -> tuple[object, ...]:
    """The model's AUC with its interval, and the baselines'."""
    auc = "{:.2f} ({:.2f} to {:.2f})".format(metrics["auc"], *metrics["auc_ci"])
    baselines = (f"{metrics['shortcuts'][name]['auc']:.2f}" for name in ("mean_bpm", "length"))
    return title, metrics["n_subjects"], auc, *baselines


def targets(beats: pd.DataFrame, people: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    """A row for each target and input."""
    minutes, healthy = by_minute(beats), people[people["diagnosis"] == "healthy"]
    whole = read(HOME, data="chf")[0]
    yield row("Heart failure, minute values", evaluate(minutes, people["diagnosis"]))
    yield row("Heart failure, beats, whole recordings", evaluate(whole, people["diagnosis"]))
    for title, labels in (("Age over 65", healthy["age"] > 65), ("Sex", healthy["sex"])):
        yield row(f"{title} in nsr2db, beats", evaluate(beats, labels))
        yield row(f"{title} in nsr2db, minute values", evaluate(minutes, labels))
    # The shortcuts are made here: every second healthy person is cut short, or has gaps.
    odd = pd.Series(np.arange(len(healthy)) % 2, healthy.index)
    table = labelled(by_minute(whole), odd)
    for title, lost in (
        ("Every second person, unchanged", table["time"] < 0),
        ("Cut to 12 hours or not", table["time"] > 12 * 3600),
        ("A third lost in gaps or not", table["time"] % 1800 >= 1200),
    ):
        kept = table[~lost | (table["label"] == "0")]
        yield row(f"{title}, minute values", evaluate(kept, odd))


def main() -> None:
    """Print the table, and then the checks."""
    warnings.simplefilter("ignore", hrclass.InputWarning)
    beats, people = read(HOME, data="chf", hours=16)
    header = ("Target and input", "People", "AUC", "Mean heart rate", "Length and sampling")
    print_table(header, targets(beats, people))

    minutes, rng = by_minute(beats), np.random.default_rng(0)
    shuffled = (
        people["diagnosis"].set_axis(rng.permutation(people.index)) for _ in range(PERMUTATIONS)
    )
    runs = [evaluate(minutes, labels, repeats=1) for labels in shuffled]
    judged = sum(run["shortcuts"]["mean_bpm"]["verdict"] != "no verdict" for run in runs)
    mean = np.mean([run["auc"] for run in runs])
    print(f"Random labels: a mean AUC of {mean:.2f}; {judged} of {len(runs)} runs got a verdict.")

    files = sorted((HOME / "mmash").rglob("RR.csv"))
    single = pd.concat(hrclass.read(path, subject=path.parent.name) for path in files)
    pulse = by_minute(read(HOME / "mmash", data="mmash")[0])
    for title, training, other in (
        ("MMASH, beats", beats, single),
        ("MMASH, minute values", minutes, pulse),
    ):
        found = hrclass.train(labelled(training, people["diagnosis"]), **SETTINGS).predict(other)
        print(
            f"{title}: {sum(found['predicted'] == 'healthy')} of {len(found)} are called healthy."
        )


if __name__ == "__main__":
    main()
