"""Cohen's kappa on unseen people for days and nights: model=daily beside its peers.

HRCLASS_DATA=FOLDER python benchmarks/daily_kappa.py [daily rule context] [--repeats N]
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from functools import cache

import numpy as np
from common import print_table
from daily_data import joined, read
from daily_scoring import Scored, thinned
from peers.daily_peers import Rule

from hrclass.core.settings import default_config, with_settings
from hrclass.data.segments import resample
from hrclass.models.build import build_model, make_batch
from hrclass.models.shift import TrainingFacts
from hrclass.models.trained import TrainedModel

MODELS = {"daily": build_model, "rule": Rule, "context": build_model}
# The data set that is scored, and the one that is always among the training data.
TASKS = {"mmash": (), "fitabase": ("mmash",), "walch": ()}
# context gets the same bridging of gaps, or it could label nothing thinned, and the same stride.
CONTEXT = {"model": "context", "window.max_gap": "auto", "window.stride": 60}
_NO_FACTS = TrainingFacts("", False, 0, 0, 0, 0)
_read = cache(read)


def kappas(model: str, scored: str, repeats: int) -> list[str]:
    """The mean kappa as recorded and thinned. Each repeat has other folds and another seed."""
    if model == "rule" and scored == "walch":
        return ["", ""]
    own = CONTEXT if model == "context" else {"model": "daily"}
    config, table = with_settings(default_config(), own), _read(scored)
    segments = resample(joined(table, *map(_read, TASKS[scored])), config["window"]["max_gap"])
    batch = make_batch(segments, config, training=True)
    subject, found = np.array(segments.subjects)[batch.subject], []
    for seed in range(repeats):
        unseen = {}
        for held_out in _folds(sorted(table["subject"].unique()), seed):
            fitted = MODELS[model](with_settings(config, {"seed": seed}))
            fitted.fit(batch.take(~np.isin(subject, held_out)))
            unseen |= dict.fromkeys(held_out, TrainedModel(fitted, segments.classes, _NO_FACTS))
        found.append([Scored.of(each, table, unseen.get).kappa for each in (table, thinned(table))])
    spread = [
        f" ({min(each):.3f} to {max(each):.3f})" * (repeats > 1) for each in np.transpose(found)
    ]
    return [f"{mean:.3f}{text}" for mean, text in zip(np.mean(found, axis=0), spread, strict=True)]


def _folds(subjects: list[str], seed: int) -> Iterator[list[str]]:
    order = list(np.random.default_rng(seed).permutation(subjects))
    return (order[fold::5] for fold in range(min(5, len(order))))


def main() -> None:
    """Print a row for each model and data set."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="*", default=list(MODELS), help=", ".join(MODELS))
    parser.add_argument("--data", nargs="+", default=list(TASKS), choices=list(TASKS))
    parser.add_argument("--repeats", type=int, default=1)
    given = parser.parse_args()
    rows = (
        [model, scored, *kappas(model, scored, given.repeats)]
        for model in given.models
        for scored in given.data
    )
    print_table(["Model", "Data", "As recorded", "Thinned"], rows)


if __name__ == "__main__":
    main()
