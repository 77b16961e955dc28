"""Where in time one model goes wrong."""

import numpy as np
import pandas as pd

from hrclass.api.run_result import error_traces
from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.core.settings import with_settings
from hrclass.data.segments import UNLABELLED
from hrclass.evaluation.paired import claims_table
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.tables import subject_table
from hrclass.results.experiment import CLAIMS_SUFFIX, ExperimentResult

CLAIM = "Errors are commoner in the first 30 s of an activity than after 60 s"
SINCE_CHANGE_S = np.array([0, 10, 20, 30, 45, 60, 90, 120, 180, 300])


def run(config: Config, session: Session) -> ExperimentResult:
    """Heart rate with its errors, and the error rate against the time since a change."""
    name, cv = config["study"]["name"], session.run(with_settings(config, {"explain": "none"}))
    repeats = [errors_since_change(each) for each in cv.repeats]
    shares = pd.concat(repeats).groupby(["subject", "class"]).mean()
    by_subject = shares.groupby("subject").mean()
    table = pd.DataFrame({"error_rate": by_subject.mean(), "n_subjects": by_subject.count()})
    differences = pd.DataFrame([early_minus_late(each, 30, 60) for each in repeats])
    tables = {
        name: table.rename_axis("from_seconds").reset_index(),
        name + CLAIMS_SUFFIX: claims_table({CLAIM: differences.to_numpy(float)}),
    }
    details = {
        "traces": error_traces(cv),
        "subjects": subject_table(cv),
        "classes": cv.segments.classes,
        "by_class": shares.groupby("class").mean().reset_index(),
    }
    return ExperimentResult(tables, details)


def errors_since_change(cv: CVResult) -> pd.DataFrame:
    """The share that is wrong, by subject and class (rows) and time since the label changed.

    Classes are kept apart, since short activities have early seconds only and may be harder.
    """
    segments, (begin, end) = cv.segments, cv.windows.spans()
    # The seconds that have a prediction.
    at = np.repeat(end - np.cumsum(end - begin), end - begin) + np.arange((end - begin).sum())
    changed = np.diff(segments.label, prepend=UNLABELLED) != 0
    changed[segments.bounds[:-1]] = False
    changes = np.r_[-1, np.flatnonzero(changed)]
    last_change = changes[np.searchsorted(changes, at, side="right") - 1]
    segment, label = np.repeat(cv.windows.segment, end - begin), segments.label[at]
    # A change that fell in a gap has no known time.
    used = (last_change >= segments.bounds[segment]) & (label != UNLABELLED)
    since = SINCE_CHANGE_S[np.searchsorted(SINCE_CHANGE_S, (at - last_change)[used], "right") - 1]
    wrong = pd.Series((label != np.repeat(cv.predicted, end - begin))[used], dtype=float)
    shares = wrong.groupby([segments.subject[segment][used], label[used], since]).mean()
    return shares.unstack().rename_axis(["subject", "class"])


def early_minus_late(shares: pd.DataFrame, early_s: float, late_s: float) -> pd.Series:
    """Per subject, the mean over the classes that have both early and late seconds."""
    early, late = shares.loc[:, shares.columns < early_s], shares.loc[:, shares.columns >= late_s]
    return (early.mean(axis=1) - late.mean(axis=1)).groupby("subject").mean()
