"""A class-weighted SVM whose fitted form is a few plain arrays."""

from itertools import combinations
from typing import Any, Self

import numpy as np
from sklearn import config_context
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC, LinearSVC
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from hrclass.core.options import read_shipped
from hrclass.core.validation import check_types
from hrclass.models.base import State
from hrclass.models.seeds import RandomState, seed_from
from hrclass.models.svm.settings import Settings

_DEFAULT = read_shipped("model/svm")
_PRECOMPUTE_ROWS = 5000  # a 200 MB kernel matrix, which BLAS fills faster than libsvm does
_LIBSVM_CACHE_MB = 4  # reading a precomputed row again is cheaper than new memory for a copy
_STRIP_ROWS = 64
_BLOCK_CELLS = 1 << 17  # kernel values per block when predicting, to stay in the CPU's cache
_FITTED = ("classes", "mean", "scale", "gamma", "basis", "coef", "intercept")


class SVMClassifier(ClassifierMixin, BaseEstimator):
    """scikit-learn's one-against-one SVC with balanced classes, on z-scored columns.

    Parameters
    ----------
    C : float
        The penalty for a row on the wrong side of the margin.
    kernel : {"rbf", "linear"}
        The kernel.
    gamma : float or "scale"
        The RBF kernel's coefficient. "scale" stands for 1 / (columns x variance).
    exact_limit : int
        Past this many training rows the kernel is approximated by Nystroem's method, so that the
        cost grows linearly.
    landmarks : int
        The rows that the approximation is built on.
    standardize : bool
        Whether to z-score each column with the training rows' mean and deviation.
    random_state : int, numpy.random.RandomState or None
        Seeds the choice of landmarks.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The classes, in sorted order.
    """

    def __init__(
        self,
        *,
        C: float = _DEFAULT["C"],
        kernel: str = _DEFAULT["kernel"],
        gamma: float | str = _DEFAULT["gamma"],
        exact_limit: int = _DEFAULT["exact_limit"],
        landmarks: int = _DEFAULT["landmarks"],
        standardize: bool = True,
        random_state: RandomState = 0,
    ) -> None:
        self.C = C
        self.kernel = kernel
        self.gamma = gamma
        self.exact_limit = exact_limit
        self.landmarks = landmarks
        self.standardize = standardize
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        """Fit the machine of each pair of classes.

        Parameters
        ----------
        X : array-like of shape (n_windows, n_columns)
            Each window's samples or features.
        y : array-like of shape (n_windows,)
            Each window's class.

        Returns
        -------
        SVMClassifier
            This classifier, fitted.
        """
        check_types(self.get_params(), Settings)
        X, y = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(y)
        self.classes_, y = np.unique(y, return_inverse=True)
        self.mean_, self.scale_ = np.zeros(X.shape[1]), np.ones(X.shape[1])
        if self.standardize:
            scaler = StandardScaler().fit(X)
            self.mean_, self.scale_ = scaler.mean_, scaler.scale_
        X = (X - self.mean_) / self.scale_
        self.gamma_ = float(
            1 / (X.shape[1] * X.var() or 1) if self.gamma == "scale" else self.gamma
        )
        self.notes_: list[str] = []
        if len(X) <= self.exact_limit:
            self._fit_exact(X, y)
        else:
            self._fit_approximate(X, y)
        return self

    def _fit_exact(self, X: np.ndarray, y: np.ndarray) -> None:
        # The seed changes no result. Without one, the fit draws from NumPy's global generator.
        svc = SVC(
            C=self.C, kernel=self.kernel, gamma=self.gamma_, class_weight="balanced", random_state=0
        )
        if len(X) <= _PRECOMPUTE_ROWS:
            # libsvm groups the rows by class. In that order already, it reads memory in sequence.
            order = np.argsort(y, kind="stable")
            X, y = X[order], y[order]
            svc.set_params(kernel="precomputed", cache_size=_LIBSVM_CACHE_MB)
            with config_context(assume_finite=True):  # the rows have been checked
                svc.fit(self._gram(X), y)
        else:
            svc.fit(X, y)
        owner = y[svc.support_]
        # With two classes scikit-learn flips libsvm's sign.
        sign = -1 if len(self.classes_) == 2 else 1
        self.basis_, self.intercept_ = X[svc.support_], sign * svc.intercept_
        self.coef_ = sign * np.column_stack(
            [
                svc.dual_coef_[second - 1] * (owner == first)
                + svc.dual_coef_[first] * (owner == second)
                for first, second in self._pairs()
            ]
        )

    def _fit_approximate(self, X: np.ndarray, y: np.ndarray) -> None:
        rng = np.random.default_rng(seed_from(self.random_state))
        weight = len(y) / (len(self.classes_) * np.bincount(y))
        chosen = rng.choice(
            len(X), min(self.landmarks, len(X)), replace=False, p=weight[y] / weight[y].sum()
        )
        self.basis_ = X[chosen]
        values, vectors = np.linalg.eigh(self._kernel(self.basis_, self.basis_))
        kept = values > 1e-8 * values[-1]
        whiten = vectors[:, kept] / np.sqrt(values[kept])
        mapped = self._project(X, whiten)
        machines = []
        for first, second in self._pairs():
            rows = (y == first) | (y == second)
            machine = LinearSVC(C=self.C, dual=False, tol=1e-3, random_state=0)
            machines.append(machine.fit(mapped[rows], y[rows] == first, weight[y[rows]]))
        self.coef_ = whiten @ np.vstack([machine.coef_ for machine in machines]).T
        self.intercept_ = np.concatenate([machine.intercept_ for machine in machines])
        self.notes_.append(
            f"There are over {self.exact_limit:,} training windows (model.exact_limit), so the "
            f"SVM's kernel is approximated on {len(chosen):,} of them."
        )

    def _pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(len(self.classes_)), 2))

    def _kernel(self, rows: np.ndarray, basis: np.ndarray) -> np.ndarray:
        if self.kernel == "linear":
            return rows @ basis.T
        product = _with_norms(rows, self.gamma_, 0) @ _with_norms(basis, self.gamma_, 1).T
        return np.exp(product, out=product)

    def _gram(self, rows: np.ndarray) -> np.ndarray:
        """The kernel of the rows with themselves. It is symmetric, so only half is computed."""
        if self.kernel == "linear":
            return rows @ rows.T
        left, right = (_with_norms(rows, self.gamma_, side) for side in (0, 1))
        gram = np.empty((len(rows), len(rows)))
        for start in range(0, len(rows), _STRIP_ROWS):
            own = slice(start, start + _STRIP_ROWS)
            strip = left[own] @ right[start:].T
            gram[own, start:] = np.exp(strip, out=strip)
            gram[start:, own] = strip.T
        return gram

    def _project(self, X: np.ndarray, weights: np.ndarray) -> np.ndarray:
        step = max(_BLOCK_CELLS // len(self.basis_), 512)
        blocks = (X[start : start + step] for start in range(0, len(X), step))
        return np.vstack([self._kernel(block, self.basis_) @ weights for block in blocks])

    def _margins(self, X: Any) -> np.ndarray:
        """A column per pair of classes, positive for the first of the pair."""
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, reset=False)
        return self._project((X - self.mean_) / self.scale_, self.coef_) + self.intercept_

    def _votes(self, margins: np.ndarray) -> np.ndarray:
        first, second = np.eye(len(self.classes_))[np.array(self._pairs()).T]
        return (margins > 0) @ first + (margins <= 0) @ second

    def predict(self, X: Any) -> np.ndarray:
        """Classify windows.

        Parameters
        ----------
        X : array-like of shape (n_windows, n_columns)
            Rows with the columns that `fit` was given.

        Returns
        -------
        ndarray of shape (n_windows,)
            The class that wins the most pairs.
        """
        winner = self._votes(self._margins(X)).argmax(axis=1)
        return np.asarray(self.classes_[winner])

    def mean_margins(self, X: Any) -> np.ndarray:
        """Give a score that is smooth, where votes are steps.

        Parameters
        ----------
        X : array-like of shape (n_windows, n_columns)
            Rows with the columns that `fit` was given.

        Returns
        -------
        ndarray of shape (n_windows, n_classes)
            Each class's mean margin over its rivals.
        """
        margins = self._margins(X)
        first, second = np.eye(len(self.classes_))[np.array(self._pairs()).T]
        return np.asarray(margins @ (first - second) / (len(self.classes_) - 1))

    def decision_function(self, X: Any) -> np.ndarray:
        """Give the score that `predict` decides by.

        Parameters
        ----------
        X : array-like of shape (n_windows, n_columns)
            Rows with the columns that `fit` was given.

        Returns
        -------
        ndarray of shape (n_windows, n_classes) or (n_windows,)
            The pairs won by each class; with two classes, the margin of the second.
        """
        margins = self._margins(X)
        return -margins[:, 0] if len(self.classes_) == 2 else self._votes(margins)

    def get_state(self) -> State:
        """Give all that was fitted, for a model file.

        Returns
        -------
        dict of str to ndarray
            Plain arrays by name.
        """
        return {name: np.asarray(getattr(self, f"{name}_")) for name in _FITTED}

    def set_state(self, state: State) -> None:
        """Load the fitted parameters from a state.

        Parameters
        ----------
        state : dict of str to ndarray
            What `get_state` returned.
        """
        for name in _FITTED:
            setattr(self, f"{name}_", state[name])
        self.n_features_in_ = len(self.mean_)


def _with_norms(rows: np.ndarray, gamma: float, side: int) -> np.ndarray:
    """Rows extended so that one matrix product of the two sides gives -gamma x distance squared."""
    norms = [-gamma * np.einsum("ij,ij->i", rows, rows), np.ones(len(rows))]
    return np.column_stack([rows * np.sqrt(2 * gamma), norms[side], norms[1 - side]])
