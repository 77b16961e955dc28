"""Tell what a person is doing from heart rate alone, and how far to trust the answer.

The public names are those in `__all__` here, in `hrclass.signals` and in `hrclass.plugins`. Every
other module is private and may change.
"""

from __future__ import annotations

import importlib
import sys
from typing import TYPE_CHECKING

from hrclass.core.errors import InputError, InputWarning
from hrclass.core.version import __version__

if sys.version_info[:2] == (3, 14):
    from hrclass.core.compatibility import allow_hydras_help

    allow_hydras_help()

if TYPE_CHECKING:
    from hrclass.api.comparing import compare
    from hrclass.api.evaluating import evaluate
    from hrclass.api.labelling import Labelling
    from hrclass.api.results import Evaluation, Experiment, load_run
    from hrclass.api.sources import read
    from hrclass.api.training import Model, load, train
    from hrclass.features.transformer import WindowFeatures
    from hrclass.jobs import run
    from hrclass.models.cnn.estimator import CNNClassifier
    from hrclass.models.svm.estimator import SVMClassifier

__all__ = [
    "CNNClassifier",
    "Evaluation",
    "Experiment",
    "InputError",
    "InputWarning",
    "Labelling",
    "Model",
    "SVMClassifier",
    "WindowFeatures",
    "__version__",
    "compare",
    "evaluate",
    "load",
    "load_run",
    "read",
    "run",
    "train",
]

# Imported on first use, so that `import hrclass` and `hrclass --help` load no large library.
_HOMES = {
    "CNNClassifier": "models.cnn.estimator",
    "Evaluation": "api.results",
    "Experiment": "api.results",
    "Labelling": "api.labelling",
    "Model": "api.training",
    "SVMClassifier": "models.svm.estimator",
    "WindowFeatures": "features.transformer",
    "compare": "api.comparing",
    "evaluate": "api.evaluating",
    "load": "api.training",
    "load_run": "api.results",
    "read": "api.sources",
    "run": "jobs",
    "train": "api.training",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'hrclass' has no attribute {name!r}")
    return getattr(importlib.import_module(f"hrclass.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
