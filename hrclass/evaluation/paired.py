"""Paired comparisons of scores, and the verdicts on claims that follow from them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hrclass.evaluation.intervals import LEVEL, Estimate, mean_difference
from hrclass.evaluation.person_scores import auc_difference
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.scores import balanced_accuracy

INCONCLUSIVE = "not shown"  # as released tables have it
NO_VERDICT = "no verdict"
TEST = (
    "The interval and p come from one paired t-test, which allows for the spread between subjects "
    "and between repeats. Where Holm's correction overturns a result, it widens the interval too."
)


def paired_table(differences: Sequence[np.ndarray | Estimate]) -> pd.DataFrame:
    """A row per comparison, from its differences by subject, or by repeat and subject.

    NaN means not scored. p_holm corrects p for the number of rows. Where that overturns a result,
    the interval is corrected too. So it excludes zero exactly if p_holm is under LEVEL.
    """
    found = [each if isinstance(each, Estimate) else _estimate(each) for each in differences]
    p = np.array([each.p for each in found], float)
    mean = np.array([each.mean for each in found], float)
    margin = np.array([each.margin(at) for each, at in zip(found, holm_levels(p), strict=True)])
    columns = {"n_subjects": [each.n_people for each in found], "difference": mean}
    return pd.DataFrame(columns).assign(
        ci_low=mean - margin, ci_high=mean + margin, p=p, p_holm=holm(p)
    )


def _estimate(differences: np.ndarray) -> Estimate:
    differences = np.atleast_2d(differences)
    scored = np.isfinite(differences)
    # Rounding keeps an error in the last bit from counting as a difference.
    known = differences[scored.any(axis=1)][:, scored.any(axis=0)].round(12)
    if not known.size:
        return mean_difference(np.full((1, 1), np.nan))._replace(n_people=0)
    return mean_difference(np.where(np.isnan(known), np.nanmean(known, axis=0), known))


def verdicts(table: pd.DataFrame) -> np.ndarray:
    """From each row's interval and corrected p."""
    p, low, high = (table[name].astype(float) for name in ("p_holm", "ci_low", "ci_high"))
    return np.select(
        [p.isna() | low.isna(), (p < LEVEL) & (low > 0), (p < LEVEL) & (high < 0)],
        ["cannot be tested", "holds", "reversed"],
        INCONCLUSIVE,
    )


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


def holm(p: np.ndarray) -> np.ndarray:
    """Holm's step-down correction. NaN stays NaN and is not counted."""
    return np.asarray(_stepped_down(p).clip(max=1))


def holm_levels(p: np.ndarray) -> np.ndarray:
    """The level of each test's interval: LEVEL, or less where only `holm` overturns the result."""
    overturned = (p < LEVEL) & (holm(p) >= LEVEL)
    return np.divide(LEVEL * p, _stepped_down(p), out=np.full(len(p), LEVEL), where=overturned)


def _stepped_down(p: np.ndarray) -> np.ndarray:
    order = np.argsort(p)[: np.isfinite(p).sum()]
    corrected = np.full(len(p), np.nan)
    corrected[order] = np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1))
    return corrected


def subject_differences(
    first: Sequence[CVResult], second: Sequence[CVResult]
) -> np.ndarray | Estimate:
    """By repeat and subject, the mean balanced accuracy of the first runs minus the second's.

    All are scored on the same seconds, those that every run reaches, in the repeats that all have.
    For a label per person, it is the difference in AUC.
    """
    if first[0].unit == "subject":
        return auc_difference([cv.people() for cv in first], [cv.people() for cv in second])
    count = min(len(cv.repeats) for cv in (*first, *second))
    every = np.arange(len(first[0].segments.subject))
    reached = [np.isin(every, r.windows.segment) for cv in (*first, *second) for r in cv.repeats]
    common = np.all(reached, axis=0)

    def mean_score(results: Sequence[CVResult]) -> np.ndarray:
        matrices = [
            [each.score(each.predicted, common).by_subject for each in cv.repeats[:count]]
            for cv in results
        ]
        return np.asarray(balanced_accuracy(np.array(matrices)).mean(axis=0))

    return np.asarray(mean_score(first) - mean_score(second))
