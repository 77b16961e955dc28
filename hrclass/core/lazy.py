"""A mapping whose values are made when they are first asked for."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import TypeVar

T = TypeVar("T")


class LazyMapping(Mapping[str, T]):
    """Holds what is slow to make and often not needed, such as figures and large tables."""

    def __init__(self, keys: Iterable[str], make: Callable[[str], T]) -> None:
        self._keys, self._make = list(dict.fromkeys(keys)), cache(make)

    def __getitem__(self, key: str) -> T:
        if key not in self:
            raise KeyError(f"{key!r} is none of {', '.join(self)}")
        return self._make(key)

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(self)})"

    def __reduce__(self) -> tuple[type, tuple[object]]:
        return dict, (dict(self),)
