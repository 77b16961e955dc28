"""Placing unseen people among the groups of the training subjects, without their labels."""

from dataclasses import dataclass

import numpy as np

from hrclass.clustering.kmeans import Groups, distances, find_groups
from hrclass.clustering.profiles import activity_profiles, mean_per
from hrclass.core.config import GroupingConfig


@dataclass(frozen=True)
class Router:
    """The groups' centres among z-scored window features."""

    mean: np.ndarray
    scale: np.ndarray
    centres: np.ndarray

    def route(
        self, features: np.ndarray, subject: np.ndarray, settings: GroupingConfig
    ) -> np.ndarray:
        """Each window's group: the nearest, or the one that most of its subject's windows have."""
        scaled = (features - self.mean) / self.scale
        nearest = distances(scaled, self.centres, settings["metric"]).argmin(axis=1)
        if settings["name"] == "per_window":
            return np.asarray(nearest)
        votes = mean_per(subject, np.eye(len(self.centres))[nearest])
        return np.asarray(votes.argmax(axis=1)[np.unique(subject, return_inverse=True)[1]])


@dataclass(frozen=True)
class Grouping:
    """Subjects in groups, with the profiles that put them there."""

    subjects: np.ndarray
    profiles: np.ndarray
    groups: Groups
    router: Router
    notes: list[str]


def group_subjects(
    features: np.ndarray,
    activity_inputs: np.ndarray,
    label: np.ndarray,
    subject: np.ndarray,
    settings: GroupingConfig,
    seed: int,
) -> Grouping:
    """Group the subjects of these windows. Labels are used by the activity profile alone."""
    from sklearn.preprocessing import StandardScaler

    scaler = StandardScaler().fit(features)
    mean, scale = scaler.mean_, scaler.scale_
    profiles = by_features = mean_per(subject, (features - mean) / scale)
    filled = 0
    if settings["profile"] == "activity":
        profiles, filled = activity_profiles(activity_inputs, label, subject)
    groups = find_groups(profiles, settings, seed)
    notes = list(groups.notes)
    if filled:
        notes.append("Some subjects lack an activity; its mean bpm was estimated from the others.")
    centres = groups.centres if profiles is by_features else mean_per(groups.member_of, by_features)
    return Grouping(np.unique(subject), profiles, groups, Router(mean, scale, centres), notes)
