"""The result of an experiment or a sweep."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from hrclass.core.diagnostics import Diagnostic
from hrclass.data.summary import DataSummary
from hrclass.results.run import RunResult

CLAIMS_SUFFIX = "_claims"  # after an experiment's name, for its table of claims
ALL_CLAIMS = "claims"  # a suite's table of the claims of all its parts


@dataclass(frozen=True)
class ExperimentResult:
    """Everything that an experiment found. A new field needs a default."""

    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # by the stem of their file
    details: dict[str, Any] = field(default_factory=dict)  # what else its kind of report shows
    score: float | None = None  # the balanced accuracy of the trial that others are compared with
    kind: str = ""  # "sweep", or study.kind; empty in the folder of an older release
    config: Mapping[str, Any] = field(default_factory=dict)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    data: list[DataSummary] = field(default_factory=list)
    parts: list[ExperimentResult] = field(default_factory=list)  # a suite's; it holds their tables
    runs: Mapping[str, RunResult] = field(default_factory=dict)  # a sweep's, by folder
    files: Mapping[str, bytes] = field(default_factory=dict)  # of the folder that it was read from

    @property
    def name(self) -> str:
        """What its main table and figure are called."""
        return "summary" if self.kind == "sweep" else str(self.config["study"]["name"])

    @property
    def claims(self) -> pd.DataFrame | None:
        """A row per claim, with its verdict."""
        own = (stem for stem in self.tables if stem.endswith(CLAIMS_SUFFIX))
        return self.tables.get(ALL_CLAIMS if ALL_CLAIMS in self.tables else next(own, ""))

    @property
    def simulated(self) -> bool:
        """Whether any of the heart rate is simulated."""
        return any(each.log.simulated for each in self.data)
