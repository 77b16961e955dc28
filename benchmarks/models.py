"""The default model against the paper's models and MiniRocket, on the same repeated five folds.

HRCLASS_DATA=FOLDER AEON_PYTHON=.venv-aeon/bin/python python benchmarks/models.py [KEY=VALUE ...]
"""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import PEERS, data_sets, print_table, run

from hrclass.api.session import Session
from hrclass.cli.overrides import parse_settings
from hrclass.core.config import Config
from hrclass.core.settings import default_config, with_settings
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.scores import Scores

REPEATS = 5
MODELS = {
    "`context` (default)": {},
    "`svm`": {"model": "svm"},
    "`svm`, four groups": {"model": "svm", "grouping": "per_subject", "grouping.clusters": 4},
    **{f"`{name}`": {"model": name} for name in ("cnn", "cnn_late", "cnn_early", "cnn_late_dense")},
}


def five_folds(data: Config, settings: Config) -> Config:
    """The config of the published protocol on this data."""
    protocol = {"data": data, "split": "kfold", "explain": "none"}
    return with_settings(default_config(), protocol | settings)


def evaluate(config: Config) -> CVResult:
    """Held-out predictions for every window."""
    with Session(config) as session:
        return session.run(config)


def minirocket(cv: CVResult) -> tuple[np.ndarray, float]:
    """MiniRocket's predictions on one repeat's windows and folds, and the seconds that it took."""
    with tempfile.TemporaryDirectory() as folder:
        given, found = Path(folder, "windows.npz"), Path(folder, "found.npz")
        np.savez(given, windows=cv.windows.values(), label=cv.label, fold=cv.fold)
        run(os.environ.get("AEON_PYTHON", sys.executable), PEERS / "minirocket.py", given, found)
        with np.load(found) as result:
            return result["predicted"], float(result["wall_s"])


def _column(data: Config, changes: Config) -> Iterator[Scores]:
    for settings in MODELS.values():
        cv = evaluate(five_folds(data, settings | changes))
        yield cv.scores
    yield Scores.of_repeats(each.score(minirocket(each)[0]) for each in cv.repeats)
    yield cv.baseline_scores("clock")
    yield cv.baseline_scores("majority")


def _cell(scores: Scores) -> str:
    return "{:.3f} ({:.2f} to {:.2f})".format(scores.balanced_accuracy, *scores.interval)


if __name__ == "__main__":
    sets, changes = data_sets(), {"split.repeats": REPEATS} | parse_settings(sys.argv[1:])[0]
    names = [*MODELS, "MiniRocket (aeon)", "Elapsed time alone", "Majority class"]
    columns = [map(_cell, _column(data, changes)) for data in sets.values()]
    print_table(["Model", *sets], zip(names, *columns, strict=True))
