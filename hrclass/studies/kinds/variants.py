"""Named variants of a config, crossed with the values of some keys, on the same folds."""

from dataclasses import replace
from typing import Any

import numpy as np

from hrclass.api.experiment_settings import variant_configs
from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.core.settings import with_settings
from hrclass.evaluation.intervals import Estimate
from hrclass.evaluation.paired import claims_table, subject_differences
from hrclass.results.experiment import CLAIMS_SUFFIX, ExperimentResult
from hrclass.studies.trials import Trial, cv_results, run_trials, trials_result


def run(config: Config, session: Session) -> ExperimentResult:
    """Run every trial, and test the study's claims on them."""
    study, name = config["study"], config["study"]["name"]
    planned = [Trial(*each) for each in variant_configs(with_settings(config, {"explain": "none"}))]
    step_layout = session.data(config).loaded.log.step_layout
    trials = run_trials(planned, session)
    found = trials_result(trials, name)
    tables, table = dict(found.tables), found.tables[name]
    if step_layout and study.get("published_scores"):
        published = [_published(trial, study["published_scores"]) for trial in trials]
        table.insert(list(table).index("window_balanced_accuracy") + 1, "published", published)
    if claims := study.get("claims"):
        differences = {claim["text"]: _contrast(trials, claim) for claim in claims}
        tables[name + CLAIMS_SUFFIX] = claims_table(differences)
    shown = {c.label: c.cv for w in study.get("confusions", []) for c in trials if c.matches(w)}
    confusions = {label: cv.scores.confusion for label, cv in shown.items() if cv}
    classes = session.data(config).segments.classes
    details = found.details | {"confusions": confusions, "classes": classes}
    return replace(found, tables=tables, details=details)


def _published(trial: Trial, scores: list[dict[str, Any]]) -> float:
    return next((each["score"] for each in scores if trial.matches(each["where"])), np.nan)


def _contrast(trials: list[Trial], claim: dict[str, Any]) -> np.ndarray | Estimate:
    better, worse = (cv_results(trials, claim[side]) for side in ("better", "worse"))
    same_data = len({cv.fingerprint for cv in (*better, *worse)}) == 1
    return subject_differences(better, worse) if better and worse and same_data else np.empty(0)
