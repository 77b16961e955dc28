"""Finds the modules of a package, so that adding one file is all it takes to extend it."""

from __future__ import annotations

import importlib
import pkgutil
from types import ModuleType

from hrclass.core.errors import unknown


def plugin_names(package: str) -> list[str]:
    """The modules of `package`, sorted. A leading underscore marks a helper, which is left out."""
    found = pkgutil.iter_modules(importlib.import_module(package).__path__)
    return sorted(module.name for module in found if not module.name.startswith("_"))


def load_plugin(package: str, name: object, what: str) -> ModuleType:
    """Import `package.name`. Names come from configs and model files, so nothing else loads."""
    if name not in plugin_names(package):
        raise unknown(what, name, plugin_names(package))
    return importlib.import_module(f"{package}.{name}")
