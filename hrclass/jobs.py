"""Runs a config, a study or a sweep, and writes its folder: for `hrclass run` and `hrclass.run`.

The large libraries are loaded only once the output folder is known to be free.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hrclass.api.checking import checked
from hrclass.core.config import Config
from hrclass.core.errors import InputError, warn
from hrclass.core.folders import check_free, fresh_folder, results_folder

_FIXED_IN_A_SWEEP = ("overwrite", "compute", "cache")
_SCORE = "balanced_accuracy"
_REMEDY = "overwrite=true"


@dataclass(frozen=True)
class Finished:
    """A job's results as text, the folder that holds them, and its balanced accuracy if any."""

    summary: str
    folder: Path
    score: float | None = None

    def __str__(self) -> str:
        return f"{self.summary}\nReport: {self.folder / 'report.html'}"


def run(config: Mapping[str, Any]) -> float | None:
    """Run a config or a study as ``hrclass run`` does, from a Hydra app of your own.

    It prints the results, and writes them to the folder in ``out``. Without one, they go to
    ``results`` in the folder of Hydra's job, or else to a new folder under ``runs``.

    Parameters
    ----------
    config : DictConfig or dict
        What ``@hydra.main`` or ``hydra.compose`` gives, with ``hrclass://conf`` on the search
        path. Absent settings take their defaults. Top-level keys of your own are left alone.

    Returns
    -------
    float or None
        The balanced accuracy on unseen people, from 0 to 1. For a study it is that of the first
        trial that ran, with which the others are compared. It is None for a study without trials.

    Raises
    ------
    InputError
        If a setting or the data cannot be used.
    """
    from hrclass.composition.app import from_app

    finished = run_config(checked(from_app(config)))
    print(finished)
    return finished.score


def run_config(config: Config) -> Finished:
    """Evaluate one config, or run its study."""
    out = _free_folder(config, config.get("study", config["model"])["name"])
    return (_study if "study" in config else _single)(config, out)


def run_sweep(chosen: Sequence[Mapping[str, Any]], configs: list[Config]) -> Finished:
    """Run each config. `chosen` has the settings that were given for each."""
    if any("study" in config for config in configs):
        raise InputError("-m sweeps single runs. Run a study without -m, once for each setting.")
    for key in _FIXED_IN_A_SWEEP:
        if any(config.get(key) != configs[0].get(key) for config in configs):
            raise InputError(f"`{key}` changes no result, and must be the same for a whole sweep.")
    apart = _each_has_its_own_folder(configs)
    out = _free_folder(configs[0] | {"out": None} if apart else configs[0], "sweep")

    from hrclass.api.evaluating import open_engine
    from hrclass.api.run_folder import write_run
    from hrclass.studies.session import Session
    from hrclass.studies.sweep import write_sweep
    from hrclass.studies.trials import Trial, run_trials

    varied = [key for key, value in chosen[0].items() if any(s[key] != value for s in chosen)]
    factors = ({key: settings[key] for key in varied} for settings in chosen)
    planned = [Trial(*pair) for pair in zip(factors, configs, strict=True)]
    with open_engine(configs[0]) as engine:
        session = Session(engine)
        trials = run_trials(planned, session, describe_groups=True)
    with _open(out, "sweep", configs[0]) as folder:
        summary = write_sweep(trials, session, folder)
    for trial in trials if apart else []:
        if trial.run:
            with _open(trial.config["out"], "run", trial.config) as folder:
                write_run(trial.run, folder)
    return Finished(summary, out)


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


def _open(out: object, kind: str, config: Config) -> AbstractContextManager[Path]:
    return results_folder(str(out), kind, overwrite=config["overwrite"], remedy=_REMEDY)


def _single(config: Config, out: Path) -> Finished:
    from hrclass.api.evaluating import open_engine
    from hrclass.api.results import Evaluation
    from hrclass.api.run_folder import write_run
    from hrclass.studies.session import Session

    with open_engine(config) as engine:
        result = Session(engine).run(config)
    warn(*result.cv.notes)
    with _open(out, "run", config) as folder:
        write_run(result, folder)
    return Finished(str(Evaluation(result)), out, float(result.metrics[_SCORE]))


def _study(config: Config, out: Path) -> Finished:
    from hrclass.api.evaluating import open_engine
    from hrclass.report.page import Table
    from hrclass.studies.session import Session
    from hrclass.studies.study import study_sections, write_study

    with open_engine(config) as engine:
        session = Session(engine)
        sections = study_sections(config, session)
    with _open(out, "study", config) as folder:
        summary = write_study(config, sections, session, folder)
    tables = [b.rows for section in sections for b in section.blocks if isinstance(b, Table)]
    scores = (float(each) for rows in tables if _SCORE in rows for each in rows[_SCORE].dropna())
    return Finished(summary, out, next(scores, None))
