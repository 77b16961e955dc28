"""How often two runs of the same config, which differ only in their seed, are called different.

HRCLASS_DATA=FOLDER python benchmarks/false_positives.py [SEEDS] [KEY=VALUE ...]
"""

from __future__ import annotations

import sys
from itertools import combinations

import numpy as np
from common import data_sets, print_table
from models import REPEATS, evaluate, five_folds

from hrclass.cli.overrides import parse_settings
from hrclass.evaluation.intervals import LEVEL
from hrclass.evaluation.paired import paired_table, subject_differences

if __name__ == "__main__":
    count, changes = int(sys.argv[1]) if sys.argv[1:] else 12, parse_settings(sys.argv[2:])[0]
    settings = {"model": "cnn", "split.repeats": REPEATS} | changes
    data = data_sets()["GUDB"]
    runs = [evaluate(five_folds(data, settings | {"seed": seed})) for seed in range(count)]
    pairs = [subject_differences([a], [b]) for a, b in combinations(runs, 2)]
    tests = {
        "One repeat": [repeat for each in pairs for repeat in each],
        f"{REPEATS} repeats, averaged and tested over subjects": [each.mean(0) for each in pairs],
        f"{REPEATS} repeats, with their spread": pairs,
    }
    called = {name: np.array(paired_table(own)["p"] < LEVEL) for name, own in tests.items()}
    rows = ((name, len(own), f"{own.mean():.1%}") for name, own in called.items())
    print_table(["Test", "Pairs", "Called different"], rows)
