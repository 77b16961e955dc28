"""What the two experiments on fixed clusters share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hrclass.api.session import Session
from hrclass.clustering.overview import GroupOverview, overview_groups
from hrclass.core.config import Config
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.errors import InputError
from hrclass.core.settings import with_settings
from hrclass.data.windows import count_labels
from hrclass.evaluation.candidates import labelled_windows
from hrclass.evaluation.cross_validation import CVPlan, repeat_seed
from hrclass.evaluation.diagnostics import diagnose_sizes
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.scores import Scores
from hrclass.evaluation.splits import Partition
from hrclass.evaluation.tuning import seeded

SeededFold = tuple[int, Partition]


def repeats_of(config: Config) -> list[Config]:
    """The config with each repeat's seed, which here also draws the clusters."""
    seeds = (repeat_seed(config["seed"], each) for each in range(config["split"]["repeats"]))
    return [seeded(config, seed) for seed in seeds]


def cluster_everyone(config: Config, session: Session, n_seeds: int = 1) -> GroupOverview:
    """The clusters of all subjects."""
    if config["grouping"]["name"] == "none":
        raise InputError("This experiment clusters subjects, so it cannot run with grouping=none.")
    if config["tune"]:
        raise InputError("This experiment has no inner folds, so it cannot use `tune`.")
    windows, label = labelled_windows(session.data(config).segments, config)
    return overview_groups(windows, label, config["grouping"], config["seed"], n_seeds)


def score_folds(
    config: Config, folds: Sequence[SeededFold], session: Session
) -> dict[SeededFold, Scores]:
    """An ungrouped model's scores for each seed and fold. They are empty if it cannot be fitted."""
    plain = with_settings(config, {"grouping": "none", "explain": "none", "split": "loso"})
    plain["split"]["repeats"] = 1
    plan = session.plan(plain)
    results = session.try_all(
        [replace(plan, config=seeded(plain, seed), partitions=[fold]) for seed, fold in folds]
    )
    if all(isinstance(result, InputError) for result in results):
        raise InputError(str(results[0]))
    session.keep(list(_diagnose(plan, config["split"]["name"], results, session)), config)
    segments = plan.candidates[0].windows.segments
    shape = (1, len(segments.subjects), len(segments.classes), len(segments.classes))
    return {
        fold: cv.scores if isinstance(cv, CVResult) else Scores(np.zeros(shape, np.int64))
        for fold, cv in zip(folds, results, strict=True)
    }


def _diagnose(
    plan: CVPlan, split: str, results: Sequence[CVResult | InputError], session: Session
) -> Iterator[Diagnostic]:
    """The diagnostics of all folds together. One fold alone would always have too few subjects."""
    splitter = plan.candidates[0].splitter
    segments = splitter.windows.segments
    scored = count_labels(segments, *splitter.windows.spans()).sum(axis=0) > 0
    yield from session.diagnose_data(segments, splitter.loaded)
    yield from diagnose_sizes(segments, splitter.label, scored, len(splitter.labelled()))
    if split not in ("loso", "kfold"):
        yield Diagnostic("own_folds", {"split": split})
    for cv in results:
        if isinstance(cv, CVResult):
            yield from cv.diagnostics
        else:
            yield Diagnostic("some_fits", {"text": f"No score. {cv}"})
