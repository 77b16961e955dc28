"""Writing a result's files. The report and its figures are added by `report`."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from hrclass.clustering.overview import GroupOverview
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.files import write_csv
from hrclass.core.plain import to_bytes
from hrclass.data.summary import DataSummary
from hrclass.data.table import ReadLog
from hrclass.evaluation.agreement import Agreement
from hrclass.evaluation.calibration import Reliability
from hrclass.explain.examples import Example
from hrclass.explain.explanation import Explanation
from hrclass.results.experiment import ExperimentResult
from hrclass.results.run import RunDetails, RunResult

CONFIG, METRICS, SHAP, DETAILS = "config.yaml", "metrics.json", "shap_values.npz", "details.zip"
# The names of these classes and of their fields are in users' folders, so they cannot change.
STORED_TYPES = (
    Agreement,
    DataSummary,
    Diagnostic,
    Example,
    ExperimentResult,
    Explanation,
    GroupOverview,
    ReadLog,
    Reliability,
    RunDetails,
)


def write_result(result: RunResult | ExperimentResult, folder: Path) -> None:
    """Write the tables and the config, and in details.zip what no other file holds."""
    for stem, table in result.tables.items():
        write_csv(table, folder / f"{stem}.csv")
    if result.config:
        (folder / CONFIG).write_text(config_text(result.config), encoding="utf-8")
    details: object
    if isinstance(result, RunResult):
        (folder / METRICS).write_text(json.dumps(result.metrics, indent=1) + "\n", "utf-8")
        if result.shap_arrays:
            np.savez(folder / SHAP, **dict[str, Any](result.shap_arrays))
        details = result.details
    else:
        details = replace(result, tables={}, config={}, runs={})
    text_columns = {stem: _text_columns(table) for stem, table in result.tables.items()}
    stored = {"details": details, "text_columns": text_columns}
    (folder / DETAILS).write_bytes(to_bytes(stored, STORED_TYPES))


def config_text(config: Mapping[str, Any]) -> str:
    """A config as YAML that `experiment=FILE` runs again."""
    plain = {key: value for key, value in config.items() if key not in ("out", "overwrite")}
    return yaml.dump(plain, Dumper=_Dumper, sort_keys=False, allow_unicode=True)


def _text_columns(table: pd.DataFrame) -> list[str]:
    """A CSV does not say that "007" is a name."""
    return [str(name) for name in table if pd.api.types.infer_dtype(table[name]) == "string"]


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


# A user's own classifier, for one, is shown as its repr.
_Dumper.add_multi_representer(object, lambda dumper, value: dumper.represent_str(repr(value)))
