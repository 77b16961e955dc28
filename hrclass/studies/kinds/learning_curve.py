"""The score on the same held-out people, from ever more training subjects."""

from dataclasses import replace

from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.core.settings import with_settings
from hrclass.evaluation.candidates import reference_candidate
from hrclass.evaluation.paired import claims_table, subject_differences
from hrclass.evaluation.splits import WITHIN_SUBJECTS
from hrclass.results.experiment import CLAIMS_SUFFIX, ExperimentResult
from hrclass.studies.trials import Trial, run_trials, trials_result


def run(config: Config, session: Session) -> ExperimentResult:
    """The curve, and whether its last doubling still helps."""
    study, config = config["study"], with_settings(config, {"explain": "none"})
    if config["split"]["name"] in WITHIN_SUBJECTS:
        raise InputError(
            "A learning curve counts unseen people, so use split=kfold, loso or group."
        )
    planned = [
        Trial({"training_subjects": size}, config, plan_changes={"max_training_subjects": size})
        for size in _sizes(config, session)
    ]
    trials = run_trials(planned, session)
    found = trials_result(trials, study["name"])
    done = {t.factors["training_subjects"]: t.cv for t in trials if t.cv and not t.status}
    most = max(done)
    if not (fewer := [size for size in done if size < most]):
        return found
    half = min(fewer, key=lambda size: abs(size - most / 2))
    claim = f"More people still help: {most} training subjects beat {half}"
    claims = claims_table({claim: subject_differences([done[most]], [done[half]])})
    return replace(found, tables={**found.tables, study["name"] + CLAIMS_SUFFIX: claims})


def _sizes(config: Config, session: Session) -> list[int]:
    """The numbers of training subjects, up to what every fold has."""
    given = config["study"].get("sizes")
    given = given if isinstance(given, list) or given is None else [given]
    splitter = reference_candidate(session.plan(config).candidates).splitter
    repeats = (splitter.partitions(each, 0) for each in range(config["split"]["repeats"]))
    most = min(len(splitter.labelled(fold.train)) for folds in repeats for fold in folds)
    if given and max(given) > most:
        raise InputError(f"study.sizes asks for {max(given)} subjects, but a fold has only {most}.")
    doubling = [2**power for power in range(most.bit_length()) if 2**power < 0.8 * most]
    if config["target"]:  # fewer people would often lack a class
        doubling = [size for size in doubling if size >= 4 * len(splitter.windows.segments.classes)]
    return sorted(set(given or [*doubling, most]))
