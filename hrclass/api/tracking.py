"""Logs a finished job to MLflow. The job's own results never depend on it."""

from __future__ import annotations

import logging
import os
import re
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from hrclass.api.folders import Result
from hrclass.core.config import Config
from hrclass.core.errors import warn
from hrclass.core.folders import listed_files
from hrclass.core.trees import nodes
from hrclass.core.version import __version__
from hrclass.report.diagnostics import major
from hrclass.results.experiment import ExperimentResult
from hrclass.results.run import RunResult

# The address of a store may hold a password, and the others say nothing about a result.
_NOT_PARAMETERS = re.compile(r"(tracking|composition|out|overwrite|study\.parts|study\.claims)\b")
_NOT_METRICS = re.compile(r"(confusion|repeats|diagnostics|classes)\b")


@dataclass(frozen=True)
class Record:
    """The content of one MLflow run."""

    name: str
    parameters: Mapping[str, Any]
    metrics: Mapping[str, Any] = field(default_factory=dict)
    history: pd.DataFrame | None = None
    notes: list[str] = field(default_factory=list)
    files: Mapping[str, Path] = field(default_factory=dict)
    children: list[Record] = field(default_factory=list)
    failed: bool = False


def track_result(config: Config, result: Result, folder: Path) -> None:
    """Log a result that has been written to `folder`."""
    _track(config, lambda _: _record(result, folder.resolve().name, listed_files(folder)))


def track_unsaved(config: Config, result: RunResult, save: Callable[[Path], object]) -> None:
    """Log a run from Python, whose files `save` can write."""

    def record(scratch: Path) -> Record:
        save(scratch)
        return _record(result, config["model"]["name"], listed_files(scratch))

    _track(config, record)


def track_model(config: Config, history: pd.DataFrame | None, save: Callable[[Path], None]) -> None:
    """Log the training of a model, with the file that `save` writes."""

    def record(scratch: Path) -> Record:
        save(path := scratch / "model.hrmodel")
        name = f"train {config['model']['name']}"
        return Record(name, _parameters(config), history=history, files={path.name: path})

    _track(config, record)


def _track(config: Config, make_record: Callable[[Path], Record]) -> None:
    if (settings := config["tracking"])["name"] == "none":
        return
    os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "2")  # its own 7 take four minutes
    try:
        with warnings.catch_warnings(action="ignore"), tempfile.TemporaryDirectory() as scratch:
            from mlflow import MlflowClient

            for talkative in ("mlflow.store.db.utils", "alembic"):
                logging.getLogger(talkative).setLevel(logging.WARNING)
            client, name = MlflowClient(settings["uri"]), str(settings["experiment"])
            found = client.get_experiment_by_name(name)
            experiment_id = found.experiment_id if found else client.create_experiment(name)
            _log(client, experiment_id, make_record(Path(scratch)), {}, settings["files"])
    except Exception as error:  # a store, a server or a plug-in of MLflow can raise anything
        cause = re.sub(r"//[^/\s]*@", "//", " ".join(str(error).split()))[:300]
        warn(f"Logging to MLflow failed, but the results are complete. Cause: {cause}")


def _record(result: Result, name: str, files: Mapping[str, Path]) -> Record:
    notes = major(result.diagnostics)
    if isinstance(result, RunResult):
        metrics = {
            key: value for key, value in nodes(result.metrics) if not _NOT_METRICS.match(key)
        }
        history = result.tables.get("history")
        return Record(name, _parameters(result.config), metrics, history, notes, files)
    children = list(_children(result, result.tables, files))
    own = {key: path for key, path in files.items() if key.partition("/")[0] not in result.runs}
    each = [_parameters(run.config) for run in result.runs.values()] or [_parameters(result.config)]
    shared = {key: v for key, v in each[0].items() if all(one.get(key) == v for one in each)}
    metrics = {"balanced_accuracy": result.score}
    return Record(name, shared, metrics, notes=notes, files=own, children=children)


def _children(
    result: ExperimentResult, tables: Mapping[str, pd.DataFrame], files: Mapping[str, Path]
) -> Iterator[Record]:
    """A record for each part of a suite, each run of a sweep, or each trial of an experiment."""
    for part in result.parts:
        trials, scores = list(_children(part, tables, {})), {"balanced_accuracy": part.score}
        notes = major(part.diagnostics)
        yield Record(part.name, _parameters(part.config), scores, notes=notes, children=trials)
    for at, label in enumerate(result.details.get("labels", [])):
        row = tables[result.name].iloc[at]
        if run := result.runs.get(row.get("run")):
            prefix = f"{row['run']}/"
            own = {
                key[len(prefix) :]: path for key, path in files.items() if key.startswith(prefix)
            }
            yield _record(run, label, own)
        else:
            first = list(row.index).index("balanced_accuracy")  # the factors stand before it
            factors, scores = row.iloc[:first].dropna().to_dict(), row.iloc[first:].to_dict()
            notes = [*filter(None, [row["note"]]), *major(result.details["diagnostics"][at])]
            yield Record(label, factors, scores, notes=notes, failed=bool(row["note"]))


def _parameters(config: Mapping[str, Any]) -> dict[str, str]:
    return {
        key: str(value)
        for key, value in pd.json_normalize(dict(config)).astype(object).iloc[0].items()
        if not _NOT_PARAMETERS.match(key)
    }


def _measures(record: Record) -> Iterator[tuple[str, float, int]]:
    """Each number with its name and its step, which for a training curve is the epoch."""
    for key, value in record.metrics.items():
        if isinstance(value, Real) and not isinstance(value, bool) and pd.notna(value):
            yield (
                re.sub(r"_ci\.1$", "_ci_high", re.sub(r"_ci\.0$", "_ci_low", key)),
                float(value),
                0,
            )
    if record.history is not None:
        losses = [name for name in record.history if name.endswith("loss")]
        curves = [name for name in record.history if name in ("repeat", "fold", "group", "network")]
        for row in record.history.to_dict("records"):
            curve = "".join(f".{name}_{row[name]}" for name in curves)
            yield from ((n + curve, row[n], row["epoch"]) for n in losses if pd.notna(row[n]))


def _log(
    client: Any, experiment_id: str, record: Record, tags: dict[str, str], files: bool
) -> None:
    from mlflow.entities import Metric, Param

    own = {"hrclass.version": __version__, "mlflow.note.content": "\n\n".join(record.notes)[:5000]}
    run_id = client.create_run(experiment_id, tags=tags | own, run_name=record.name).info.run_id
    status, now_ms = "FAILED", int(time.time() * 1000)
    try:
        metrics = [Metric(_key(key), value, now_ms, step) for key, value, step in _measures(record)]
        texts = {_key(key): str(value)[:6000] for key, value in record.parameters.items()}
        client.log_batch(run_id, metrics, [Param(*each) for each in texts.items()])
        for name, path in record.files.items() if files else ():
            client.log_artifact(run_id, str(path), name.rpartition("/")[0] or None)
        for child in record.children:
            _log(client, experiment_id, child, {"mlflow.parentRunId": run_id}, files)
        status = "FAILED" if record.failed else "FINISHED"
    finally:
        client.set_terminated(run_id, status)


def _key(name: str) -> str:
    """A class or a column may have any name, so the characters that MLflow refuses are encoded."""
    return re.sub(r"[^\w.\- ]", lambda match: f"_{ord(match[0]):x}_", name)[:250]
