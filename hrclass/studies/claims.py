"""Whether a claim holds: a paired difference over subjects, with a verdict."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hrclass.evaluation.intervals import Estimate
from hrclass.evaluation.paired import paired_table, verdicts


def claims_table(
    differences: Mapping[str, np.ndarray | Estimate], n_subjects: int | None = None
) -> pd.DataFrame:
    """A row per claim, from differences that are positive if it is right: see `paired_table`.

    `n_subjects` is how many people stand behind differences that are of whole groups.
    """
    table = paired_table(list(differences.values())).drop(columns="p")
    rows = pd.DataFrame({"claim": list(differences), "verdict": verdicts(table)}).join(table)
    if n_subjects:
        rows.loc[rows["n_subjects"] > 0, "n_subjects"] = n_subjects
    return rows
