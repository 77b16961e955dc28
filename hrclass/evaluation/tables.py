"""A result as the metrics and tables that are saved."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from hrclass.core.version import library_versions
from hrclass.evaluation import scores as measure
from hrclass.evaluation.calibration import reliability
from hrclass.evaluation.person_tables import person_metrics, person_repeats, person_table
from hrclass.evaluation.result import CVResult


def class_table(cv: CVResult) -> pd.DataFrame:
    """Seconds or subjects, recall, precision and F1 of each class."""
    confusion = cv.scores.confusion
    return pd.DataFrame(
        {
            "class": cv.segments.classes,
            f"{cv.unit}s": _whole(confusion.sum(axis=1)),
            "recall": measure.recall(confusion),
            "precision": measure.precision(confusion),
            "f1": measure.f1(confusion),
        }
    )


def subject_table(cv: CVResult) -> pd.DataFrame:
    """One row per subject. A subject's balanced accuracy is over the classes that they have."""
    if cv.unit == "subject":
        return person_table(cv)
    matrices = cv.scores.by_subject
    clock = cv.baseline_scores("clock").by_subject
    recalls = zip(cv.segments.classes, measure.recall(matrices).T, strict=True)
    return pd.DataFrame(
        {
            "subject": cv.segments.subjects,
            "balanced_accuracy": measure.balanced_accuracy(matrices),
            "accuracy": measure.accuracy(matrices),
            "macro_f1": measure.macro_f1(matrices),
            "clock_balanced_accuracy": measure.balanced_accuracy(clock),
            "scored_seconds": _whole(matrices.sum(axis=(1, 2))),
            "unscored_seconds": cv.unscored_s,
            **{f"recall_{name}": values for name, values in recalls},
        }
    )


def repeat_table(cv: CVResult) -> pd.DataFrame:
    """The content of repeats.csv: each subject's balanced accuracy in each repeat."""
    if cv.unit == "subject":
        return person_repeats(cv)
    each, subjects = measure.balanced_accuracy(cv.scores.by_repeat), cv.segments.subjects
    return pd.DataFrame(
        {
            "repeat": np.repeat(np.arange(len(each)), len(subjects)),
            "subject": subjects * len(each),
            "balanced_accuracy": each.ravel(),
        }
    )


def metrics(cv: CVResult) -> dict[str, Any]:
    """The content of metrics.json, but for the worded `warnings`. What is undefined is None."""
    scores = cv.scores
    baselines = {name: cv.baseline_scores(name) for name in cv.baselines}
    calibration_error = None
    if cv.probability is not None:
        curves = [
            reliability(each.probability, each.predicted, each.seconds, balanced=True)
            for each in cv.repeats
            if each.probability is not None
        ]
        calibration_error = float(np.mean([curve.error for curve in curves]))
    per_class = class_table(cv).set_index("class").astype(object)
    return {
        "unit": cv.unit,
        "balanced_accuracy": scores.balanced_accuracy,
        "balanced_accuracy_ci": list(scores.interval) if scores.scored.sum() > 1 else [None, None],
        "repeats": scores.each(measure.balanced_accuracy).tolist(),
        "window_balanced_accuracy": cv.window_scores().balanced_accuracy,
        "accuracy": float(scores.each(measure.accuracy).mean()),
        "macro_f1": float(scores.each(measure.macro_f1).mean()),
        "kappa": scores.kappa if np.isfinite(scores.kappa) else None,
        "agreement": cv.agreement and cv.agreement.metrics(),
        "calibration_error": calibration_error,
        "baselines": {name: each.balanced_accuracy for name, each in baselines.items()},
        "classes": list(cv.segments.classes),
        "per_class": per_class.where(per_class.notna(), None).to_dict("index"),
        "confusion": _whole(scores.confusion).tolist(),
        "n_subjects": int(scores.scored.sum()),
        "n_windows": len(cv.windows),
        "n_folds": int(np.max(cv.fold)) + 1,
        "scored_seconds": int(_whole(scores.confusion.sum())),
        "unscored_seconds": int(cv.unscored_s.sum()),
        "simulated": cv.loaded.log.simulated,
        "leaky": cv.leaky,
        "adapted": cv.adapts,
        "unseen_people": cv.unseen,
        "diagnostics": [asdict(each) for each in cv.diagnostics],
        "data_fingerprint": cv.fingerprint,
        "versions": dict(library_versions()),
    } | (person_metrics(cv) if cv.unit == "subject" else {})


def _whole(seconds: np.ndarray) -> np.ndarray:
    """A mean over repeats as whole seconds."""
    return np.asarray(np.rint(seconds), np.int64)
