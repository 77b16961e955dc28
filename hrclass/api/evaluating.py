"""The main job: evaluate a config on unseen people."""

from dataclasses import replace
from typing import Any

from hrclass.api.fine_tuning import fine_tuning_table
from hrclass.api.results import Evaluation
from hrclass.api.run_result import run_result
from hrclass.api.session import Session
from hrclass.api.sources import Source, make_config
from hrclass.api.tracking import track_unsaved
from hrclass.core.config import Config
from hrclass.core.errors import warn
from hrclass.report.diagnostics import minor
from hrclass.results.run import RunResult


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
        is given the `features`, or the class of a torch module. `init` names a model to fine-tune.
        With `target="diagnosis"`, that column of the table or of the
        metadata is a label per person, which takes the place of `activity`.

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
    with Session(config, source) as session:
        evaluation = Evaluation(result := evaluate_config(config, session))
    track_unsaved(config, result, evaluation.save)
    return evaluation


def evaluate_config(config: Config, session: Session) -> RunResult:
    """Cross-validate one config, and warn of what concerns its settings and its fits."""
    cv = session.run(config)
    warn(*minor(cv.diagnostics))
    result = run_result(cv)
    if cv.start is None:
        return result
    table = fine_tuning_table(cv, cv.start, config, session)
    return replace(result, tables={**result.tables, "fine_tuning": table})
