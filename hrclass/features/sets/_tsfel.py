"""Runs one of TSFEL's domains through TSFEL itself, with a schema that never changes.

A value that TSFEL cannot give, for a flat or a short window, is 0.
"""

import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import Any

import numpy as np

from hrclass.features.families import RHYTHM
from hrclass.features.inputs import Column

# Long and varied enough for every feature to give all of its columns.
_REFERENCE = 80 + np.random.default_rng(0).normal(size=256).cumsum()


def domain_columns(
    values: np.ndarray, domain: str, meanings: Mapping[str, str], families: Mapping[str, str]
) -> Iterator[Column]:
    """The features named in `meanings`. A `{}` in a meaning stands for a column's suffix.

    `families` names those that are not of the family rhythm.
    """
    for feature, meaning in meanings.items():
        function, suffixes = _feature(domain, feature)
        result = np.zeros((len(values), len(suffixes)))
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            for row, window in zip(result, values, strict=True):
                row[:] = _evaluate(function, window, len(suffixes))
        result[~np.isfinite(result)] = 0
        for suffix, column in zip(suffixes, result.T, strict=True):
            name = f"0_{feature}_{suffix}".rstrip("_")
            yield Column(name, meaning.format(suffix), column, families.get(feature, RHYTHM))


@cache
def _feature(domain: str, feature: str) -> tuple[Callable[[np.ndarray], Any], list[str]]:
    """TSFEL's function with its default parameters at 1 Hz, and the suffixes of its columns."""
    import tsfel

    entry = tsfel.get_features_by_domain(domain)[domain][feature]
    parameters = {k: 1 if k == "fs" else v for k, v in dict(entry["parameters"] or {}).items()}
    function = partial(getattr(tsfel, entry["function"].removeprefix("tsfel.")), **parameters)
    with warnings.catch_warnings(action="ignore"):
        result = function(_REFERENCE)
    if isinstance(result, dict):
        # TSFEL rounds frequencies to 0.01 Hz, which gives some neighbours the same name.
        names = result["names"]
        return function, [f"{n} (lower)" if n in names[:i] else n for i, n in enumerate(names)]
    return function, [str(i) for i in range(len(result))] if isinstance(result, tuple) else [""]


def _evaluate(function: Callable[[np.ndarray], Any], window: np.ndarray, width: int) -> Any:
    try:
        result = function(window.copy())
    except (ValueError, IndexError, TypeError, ZeroDivisionError):  # too short or too flat
        return 0
    found = np.array(result["values"] if isinstance(result, dict) else result, float, ndmin=1)
    if len(found) == width:
        return found
    # A short window's spectrogram covers the same frequencies with fewer bins.
    return np.interp(np.linspace(0, 1, width), np.linspace(0, 1, len(found)), found)
