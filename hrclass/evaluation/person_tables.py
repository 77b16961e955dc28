"""The metrics and tables of a run with a label per person."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from hrclass.data.segments import UNLABELLED
from hrclass.data.target import person_labels, positive_class, prediction_table
from hrclass.evaluation.paired import NO_VERDICT, paired_table, verdicts
from hrclass.evaluation.person_scores import PersonScores, auc_difference
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.scores import accuracy, recall
from hrclass.evaluation.shortcuts import recording_table


def person_metrics(cv: CVResult) -> dict[str, Any]:
    """The AUC, sensitivity and specificity, and how the model fares against each shortcut."""
    people, classes = cv.people(), cv.segments.classes
    found: dict[str, Any] = {"target": cv.config["target"], **_estimate("auc", people.auc)}
    found |= {"auc_repeats": _known(people.auc_values().mean(axis=1)), "brier": people.brier}
    recalls = np.c_[recall(cv.scores.confusion), cv.scores.recall_intervals]
    positive = positive_class(classes, people.class_sizes) if len(classes) == 2 else None
    found["positive_class"] = None if positive is None else classes[positive]
    for name, at in (("sensitivity", 0), ("specificity", 1)):
        found |= _estimate(name, [np.nan] * 3 if positive is None else recalls[positive ^ at])
    seconds = cv.segments.subject_bounds
    return found | {
        "shortcuts": _shortcuts(cv, people) if found["auc"] is not None else {},
        "confusion": cv.scores.confusion.tolist(),  # rounding a mean over repeats would show here
        "window_balanced_accuracy": None,
        "scored_seconds": int(np.diff(seconds)[people.scored].sum()),
        "unscored_seconds": int(np.diff(seconds)[cv.unscored_s > 0].sum()),
    }


def _shortcuts(cv: CVResult, people: PersonScores) -> dict[str, dict[str, Any]]:
    others = {name: cv.people(name) for name in cv.baselines}
    table = paired_table([auc_difference([people], [each]) for each in others.values()])
    # A baseline can fall below chance by luck, and beating it then shows nothing.
    table["verdict"] = verdicts(table) if people.has_skill else NO_VERDICT
    return {
        name: _estimate("auc", own.auc)
        | _estimate("difference", row[["difference", "ci_low", "ci_high"]])
        | {"p_holm": _known([row["p_holm"]])[0], "verdict": row["verdict"]}
        for (name, own), (_, row) in zip(others.items(), table.iterrows(), strict=True)
    }


def _estimate(name: str, with_limits: Iterable[float]) -> dict[str, Any]:
    value, *limits = _known(with_limits)
    return {name: value, f"{name}_ci": limits}


def _known(values: Iterable[float]) -> list[float | None]:
    return [float(value) if np.isfinite(value) else None for value in values]


def person_table(cv: CVResult) -> pd.DataFrame:
    """The content of subjects.csv. Probabilities are means over the repeats."""
    table = _predictions(cv, cv.people().probability.mean(axis=0))
    table["correct"] = accuracy(cv.scores.by_subject)  # the share of the repeats
    table["fold"] = pd.Series(cv.fold).groupby(cv.windows.subject).first().astype("Int64")
    return table.join(recording_table(cv.segments))


def person_repeats(cv: CVResult) -> pd.DataFrame:
    """The content of repeats.csv: each person's prediction in each repeat."""
    tables = {at: _predictions(cv, own) for at, own in enumerate(cv.people().probability)}
    return pd.concat(tables, names=["repeat"]).reset_index("repeat").reset_index(drop=True)


def _predictions(cv: CVResult, probability: np.ndarray) -> pd.DataFrame:
    segments = cv.segments
    table = prediction_table(segments.subjects, segments.classes, probability)
    table.insert(1, "label", person_labels(segments))
    return table


def read_person_scores(table: pd.DataFrame, classes: list[str]) -> PersonScores:
    """Undo `person_repeats`, or `person_table` of a single repeat."""
    count = table["subject"].nunique()
    probability = table.reindex(columns=[f"p_{name}" for name in classes], fill_value=0).to_numpy(
        float
    )
    label = pd.Index(classes).get_indexer(table["label"][:count])
    label[np.isnan(probability[:count]).any(axis=1)] = UNLABELLED
    return PersonScores(label, probability.reshape(-1, count, len(classes)))
