"""A label per person: a column of the metadata takes the place of the activities."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError, unknown
from hrclass.core.text import name_key
from hrclass.data.cleaning import column_named, renamed
from hrclass.data.segments import Segments
from hrclass.data.table import LoadedData

MAX_CLASSES = 10
_CONTROLS = r"0|n|no|non?[ _-].*|none|false|neg(ative)?|controls?|hc|healthy|well|normal"


def with_target(loaded: LoadedData, target: str) -> LoadedData:
    """Label every sample with its person's value of that column."""
    people = loaded.metadata
    if people is None:
        raise InputError(
            f"target={target} needs a table of people. Give one with data.metadata=FILE: a row "
            f"for each person, with the columns subject and {target}."
        )
    if (column := column_named(people, target)) is None:
        raise unknown("target", target, map(str, people))
    values = column.dropna()
    if values.nunique() > MAX_CLASSES:
        raise InputError(
            f"target={target} has {values.nunique()} different values, but a target needs 2 to "
            f"{MAX_CLASSES} classes. Add a column that groups them, such as young and old."
        )
    names = {who: f"{v:.15g}" if isinstance(v, float) else str(v) for who, v in values.items()}
    subject = loaded.table["subject"]
    label = renamed(subject, lambda who: names.get(who, ""))
    return replace(loaded, table=loaded.table.assign(activity=label))


def person_labels(segments: Segments) -> list[str]:
    """The class of each person, or empty text."""
    names = [*segments.classes, ""]  # UNLABELLED takes the last
    return [names[at] for at in segments.label_at(segments.subject_bounds[:-1])]


def prediction_table(
    subjects: Sequence[str], classes: Sequence[str], probability: np.ndarray
) -> pd.DataFrame:
    """A row per person with `predicted` and `p_<class>`. NaN probabilities give no prediction."""
    predicted = np.where(np.isnan(probability[:, 0]), "", np.take(classes, probability.argmax(1)))
    table = pd.DataFrame({"subject": subjects, "predicted": predicted})
    return table.join(pd.DataFrame(probability, columns=classes).add_prefix("p_"))


def positive_class(classes: Sequence[str], counts: np.ndarray) -> int:
    """Which of two classes sensitivity refers to: the one not named as controls, or the rarer."""
    is_control = [bool(re.fullmatch(_CONTROLS, name_key(name))) for name in classes]
    return min((1, 0), key=lambda at: (is_control[at], counts[at]))
