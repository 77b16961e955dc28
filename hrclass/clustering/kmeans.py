"""Grouping profiles with tslearn's TimeSeriesKMeans, and finding the nearest group."""

import warnings
from dataclasses import dataclass
from types import ModuleType

import numpy as np

from hrclass.core.config import GroupingConfig


@dataclass(frozen=True)
class Groups:
    """Profiles in groups, numbered from the lowest centre to the highest."""

    member_of: np.ndarray
    centres: np.ndarray
    notes: tuple[str, ...] = ()


def find_groups(profiles: np.ndarray, settings: GroupingConfig, seed: int) -> Groups:
    """Group the rows. What cannot be grouped as asked gives fewer groups, with a note."""
    distinct = len(np.unique(profiles.round(9), axis=0))
    wanted, notes = settings["clusters"], []
    if wanted == "auto":
        counts = range(2, min(settings["max_clusters"], distinct - 1) + 1)
    else:
        counts = range(min(wanted, distinct), min(wanted, distinct) + 1)
        if wanted > distinct:
            notes.append(f"There are too few different subjects for {wanted} groups.")
    fits = [fit for count in counts if (fit := _fit(profiles, count, settings, seed))]
    if not fits:
        notes.append("TimeSeriesKMeans found no grouping, so all subjects form one group.")
        fits = [_one_group(profiles)]
    best = fits[0]
    if len(fits) > 1:
        from sklearn.metrics import silhouette_score

        between = distances(profiles, profiles, settings["metric"])
        np.fill_diagonal(between, 0)
        best = max(fits, key=lambda f: silhouette_score(between, f.member_of, metric="precomputed"))
    if wanted == "auto" and len(best.centres) > 1:
        notes.append(f"The silhouette chose {len(best.centres)} groups.")
    return Groups(best.member_of, best.centres, tuple(notes))


def distances(rows: np.ndarray, centres: np.ndarray, metric: str) -> np.ndarray:
    """The distance from each row to each centre."""
    if metric == "dtw":
        return np.asarray(_tslearn().metrics.cdist_dtw(rows[:, :, None], centres[:, :, None]))
    from scipy.spatial.distance import cdist

    return np.asarray(cdist(rows, centres))


def _one_group(profiles: np.ndarray) -> Groups:
    return Groups(np.zeros(len(profiles), np.int64), profiles.mean(axis=0, keepdims=True))


def _fit(profiles: np.ndarray, count: int, settings: GroupingConfig, seed: int) -> Groups | None:
    if count == 1:
        return _one_group(profiles)
    means = _tslearn().clustering.TimeSeriesKMeans(
        count, metric=settings["metric"], n_init=settings["restarts"], random_state=seed
    )
    means.fit(profiles[:, :, None])
    # tslearn returns without labels when every restart leaves a cluster empty.
    labels = getattr(means, "labels_", None)
    if labels is None or len(np.unique(labels)) < count:
        return None
    centres = means.cluster_centers_[:, :, 0]
    order = np.argsort(centres.mean(axis=1), kind="stable")
    return Groups(np.argsort(order)[labels], centres[order])


def _tslearn() -> ModuleType:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "h5py not installed")  # for a file format we do not use
        import tslearn.clustering
        import tslearn.metrics
    return tslearn
