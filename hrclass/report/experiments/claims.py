"""Tables of claims."""

from __future__ import annotations

from hrclass.evaluation.intervals import LEVEL
from hrclass.evaluation.paired import TEST
from hrclass.report.estimates import briefly
from hrclass.report.page import Table
from hrclass.results.experiment import CLAIMS_SUFFIX, ExperimentResult

CAPTION = (
    "A difference is a mean over subjects or, for a label per person, a difference in AUC. It has "
    "its 95 % interval, and is positive if the claim is right. "
    f"A claim holds, or is reversed, if the interval excludes zero and p is under {LEVEL} "
    f"after Holm's correction within its experiment. {TEST}"
)


def claims_tables(result: ExperimentResult) -> list[Table]:
    """The experiment's table of claims, if it has one."""
    name = result.name + CLAIMS_SUFFIX
    rows = result.tables.get(name)
    return [] if rows is None else [Table(rows, CAPTION, name, brief=briefly(rows))]
