"""Finds a feature set by its name, and checks what one from an installed package gives."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from hrclass.core.errors import InputError, unknown
from hrclass.core.plugins import installed, load_installed, load_plugin, plugin_names
from hrclass.features.inputs import Column

_OURS = "hrclass.features.sets"
FeatureSet = Callable[[np.ndarray], Iterable[Any]]


@cache
def feature_set(name: str) -> FeatureSet:
    """The function that yields the set's columns. Our own set of that name comes first."""
    if name in plugin_names(_OURS):
        return load_plugin(_OURS, name, "feature set").columns
    if name not in installed("features"):
        raise unknown("feature set", name, [*plugin_names(_OURS), *installed("features")])
    return partial(_checked_columns, name, load_installed("features", name))


def _checked_columns(name: str, columns: FeatureSet, values: np.ndarray) -> Iterator[Column]:
    shared = values.view()
    shared.flags.writeable = False  # the next set is given the same windows
    try:
        found = [Column(*each) for each in columns(shared)]
    except Exception as error:  # in a sweep, the other trials go on
        raise InputError(
            f"The feature set {name!r} failed on {len(values)} windows of {values.shape[1]} s: "
            f"{error!r}. See hrclass.plugins.FeatureSet."
        ) from error
    if not found or len({column.name for column in found}) < len(found):
        raise InputError(f"The feature set {name!r} must yield features with distinct names.")
    for column in found:
        numbers = np.asarray(column.values)
        numeric = numbers.shape == (len(values),) and numbers.dtype.kind in "biuf"
        if not numeric or not np.isfinite(numbers).all():
            raise InputError(
                f"The feature {column.name!r} of the set {name!r} must be one finite number for "
                "each window, also for a window whose heart rate is constant."
            )
        yield column
