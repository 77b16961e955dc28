"""Where in time one model goes wrong."""

from __future__ import annotations

import pandas as pd

from hrclass.api.run_result import error_traces
from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.core.settings import with_settings
from hrclass.evaluation.changes import early_minus_late, errors_since_change
from hrclass.evaluation.tables import subject_table
from hrclass.results.experiment import CLAIMS_SUFFIX, ExperimentResult
from hrclass.studies.claims import claims_table

CLAIM = "Errors are commoner in the first 30 s of an activity than after 60 s"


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
