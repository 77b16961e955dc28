"""Fits a scikit-learn classifier so that any cross-validation inside it splits by subject."""

from numbers import Integral
from typing import Any

import numpy as np
from sklearn import config_context
from sklearn.base import clone
from sklearn.model_selection import GroupKFold
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import has_fit_parameter

from hrclass.core.errors import InputError
from hrclass.data.strata import classes_of, stratified

DEFAULT_FOLDS = 5  # scikit-learn's, for cv=None


def fit_by_subject(
    estimator: Any, X: np.ndarray, y: np.ndarray, subject: np.ndarray
) -> tuple[Any, list[str]]:
    """A fitted copy, and a note for each inner split that may put a person on both sides."""
    estimator = clone(estimator)
    steps, handled, keywords = dict(_steps(estimator)), set(), {}
    for prefix, step in steps.items():
        cv = step.get_params(deep=False).get("cv", "none")
        if cv is None or isinstance(cv, Integral):
            count = min(int(cv or DEFAULT_FOLDS), len(np.unique(subject)))
            if count > 1:
                step.set_params(cv=_subject_folds(count, y, subject))
                handled.add(f"{prefix}cv")
        elif "Group" in type(cv).__name__:
            try:
                step.set_params(cv=list(cv.split(X, y, subject)))
            except ValueError as error:
                raise InputError(f"The classifier's {cv} needs more subjects: {error}") from error
            handled.add(f"{prefix}cv")
        if has_fit_parameter(step, "groups"):
            keywords[f"{prefix}groups"] = subject
    # Routing is a setting of the user's thread, which workers do not share.
    with config_context(enable_metadata_routing=False):
        estimator.fit(X, y, **keywords)
    remedy = "Give the outermost search a number of folds, or use" if np.ptp(subject) else "Use"
    notes = [
        f"The classifier's {name} does not split by subject, so its choices may not suit new "
        f"people. {remedy} tune.KEY=[...]."
        for name, value in estimator.get_params().items()
        if name.rpartition("__")[2] == "cv" and name not in handled and not isinstance(value, str)
    ]
    return estimator, notes


def _subject_folds(
    count: int, y: np.ndarray, subject: np.ndarray
) -> list[tuple[np.ndarray, np.ndarray]]:
    """The training and test rows of GroupKFold, stratified where people differ in their classes."""
    people, person = np.unique(subject, return_inverse=True)
    fold = np.empty(len(people), np.int64)
    for index, (_, test) in enumerate(GroupKFold(count).split(y, groups=subject)):
        fold[person[test]] = index
    fold = stratified(fold, classes_of(people, subject, y))[person]
    return [(np.flatnonzero(fold != at), np.flatnonzero(fold == at)) for at in range(count)]


def _steps(estimator: Any, prefix: str = "") -> list[tuple[str, Any]]:
    """The estimators that are given all the rows, each with the prefix of its parameters."""
    if not isinstance(estimator, Pipeline):
        return [(prefix, estimator)] if hasattr(estimator, "get_params") else []
    return [found for name, step in estimator.steps for found in _steps(step, f"{prefix}{name}__")]
