"""Stratified folds, for data in which not everyone has every class."""

import numpy as np

from hrclass.data.segments import UNLABELLED


def assign_folds(units: np.ndarray, count: int, unit: np.ndarray, label: np.ndarray) -> np.ndarray:
    """A fold for each of `units`, such as people. `unit` and `label` say who has which class.

    The units are dealt out in the order given, unless that would spread a class unevenly.
    """
    return stratified(np.arange(len(units)) % count, classes_of(units, unit, label))


def classes_of(units: np.ndarray, unit: np.ndarray, label: np.ndarray) -> np.ndarray:
    """A mask of `units` by the classes that occur among them, from a unit and a label per row."""
    known = np.unique(label[np.isin(unit, units) & (label != UNLABELLED)])
    masks = [np.isin(units, unit[label == each]) for each in known]
    return np.array(masks, bool).reshape(len(known), len(units)).T


def stratified(fold: np.ndarray, has_class: np.ndarray) -> np.ndarray:
    """Keep these folds if they spread every class evenly, and otherwise make stratified ones."""
    count, holders = fold.max(initial=0) + 1, has_class.sum(axis=0)
    by_fold = np.eye(count, dtype=int)[fold].T @ has_class
    labelled = has_class.any(axis=1).sum()
    # Where people have several classes each, a common class is trained on in every fold anyway.
    # It may then be uneven, short of one fold having twice its share.
    common = (2 * holders >= labelled) & (holders.sum() > labelled)
    tolerable = common & (by_fold.max(axis=0) < 2 * holders / count)
    if ((np.ptp(by_fold, axis=0) <= 1) | tolerable | (holders == labelled)).all():
        return fold
    rarest_last = has_class.T[np.argsort(-holders, kind="stable")]
    return np.asarray(np.lexsort(~rarest_last).argsort() % count)
