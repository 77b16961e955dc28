"""The report of a comparison between runs."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hrclass.core.diagnostics import Diagnostic
from hrclass.core.files import write_csv
from hrclass.evaluation.intervals import LEVEL
from hrclass.evaluation.paired import TEST
from hrclass.report.diagnostics import major
from hrclass.report.estimates import briefly
from hrclass.report.page import Block, Caution, Chart, Section, Table, html_fragment, write_page
from hrclass.report.score_figures import draw_intervals, intervals_size
from hrclass.report.style import short_names

TITLE = "Comparison of runs"
MAX_PAIRS_DRAWN = 60
CAPTION = (
    "The difference is the mean over subjects of balanced accuracy, run minus against, with its "
    f"95 % interval. p has Holm's correction for the number of pairs. {TEST}"
)


def write_comparison(
    metrics: Mapping[str, dict[str, Any]],
    table: pd.DataFrame,
    diagnostics: list[Diagnostic],
    folder: Path,
) -> None:
    """Write the page and comparison.csv, from each run's metrics and the paired table."""
    write_csv(table, folder / "comparison.csv")
    sections = [_differences(table, diagnostics), _scores(metrics)]
    write_page(folder, TITLE, ", ".join(metrics), sections, simulated=_simulated(metrics))


def with_display(
    metrics: Mapping[str, dict[str, Any]], table: pd.DataFrame, diagnostics: list[Diagnostic]
) -> pd.DataFrame:
    """The paired table, which a notebook now shows with its figure and its cautions.

    It stays a plain DataFrame. Once it is changed, sliced or copied, it shows as one.
    """
    original = table.copy()

    def html() -> str | None:
        if not table.equals(original):
            return pd.DataFrame._repr_html_(table)
        sections = [_differences(table, diagnostics)]
        return html_fragment(TITLE, ", ".join(metrics), sections, simulated=_simulated(metrics))

    object.__setattr__(table, "_repr_html_", html)
    return table


def _simulated(metrics: Mapping[str, dict[str, Any]]) -> bool:
    return any(each["simulated"] for each in metrics.values())


def _differences(table: pd.DataFrame, diagnostics: list[Diagnostic]) -> Section:
    clear = int((table["p_holm"] < LEVEL).sum())
    shown = table.head(MAX_PAIRS_DRAWN)
    names = short_names([*shown["run"], *shown["against"]], 30)
    pairs = [f"{run} - {against}" for run, against in zip(names, names[len(shown) :], strict=False)]
    estimates = shown[["difference", "ci_low", "ci_high"]].to_numpy()
    label = "Difference in balanced accuracy"
    differences: list[Block] = [
        f"{clear} of {len(table)} pairs of runs differ by more than chance would explain.",
        *map(Caution, major(diagnostics)),
        Chart(
            "differences",
            "Mean difference per subject, with its 95 % interval.",
            partial(draw_intervals, pairs, estimates, {"No difference": 0}, label),
            intervals_size(len(pairs)),
        ),
        Table(table, CAPTION, "comparison", brief=briefly(table)),
    ]
    return Section("", differences)


def _scores(metrics: Mapping[str, dict[str, Any]]) -> Section:
    scores = np.array(
        [[m["balanced_accuracy"], *m["balanced_accuracy_ci"]] for m in metrics.values()]
    )
    chart = Chart(
        "scores",
        "These intervals include the differences between people, which pairing removes. Two runs "
        "can overlap here and still differ.",
        partial(draw_intervals, list(metrics), scores, {}, "Balanced accuracy"),
        intervals_size(len(metrics)),
    )
    return Section("Each run by itself", [chart])
