"""Leave one subject out inside each cluster, against the same without clusters."""

import numpy as np
import pandas as pd

from hrclass.api.checking import checked
from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.core.settings import with_settings
from hrclass.evaluation.paired import claims_table
from hrclass.evaluation.scores import accuracy, balanced_accuracy
from hrclass.evaluation.splits import Partition
from hrclass.results.experiment import CLAIMS_SUFFIX, ExperimentResult
from hrclass.studies.clusters import cluster_everyone, repeats_of, score_folds

SCORES = ["balanced_accuracy", "accuracy", "unclustered_balanced_accuracy", "unclustered_accuracy"]


def run(config: Config, session: Session) -> ExperimentResult:
    """A panel per variant. A claim's `worse` side is a variant, or null for no clusters."""
    study = config["study"]
    variants = {
        label: _per_subject(checked(with_settings(config, settings)), session)
        for label, settings in study["variants"].items()
    }
    subjects = pd.concat(variants, names=["variant"]).reset_index().query("repeat == 0")
    grouped = subjects.groupby(["variant", "group"], sort=False)
    table = grouped[SCORES].mean().reset_index()
    table.insert(2, "subjects", grouped.size().to_numpy())
    least = config["grouping"]["min_subjects"]
    table["note"] = np.where(
        table["subjects"] < least, f"Could not run: under {least} subjects.", ""
    )

    differences = {}
    for claim in study.get("claims", []):
        better = variants[claim["better"]]
        worse = variants[claim["worse"]][SCORES[0]] if claim["worse"] else better[SCORES[2]]
        differences[claim["text"]] = (better[SCORES[0]] - worse).unstack().to_numpy()
    tables = {study["name"]: table, study["name"] + CLAIMS_SUFFIX: claims_table(differences)}
    return ExperimentResult(tables, {"subjects": subjects})


def _per_subject(config: Config, session: Session) -> pd.DataFrame:
    """A row per repeat and subject: their cluster, and their scores with it and without."""
    rows, folds = {}, {}
    for repeat, own in enumerate(repeats_of(config)):
        members = cluster_everyone(own, session).members
        everyone = sorted(subject for group in members for subject in group)
        for number, group in enumerate(members, 1):
            pools = {"unclustered_": everyone}
            if len(group) >= config["grouping"]["min_subjects"]:
                pools[""] = list(group)
            for held in group:
                rows[repeat, held] = {"group": number, **dict.fromkeys(SCORES, np.nan)}
                for prefix, pool in pools.items():
                    fold = Partition(tuple(each for each in pool if each != held), (held,))
                    folds[repeat, held, prefix] = own["seed"], fold
    scores = score_folds(config, list(folds.values()), session)
    for (repeat, held, prefix), key in folds.items():
        for measure in (balanced_accuracy, accuracy):
            rows[repeat, held][prefix + measure.__name__] = float(measure(scores[key].confusion))
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["repeat", "subject"])
