"""Scores by what is known of the people, such as age, skin tone or site."""

from collections.abc import Sequence
from itertools import compress

import pandas as pd

from hrclass.core.text import format_names, name_key
from hrclass.evaluation.scores import Scores

COLUMNS = ["variable", "value", "n_subjects", "balanced_accuracy", "ci_low", "ci_high", "note"]
MAX_NUMBERS = 6  # a scale with more values than skin tone's is binned
N_BINS = 3
TINY = 5  # subjects
UNKNOWN = "(unknown)"


def subgroup_table(
    scores: Scores,
    subjects: Sequence[str],
    classes: Sequence[str],
    metadata: pd.DataFrame,
    by: object = None,
) -> pd.DataFrame:
    """The content of subgroups.csv: a row per value of each column that can form groups.

    The column that the folds were split `by` keeps all its values.
    """
    people = metadata.reindex(list(subjects)).reset_index(drop=True)[scores.scored]
    rows = []
    for variable, column in people.items():
        for value, members in _groups(column, name_key(variable) == name_key(by)).items():
            own = scores.only(members.to_numpy())
            lacks = scores.classes & ~own.classes
            notes = [f"Tiny: under {TINY} people."] * (len(members) < TINY)
            if lacks.any():
                notes.append(f"Has no {format_names(list(compress(classes, lacks)))}.")
            score = (own.balanced_accuracy, *own.interval)
            rows.append((variable, value, len(members), *score, " ".join(notes)))
    return pd.DataFrame(rows, columns=COLUMNS)


def _groups(column: pd.Series, every_value: bool) -> dict[str, pd.Index]:
    """The subjects with each value, or in each third of the numbers."""
    known = column.dropna()
    if pd.api.types.is_numeric_dtype(known):
        key = known
        if known.nunique() > MAX_NUMBERS and not every_value:
            key = pd.qcut(known, N_BINS, labels=False, duplicates="drop")
        groups = {_span(own): own.index for _, own in known.groupby(key)}
    elif known.nunique() == len(known) > MAX_NUMBERS and not every_value:  # names or notes
        return {}
    else:
        groups = {str(value): own.index for value, own in known.groupby(known)}
    missing = column.index.difference(known.index)
    return groups | {UNKNOWN: missing} if groups and len(missing) else groups


def _span(numbers: pd.Series) -> str:
    return " to ".join(dict.fromkeys(f"{value:.10g}" for value in (numbers.min(), numbers.max())))
