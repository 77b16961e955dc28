"""Reading a result's folder back, whichever release wrote it."""

from __future__ import annotations

import io
import json
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import yaml

from hrclass.core.archive import ArchiveError
from hrclass.core.errors import InputError
from hrclass.core.folders import INDEX, listed_files, read_index
from hrclass.core.lazy import LazyMapping
from hrclass.core.plain import from_bytes
from hrclass.results.csv_tables import parse_table
from hrclass.results.experiment import ExperimentResult
from hrclass.results.run import RunResult, per_person
from hrclass.results.saving import CONFIG, DETAILS, METRICS, SHAP, STORED_TYPES

T = TypeVar("T")
# For the folders of older releases, which have no details.zip to list them.
_TEXT_COLUMNS = {
    "predictions": ("subject", "recording", "time", "predicted", "activity"),
    "subjects": ("subject",),
    "repeats": ("subject",),
    "subgroups": ("variable", "value", "note"),
    "importance": ("feature", "meaning"),
    "importance_families": ("family",),
}
_METRICS = (
    "balanced_accuracy",
    "balanced_accuracy_ci",
    "baselines",
    "classes",
    "per_class",
    "confusion",
    "n_subjects",
    "n_windows",
    "scored_seconds",
    "simulated",
    "leaky",
    "warnings",
    "data_fingerprint",
)
_DAMAGE = (OSError, EOFError, ValueError, LookupError, TypeError, SyntaxError)
_DAMAGED_FORMAT = (ArchiveError, zipfile.BadZipFile, yaml.YAMLError)


def read_result(path: Path) -> RunResult | ExperimentResult:
    """All files are read at once, so that a later run in the same folder cannot mix with them."""
    if (kind := read_index(path).get("kind")) not in ("run", "study", "sweep"):
        raise InputError(
            f"{path} holds a result of the kind {kind!r}, not a run, a sweep or an experiment."
        )
    with _reading(path, INDEX):
        folder = _Folder(path, {name: at.read_bytes() for name, at in listed_files(path).items()})
    return _run(folder) if kind == "run" else _experiment(folder)


@dataclass(frozen=True)
class _Folder:
    path: Path
    files: dict[str, bytes]

    def parse(self, name: str, parser: Callable[[bytes], T]) -> T:
        with _reading(self.path, name):
            if name not in self.files:
                raise ValueError("the file is missing")
            return parser(self.files[name])

    def inside(self, name: str) -> _Folder:
        own = (each for each in self.files if each.startswith(f"{name}/"))
        return _Folder(self.path / name, {e.partition("/")[2]: self.files[e] for e in own})

    @cached_property
    def stored(self) -> dict[str, Any]:
        if DETAILS not in self.files:
            return {"details": None, "text_columns": _TEXT_COLUMNS}
        return self.parse(DETAILS, lambda raw: dict(from_bytes(raw, STORED_TYPES)))

    @property
    def config(self) -> Any:
        return self.parse(CONFIG, yaml.safe_load) if CONFIG in self.files else {}

    @property
    def stems(self) -> list[str]:
        return [name[:-4] for name in self.files if name.endswith(".csv") and "/" not in name]

    def table(self, stem: str) -> pd.DataFrame:
        text_columns = self.stored["text_columns"].get(stem, ())
        return self.parse(f"{stem}.csv", lambda raw: parse_table(raw, text_columns))


def _run(folder: _Folder) -> RunResult:
    metrics = folder.parse(METRICS, _parse_metrics)

    def table(stem: str) -> pd.DataFrame:
        rows = folder.table(stem)
        with _reading(folder.path, f"{stem}.csv"):
            if stem == "predictions" and len(rows) != metrics["n_windows"]:
                raise ValueError(f"it has {len(rows):,} of {metrics['n_windows']:,} rows")
        return rows

    tables = LazyMapping(["predictions", "subjects", *folder.stems], table)
    column = "correct" if per_person(metrics) else "balanced_accuracy"
    with _reading(folder.path, "subjects.csv"):
        scores = tables["subjects"].set_index("subject")[column].astype(float)
        if scores.count() != metrics["n_subjects"] or not scores.index.is_unique:
            raise ValueError("it does not hold each subject once")
    names = folder.parse(SHAP, lambda raw: list(_arrays(raw))) if SHAP in folder.files else []
    arrays = LazyMapping(names, lambda name: folder.parse(SHAP, lambda raw: _arrays(raw)[name]))
    return RunResult(folder.config, metrics, tables, arrays, folder.stored["details"], folder.files)


def _experiment(folder: _Folder) -> ExperimentResult:
    numbers = [name.partition("/")[0] for name in folder.files if name.endswith(f"/{METRICS}")]
    return replace(
        folder.stored["details"] or ExperimentResult(),
        tables=LazyMapping(folder.stems, folder.table),
        config=folder.config,
        runs=LazyMapping(numbers, lambda number: _run(folder.inside(number))),
        files=folder.files,
    )


def _parse_metrics(raw: bytes) -> dict[str, Any]:
    metrics = dict(json.loads(raw))
    if lacking := [key for key in _METRICS if key not in metrics]:
        raise KeyError(lacking[0])
    return metrics


def _arrays(raw: bytes) -> Mapping[str, np.ndarray]:
    return np.load(io.BytesIO(raw), allow_pickle=False)


@contextmanager
def _reading(folder: Path, name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE + _DAMAGED_FORMAT as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error).strip()
        raise InputError(
            f"The run folder {folder} is damaged ({name}: {cause}). Run it again."
        ) from error
