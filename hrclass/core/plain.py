"""Plain data in an archive: containers, numbers, text, arrays, tables and dataclasses of those.

Reading builds only the dataclasses that the caller lists, so a file cannot run code.
"""

import dataclasses
import io
import json
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from hrclass.core.archive import ArchiveError, Arrays, archive_bytes, read_archive


def to_bytes(value: object, types: Collection[type]) -> bytes:
    """The value as an archive, which stores the names of its dataclasses and their fields."""
    arrays: Arrays = {}
    return archive_bytes(json.dumps({"value": _encode(value, arrays, types)}), arrays)


def from_bytes(content: bytes, types: Collection[type]) -> Any:
    """Undo `to_bytes`. A field that the archive lacks takes its default."""
    manifest, arrays = read_archive(io.BytesIO(content))
    try:
        return _decode(manifest["value"], arrays, {kind.__name__: kind for kind in types})
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise ArchiveError(f"it holds something unexpected ({error})") from error


def _encode(value: Any, arrays: Arrays, types: Collection[type]) -> Any:
    """JSON, in which a list is a list and every other container names its type."""
    if isinstance(value, np.generic):
        return value.item()
    if value is pd.NA:
        return None
    if isinstance(value, list):
        return [_encode(each, arrays, types) for each in value]
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        arrays[key := str(len(arrays))] = value
        return {"type": "numbers", "content": key}
    if isinstance(value, np.ndarray):
        kind, content = "array", [value.tolist(), value.dtype.str]
    elif isinstance(value, pd.DataFrame):
        kind, content = "table", [_column(name, cells) for name, cells in value.items()]
    elif isinstance(value, tuple):
        kind, content = "tuple", list(value)
    elif isinstance(value, dict):
        kind, content = "dict", [list(pair) for pair in value.items()]
    elif dataclasses.is_dataclass(value):
        if type(value) not in types:
            raise TypeError(f"{type(value).__name__} is not among the types that can be stored")
        fields = dataclasses.fields(value)
        kind, content = type(value).__name__, [[f.name, getattr(value, f.name)] for f in fields]
    else:  # such as a user's classifier in a config
        return value if isinstance(value, str | int | float | None) else repr(value)
    return {"type": kind, "content": _encode(content, arrays, types)}


def _column(name: object, cells: pd.Series) -> list[Any]:
    numeric = isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "biuf"
    return [name, cells.to_numpy() if numeric else cells.tolist(), str(cells.dtype)]


def _decode(value: Any, arrays: Arrays, types: dict[str, type]) -> Any:
    if isinstance(value, list):
        return [_decode(each, arrays, types) for each in value]
    if not isinstance(value, dict):
        return value
    kind, content = value["type"], _decode(value["content"], arrays, types)
    match kind:
        case "numbers":
            return arrays[content]
        case "array":
            return np.array(*content)
        case "table":  # without its index
            return pd.DataFrame({name: pd.Series(cells, dtype=own) for name, cells, own in content})
        case "tuple":
            return tuple(content)
        case "dict":
            return dict(content)
    known = {field.name for field in dataclasses.fields(types[kind])}
    return types[kind](**{name: each for name, each in content if name in known})
