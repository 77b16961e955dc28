"""Classes that users bring: importing one by name, building it, and hashing its code."""

import importlib
import importlib.util
import inspect
import sys
import traceback
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from hrclass.core.errors import InputError, unknown
from hrclass.core.options import TARGET, is_plain
from hrclass.core.plugins import source_hash

_VERSIONED = {"builtins", "hrclass", "sklearn", "torch", "tslearn"}  # in every cache key
_LIBRARIES = ("hrclass", "torch", "numpy", "sklearn", "contextlib")


def import_class(target: object, key: str) -> type:
    """The class with this dotted name, from an installed package or the working directory."""
    if isinstance(target, type):
        return target
    refusal = InputError(
        f"{key}={target} is not the class of a model. Give a class with its module, such as "
        "nets.GRU or sklearn.svm.SVC."
    )
    *path, name = str(target).split(".")
    # Importing these could start a program, and they hold no model.
    if not path or path[0] in sys.stdlib_module_names or "__main__" in path[1:] or "" in path:
        raise refusal
    if path[0] not in sys.modules and importlib.util.find_spec(path[0]) is None:
        sys.path.append(str(Path.cwd()))  # unlike `python`, an installed command does not add it
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "h5py not installed")  # tslearn's, for its own files
            module = importlib.import_module(".".join(path))
    except Exception as error:  # importing another's code can raise anything
        raise InputError(
            f"{key}={target} cannot be imported. Check the name, and that its package is "
            f"installed. {type(error).__name__}: {error}"
        ) from error
    found = getattr(module, name, None)
    classes = [each for each in dir(module) if each[0].isupper()]
    if found is None and classes:
        raise unknown(f"class in {module.__name__}", name, classes)
    if not isinstance(found, type):
        raise refusal
    return found


def targets(node: Any, key: str) -> Iterator[tuple[Any, str]]:
    """Each `_target_` in nested settings with its key, the outermost first."""
    if isinstance(node, Mapping) and TARGET in node:
        yield node[TARGET], f"{key}.{TARGET}"
    if isinstance(node, Mapping | list):
        for name, inner in node.items() if isinstance(node, Mapping) else enumerate(node):
            yield from targets(inner, f"{key}.{name}")


def keywords_for(
    kind: type, given: Mapping[str, Any], key: str, offered: Mapping[str, Any]
) -> dict[str, Any]:
    """The constructor's arguments: the user's settings, and the `offered` values that it names."""
    parameters = inspect.signature(kind).parameters
    named = {n: p for n, p in parameters.items() if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
    keywords = {name: value for name, value in offered.items() if name in named}
    for name, value in given.items():
        if name in offered:
            raise InputError(f"{key}.{name} cannot be set: hrclass gives it to {kind.__name__}.")
        if name not in named and not takes_any:
            known = [f"{key}.{each}" for each in named if each not in offered]
            raise unknown(f"setting for {kind.__name__}", f"{key}.{name}", known)
        wants_tuple = name in named and isinstance(named[name].default, tuple)
        keywords[name] = tuple(value) if wants_tuple and isinstance(value, list) else value
    for name, parameter in named.items():
        if name not in keywords and parameter.default is parameter.empty:
            own = f" hrclass itself gives only {', '.join(offered)}." if offered else ""
            raise InputError(f"{kind.__name__} needs {name}. Set {key}.{name}.{own}")
    return keywords


@contextmanager
def reporting_failure(what: str) -> Iterator[None]:
    """Turn an exception in a user's code into an InputError that names the line in that code."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        lines = [
            f" at line {line} of {Path(frame.f_code.co_filename).name}"
            for frame, line in traceback.walk_tb(error.__traceback__)
            if frame.f_globals.get("__name__", "").partition(".")[0] not in _LIBRARIES
        ]
        cause = f"{type(error).__name__}{''.join(lines[-1:])}: {' '.join(str(error).split())[:500]}"
        raise InputError(f"{what} ({cause}).") from error


def code_key(settings: Mapping[str, Any]) -> str | None:
    """A hash of the user's code that the `model` settings name, or None if no hash can cover it.

    A Python object may hold anything, and a class in a loose script may use any file beside it.
    """
    if not is_plain(settings):
        return None
    classes = [import_class(*target) for target in targets(settings, "model")]
    homes = {base.__module__.partition(".")[0] for each in classes for base in each.__mro__}
    packages = frozenset(homes - _VERSIONED - sys.stdlib_module_names)
    in_packages = all(hasattr(sys.modules.get(name), "__path__") for name in packages)
    return _hash_once(packages) if in_packages else None


@cache
def _hash_once(packages: frozenset[str]) -> str:
    return source_hash(packages)
