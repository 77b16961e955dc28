"""Turns held-out predictions into a `RunResult`, which is plain data."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from hrclass.clustering.overview import GroupOverview, overview_groups
from hrclass.core.text import name_key
from hrclass.data.activities import class_order
from hrclass.data.columns import Columns
from hrclass.data.summary import summarize_data
from hrclass.evaluation import tables
from hrclass.evaluation.calibration import reliability
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.subgroups import subgroup_table
from hrclass.explain.examples import confident_examples
from hrclass.explain.explanation import Explanation
from hrclass.report.diagnostics import major, minor
from hrclass.report.shap_section import importance_sentence
from hrclass.results.run import Metrics, RunDetails, RunResult


def run_result(cv: CVResult) -> RunResult:
    """The metrics, the tables, and all that the figures show."""
    worded = [*major(cv.diagnostics), *cv.loaded.log.warnings, *minor(cv.diagnostics)]
    metrics, details = tables.metrics(cv) | {"warnings": worded}, _details(cv)
    return RunResult(
        cv.config, metrics, _tables(cv, details), _shap_arrays(cv, details, metrics), details
    )


def _details(cv: CVResult) -> RunDetails:
    per_person = cv.unit == "subject"
    details = RunDetails(
        data=summarize_data(cv.loaded, cv.segments, cv.config["window"]["max_gap"]),
        has_skill=cv.people().has_skill if per_person else cv.scores.has_skill,
        trained_model=cv.scoring.model if cv.scoring else "",
        traces={} if per_person else error_traces(cv),
        agreement=cv.agreement,
        groups=_groups(cv),
    )
    if per_person:
        details.probabilities["model"] = cv.people().probability
        details.probabilities.update({name: cv.people(name).probability for name in cv.baselines})
    if (probability := cv.probability) is not None:
        curves = (
            reliability(probability, cv.predicted, cv.seconds, balanced=balanced)
            for balanced in (True, False)
        )
        details = replace(details, reliability=tuple(curves))
    if cv.inspections:
        explanation = Explanation.gather(cv.inspections, cv.segments.classes)
        examples = [] if per_person else confident_examples(explanation, cv)
        details = replace(details, explanation=explanation, examples=examples)
    return details


def _tables(cv: CVResult, details: RunDetails) -> dict[str, pd.DataFrame]:
    segments, explanation = cv.segments, details.explanation
    names = np.array([*segments.classes, ""], object)  # UNLABELLED takes the last
    predictions = cv.timeline.predictions(text_time=True)
    found = {
        "predictions": predictions.assign(activity=names[cv.label], fold=cv.fold),
        "subjects": tables.subject_table(cv),
        "repeats": tables.repeat_table(cv) if cv.later else None,
        "tuning": cv.tuning,
        "history": cv.history,
    }
    if (metadata := cv.loaded.metadata) is not None:
        by = cv.config["split"].get("by")
        metadata = metadata.loc[
            :, metadata.columns.map(name_key) != name_key(cv.config["target"] or "")
        ]
        found["subgroups"] = subgroup_table(
            cv.scores, segments.subjects, segments.classes, metadata, by
        )
    if details.agreement:
        found["agreement"] = details.agreement.table().iloc[class_order(segments.classes)]
        found["errors"] = details.agreement.error_table()
    if details.groups:
        found["groups"] = details.groups.table(segments.subjects)
    if explanation:
        found["importance"] = explanation.table()
        found["importance_families"] = explanation.family_table()
        if cv.unit == "subject":
            found["shap_subjects"] = explanation.subject_table(segments.subjects)
    return {stem: table for stem, table in found.items() if table is not None}


def _shap_arrays(cv: CVResult, details: RunDetails, metrics: Metrics) -> dict[str, np.ndarray]:
    if (explanation := details.explanation) is None:
        return {}
    return {
        "values": explanation.values,
        "base_values": explanation.base_values,
        "data": explanation.inputs,
        "features": np.array(explanation.names, str),
        "classes": np.array(explanation.classes, str),
        "row": explanation.rows_in(cv.windows),  # of predictions.csv
        "summary": np.array(importance_sentence(details, metrics)),
    }


def error_traces(cv: CVResult) -> dict[int, Columns]:
    """The heart rate and labels of the subjects with the lowest, median and highest score."""
    ranked = tables.subject_table(cv)["balanced_accuracy"].dropna().sort_values().index
    traces = {int(row): cv.timeline.trace(row) for row in ranked[[0, len(ranked) // 2, -1]]}
    return {row: own | {"truth": cv.segments.label_at(own["begin"])} for row, own in traces.items()}


def _groups(cv: CVResult) -> GroupOverview | None:
    # Tuned groups differ from fold to fold, so no one picture would be true.
    tuned = cv.tuning is not None and any(key.startswith("grouping") for key in cv.tuning)
    if cv.config["grouping"]["name"] == "none" or tuned or cv.scoring:
        return None
    return overview_groups(cv.windows, cv.label, cv.config["grouping"], cv.config["seed"])
