"""Many configs as the trials of one table. A trial that cannot run does not stop the rest."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.data.summary import format_names
from hrclass.evaluation.paired import TEST, paired_table, subject_differences
from hrclass.evaluation.result import CVResult
from hrclass.report.estimates import briefly
from hrclass.report.page import Block, Caution, Chart, Table
from hrclass.report.run import Run
from hrclass.report.score_figures import draw_intervals, intervals_size
from hrclass.studies.session import Session

MAX_TRIALS_DRAWN = 100
MAX_ROWS_UNFOLDED = 15
MIN_COVERAGE = 0.5
COULD_NOT_RUN = "Could not run. "
NOT_RANKED = "Not ranked. "


@dataclass(frozen=True)
class Trial:
    """A config, what sets it apart from the others, and its run or why it has none."""

    factors: dict[str, Any]
    config: Config
    run: Run | None = None
    problem: str = ""  # why its score is not shown
    plan_changes: dict[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """The factors' values; a number or a flag is shown with its key."""
        return ", ".join(
            value if isinstance(value, str) else f"{key.rpartition('.')[2]}={value}"
            for key, value in self.factors.items()
        )

    def matches(self, wanted: Mapping[str, Any]) -> bool:
        """Whether each wanted factor has this value, or one of this list of values."""
        return all(
            self.factors.get(key) in (values if isinstance(values, list) else [values])
            for key, values in wanted.items()
        )


def run_trials(trials: Sequence[Trial], session: Session, *, describe_groups: bool) -> list[Trial]:
    """Run all trials together. It is an error only if none can run."""
    done, plans = list(trials), {}
    for index, trial in enumerate(trials):
        try:
            plans[index] = session.plan(trial.config, **trial.plan_changes)
        except InputError as error:
            done[index] = replace(trial, problem=COULD_NOT_RUN + str(error))
    runs = session.try_all(list(plans.values()), describe_groups=describe_groups)
    for index, run in zip(plans, runs, strict=True):
        problem = str(run) if isinstance(run, InputError) else _low_coverage(run.cv)
        if isinstance(run, Run) and not problem:
            done[index] = replace(done[index], run=run)
        else:
            done[index] = replace(done[index], problem=COULD_NOT_RUN + problem)
    if not any(trial.run for trial in done):
        raise InputError(done[0].problem.removeprefix(COULD_NOT_RUN))
    return _rank_alike_only(done)


def _low_coverage(cv: CVResult) -> str:
    """A score on a small part of the data would not be comparable with the other trials'."""
    if cv.coverage >= MIN_COVERAGE:
        return ""
    return (
        f"Windows of {cv.windows.size_s} s reach only {cv.coverage:.0%} of the labelled seconds: "
        "the other stretches are shorter. Lower window.size."
    )


def _rank_alike_only(trials: list[Trial]) -> list[Trial]:
    """A mean over fewer classes is an easier score, so it is not set beside the others."""
    lost = {index: t.run.cv.unscored_classes for index, t in enumerate(trials) if t.run}
    for index, classes in lost.items():
        alike = (i for i in lost if trials[i].config["data"] == trials[index].config["data"])
        if len(classes) > min(len(lost[i]) for i in alike):
            names = format_names(list(map(repr, classes)))
            why = f"No window reaches {names}, which other runs score."
            trials[index] = replace(trials[index], problem=NOT_RANKED + why)
    return trials


def cv_results(trials: Sequence[Trial], wanted: Mapping[str, Any]) -> list[CVResult]:
    """The results of the matching trials that ran."""
    return [t.run.cv for t in trials if t.run and not t.problem and t.matches(wanted)]


def trial_table(trials: Sequence[Trial]) -> pd.DataFrame:
    """A row per trial: its factors, its scores, and its difference from the first that ran."""
    reference = cv_results(trials, {})[0]
    rows, differences = [], []
    for trial in trials:
        scores: dict[str, Any] = {}
        difference = np.empty(0)
        if trial.run and not trial.problem:
            metrics, cv = trial.run.metrics, trial.run.cv
            scores = {
                "balanced_accuracy": metrics["balanced_accuracy"],
                **dict(zip(("ci_low", "ci_high"), metrics["balanced_accuracy_ci"], strict=True)),
                "window_balanced_accuracy": metrics["window_balanced_accuracy"],
                "clock": metrics["baselines"]["clock"],
                "scored_seconds": metrics["scored_seconds"],
            }
            same_data = cv.segments.fingerprint == reference.segments.fingerprint
            if same_data and cv is not reference:
                difference = subject_differences([cv], [reference])
        rows.append(scores)
        differences.append(difference)
    paired = paired_table(differences)[["difference", "ci_low", "ci_high", "p_holm"]]
    parts = [
        pd.DataFrame([trial.factors for trial in trials], dtype=object),
        pd.DataFrame(rows).astype({"scored_seconds": "Int64"}),
        paired.rename(columns={"ci_low": "difference_low", "ci_high": "difference_high"}),
    ]
    return pd.concat(parts, axis=1).assign(note=[trial.problem for trial in trials])


def trial_blocks(table: pd.DataFrame, name: str) -> list[Block]:
    """The table, folded if it is long, and why any trial could not run."""
    caption = (
        f"All {len(table)} runs, with 95 % intervals. The difference is the mean over subjects "
        "against the first that ran, on the seconds that both can score. p has Holm's correction. "
        + TEST
    )
    verdicts, _, causes = (table["note"].str.partition(". ")[part] for part in range(3))
    counts = pd.DataFrame({"verdict": verdicts, "cause": causes})[verdicts != ""].value_counts()
    brief = briefly(table.assign(note=verdicts.where(verdicts == "", verdicts + ".")))
    return [
        Table(table, caption, name, folded=len(table) > MAX_ROWS_UNFOLDED, brief=brief),
        *(
            Caution(f"{n} of {len(table)} {verdict.lower()}. {cause}")
            for (verdict, cause), n in counts.items()
        ),
    ]


def interval_chart(trials: Sequence[Trial], table: pd.DataFrame, name: str) -> Chart:
    """The trials' scores and intervals, beside chance and the clock."""
    shown = trials[:MAX_TRIALS_DRAWN]
    completed, marks = cv_results(trials, {}), {}
    if len({cv.segments.fingerprint for cv in completed}) == 1:
        marks = {"Chance": completed[0].scores.chance, "Clock alone": table["clock"].median()}
    estimates = table[["balanced_accuracy", "ci_low", "ci_high"]].to_numpy()[: len(shown)]
    draw = partial(draw_intervals, [c.label for c in shown], estimates, marks, "Balanced accuracy")
    caption = "Balanced accuracy, with its 95 % interval from resampling subjects."
    return Chart(name, caption, draw, intervals_size(len(shown)))


def trial_notes(trials: Sequence[Trial]) -> list[Block]:
    """What is worth knowing about the trials' fits."""
    runs = [(trial, trial.run) for trial in trials if trial.run]
    blocks: list[Block] = []
    if any(run.cv.adapts for _, run in runs):
        blocks.append("Some runs adapt to each person's own heart rate, without their labels.")
    notes = [(trial.label, note) for trial, run in runs for note in run.cv.notes]
    if notes:
        table = pd.DataFrame(notes, columns=["run", "note"])
        blocks.append(Table(table, "Notes on the fits", folded=True))
    return blocks
