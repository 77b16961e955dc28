"""Writes the folder of a result: its tables, its report and its figures."""

import os
from pathlib import Path

from hrclass.compute.runner import Runner
from hrclass.core.folders import results_folder, write_index
from hrclass.report.experiment_page import experiment_heading, experiment_sections
from hrclass.report.manuscript import write_tables
from hrclass.report.page import Section, write_page
from hrclass.report.run_page import run_heading, run_sections
from hrclass.results.experiment import ExperimentResult
from hrclass.results.run import RunResult
from hrclass.results.saving import write_result

Result = RunResult | ExperimentResult


def page_of(result: Result) -> tuple[str, str, list[Section]]:
    """The title, the subtitle and the sections of its report."""
    if isinstance(result, RunResult):
        return *run_heading(result), run_sections(result)
    return *experiment_heading(result), experiment_sections(result)


def save_result(
    result: Result, out: str | os.PathLike[str], *, overwrite: bool, remedy: str, workers: int = 1
) -> None:
    """Write the folder atomically. `remedy` is how the caller's user asks to overwrite."""
    kind = "run" if isinstance(result, RunResult) else "sweep" if result.runs else "study"
    with results_folder(out, kind, overwrite=overwrite, remedy=remedy) as scratch:
        _write_folder(result, scratch, workers)


def _write_folder(result: Result, folder: Path, workers: int = 1) -> None:
    """Write everything but the index. A result that was loaded is written as it was."""
    for name, content in result.files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    if result.files:
        return
    if isinstance(result, ExperimentResult):
        # Drawing takes as long as a quick run, so this computer's cores share it.
        list(Runner(workers).map(_write_numbered, folder, list(result.runs.items())))
    write_result(result, folder)
    config, page, simulated = result.config, page_of(result), result.simulated
    if isinstance(result, ExperimentResult):
        write_tables(folder, page[2], simulated=simulated)
        config = config or next(iter(result.runs.values())).config  # a sweep has none of its own
    write_page(folder, *page, simulated=simulated, workers=workers, pdf=bool(config.get("pdf")))


def _write_numbered(parent: Path, numbered: tuple[str, RunResult]) -> None:
    folder = parent / numbered[0]
    _write_folder(numbered[1], folder)
    write_index(folder, "run")
