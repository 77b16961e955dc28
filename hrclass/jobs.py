"""Runs a config, an experiment or a sweep for `hrclass run` and `hrclass.run`, and writes it.

The large libraries are loaded only once the output folder is known to be free.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hrclass.api.checking import checked
from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.core.folders import check_free, fresh_folder

if TYPE_CHECKING:
    from hrclass.api.folders import Result
    from hrclass.api.session import Session

_FIXED_IN_A_SWEEP = ("overwrite", "compute", "cache", "tracking", "pdf")
_REMEDY = "overwrite=true"


def run(config: Mapping[str, Any]) -> float | None:
    """Run a config or an experiment as ``hrclass run`` does, from Python or a Hydra app.

    It prints the results, and writes them to the folder in ``out``. Without one, they go to
    ``results`` in the folder of Hydra's job, or else to a new folder under ``runs``.

    Parameters
    ----------
    config : DictConfig or dict
        Settings as on the command line, such as ``{"experiment": "routing", "window.size": 60}``,
        or what ``@hydra.main`` or ``hydra.compose`` gives with ``hrclass://conf`` on the search
        path. Absent settings take their defaults. Top-level keys of your own are left alone.

    Returns
    -------
    float or None
        The balanced accuracy on unseen people, from 0 to 1. For an experiment it is that of
        the first trial that ran, with which the others are compared. It is None for an experiment
        that has no such trial.

    Raises
    ------
    InputError
        If a setting or the data cannot be used.
    """
    from hrclass.api.hydra_app import from_app

    return run_config(checked(from_app(config)))


def run_config(config: Config) -> float | None:
    """Evaluate one config, or run its experiment. Returns the score, as `run` does."""
    out = _free_folder(config, config.get("study", config["model"])["name"])

    from hrclass.api.evaluating import evaluate_config
    from hrclass.api.session import Session
    from hrclass.studies.experiment import run_experiment

    with Session(config) as session:
        job = run_experiment if "study" in config else evaluate_config
        return _finish(job(config, session), out, config, session)


def run_sweep(chosen: Sequence[Mapping[str, Any]], configs: list[Config]) -> None:
    """Run each config. `chosen` has the settings that were given for each."""
    if any("study" in config for config in configs):
        raise InputError(
            "-m sweeps single runs. Run an experiment without -m, once for each setting."
        )
    for key in _FIXED_IN_A_SWEEP:
        if any(config.get(key) != configs[0].get(key) for config in configs):
            raise InputError(f"`{key}` changes no result, and must be the same for a whole sweep.")
    apart = _each_has_its_own_folder(configs)
    out = _free_folder(configs[0] | {"out": None} if apart else configs[0], "sweep")

    from hrclass.api.folders import save_result
    from hrclass.api.session import Session
    from hrclass.studies.trials import Trial, run_trials_as_sweep

    varied = [key for key, value in chosen[0].items() if any(s[key] != value for s in chosen)]
    factors = ({key: settings[key] for key in varied} for settings in chosen)
    planned = [Trial(*pair) for pair in zip(factors, configs, strict=True)]
    with Session(configs[0]) as session:
        result = run_trials_as_sweep(planned, session)
        _finish(result, out, configs[0], session)
    for each in result.runs.values() if apart else []:
        own = each.config
        save_result(each, str(own["out"]), overwrite=own["overwrite"], remedy=_REMEDY)


def _each_has_its_own_folder(configs: list[Config]) -> bool:
    """Whether an interpolation gives each run another `out`. Those folders must be free."""
    folders = {str(config["out"]) for config in configs}
    if len(folders) == 1:
        return False
    if len(folders) < len(configs) or not all(config["out"] for config in configs):
        raise InputError(
            "`out` must be the same for a whole sweep, or differ for each of its runs. Put every "
            "swept key into it, or add out=FOLDER."
        )
    for config in configs:
        _free_folder(config, "")
    return True


def _free_folder(config: Config, label: str) -> Path:
    out = Path(str(config["out"] or fresh_folder(str(label).replace("/", "-")))).expanduser()
    check_free(out, overwrite=config["overwrite"], remedy=_REMEDY)
    return out


def _finish(result: Result, out: Path, config: Config, session: Session) -> float | None:
    """Write, log and print the result, and return its score."""
    from hrclass.api.folders import save_result
    from hrclass.api.tracking import track_result
    from hrclass.report.experiment_page import experiment_text
    from hrclass.report.run_page import run_text
    from hrclass.results.run import RunResult

    # Starting processes to draw pays only for the many reports of a sweep.
    runner = session.engine.runner
    workers = runner.workers if runner.has_processes or getattr(result, "runs", None) else 1
    save_result(result, out, overwrite=config["overwrite"], remedy=_REMEDY, workers=workers)
    track_result(config, result, out)
    if isinstance(result, RunResult):
        lines, score = run_text(result), result.metrics["balanced_accuracy"]
    else:
        lines, score = experiment_text(result), result.score
        lines += [session.engine.tally()] if session.engine.counts["all"] else []
    print(*lines, f"Report: {out / 'report.html'}", sep="\n")
    return score
