"""Tables of estimates and of claims, in which a value and its interval share a cell."""

import pandas as pd

from hrclass.evaluation.intervals import LEVEL
from hrclass.evaluation.paired import TEST
from hrclass.report.page import Table
from hrclass.results.experiment import CLAIMS_SUFFIX, ExperimentResult

_LOW_HIGH = (
    ("balanced_accuracy", "ci_low", "ci_high"),
    ("auc", "auc_low", "auc_high"),
    ("difference", "difference_low", "difference_high"),
    ("difference", "ci_low", "ci_high"),
    ("without", "without_low", "without_high"),
    ("alone", "alone_low", "alone_high"),
)
_RENAMED = {
    "balanced_accuracy": "balanced accuracy",
    "auc": "AUC",
    "window_balanced_accuracy": "over windows",
    "macro_f1": "macro F1",
    "n_subjects": "subjects",
    "n_models": "models",
    "p_holm": "p",
}
CLAIMS_CAPTION = (
    "A difference is a mean over subjects or, for a label per person, a difference in AUC. It has "
    "its 95 % interval, and is positive if the claim is right. "
    f"A claim holds, or is reversed, if the interval excludes zero and p is under {LEVEL} "
    f"after Holm's correction within its experiment. {TEST}"
)


def claims_tables(result: ExperimentResult) -> list[Table]:
    """The experiment's table of claims, if it has one."""
    name = result.name + CLAIMS_SUFFIX
    rows = result.tables.get(name)
    return [] if rows is None else [Table(rows, CLAIMS_CAPTION, name, brief=briefly(rows))]


def briefly(table: pd.DataFrame) -> pd.DataFrame:
    """The same rows with intervals joined to their values, and without the empty columns."""
    baselines = ["clock", "length_auc", "mean_bpm_auc", "covariates_auc"]
    brief = table.drop(columns=["scored_seconds", "p", *baselines], errors="ignore")
    for value, low, high in _LOW_HIGH:
        if {value, low, high} <= set(brief):
            form = ".3f" if value in ("balanced_accuracy", "auc") else "+z.3f"
            rows = brief[[value, low, high]].to_numpy(float)
            brief = brief.drop(columns=[low, high])
            brief[value] = [_with_interval(each, lower, upper, form) for each, lower, upper in rows]
    if "p_holm" in brief:
        brief["p_holm"] = [
            "" if pd.isna(p) else "<0.001" if p < 0.001 else f"{p:.3f}" for p in brief["p_holm"]
        ]
    if "verdict" in brief:  # the files keep the released value
        brief["verdict"] = brief["verdict"].replace("not shown", "inconclusive")
    filled = (brief.notna() & brief.ne("")).any()
    return brief.loc[:, filled].rename(columns=_RENAMED)


def _with_interval(value: float, low: float, high: float, form: str) -> str:
    interval = "" if pd.isna(low) else f" ({low:{form}} to {high:{form}})"
    return "" if pd.isna(value) else f"{value:{form}}{interval}"
