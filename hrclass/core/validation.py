"""Checks settings against their types, so that one declaration serves mypy and the user."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    Literal,
    NotRequired,
    Union,
    get_args,
    get_origin,
    get_type_hints,
    is_typeddict,
)

from hrclass.core.errors import InputError, unknown

_PLAIN = {bool: "true or false", str: "text", NoneType: "null"}


@dataclass(frozen=True)
class Range:
    """The limits of a number, both included, as in `Annotated[int, Range(1, 10)]`."""

    low: float
    high: float = math.inf

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"of at least {self.low:g}"
        return f"from {self.low:,.10g} to {self.high:,.10g}"


def check_types(
    settings: Mapping[str, Any], schema: Any, prefix: str = "", *, exact: bool = False
) -> None:
    """Refuse a value that its key's type in the TypedDict `schema` does not admit.

    With `exact`, a key that the schema lacks is refused too, and so is a missing one.
    """
    hints = _hints(schema)
    for key in (each for each in settings if exact and each not in hints):
        raise unknown("setting", f"{prefix}{key}", (prefix + each for each in hints))
    for key, kind in hints.items():
        if key in settings:
            check_type(prefix + key, settings[key], kind, exact=exact)
        elif exact and key in schema.__required_keys__:
            raise InputError(f"{prefix}{key} is missing. Add it.")


def check_type(key: str, value: Any, kind: Any, *, exact: bool = False) -> None:
    """Refuse a value that is not of this type."""
    options = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
    for option in options:
        if is_typeddict(option) and isinstance(value, Mapping):
            return check_types(value, option, f"{key}.", exact=exact)
        if _admits(option, value):
            if get_origin(option) in (dict, list):
                for name, each in enumerate(value) if isinstance(value, list) else value.items():
                    check_type(f"{key}.{name}", each, get_args(option)[-1], exact=exact)
            return None
    named = [option for option in options if option is not NoneType]
    if len(named) == 1 and get_origin(named[0]) is Literal:
        raise unknown(key, value, get_args(named[0]))
    raise InputError(f"{key} must be {' or '.join(map(_in_words, named))}, not {value!r}.")


def check_choice(key: str, value: object, choices: tuple[str, ...]) -> None:
    """Refuse an argument that is not one of `choices`."""
    if value not in choices:
        raise unknown(key, value, choices)


def check_range(key: str, value: Any, low: float, high: float = math.inf) -> None:
    """Refuse an argument that is not a number from `low` to `high`, both included."""
    check_type(key, value, Annotated[float, Range(low, high)])


@cache
def _hints(schema: type) -> dict[str, Any]:
    hints = get_type_hints(schema, include_extras=True).items()
    return {key: get_args(t)[0] if get_origin(t) is NotRequired else t for key, t in hints}


def _admits(kind: Any, value: Any) -> bool:
    origin = get_origin(kind)
    if origin is Annotated:
        number, limits = get_args(kind)
        return _admits(number, value) and limits.low <= value <= limits.high
    if origin is Literal:
        return isinstance(value, str) and value in get_args(kind)
    if kind in (int, float):  # NumPy's numbers count too
        return isinstance(value, Integral if kind is int else Real) and not isinstance(value, bool)
    if dict in (origin, kind):
        return isinstance(value, Mapping)
    return kind is Any or (not is_typeddict(kind) and isinstance(value, origin or kind))


def _in_words(kind: Any) -> str:
    origin = get_origin(kind)
    if origin is Annotated:
        number, limits = get_args(kind)
        return f"{_in_words(number)} {limits}"
    if origin is Literal:
        return " or ".join(get_args(kind))
    if kind in (int, float):
        return "a whole number" if kind is int else "a number"
    return _PLAIN.get(kind, "a list" if origin is list else "a mapping")
