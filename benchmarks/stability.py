"""How far the ranking of the families depends on the seed, on each open data set.

HRCLASS_DATA=FOLDER python benchmarks/stability.py [KEY=VALUE ...]
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable

import numpy as np
from common import data_sets, print_table

from hrclass.api.session import Session
from hrclass.cli.overrides import parse_settings
from hrclass.core.config import Config
from hrclass.core.settings import default_config, with_settings
from hrclass.explain.explanation import Explanation
from hrclass.explain.ranking import rank_correlations
from hrclass.studies.kinds.importance import explanation_of

SEEDS = range(5)
HEADER = [
    "Data",
    "First family",
    "Named as leader",
    "Rank correlation of families",
    "Of features",
    "Different first features",
    "Overruled",
]


def explanations(config: Config) -> list[Explanation]:
    """One for each seed, which changes the models, the windows explained and their backgrounds."""
    with Session(config) as session:
        runs = (session.run(with_settings(config, {"seed": seed})) for seed in SEEDS)
        return [explanation_of(run) for run in runs]


def summary(found: list[Explanation]) -> list[object]:
    """A row of the table, without its first cell."""
    first = Counter(each.families[each.ranking.order[0]] for each in found)
    return [
        "; ".join(f"{family} ({count} of {len(found)})" for family, count in first.most_common()),
        f"{sum(len(each.ranking.leaders) == 1 for each in found)} of {len(found)}",
        _correlation(each.ranking.importance for each in found),
        _correlation(each.importance for each in found),
        len({each.order[0] for each in found}),
        f"{100 * np.mean([each.overruled.mean() for each in found]):.0f} %",
    ]


def _correlation(importances: Iterable[np.ndarray]) -> str:
    pairs = rank_correlations(list(importances))
    return f"{pairs.mean():.2f} (lowest {pairs.min():.2f})"


if __name__ == "__main__":
    changes = parse_settings(sys.argv[1:])[0]
    configs = {
        title: with_settings(default_config(), {"data": data} | changes)
        for title, data in data_sets().items()
    }
    print_table(HEADER, ([title, *summary(explanations(c))] for title, c in configs.items()))
