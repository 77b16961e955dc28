"""Compiling loops with numba, whether or not it can store the machine code."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

from hrclass.core.errors import warn

Function = TypeVar("Function", bound=Callable[..., Any])


def jit(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit` with these options, cached on disk if there is a folder to write to."""

    def decorate(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(cache=True, **options)(function))
        except RuntimeError:  # a read-only installation, and no home folder either
            _warn_once()
            return cast(Function, numba.njit(**options)(function))

    return decorate


@cache
def _warn_once() -> None:
    warn(
        "There is no folder to store the compiled beat detector in, so every run compiles it "
        "again, which takes some seconds. Set NUMBA_CACHE_DIR to a folder that you can write to."
    )
