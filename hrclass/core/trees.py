"""Reads and sets dotted keys in nested dictionaries.

OmegaConf.update cannot do this for us: it splits a class name or a tuned key at its dots, and it
converts the Python objects that keywords may hold.
"""

import copy
import re
from collections.abc import Iterator, Mapping
from typing import Any

from hrclass.core.errors import InputError
from hrclass.core.options import TARGET, Settings

# The keys inside these mappings may hold dots, as in tune.model.C or study.vary.window.size.
_DOTTED = re.compile(r"(data\.rename|model\.resting_bpm|tune|study\.variants\.[^.]+|study\.\w+)\.")


def nodes(tree: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """The tree and everything in it, each under its dotted key."""
    yield key, tree
    if isinstance(tree, dict | list):
        for name, inner in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from nodes(inner, _below(key, name))


def replaced(tree: Any, values: Mapping[str, Any], key: str = "") -> Any:
    """A copy of the tree, with other values at some dotted keys."""
    if key in values:
        return values[key]
    if isinstance(tree, dict):
        return {name: replaced(inner, values, _below(key, name)) for name, inner in tree.items()}
    if isinstance(tree, list):
        return [replaced(inner, values, _below(key, at)) for at, inner in enumerate(tree)]
    return tree


def assign(tree: Settings, key: str, value: Any) -> None:
    """Set a dotted key. As in Hydra, a mapping is merged into the mapping that is there."""
    _merge(*_locate(tree, key), value)


def remove(tree: Settings, key: str) -> None:
    """Delete a dotted key."""
    if key not in dict(nodes(tree)):
        raise InputError(f"Cannot remove {key}: the config has no such key.")
    node, name = _locate(tree, key)
    del node[name]


def _locate(tree: Settings, key: str) -> tuple[Any, Any]:
    """The mapping or list that holds a key, which is made if need be, and the key's name in it."""
    node: Any = tree
    depth = (match[0] if (match := _DOTTED.match(key)) else key).count(".")
    rest = key
    while True:
        head, _, below = rest.partition(".")
        name: Any = head
        if isinstance(node, list):
            if not head.isdecimal() or (name := int(head)) >= len(node):
                raise InputError(f"Cannot set {key}: the list has no such item. Count from 0.")
        elif rest in node:
            return node, rest
        elif depth > 0 and (head not in node or (node[head] is None and key.startswith("model."))):
            node[head] = {}  # a model's parameter that is null may become an estimator
        if not below:
            return node, name
        inner = node[name] if isinstance(node, list) else node.get(name)
        if not (isinstance(inner, dict) or (isinstance(inner, list) and below[0].isdecimal())):
            return node, rest
        node, rest, depth = inner, below, depth - 1


def _merge(node: Any, name: Any, value: Any) -> None:
    there = node[name] if isinstance(node, list) else node.get(name)
    mappings = isinstance(value, Mapping) and isinstance(there, dict)
    # Another class does not get the parameters of the one that it replaces.
    if mappings and value.get(TARGET, there.get(TARGET)) == there.get(TARGET, value.get(TARGET)):
        for key, inner in value.items():
            _merge(there, key, inner)
    else:
        node[name] = copy.deepcopy(value)


def _below(key: str, name: object) -> str:
    return f"{key}.{name}" if key else str(name)
