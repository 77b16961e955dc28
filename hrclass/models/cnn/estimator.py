"""The networks as a scikit-learn classifier."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

import numpy as np
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_consistent_length, check_is_fitted, validate_data

from hrclass.core.archive import nest, unnest
from hrclass.core.config import Count
from hrclass.core.errors import InputError
from hrclass.core.options import option
from hrclass.core.validation import check_type, check_types
from hrclass.models.base import State
from hrclass.models.cnn.settings import Settings
from hrclass.models.seeds import RandomState, seed_from
from hrclass.models.series import Shape

if TYPE_CHECKING:
    from hrclass.models.network.base import Network

_DEFAULT = option("model", "cnn")


class CNNClassifier(ClassifierMixin, BaseEstimator):
    """A 1D CNN on windows of heart rate, optionally fused with handcrafted features.

    A row of `X` holds a window's samples, and then any features. Columns are z-scored in `fit`,
    and every class weighs the same in the loss.

    Parameters
    ----------
    n_samples : int or None
        How many columns are samples. None takes every column as one.
    fusion : {"none", "late", "early", "late_dense"}
        Where the features join: nowhere, after the first dense layer, before the convolution, or
        late and through a dense layer of their own.
    filters : int
        The number of convolution filters.
    kernel_size : int
        The length of a filter, in samples.
    pool_size : int
        The length of a max pool, in samples.
    dropout : float
        The share of the convolution's outputs that is dropped in training.
    dense : int
        The units in each hidden dense layer.
    epochs : int
        The most passes over the training rows.
    patience : int
        The epochs without a better validation loss after which training stops. 0 runs them all.
    validation : float
        The share of the subjects that is held back to stop early, if `fit` is given `groups`.
    batch_size : int
        The rows in each step.
    optimizer : {"adam", "adamw", "sgd", "rmsprop"}
        The optimiser.
    learning_rate : float
        Its step size in the first epoch.
    weight_decay : float
        Its penalty on large weights.
    scheduler : {"none", "cosine", "step", "plateau"}
        How the learning rate falls from epoch to epoch.
    device : str
        A torch device to train on, or "auto" for a GPU if there is one.
    random_state : int, numpy.random.RandomState or None
        Seeds the weights, the dropout and the order of the rows.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The classes, in sorted order.
    n_epochs_ : int
        The epochs that were run.
    history_ : pandas.DataFrame
        Each epoch's training loss, validation loss and learning rate.
    """

    # With metadata routing on, subjects that are passed to a splitter reach `fit` too.
    __metadata_request__fit: ClassVar = {"groups": True}

    def __init__(
        self,
        *,
        n_samples: int | None = None,
        fusion: str = _DEFAULT["fusion"],
        filters: int = _DEFAULT["filters"],
        kernel_size: int = _DEFAULT["kernel_size"],
        pool_size: int = _DEFAULT["pool_size"],
        dropout: float = _DEFAULT["dropout"],
        dense: int = _DEFAULT["dense"],
        epochs: int = _DEFAULT["epochs"],
        patience: int = _DEFAULT["patience"],
        validation: float = _DEFAULT["validation"],
        batch_size: int = _DEFAULT["batch_size"],
        optimizer: str = _DEFAULT["optimizer"],
        learning_rate: float = _DEFAULT["learning_rate"],
        weight_decay: float = _DEFAULT["weight_decay"],
        scheduler: str = _DEFAULT["scheduler"],
        device: str = _DEFAULT["device"],
        random_state: RandomState = 0,
    ) -> None:
        self.n_samples = n_samples
        self.fusion = fusion
        self.filters = filters
        self.kernel_size = kernel_size
        self.pool_size = pool_size
        self.dropout = dropout
        self.dense = dense
        self.epochs = epochs
        self.patience = patience
        self.validation = validation
        self.batch_size = batch_size
        self.optimizer = optimizer
        self.learning_rate = learning_rate
        self.weight_decay = weight_decay
        self.scheduler = scheduler
        self.device = device
        self.random_state = random_state

    def _shape(self) -> Shape:
        n_samples = self.n_samples or self.n_features_in_
        if self.n_features_in_ < n_samples + (self.fusion != "none"):
            raise InputError(
                f"With fusion={self.fusion} a row holds {n_samples} samples (n_samples) and then "
                f"the features, but these rows have {self.n_features_in_} columns."
            )
        return Shape(1, int(n_samples), int(self.n_features_in_ - n_samples), len(self.classes_))

    def _new_network(self) -> Network:
        from hrclass.models.cnn.network import PaperNetwork

        return PaperNetwork(self._shape(), cast(Settings, self.get_params()))

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Train the network.

        Parameters
        ----------
        X : array-like of shape (n_windows, n_columns)
            Each window's samples, and then its features.
        y : array-like of shape (n_windows,)
            Each window's class.
        groups : array-like of shape (n_windows,), optional
            Each window's subject. With it, some subjects are held back to stop early.

        Returns
        -------
        CNNClassifier
            This classifier, fitted.
        """
        from hrclass.models.network.training import column_scaling, fit_network

        check_types(self.get_params(), Settings)
        check_type("n_samples", self.n_samples or 1, Count)
        X, y = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(y)
        check_consistent_length(y, groups)
        self.classes_, y = np.unique(y, return_inverse=True)
        fit = fit_network(
            self._new_network,
            X,
            y,
            None if groups is None else np.asarray(groups),
            scaling=column_scaling(X, self._shape()),
            settings=cast(Settings, self.get_params()),
            seed=seed_from(self.random_state),
        )
        self.network_, self.history_, self.notes_ = fit.network, fit.history, fit.notes
        self.n_epochs_ = len(fit.history)
        return self

    def logits(self, X: Any) -> np.ndarray:
        """Give the network's output before the softmax.

        Parameters
        ----------
        X : array-like of shape (n_windows, n_columns)
            Rows with the columns that `fit` was given.

        Returns
        -------
        ndarray of shape (n_windows, n_classes)
            The logits, in the order of `classes_`.
        """
        check_is_fitted(self)
        return self.network_.predict_logits(validate_data(self, X, dtype=np.float32, reset=False))

    def predict_proba(self, X: Any) -> np.ndarray:
        """Give probabilities for classes that are equally common. They are not calibrated.

        Parameters
        ----------
        X : array-like of shape (n_windows, n_columns)
            Rows with the columns that `fit` was given.

        Returns
        -------
        ndarray of shape (n_windows, n_classes)
            The probabilities, in the order of `classes_`.
        """
        return np.asarray(softmax(self.logits(X), axis=1))

    def predict(self, X: Any) -> np.ndarray:
        """Classify windows.

        Parameters
        ----------
        X : array-like of shape (n_windows, n_columns)
            Rows with the columns that `fit` was given.

        Returns
        -------
        ndarray of shape (n_windows,)
            The most probable class.
        """
        best = self.logits(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

    def get_state(self) -> State:
        """Give all that was fitted, for a model file.

        Returns
        -------
        dict of str to ndarray
            Plain arrays by name.
        """
        return {"classes": self.classes_, **nest("network", self.network_.arrays())}

    def set_state(self, state: State) -> None:
        """Load the fitted parameters from a state.

        Parameters
        ----------
        state : dict of str to ndarray
            What `get_state` returned.
        """
        import torch

        self.classes_, self.n_features_in_ = state["classes"], len(state["network/mean"])
        with torch.device("meta"):  # nothing is allocated before the state's shapes are checked
            self.network_ = self._new_network()
        self.network_.load_arrays(unnest("network", state))
