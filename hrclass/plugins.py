"""What a package must provide to add a reader, a data set, a feature set or a model to hrclass.

The package declares each as an entry point. These protocols only describe them, for readers and
for type checkers: a plug-in need not import hrclass or inherit from anything.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import IO, TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

__all__ = ["Classifier", "DataSet", "FeatureSet", "Reader", "check_model"]


class Reader(Protocol):
    """A file format: a module or an object, in the entry point group ``hrclass.readers``.

    Attributes
    ----------
    FORMAT : str
        The format's name, as reports show it.
    """

    FORMAT: str

    def recognises(self, head: bytes) -> bool:
        """Tell whether a file is in this format.

        Parameters
        ----------
        head : bytes
            The file's first 128 KiB.

        Returns
        -------
        bool
            Whether `read` should be given the file.
        """

    def read(self, file: IO[bytes]) -> pd.DataFrame:
        """Read every sample as the file has it. hrclass sorts, cleans and counts them.

        Parameters
        ----------
        file : binary file
            Open at its start, and already unpacked if it was in a zip or gzipped. It cannot seek.

        Returns
        -------
        DataFrame
            The columns ``time`` (seconds or datetimes) and ``bpm``. It may also have ``subject``,
            ``recording`` and ``activity``.

        Raises
        ------
        ValueError
            If the file is damaged. The user sees the message, with the file's name.
        """


class DataSet(Protocol):
    """A function in the entry point group ``hrclass.datasets``, which ``data=NAME`` calls."""

    def __call__(self, *args: Any, **settings: Any) -> pd.DataFrame:
        """Load the data set.

        Parameters
        ----------
        **settings
            Each named parameter of the function becomes the setting ``data.PARAMETER``, with the
            same default. A default is a number, text, a flag, a list or None.

        Returns
        -------
        DataFrame
            The columns ``subject``, ``time`` (seconds or datetimes), ``bpm`` and ``activity``, and
            optionally ``recording``. Its ``attrs`` may hold a ``title`` and a ``credit`` for
            reports, and must hold ``simulated=True`` if the data is simulated.
        """


class FeatureSet(Protocol):
    """A function in the entry point group ``hrclass.features``, which ``features=NAME`` calls."""

    def __call__(self, values: np.ndarray, /) -> Iterable[tuple[Any, ...]]:
        """Compute features. A window's features must depend on that window alone.

        Parameters
        ----------
        values : ndarray of shape (n_windows, n_seconds)
            Heart rate at 1 Hz: in bpm, or z-scored as ``features.standardize`` asks. It is
            read-only, and may have no rows.

        Yields
        ------
        tuple
            For each feature its name, its meaning in one line, and an array with a finite number
            per window. Two more items may follow: the family with which SHAP groups it, which is
            the set's name by default, and its unit, such as ``"bpm"``.
        """


class Classifier(Protocol):
    """A whole model: a class in the entry point group ``hrclass.models``, for ``model=NAME``.

    It is built with those of ``n_channels``, ``n_times``, ``n_features``, ``n_classes`` and
    ``seed`` that its constructor names. Each other parameter becomes the setting
    ``model.PARAMETER``. If it names ``n_features``, then `fit` and `predict_proba` are also given
    the keyword ``features``, an array of shape (n_windows, n_features).

    The same group takes a subclass of ``torch.nn.Module``, which hrclass trains itself.
    """

    def fit(self, windows: np.ndarray, labels: np.ndarray, subjects: np.ndarray) -> object:
        """Learn from the training subjects.

        Parameters
        ----------
        windows : ndarray of shape (n_windows, n_channels, n_times)
            Heart rate in bpm at 1 Hz, and then any further channels.
        labels : ndarray of shape (n_windows,)
            Each window's class, from 0 to ``n_classes - 1``. Every class occurs.
        subjects : ndarray of shape (n_windows,)
            A number for each window's person. Split by it for any validation of your own.

        Returns
        -------
        object
            Anything. It is ignored.
        """

    def predict_proba(self, windows: np.ndarray) -> np.ndarray:
        """Classify windows. A window's result must depend on that window alone.

        Parameters
        ----------
        windows : ndarray of shape (n_windows, n_channels, n_times)
            As for `fit`.

        Returns
        -------
        ndarray of shape (n_windows, n_classes)
            Probabilities, which sum to one in each row.
        """

    def get_state(self) -> dict[str, np.ndarray]:
        """Give all that was fitted, for a model file.

        Returns
        -------
        dict of str to ndarray
            Arrays of numbers, by name.
        """

    def set_state(self, state: dict[str, np.ndarray]) -> None:
        """Load the fitted parameters into a new instance.

        Parameters
        ----------
        state : dict of str to ndarray
            What `get_state` returned.
        """


def check_model(model: type, /, **settings: Any) -> None:
    """Test a `Classifier` or a torch module on a little simulated data, as in a package's tests.

    It must beat chance, repeat itself with the same seed, judge each window alone, cope with a flat
    line, and predict the same after it was saved and loaded.

    Parameters
    ----------
    model : class
        The class to check.
    **settings
        Config keys, as for `hrclass.train`, such as ``window={"size": 30}``.

    Raises
    ------
    InputError
        If a check fails. The message says which, and what was expected.
    """
    from hrclass.api.model_check import check_class

    check_class(model, settings)
