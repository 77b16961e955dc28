"""Finds what extends hrclass: the modules of its own packages, and installed plug-ins."""

from __future__ import annotations

import hashlib
import importlib
import importlib.util
import pkgutil
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, Literal

from hrclass.core.errors import InputError, unknown

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

Kind = Literal["readers", "datasets", "features", "models"]  # the entry point group hrclass.KIND


def plugin_names(package: str, *, folders: bool = False) -> list[str]:
    """The modules of `package`, or else its folders. A leading underscore marks a helper."""
    found = pkgutil.iter_modules(importlib.import_module(package).__path__)
    return sorted(each.name for each in found if each.ispkg == folders and each.name[0] != "_")


def load_plugin(package: str, name: object, what: str, part: str = "") -> ModuleType:
    """Import `package.name`, or the module `part` of that folder.

    Names come from configs and model files, so nothing else loads.
    """
    known = plugin_names(package, folders=bool(part))
    if name not in known:
        raise unknown(what, name, known)
    return importlib.import_module(f"{package}.{name}.{part}".rstrip("."))


def installed(kind: Kind) -> dict[str, EntryPoint]:
    """The plug-ins of one kind that installed packages declare, by name. None is imported."""
    return {entry.name: entry for entry in _entry_points() if entry.group == f"hrclass.{kind}"}


def load_installed(kind: Kind, name: str) -> Any:
    """Import one of those plug-ins."""
    entry = installed(kind)[name]
    rivals = {provider(e)[0] for e in _entry_points() if (e.group, e.name) == (entry.group, name)}
    if len(rivals) > 1:
        raise InputError(
            f"The packages {' and '.join(sorted(rivals))} each add {name!r} to {entry.group}. "
            "Uninstall all but one."
        )
    try:
        return entry.load()
    except Exception as error:  # importing another's code can raise anything
        raise InputError(
            f"The plug-in {name!r} of the package {provider(entry)[0]} cannot be loaded "
            f"({type(error).__name__}: {error}). Repair or uninstall that package."
        ) from error


def provider(entry: EntryPoint) -> tuple[str, str]:
    """The name and the version of the package that declares a plug-in."""
    return (entry.dist.name, entry.dist.version) if entry.dist else (entry.module, "")


def installed_code(kind: Kind) -> list[tuple[str, ...]]:
    """What identifies the code of these plug-ins, also where it was edited in place."""
    found: list[tuple[str, ...]] = []
    for name, entry in sorted(installed(kind).items()):
        listed = (entry.dist.files if entry.dist else None) or []
        modules = {file.parts[0].removesuffix(".py") for file in listed if file.suffix == ".py"}
        modules.add(entry.module.partition(".")[0])
        found.append((name, entry.value, *provider(entry), source_hash(modules)))
    return found


def source_hash(modules: Iterable[str]) -> str:
    """A hash of the files of these top-level modules and packages, none of which is imported."""
    digest = hashlib.sha256()
    for spec in map(importlib.util.find_spec, sorted(filter(str.isidentifier, modules))):
        if spec is None:
            continue
        folders = spec.submodule_search_locations or []
        paths = [path for folder in folders for path in sorted(Path(folder).rglob("[!.]*"))]
        for path in paths or [Path(spec.origin or "")]:
            if path.is_file() and path.parent.name != "__pycache__":
                with path.open("rb") as file:
                    digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


@cache
def _entry_points() -> list[EntryPoint]:
    from importlib.metadata import entry_points

    found = entry_points()
    groups = (group for group in found.groups if group.startswith("hrclass."))
    return [entry for group in groups for entry in found.select(group=group)]
