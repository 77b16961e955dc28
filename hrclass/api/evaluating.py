"""The main job: evaluate a config on unseen people."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from hrclass.api.results import Evaluation
from hrclass.api.sources import Source, data_settings, load_source, make_config
from hrclass.api.tuning_grid import candidate_configs
from hrclass.clustering.overview import overview_groups
from hrclass.compute.backends import open_runner
from hrclass.compute.cache import Cache
from hrclass.core.config import Config
from hrclass.core.errors import InputError, warn
from hrclass.data.segments import Segments, resample
from hrclass.data.table import LoadedData
from hrclass.evaluation.candidates import Candidate, reference_candidate
from hrclass.evaluation.cross_validation import CVPlan, cross_validate
from hrclass.evaluation.folds import Engine
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.tuning import left_out
from hrclass.explain.budget import plan_explainers
from hrclass.explain.explanation import Explanation
from hrclass.report.run import Run


def evaluate(source: Source, /, **settings: Any) -> Evaluation:
    """Train and score a model, with each person held out in turn.

    Parameters
    ----------
    source : pandas.DataFrame, path or list of paths
        A table with `subject`, `time`, `bpm` and `activity`, or the files to read it from.
    **settings
        Config keys. A group takes an option's name, or a dict of its settings with an optional
        "name": `model="svm"`, `split={"name": "kfold", "repeats": 5}`, `window={"size": 60}`,
        `tune={"model.C": [0.1, 1, 10]}`. `model` may also be any scikit-learn classifier, which
        is given the `features`.

    Returns
    -------
    Evaluation
        The scores, the held-out predictions and their explanation.

    Raises
    ------
    InputError
        If a setting or the data cannot be used. The message gives the cause and the remedy.
    """
    config = make_config(source, settings)
    plan = plan_run(Resampled(load_source(source, data_settings(config))), config)
    with open_engine(config) as engine:
        [cv] = cross_validate([plan], engine)
    assert isinstance(cv, CVResult)
    warn(*cv.notes)
    return Evaluation(finish_run(plan, cv))


@contextmanager
def open_engine(config: Config) -> Iterator[Engine]:
    """The runner and the cache that a config names."""
    cache = Cache.from_settings(config["cache"])
    with open_runner(config["compute"]) as runner:
        yield Engine(runner, cache)


@dataclass
class Resampled:
    """Data as it was read, and at 1 Hz for each window.max_gap that was asked for."""

    loaded: LoadedData
    by_max_gap: dict[Any, Segments] = field(default_factory=dict)

    def segments(self, config: Config) -> Segments:
        """The segments that this config's windows are cut from."""
        max_gap = config["window"]["max_gap"]
        if max_gap not in self.by_max_gap:
            self.by_max_gap[max_gap] = resample(self.loaded.table, max_gap)
        return self.by_max_gap[max_gap]


def plan_run(data: Resampled, config: Config) -> CVPlan:
    """Cut the windows of the config, or of each candidate that it tunes."""
    candidates, problems = [], []
    for settings, own in candidate_configs(config):
        try:
            candidates.append(Candidate.of(settings, own, data.loaded, data.segments(own)))
        except InputError as error:
            problems.append((settings, error))
    if not candidates:
        raise problems[0][1]
    inspectors = partial(plan_explainers, config) if config["explain"]["name"] == "shap" else None
    return CVPlan(config, candidates, [left_out(*problem) for problem in problems], inspectors)


def finish_run(plan: CVPlan, cv: CVResult, *, describe_groups: bool = True) -> Run:
    """Gather the explanation, and describe the groups."""
    explanation = None
    if cv.inspections:
        explanation = Explanation.gather(cv.inspections, cv.segments.classes)
    groups, config, splitter = None, plan.config, reference_candidate(plan.candidates).splitter
    # Tuned groups differ from fold to fold, so no one picture would be true.
    tuned = any(key.startswith("grouping") for key in plan.candidates[0].settings)
    if describe_groups and config["grouping"]["name"] != "none" and not tuned:
        given = (splitter.windows, splitter.label, config["grouping"], config["seed"])
        groups = overview_groups(*given)
    return Run(splitter.loaded, cv, explanation, groups)
