"""Paired comparison of runs."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hrclass.api.results import Evaluation, load_run
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.errors import InputError, warn
from hrclass.evaluation.diagnostics import few_subjects
from hrclass.evaluation.intervals import Estimate
from hrclass.evaluation.paired import paired_table
from hrclass.evaluation.person_scores import auc_difference
from hrclass.evaluation.person_tables import read_person_scores
from hrclass.report.compare_page import with_display
from hrclass.report.diagnostics import describe
from hrclass.results.run import per_person

Comparable = Evaluation | str | os.PathLike[str]


@dataclass(frozen=True)
class Comparison:
    """The metrics of each run by name, a table with a row per pair, and the diagnostics."""

    metrics: dict[str, dict[str, Any]]
    table: pd.DataFrame
    diagnostics: list[Diagnostic]


def compare(*runs: Comparable, **named: Comparable) -> pd.DataFrame:
    """Compare every pair of runs on balanced accuracy or, for a label per person, on the AUC.

    Parameters
    ----------
    *runs : Evaluation or path
        Results of `evaluate` or `Model.score`, run folders, or the folder of a sweep.
    **named : Evaluation or path
        The same, under names of your choice: `compare(svm=first, context=second)`.

    Returns
    -------
    pandas.DataFrame
        A row per pair: `run`, `against`, `n_subjects`, the mean `difference` of the first minus
        the second, its 95 % interval from `ci_low` to `ci_high`, `p`, and `p_holm`, which is
        corrected for the number of pairs.

    Raises
    ------
    InputError
        If the runs were scored on different data.
    """
    found = compare_runs(runs, named)
    # One repeat is worth a warning only if a run says so itself, as a network's does.
    own = {each["code"] for run in found.metrics.values() for each in run.get("diagnostics", ())}
    warn(*(describe(e) for e in found.diagnostics if e.code != "one_repeat" or e.code in own))
    return with_display(found.metrics, found.table, found.diagnostics)


def compare_runs(given: Sequence[Comparable], named: dict[str, Comparable]) -> Comparison:
    """Each later run against each earlier one."""
    runs = _open(given, named)
    if len(runs) < 2:
        raise InputError("A comparison needs at least two runs, or the folder of a sweep.")
    metrics = {name: run.metrics for name, run in runs.items()}
    people = {name: set(run.subjects["subject"].astype(str)) for name, run in runs.items()}
    first, *others = runs
    for name in others:
        same_signal = metrics[name]["data_fingerprint"] == metrics[first]["data_fingerprint"]
        if not same_signal or people[name] != people[first]:
            raise InputError(
                f"{first} and {name} were scored on different data, so they cannot be paired. Run "
                "both with the same data settings and window.max_gap."
            )
    pairs = [(later, earlier) for earlier, later in combinations(runs, 2)]
    table = paired_table([_difference(runs[run], runs[against]) for run, against in pairs])
    names = pd.DataFrame(pairs, columns=["run", "against"])
    return Comparison(metrics, names.join(table), list(_diagnose(metrics)))


def _open(given: Sequence[Comparable], named: dict[str, Comparable]) -> dict[str, Evaluation]:
    if not all(
        isinstance(each, Evaluation | str | os.PathLike) for each in (*given, *named.values())
    ):
        raise InputError("Give runs or their folders one by one: compare('runs/a', 'runs/b').")
    names = [
        f"run {number}" if isinstance(each, Evaluation) else Path(each).expanduser().resolve().name
        for number, each in enumerate(given, 1)
    ]
    if len({*names, *named}) < len(names) + len(named):
        pairs = zip(names, given, strict=True)
        names = [name if isinstance(each, Evaluation) else str(each) for name, each in pairs]
    runs: dict[str, Evaluation] = {}
    for name, each in [*zip(names, given, strict=True), *named.items()]:
        for own, run in [(name, each)] if isinstance(each, Evaluation) else _in_folder(name, each):
            runs[own if own not in runs else f"{own} ({len(runs) + 1})"] = run
    return runs


def _in_folder(name: str, path: str | os.PathLike[str]) -> list[tuple[str, Evaluation]]:
    """A run, or every run of a sweep under the values that set it apart."""
    if isinstance(loaded := load_run(path), Evaluation):
        return [(name, loaded)]
    if not (runs := loaded.runs):
        raise InputError(f"{path} holds an experiment. Give the folders of runs or of sweeps.")
    try:  # as text, so that each value is named as it was typed
        summary = pd.read_csv(
            io.BytesIO(loaded._result.files["summary.csv"]), dtype=str, keep_default_na=False
        ).set_index("run")
        factors = summary.loc[list(runs)].iloc[:, : list(summary).index("balanced_accuracy")]
    except (ValueError, KeyError) as error:
        raise InputError(f"The sweep {path} is damaged ({error}). Run it again.") from error
    return [
        (" ".join([f"{name}/{number}", *(f"{k}={v}" for k, v in row.items())]), runs[str(number)])
        for number, row in factors.iterrows()
    ]


def _difference(run: Evaluation, against: Evaluation) -> np.ndarray | Estimate:
    if not per_person(run.metrics):
        # A repeat that only one of the two has gives NaN, and is left out.
        return np.asarray(_by_repeat(run) - _by_repeat(against))
    classes = sorted({*run.metrics["classes"], *against.metrics["classes"]})
    first, second = (
        read_person_scores(each._result.tables.get("repeats", each.subjects), classes)
        for each in (run, against)
    )
    return auc_difference([first], [second])


def _by_repeat(run: Evaluation) -> pd.DataFrame:
    """Balanced accuracy by repeat (rows) and subject (columns)."""
    table = run._result.tables.get("repeats", run.subjects.assign(repeat=0))
    scores = table.astype({"subject": str}).set_index(["repeat", "subject"])["balanced_accuracy"]
    return scores.astype(float).unstack()


def _diagnose(metrics: dict[str, dict[str, Any]]) -> Iterator[Diagnostic]:
    runs = list(metrics.values())
    if runs[0]["simulated"]:
        yield Diagnostic("simulated")
    for name, own in metrics.items():
        if own["leaky"] or not own.get("unseen_people", True):
            yield Diagnostic("run_leaky" if own["leaky"] else "run_seen", {"run": name})
    yield from few_subjects(min(own["n_subjects"] for own in runs))
    repeats = [len(own.get("repeats", [0])) for own in runs]
    if min(repeats) != max(repeats):
        yield Diagnostic("uneven_repeats")
    if min(repeats) == 1:
        yield Diagnostic("one_repeat")
    scored = [set(np.compress(np.any(own["confusion"], axis=1), own["classes"])) for own in runs]
    if partly := sorted(set.union(*scored) - set.intersection(*scored)):
        yield Diagnostic("uneven_classes", {"classes": partly})
    seconds = [own["scored_seconds"] for own in runs]
    if min(seconds) != max(seconds) and not per_person(runs[0]):
        yield Diagnostic("uneven_seconds", {"least": min(seconds), "most": max(seconds)})
