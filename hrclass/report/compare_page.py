"""The report of a comparison between runs."""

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
from hrclass.report.manuscript import write_tables
from hrclass.report.page import Block, Caution, Chart, Section, Table, html_fragment, write_page
from hrclass.report.score_figures import draw_intervals, intervals_size
from hrclass.report.style import short_names
from hrclass.results.run import per_person

TITLE = "Comparison of runs"
MAX_PAIRS_DRAWN = 60
CAPTION = (
    "The difference is run minus against, paired by subject, in balanced accuracy or, for a label "
    "per person, in AUC. It has its 95 % interval. "
    f"p has Holm's correction for the number of pairs. {TEST}"
)


def write_comparison(
    metrics: Mapping[str, dict[str, Any]],
    table: pd.DataFrame,
    diagnostics: list[Diagnostic],
    folder: Path,
    *,
    pdf: bool,
) -> None:
    """Write the page, and the tables of pairs and of runs as CSV, LaTeX and Markdown."""
    write_csv(table, folder / "comparison.csv")
    write_csv(_score_table(metrics), folder / "scores.csv")
    sections = [_differences(metrics, table, diagnostics), _scores(metrics)]
    write_tables(folder, sections, simulated=_simulated(metrics))
    write_page(folder, TITLE, ", ".join(metrics), sections, simulated=_simulated(metrics), pdf=pdf)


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
        sections = [_differences(metrics, table, diagnostics)]
        return html_fragment(TITLE, ", ".join(metrics), sections, simulated=_simulated(metrics))

    object.__setattr__(table, "_repr_html_", html)
    return table


def _simulated(metrics: Mapping[str, dict[str, Any]]) -> bool:
    return any(each["simulated"] for each in metrics.values())


def _measure(metrics: Mapping[str, dict[str, Any]]) -> tuple[str, str]:
    """The key and the name of the score that is compared."""
    by_auc = per_person(next(iter(metrics.values())))
    return ("auc", "AUC") if by_auc else ("balanced_accuracy", "balanced accuracy")


def _differences(
    metrics: Mapping[str, dict[str, Any]], table: pd.DataFrame, diagnostics: list[Diagnostic]
) -> Section:
    clear = int((table["p_holm"] < LEVEL).sum())
    shown = table.head(MAX_PAIRS_DRAWN)
    names = short_names([*shown["run"], *shown["against"]], 30)
    pairs = [f"{run} - {against}" for run, against in zip(names, names[len(shown) :], strict=False)]
    estimates = shown[["difference", "ci_low", "ci_high"]].to_numpy()
    label = f"Difference in {_measure(metrics)[1]}"
    differences: list[Block] = [
        f"{clear} of {len(table)} pairs of runs differ by more than chance would explain.",
        *map(Caution, major(diagnostics)),
        Chart(
            "differences",
            "Each difference, with its 95 % interval.",
            partial(draw_intervals, pairs, estimates, {"No difference": 0}, label),
            intervals_size(len(pairs)),
        ),
        Table(table, CAPTION, "comparison", brief=briefly(table)),
    ]
    return Section("", differences)


def _scores(metrics: Mapping[str, dict[str, Any]]) -> Section:
    key, measure = _measure(metrics)
    scores = np.array([[own[key], *own[f"{key}_ci"]] for own in metrics.values()])
    chart = Chart(
        "scores",
        "These intervals include the differences between people, which pairing removes. Two runs "
        "can overlap here and still differ.",
        partial(draw_intervals, list(metrics), scores, {}, measure[0].upper() + measure[1:]),
        intervals_size(len(metrics)),
    )
    rows = _score_table(metrics)
    table = Table(rows, "Each run's scores, with 95 % intervals.", "scores", brief=briefly(rows))
    return Section("Each run by itself", [chart, table])


def _score_table(metrics: Mapping[str, dict[str, Any]]) -> pd.DataFrame:
    rows = []
    for name, own in metrics.items():
        low, high = own["balanced_accuracy_ci"]
        row = {"run": name, "n_subjects": own["n_subjects"]}
        row |= {"balanced_accuracy": own["balanced_accuracy"], "ci_low": low, "ci_high": high}
        if _measure(metrics)[0] == "auc":
            row |= {"auc": own["auc"], "auc_low": own["auc_ci"][0], "auc_high": own["auc_ci"][1]}
        rows.append(row | {"macro_f1": own["macro_f1"], "kappa": own.get("kappa")})
    return pd.DataFrame(rows)
