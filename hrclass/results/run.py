"""The result of one run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from hrclass.clustering.overview import GroupOverview
from hrclass.core.config import Config
from hrclass.core.diagnostics import Diagnostic
from hrclass.data.columns import Columns
from hrclass.data.summary import DataSummary
from hrclass.evaluation.agreement import Agreement
from hrclass.evaluation.calibration import Reliability
from hrclass.explain.examples import Example
from hrclass.explain.explanation import Explanation

Metrics = dict[str, Any]  # the content of metrics.json


@dataclass(frozen=True)
class RunDetails:
    """What the report shows besides the metrics and the tables. A new field needs a default."""

    data: DataSummary
    has_skill: bool
    trained_model: str = ""  # the model that was scored; empty for a cross-validation
    traces: dict[int, Columns] = field(default_factory=dict)  # by row of the table of subjects
    reliability: tuple[Reliability, ...] = ()  # with balanced classes, and as recorded
    agreement: Agreement | None = None
    groups: GroupOverview | None = None
    explanation: Explanation | None = None
    examples: list[Example] = field(default_factory=list)
    # For a label per person: those of "model" and each baseline, by repeat, subject and class.
    probabilities: dict[str, np.ndarray] = field(default_factory=dict)


@dataclass(frozen=True)
class RunResult:
    """Everything that one evaluation found. Each field is a file, or files, of its folder."""

    config: Config
    metrics: Metrics
    tables: Mapping[str, pd.DataFrame]  # by the stem of their file; times are text
    shap_arrays: Mapping[str, np.ndarray]
    details: RunDetails | None  # None in the folder of an older release
    files: Mapping[str, bytes] = field(default_factory=dict)  # of the folder that it was read from

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """What a reader must know before quoting the score."""
        if "diagnostics" not in self.metrics:  # older releases stored only the sentences
            return [Diagnostic("stored", {"text": text}) for text in self.metrics["warnings"]]
        return [Diagnostic(**each) for each in self.metrics["diagnostics"]]

    @property
    def simulated(self) -> bool:
        """Whether the data is simulated."""
        return bool(self.metrics["simulated"])


def per_person(metrics: Metrics) -> bool:
    """Whether the scores count people and not seconds. Older releases counted only seconds."""
    return metrics.get("unit") == "subject"


def chance_level(metrics: Metrics) -> float:
    """The balanced accuracy of guessing among the classes that were scored."""
    return float(1 / np.any(metrics["confusion"], axis=1).sum())
