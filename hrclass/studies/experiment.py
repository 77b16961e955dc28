"""Runs the experiment that a config names."""

from dataclasses import replace

from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.core.plugins import load_plugin
from hrclass.results.experiment import ExperimentResult

_FOR_A_TARGET = ("variants", "learning_curve", "suite")


def run_experiment(config: Config, session: Session) -> ExperimentResult:
    """Run the experiment, and add a summary of the data that it used."""
    return replace(run_kind(config, session), data=session.data_summaries())


def run_kind(config: Config, session: Session) -> ExperimentResult:
    """Run the experiment without that summary, which the parts of a suite share."""
    kind = config["study"]["kind"]
    if config["target"] and kind not in _FOR_A_TARGET:
        raise InputError(
            f"This experiment is about activities, so it cannot use target={config['target']}. "
            "Compare settings with a sweep (-m), or use experiment=learning_curve."
        )
    found = load_plugin("hrclass.studies.kinds", kind, "study.kind").run(config, session)
    return replace(found, kind=kind, config=config, diagnostics=session.take_diagnostics())
