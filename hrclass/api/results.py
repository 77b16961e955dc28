"""The results of runs and experiments, as users hold them."""

from __future__ import annotations

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import pandas as pd

from hrclass.api.folders import page_of, save_result
from hrclass.core.errors import InputError
from hrclass.report.experiment_page import experiment_heading, experiment_text, findings
from hrclass.report.page import Figures, charts_in, html_fragment
from hrclass.report.run_page import run_heading, run_text
from hrclass.report.score_sections import summary_sections
from hrclass.report.stored_pages import stored_pictures
from hrclass.results.csv_tables import parse_times
from hrclass.results.experiment import ExperimentResult
from hrclass.results.loading import read_result
from hrclass.results.run import RunResult

if TYPE_CHECKING:
    from collections.abc import Mapping

    import shap
    from matplotlib.figure import Figure

_Result = TypeVar("_Result", RunResult, ExperimentResult)


class _Saveable(Generic[_Result]):
    def __init__(self, run: _Result) -> None:
        self._result: _Result = run

    @cached_property
    def figures(self) -> Mapping[str, Figure]:
        """The report's matplotlib figures by name. Each is drawn when it is first asked for.

        The folder of an older release does not hold what most of its figures show. Those figures
        hold the saved picture.
        """
        result = self._result
        drawn = charts_in(page_of(result)[2], simulated=result.simulated)
        names = {chart.name for chart in drawn}
        return Figures(drawn + [c for c in stored_pictures(result.files) if c.name not in names])

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the folder: the tables, the figures and the report.

        Parameters
        ----------
        folder : str or path
            A folder that is new or empty.
        overwrite : bool
            Whether to replace earlier results in it. Other files stay.

        Returns
        -------
        pathlib.Path
            The path of report.html.
        """
        save_result(self._result, folder, overwrite=overwrite, remedy="overwrite=True")
        return Path(folder).expanduser() / "report.html"


class Evaluation(_Saveable[RunResult]):
    """The scores, predictions and explanations of one run.

    `evaluate` and `load_run` give one. Print it for the headline. A notebook shows its scores, its
    diagnostics and its confusion matrix.
    """

    @property
    def metrics(self) -> dict[str, Any]:
        """The scores, as in metrics.json."""
        return self._result.metrics

    @cached_property
    def predictions(self) -> pd.DataFrame:
        """One row per window, as in predictions.csv."""
        table = self._result.tables["predictions"]
        return table.assign(time=parse_times(table["time"]))

    @property
    def subjects(self) -> pd.DataFrame:
        """One row per subject, as in subjects.csv."""
        return self._result.tables["subjects"]

    @property
    def subgroups(self) -> pd.DataFrame | None:
        """One row per group of people, as in subgroups.csv; None without metadata."""
        return self._result.tables.get("subgroups")

    @property
    def tuning(self) -> pd.DataFrame | None:
        """One row per fold with its choice, as in tuning.csv; None if nothing was tuned."""
        return self._result.tables.get("tuning")

    @property
    def history(self) -> pd.DataFrame | None:
        """One row per fold and epoch, as in history.csv; None unless a network was trained."""
        return self._result.tables.get("history")

    @property
    def fine_tuning(self) -> pd.DataFrame | None:
        """The fine-tuned model beside two others, as in fine_tuning.csv; None without `init`."""
        return self._result.tables.get("fine_tuning")

    @property
    def importance(self) -> pd.DataFrame | None:
        """One row per feature, as in importance.csv; None with explain="none"."""
        return self._result.tables.get("importance")

    @property
    def importance_families(self) -> pd.DataFrame | None:
        """One row per family of features, as in importance_families.csv; None without SHAP."""
        return self._result.tables.get("importance_families")

    @cached_property
    def shap_values(self) -> shap.Explanation | None:
        """SHAP values by held-out window, feature and class; None if the run has none.

        shap's plots take one class at a time, as in `shap_values[:, :, "rest"]`. `data` holds the
        features in their own units. `subject` and `time` say whose each window is and when, as in
        `predictions`, and follow the windows through slicing.
        """
        if not (arrays := dict(self._result.shap_arrays)):
            return None
        from hrclass.api.shap_values import window_explanation

        return window_explanation(arrays, self.predictions)

    def __repr__(self) -> str:
        return "\n".join(run_text(self._result))

    def _repr_html_(self) -> str:
        run = self._result
        return html_fragment(*run_heading(run), summary_sections(run), simulated=run.simulated)


class Experiment(_Saveable[ExperimentResult]):
    """The tables, claims and figures of an experiment or a sweep. `load_run` gives one."""

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each table by the stem of its CSV file."""
        return dict(self._result.tables)

    @property
    def claims(self) -> pd.DataFrame | None:
        """One row per claim, with its verdict; None if it tests none."""
        return self._result.claims

    @property
    def runs(self) -> dict[str, Evaluation]:
        """The runs of a sweep, by the number of their folder. It is empty for an experiment."""
        return {number: Evaluation(run) for number, run in self._result.runs.items()}

    def __repr__(self) -> str:
        return "\n".join(experiment_text(self._result))

    def _repr_html_(self) -> str:
        result = self._result
        sections = findings(result)
        return html_fragment(*experiment_heading(result), sections, simulated=result.simulated)


def load_run(folder: str | os.PathLike[str]) -> Evaluation | Experiment:
    """Open a saved run, sweep or experiment. No code in the folder is run.

    Parameters
    ----------
    folder : str or path
        A folder from `Evaluation.save`, `hrclass run` or `hrclass score`, or one of the numbered
        folders of a sweep. The path of its report.html will also do.

    Returns
    -------
    Evaluation or Experiment
        An `Evaluation` for a single run. What an older release did not save is None.

    Raises
    ------
    InputError
        If the folder holds none of these, or is damaged.
    """
    if not isinstance(folder, str | os.PathLike):
        raise InputError("Give the folder of a saved run: load_run('runs/first').")
    path = Path(folder).expanduser()
    result = read_result(path.parent if path.name == "report.html" else path)
    return Evaluation(result) if isinstance(result, RunResult) else Experiment(result)
