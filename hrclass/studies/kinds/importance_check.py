"""Each family's SHAP value, beside the score of a refit without it and with it alone."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hrclass.api.run_result import run_result
from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.evaluation.intervals import LEVEL
from hrclass.evaluation.paired import INCONCLUSIVE, NO_VERDICT, paired_table, subject_differences
from hrclass.evaluation.result import CVResult
from hrclass.explain.controls import HideFamily
from hrclass.results.experiment import ExperimentResult
from hrclass.studies.kinds.importance import explanation_of, require_shap


def run(config: Config, session: Session) -> ExperimentResult:
    """Refit twice for each family, on the same folds and seeds."""
    require_shap(config)
    full, name = session.run(config), config["study"]["name"]
    table, result = explanation_of(full).family_table().iloc[:, :4], run_result(full)
    details = {"run": result.details, "metrics": result.metrics}
    if not full.scores.has_skill:
        return ExperimentResult({name: table.assign(verdict=NO_VERDICT)}, details)
    if len(table) < 2:
        raise InputError(
            f"All features are of the one family {table['family'][0]!r}, so nothing is left "
            "without it. Add a feature set, or let your own columns name their families."
        )
    hiding = [HideFamily(family, others) for others in (False, True) for family in table["family"]]
    refits = session.run_all([session.plan(config, transform=h, inspectors=None) for h in hiding])
    table = _with_refits(table, full, refits[: len(table)], refits[len(table) :])
    return ExperimentResult({name: table}, details)


def _with_refits(
    table: pd.DataFrame, full: CVResult, without: Sequence[CVResult], alone: Sequence[CVResult]
) -> pd.DataFrame:
    """The content of importance_check.csv."""
    for kind, runs in (("without", without), ("alone", alone)):
        paired = paired_table([subject_differences([each], [full]) for each in runs])
        columns = [kind, f"{kind}_low", f"{kind}_high", f"{kind}_p_holm"]
        table[columns] = paired[["difference", "ci_low", "ci_high", "p_holm"]]
        table[f"{kind}_balanced_accuracy"] = [each.scores.balanced_accuracy for each in runs]
    clear = table["without_p_holm"] < LEVEL
    falls, rises = clear & (table["without_high"] < 0), clear & (table["without_low"] > 0)
    informs = np.array([each.scores.has_skill for each in alone])
    verdict = np.select([falls, rises, informs], ["needed", "harmful", "informative"], INCONCLUSIVE)
    return table.assign(verdict=verdict)
