"""Runs many configs as the trials of one table. A trial that cannot run does not stop the rest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from hrclass.api.experiment_settings import selects
from hrclass.api.run_result import run_result
from hrclass.api.session import Session
from hrclass.api.tuning_grid import TUNABLE
from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.core.text import as_cells, format_names
from hrclass.evaluation import tables
from hrclass.evaluation.intervals import Estimate
from hrclass.evaluation.paired import paired_table, subject_differences
from hrclass.evaluation.result import CVResult
from hrclass.results.experiment import ExperimentResult
from hrclass.results.run import Metrics, per_person

MIN_COVERAGE = 0.5
COULD_NOT_RUN = "Could not run"
NOT_RANKED = "Not ranked"


@dataclass(frozen=True)
class Trial:
    """One config of a sweep or experiment, with its varied settings and its result or error."""

    factors: dict[str, Any]
    config: Config
    cv: CVResult | None = None
    status: str = ""  # COULD_NOT_RUN or NOT_RANKED, if its score is not shown
    cause: str = ""
    plan_changes: dict[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """The factors' values; a number or a flag is shown with its key."""
        return ", ".join(
            value if isinstance(value, str) else f"{key.rpartition('.')[2]}={value}"
            for key, value in self.factors.items()
        )

    def matches(self, wanted: Mapping[str, Any]) -> bool:
        """Whether each wanted factor has this value, or one of this list of values."""
        return selects(wanted, self.factors)


def run_trials(trials: Sequence[Trial], session: Session) -> list[Trial]:
    """Run all trials together. It is an error only if none can run."""
    done, plans = list(trials), {}
    for index, trial in enumerate(trials):
        try:
            plans[index] = session.plan(trial.config, **trial.plan_changes)
        except InputError as error:
            done[index] = replace(trial, status=COULD_NOT_RUN, cause=str(error))
    for index, cv in zip(plans, session.try_all(list(plans.values())), strict=True):
        if isinstance(cv, CVResult) and not _low_coverage(cv):
            done[index] = replace(done[index], cv=session.diagnosed(cv))
        else:
            cause = _low_coverage(cv) if isinstance(cv, CVResult) else str(cv)
            done[index] = replace(done[index], status=COULD_NOT_RUN, cause=cause)
    if not any(trial.cv for trial in done):
        raise InputError(done[0].cause)
    return _rank_alike_only(done)


def _low_coverage(cv: CVResult) -> str:
    """Why a trial that scores too few seconds cannot be compared, or empty text."""
    if cv.coverage >= MIN_COVERAGE:
        return ""
    return (
        f"Windows of {cv.windows.size_s} s reach only {cv.coverage:.0%} of the labelled seconds: "
        "the other stretches are shorter. Lower window.size."
    )


def _rank_alike_only(trials: list[Trial]) -> list[Trial]:
    """Mark trials that score fewer classes than others as not ranked: their task is easier."""
    lost = {index: t.cv.unscored_classes for index, t in enumerate(trials) if t.cv}
    for index, classes in lost.items():
        alike = (i for i in lost if trials[i].config["data"] == trials[index].config["data"])
        if len(classes) > min(len(lost[i]) for i in alike):
            names = format_names(list(map(repr, classes)))
            why = f"No window reaches {names}, which other runs score."
            trials[index] = replace(trials[index], status=NOT_RANKED, cause=why)
    return trials


def cv_results(trials: Sequence[Trial], wanted: Mapping[str, Any]) -> list[CVResult]:
    """The results of the matching trials that ran."""
    return [t.cv for t in trials if t.cv and not t.status and t.matches(wanted)]


def _trial_table(trials: Sequence[Trial]) -> pd.DataFrame:
    """A row per trial: its factors, its scores, and its difference from the first that ran."""
    reference = cv_results(trials, {})[0]
    rows, differences = [], []
    for trial in trials:
        scores: dict[str, Any] = {}
        difference: np.ndarray | Estimate = np.empty(0)
        if (cv := trial.cv) and not trial.status:
            metrics = tables.metrics(cv)
            scores = {
                "balanced_accuracy": metrics["balanced_accuracy"],
                **dict(zip(("ci_low", "ci_high"), metrics["balanced_accuracy_ci"], strict=True)),
                **_scores_of_the_unit(metrics),
                "macro_f1": metrics["macro_f1"],
                "kappa": np.nan if metrics["kappa"] is None else metrics["kappa"],
                "scored_seconds": metrics["scored_seconds"],
            }
            same_data = cv.fingerprint == reference.fingerprint
            if same_data and cv is not reference:
                difference = subject_differences([cv], [reference])
        rows.append(scores)
        differences.append(difference)
    paired = paired_table(differences)[["difference", "ci_low", "ci_high", "p_holm"]]
    parts = [
        pd.DataFrame([as_cells(trial.factors) for trial in trials], dtype=object),
        pd.DataFrame(rows).astype({"scored_seconds": "Int64"}),
        paired.rename(columns={"ci_low": "difference_low", "ci_high": "difference_high"}),
    ]
    notes = [trial.status and f"{trial.status}. {trial.cause}" for trial in trials]
    return pd.concat(parts, axis=1).assign(note=notes)


def _scores_of_the_unit(metrics: Metrics) -> dict[str, Any]:
    if not per_person(metrics):
        over_windows = metrics["window_balanced_accuracy"]
        return {"window_balanced_accuracy": over_windows, "clock": metrics["baselines"]["clock"]}
    auc = zip(("auc", "auc_low", "auc_high"), (metrics["auc"], *metrics["auc_ci"]), strict=True)
    return dict(auc) | {f"{name}_auc": own["auc"] for name, own in metrics["shortcuts"].items()}


def trials_result(trials: Sequence[Trial], name: str) -> ExperimentResult:
    """The table of the trials under this name, and what their report shows beside it."""
    completed = cv_results(trials, {})
    same_data = len({cv.fingerprint for cv in completed}) == 1
    details = {
        "labels": [trial.label for trial in trials],
        "problems": [(trial.status, trial.cause) for trial in trials],
        "chance": completed[0].scores.chance if same_data else None,
        "adapted": any(trial.cv.adapts for trial in trials if trial.cv),
        "diagnostics": [trial.cv.diagnostics if trial.cv else [] for trial in trials],
    }
    score = completed[0].scores.balanced_accuracy
    return ExperimentResult({name: _trial_table(trials)}, details, score)


def run_trials_as_sweep(planned: list[Trial], session: Session) -> ExperimentResult:
    """The table of the trials, and the whole result of each under its number."""
    trials = run_trials(planned, session)
    numbers = [f"{number:0{len(str(len(trials)))}}" for number in range(1, len(trials) + 1)]
    found, keys = trials_result(trials, "summary"), list(trials[0].factors)
    found.tables["summary"].insert(0, "run", numbers)
    tunable = {
        key: list(dict.fromkeys(str(each.factors[key]) for each in trials))
        for key in keys
        if key.partition(".")[0] in TUNABLE
    }
    return replace(
        found,
        kind="sweep",
        details=found.details | {"swept": keys, "tunable": tunable},
        diagnostics=session.take_diagnostics(),
        data=session.data_summaries(),
        runs={n: run_result(each.cv) for n, each in zip(numbers, trials, strict=True) if each.cv},
    )
