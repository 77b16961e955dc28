"""The groups of a whole data set and their stability. This describes; it scores nobody."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, compress

import numpy as np
import pandas as pd

from hrclass.clustering.kmeans import find_groups
from hrclass.clustering.profiles import activity_inputs, performance_order, routing_features
from hrclass.clustering.routing import group_subjects
from hrclass.core.config import GroupingConfig
from hrclass.data.segments import UNLABELLED
from hrclass.data.windows import Windows

SEEDS = 10


@dataclass(frozen=True)
class GroupOverview:
    """The groups of all subjects, and how far other seeds agree."""

    subjects: np.ndarray  # the indices of those who were grouped
    member_of: np.ndarray  # the group of each of them
    profiles: np.ndarray  # by subject and point
    centres: np.ndarray  # by group and point
    profile: str
    points: tuple[str, ...]
    agreement: np.ndarray  # the adjusted Rand index of each pair of seeds
    stability: np.ndarray  # for each group, the share of seeds in which two members stay together
    notes: list[str]

    @property
    def members(self) -> list[tuple[int, ...]]:
        """The subjects of each group."""
        groups = np.unique(self.member_of)
        return [tuple(self.subjects[self.member_of == group].tolist()) for group in groups]

    def table(self, names: Sequence[str]) -> pd.DataFrame:
        """The content of groups.csv, given the names of all subjects."""
        return pd.DataFrame(
            {
                "group": np.unique(self.member_of) + 1,
                "subjects": [len(own) for own in self.members],
                "stability": self.stability,
                "members": [", ".join(names[index] for index in own) for own in self.members],
            }
        )


def overview_groups(
    windows: Windows, label: np.ndarray, settings: GroupingConfig, seed: int, n_seeds: int = SEEDS
) -> GroupOverview:
    """Group every subject that has a labelled window."""
    from sklearn.metrics import adjusted_rand_score

    rows = np.isin(windows.subject, windows.subject[label != UNLABELLED])
    inputs = routing_features(windows, settings).take(rows)
    level_and_time = activity_inputs(windows)[rows]
    label, subject = label[rows], windows.subject[rows]
    points = inputs.names
    if settings["profile"] == "activity":
        order = performance_order(level_and_time, label, subject)
        points = tuple(windows.segments.classes[index] for index in order)
    grouping = group_subjects(inputs.values, level_and_time, label, subject, settings, seed)
    others = [find_groups(grouping.profiles, settings, seed + n) for n in range(1, n_seeds)]
    members = np.array([groups.member_of for groups in (grouping.groups, *others)])
    shown = np.ptp(grouping.profiles, axis=0) > 1e-9
    if settings["profile"] == "activity" or not shown.any():
        shown[:] = True
    return GroupOverview(
        subjects=grouping.subjects,
        member_of=members[0],
        profiles=grouping.profiles[:, shown],
        centres=grouping.groups.centres[:, shown],
        profile=settings["profile"],
        points=tuple(compress(points, shown)),
        agreement=np.array([adjusted_rand_score(*pair) for pair in combinations(members, 2)]),
        stability=np.array(
            [_stability(members[:, members[0] == g]) for g in np.unique(members[0])]
        ),
        notes=list(grouping.notes),
    )


def _stability(members: np.ndarray) -> float:
    """From the groups that some subjects get (columns) with each seed (rows)."""
    first, second = np.triu_indices(members.shape[1], 1)
    return float(np.mean(members[:, first] == members[:, second])) if len(first) else np.nan
