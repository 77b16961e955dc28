"""One short series per subject, for TimeSeriesKMeans to group."""

import numpy as np
import pandas as pd

from hrclass.core.config import GroupingConfig
from hrclass.core.settings import features_option
from hrclass.data.segments import UNLABELLED
from hrclass.data.windows import Windows
from hrclass.features.extract import extract
from hrclass.features.inputs import Inputs


def routing_features(windows: Windows, settings: GroupingConfig) -> Inputs:
    """The label-free window features that place a person among the groups.

    An activity profile needs labels, which an unseen person lacks, so statistical ones stand in.
    """
    name = "temporal" if settings["profile"] == "temporal" else "statistical"
    return extract(windows, features_option(name))


def mean_per(owner: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The mean row of each distinct owner, in sorted order."""
    _, index, counts = np.unique(owner, return_inverse=True, return_counts=True)
    return np.column_stack([np.bincount(index, column) for column in rows.T]) / counts[:, None]


def activity_inputs(windows: Windows) -> np.ndarray:
    """Each window's mean bpm, and its time. The time only orders the points of a profile."""
    first = windows.time[np.searchsorted(windows.subject, windows.subject)]
    return np.c_[windows.values().mean(axis=1), (windows.time - first).round(3)]


def performance_order(inputs: np.ndarray, label: np.ndarray, subject: np.ndarray) -> np.ndarray:
    """The classes that occur, in the order in which people did them; if that is a tie, by level.

    DTW aligns neighbouring points, so an order by name would let a name change the groups.
    """
    known = pd.DataFrame(
        {"subject": subject, "label": label, "bpm": inputs[:, 0], "s": inputs[:, 1]}
    )
    known = known[label != UNLABELLED]
    rank = known.groupby(["subject", "label"])["s"].min().groupby("subject").rank()
    by_class = {"rank": rank.groupby("label").mean(), "bpm": known.groupby("label")["bpm"].mean()}
    return np.asarray(pd.DataFrame(by_class).sort_values(["rank", "bpm"]).index)


def activity_profiles(
    inputs: np.ndarray, label: np.ndarray, subject: np.ndarray
) -> tuple[np.ndarray, int]:
    """Each subject's mean bpm per class, in the order of performance, and how many were filled in.

    An activity that a subject lacks gets the others' mean, shifted by the subject's own level.
    """
    member = label[:, None] == performance_order(inputs, label, subject)
    share = mean_per(subject, member.astype(float))
    present = share > 0
    profiles = mean_per(subject, member * inputs[:, :1]) / np.where(present, share, 1)
    typical = profiles.sum(axis=0) / present.sum(axis=0)
    level = ((profiles - typical) * present).sum(axis=1) / np.maximum(present.sum(axis=1), 1)
    return np.where(present, profiles, typical + level[:, None]), int((~present).sum())
