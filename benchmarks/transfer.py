"""Training on one open study and scoring on another, on the classes that they share.

HRCLASS_DATA=FOLDER python benchmarks/transfer.py [KEY=VALUE ...]
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from itertools import permutations

import numpy as np
import pandas as pd
from common import data_sets, print_table
from models import REPEATS

import hrclass
from hrclass.cli.overrides import parse_settings

# Each study's names for the classes that it has in common with another.
SHARED = {
    ("GUDB", "GalaxyPPG"): (
        {"sitting": "rest", "walking": "walking", "jogging": "running"},
        {"rest": "rest", "walking": "walking", "running": "running"},
    ),
    ("GUDB", "Non-EEG"): (
        {"sitting": "rest", "maths": "mental", "walking": "moving", "jogging": "moving"},
        {"Relax": "rest", "CognitiveStress": "mental", "PhysicalStress": "moving"},
    ),
    ("Non-EEG", "GalaxyPPG"): (
        {"Relax": "rest", "PhysicalStress": "moving"},
        {"rest": "rest", "walking": "moving", "running": "moving"},
    ),
}


def _table(study: str, names: dict[str, str]) -> pd.DataFrame:
    """The whole recordings, with every other class unlabelled."""
    data = data_sets()[study]
    table = hrclass.read(data["path"], data=data["name"])
    assert names.keys() <= set(table["activity"]), set(table["activity"])
    return table.assign(activity=table["activity"].astype(str).map(names))


def across(
    trained: pd.DataFrame, scored: pd.DataFrame, model: str, resolution_s: int | None
) -> float:
    """The score on one study of a model that is trained on all of another."""
    seeds = range(REPEATS if model == "context" else 1)  # the SVM draws nothing
    window = {"resolution": resolution_s}
    fits = (hrclass.train(trained, model=model, window=window, seed=seed) for seed in seeds)
    return np.mean([fit.score(scored).metrics["balanced_accuracy"] for fit in fits])


def _rows(model: str, settings: dict[str, object]) -> Iterator[list[str]]:
    split = {"name": "kfold", "repeats": REPEATS}
    for studies, names in SHARED.items():
        tables = {study: _table(study, own) for study, own in zip(studies, names, strict=True)}
        for trained, scored in permutations(studies):
            scores = [across(tables[trained], tables[scored], model, s) for s in (None, 20)]
            own = hrclass.evaluate(
                tables[scored], model=model, split=split, explain="none", **settings
            )
            scores.append(own.metrics["balanced_accuracy"])
            classes = ", ".join(dict.fromkeys(names[0].values()))
            yield [trained, scored, classes, *map("{:.2f}".format, scores)]


if __name__ == "__main__":
    warnings.simplefilter("ignore", hrclass.InputWarning)
    for name in ("context", "svm"):
        columns = [f"`{name}`", "With `window.resolution=20`", "Own folds"]
        rows = _rows(name, parse_settings(sys.argv[1:])[0])
        print_table(["Trained on", "Scored on", "Classes", *columns], rows)
