"""The report of one evaluation."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.options import model_name
from hrclass.data.columns import Columns
from hrclass.evaluation.calibration import Reliability
from hrclass.evaluation.splits import describe_split
from hrclass.report import score_figures, time_figures
from hrclass.report.agreement_section import agreement_lines, agreement_section
from hrclass.report.data_section import config_section, data_section, data_title
from hrclass.report.diagnostics import major, minor
from hrclass.report.group_section import group_blocks
from hrclass.report.page import Block, Caution, Chart, Section, Table
from hrclass.report.person_sections import person_answer, persons_section, shortcuts_section
from hrclass.report.score_sections import classes_section, people_section, score_lines, score_tiles
from hrclass.report.shap_section import importance_sentence, shap_sections
from hrclass.report.stored_pages import stored_heading
from hrclass.report.style import short_names
from hrclass.report.subgroup_section import subgroups_section
from hrclass.report.training_section import (
    choices,
    fine_tuning_lines,
    fine_tuning_section,
    training_section,
    tuning_section,
)
from hrclass.results.run import Metrics, RunDetails, RunResult, chance_level, per_person

MAX_READ_WARNINGS = 2  # that are repeated beside the score


def run_heading(run: RunResult) -> tuple[str, str]:
    """The title, and the model, the split and the windows in one line."""
    if (details := run.details) is None:
        return stored_heading(run.files)
    config, window = run.config, run.config["window"]
    tuned = list(run.tables["tuning"].columns[2:-1]) if "tuning" in run.tables else []
    name = "tuned" if "model" in tuned else model_name(config["model"])
    grouped = f", grouped {config['grouping']['name'].replace('_', ' ')}" if details.groups else ""
    job, parts = "Score of a trained model", [details.trained_model]
    if not details.trained_model:
        job = (
            f"Predicting “{config['target']}”"
            if config.get("target")
            else "Activity from heart rate"
        )
        start = f", fine-tuned from {Path(config['init']).name}" if config.get("init") else ""
        parts = [f"Model: {name}{grouped}{start}", describe_split(config["split"])]
    if hours := config["model"].get("hours"):  # such a model reads no windows
        named = {"all": "whole recordings", "auto": "recordings cut to a common length"}
        parts.append(named.get(str(hours)) or f"up to {hours:.3g} hours of each person")
    elif not any(key.startswith("window") for key in tuned):
        parts.append(f"{window['size']} s windows every {window['stride']} s")
    if tuned:
        parts.append(f"tuning {', '.join(tuned)}")
    return f"{job}: {data_title(details.data.log)}", " · ".join(parts)


def run_text(run: RunResult) -> list[str]:
    """The score, its baselines and its diagnostics, as lines for a terminal."""
    metrics, details, (title, subtitle) = run.metrics, run.details, run_heading(run)
    if details:
        n_subjects, n_scored = metrics["n_subjects"], round(1 / chance_level(metrics))
        title = (
            f"{data_title(details.data.log)}: {n_subjects} subject{'s' * (n_subjects != 1)}, "
            f"{n_scored} class{'es' * (n_scored != 1)}"
            f"{' scored' * (n_scored < len(metrics['classes']))}"
        )
    lines = [title, subtitle.replace(" ·", ";"), *score_lines(metrics), *agreement_lines(metrics)]
    if len(repeats := _repeats(metrics)) > 1:
        lines.insert(3, f"Repeats: {', '.join(f'{each:.3f}' for each in repeats)}")
    if "tuning" in run.tables:
        lines.append(f"Tuning chose: {choices(run.tables['tuning'])}")
    if "fine_tuning" in run.tables:
        lines += fine_tuning_lines(run.tables["fine_tuning"])
    if details and details.explanation:
        lines.append(importance_sentence(details, metrics))
    return [*lines, *major(run.diagnostics)]


def run_sections(run: RunResult) -> list[Section]:
    """The sections of the report: the headline scores first, and then the details."""
    metrics, tables, details = run.metrics, run.tables, run.details
    subjects = tables["subjects"]
    if details is None:
        return [classes_section(metrics), people_section(metrics, subjects)]
    sections = [_answer(run, details)]
    if "fine_tuning" in tables:
        sections.append(fine_tuning_section(tables["fine_tuning"]))
    if metrics.get("shortcuts"):
        sections.append(shortcuts_section(metrics, subjects, details))
    sections.append(classes_section(metrics))
    if details.agreement:
        sections.append(agreement_section(details.agreement))
    if per_person(metrics):
        sections.append(persons_section(metrics, subjects, details))
    else:
        sections.append(people_section(metrics, subjects))
    if len(tables.get("subgroups", ())):
        sections.append(subgroups_section(tables["subgroups"], metrics))
    if "tuning" in tables:
        sections.append(tuning_section(tables["tuning"]))
    if "history" in tables:
        sections.append(training_section(tables["history"]))
    if details.traces:
        sections.append(errors_section(details.traces, subjects, metrics["classes"]))
    if details.reliability and not per_person(metrics):
        sections.append(_trust(*details.reliability))
    if details.groups:
        intro = "These groups describe all subjects. For the scores, each fold grouped its own."
        blocks = group_blocks(details.groups, tables["groups"], "groups")
        sections.append(Section("Groups of subjects", [intro, *blocks]))
    sections += shap_sections(details, metrics, tables.get("shap_subjects"))
    return [*sections, data_section(details.data), config_section(run.config)]


def _repeats(metrics: Metrics) -> list[float]:
    """The headline score of each repeat."""
    return list(metrics["auc_repeats"] if per_person(metrics) else metrics.get("repeats", ()))


def _second_answer(metrics: Metrics) -> list[Block]:
    recalls = pd.Series({name: own["recall"] for name, own in metrics["per_class"].items()})
    recalls = recalls.dropna().sort_values()
    kappa = "undefined" if metrics["kappa"] is None else f"{metrics['kappa']:.3f}"
    return [
        score_tiles(metrics),
        f"The model finds “{recalls.index[-1]}” best ({recalls.iloc[-1]:.0%} of its seconds) and "
        f"“{recalls.index[0]}” worst ({recalls.iloc[0]:.0%}). Accuracy is "
        f"{metrics['accuracy']:.3f}, macro F1 {metrics['macro_f1']:.3f} and Cohen's kappa {kappa}. "
        f"Counted per window, balanced accuracy is {metrics['window_balanced_accuracy']:.3f}. "
        f"Labelled seconds without a prediction: {metrics['unscored_seconds']:,}.",
    ]


def _answer(run: RunResult, details: RunDetails) -> Section:
    metrics = run.metrics
    blocks = person_answer(metrics) if per_person(metrics) else _second_answer(metrics)
    blocks += map(Caution, major(run.diagnostics))
    repeats = _repeats(metrics)
    measure, first = "balanced accuracy", "Figures of single windows"
    if per_person(metrics):
        measure, first = "AUC", "SHAP and the figure of calibration"
    if len(repeats) > 1:
        blocks.append(
            f"The scores are means over {len(repeats)} repeats, whose {measure} ran from "
            f"{min(repeats):.3f} to {max(repeats):.3f}. The interval includes that spread. "
            f"{first} show the first repeat."
        )
    if metrics["adapted"]:
        blocks.append("The model adapted to each person's own heart rate, without their labels.")
    if (count := len(details.data.log.warnings)) <= MAX_READ_WARNINGS:
        blocks += map(Caution, details.data.log.warnings)
    else:
        blocks.append(Caution(f"Reading the data gave {count} warnings: see “What was read”."))
    return Section("", [*blocks, *minor(run.diagnostics)])


def errors_section(
    traces: Mapping[int, Columns], subjects: pd.DataFrame, classes: Sequence[str]
) -> Section:
    """Heart rate over time with the errors coloured, for the worst, median and best subject."""
    names, scores = short_names(subjects["subject"], 40), subjects["balanced_accuracy"]
    words = ("lowest", "median", "highest") if len(traces) > 2 else ("lowest", "highest")
    titled = {
        f"{names[row]}: the {word} score, {scores[row]:.2f}": traces[row]
        for row, word in zip(traces, words, strict=False)
    }
    caption = (
        "Heart rate is dark where the prediction is right. Where it is wrong, it has the colour of "
        "the class that was predicted. The strip below shows the true class."
    )
    draw = partial(time_figures.draw_errors, titled, classes)
    return Section(
        "Errors over time", [Chart("errors", caption, draw, (8.5, 1 + 1.7 * len(titled)))]
    )


def _trust(balanced: Reliability, as_recorded: Reliability) -> Section:
    curves = {"Classes weighted equally": balanced, "Classes as recorded": as_recorded}
    shown = np.isin((as_recorded.threshold * 100).round(), [0, 50, 60, 70, 80, 90])
    table = pd.DataFrame(
        {
            "probability at least": as_recorded.threshold[shown].astype(str),
            "share of seconds kept": as_recorded.coverage[shown],
            "accuracy on those": as_recorded.covered_accuracy[shown],
        }
    )
    return Section(
        "How far to trust it",
        [
            f"The stated probability is off by {balanced.error:.3f} on average with classes "
            f"weighted equally, and by {as_recorded.error:.3f} with classes as common as they were "
            "recorded. Models that balance their classes aim at the first.",
            Chart(
                "reliability",
                "Left: on the dashed line, a stated probability is exactly how often it is right; "
                "a dot's area is its share of the seconds. Right: the accuracy that is left when "
                "only the surest seconds are kept.",
                partial(score_figures.draw_reliability, curves),
            ),
            Table(table, "With classes as recorded:"),
        ],
    )
