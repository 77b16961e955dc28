"""A sweep: a run for each config, and a summary of them all."""

from __future__ import annotations

from dataclasses import replace

from hrclass.api.run_result import run_result
from hrclass.api.session import Session
from hrclass.api.tuning_grid import TUNABLE
from hrclass.results.experiment import ExperimentResult
from hrclass.studies.trials import Trial, run_trials, trials_result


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
