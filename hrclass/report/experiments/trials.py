"""Reports of experiments whose trials share a table: sweeps, variants and learning curves."""

from collections import Counter
from functools import partial

import pandas as pd

from hrclass.evaluation.paired import TEST
from hrclass.report.diagnostics import minor
from hrclass.report.estimates import briefly, claims_tables
from hrclass.report.page import Block, Caution, Chart, Section, Table
from hrclass.report.person_sections import SHORTCUTS
from hrclass.report.score_figures import draw_confusions, draw_intervals, intervals_size
from hrclass.report.study_figures import draw_learning_curve, draw_lines, draw_networks
from hrclass.results.experiment import ExperimentResult

MAX_TRIALS_DRAWN = 100
MAX_ROWS_UNFOLDED = 15


def sweep(result: ExperimentResult) -> list[Section]:
    """Each run's score, and why the best is optimistic."""
    blocks = [_interval_chart(result), *_table(result)]
    if len(result.details["labels"]) > 1:
        tunable = result.details["tunable"]
        tuned = " ".join(f"tune.{key}=[{','.join(own)}]" for key, own in tunable.items())
        text = (
            "The best of these runs is picked with the held-out people's labels, so its score is "
            "optimistic."
        )
        if tuned:
            text += f" For a score that includes the choice, run without -m and with {tuned}."
        blocks.append(Caution(text))
    blocks.append("Each run has a report of its own, in the folder with its number.")
    return [Section("", [*blocks, *_notes(result)])]


def variants(result: ExperimentResult) -> list[Section]:
    """The trials, the figures that the config asks for, and the claims."""
    study, name = result.config["study"], result.name
    if lines := study.get("lines"):
        caption = "Balanced accuracy over labelled seconds. A missing point could not run."
        chart = Chart(name, caption, partial(draw_lines, result.tables[name], **lines))
    else:
        chart = _interval_chart(result)
    blocks = [chart, *_table(result)]
    if matrices := result.details["confusions"]:
        draw = partial(draw_confusions, matrices, result.details["classes"])
        blocks.append(Chart(f"{name}_confusion", "What each true class was called.", draw, (9, 4)))
    if study.get("networks"):
        caption = "The four networks. The handcrafted features follow the orange path."
        blocks.append(Chart(f"{name}_networks", caption, draw_networks, (8.5, 4.6)))
    return [Section("", [*blocks, *claims_tables(result), *_notes(result)])]


def learning_curve(result: ExperimentResult) -> list[Section]:
    """The curve, and whether its last doubling still helps."""
    caption = (
        "Balanced accuracy on the same held-out people, with its 95 % interval. Each fold draws "
        "its training subjects at random, and a larger set holds the smaller ones."
    )
    draw = partial(draw_learning_curve, result.tables[result.name], result.details["chance"])
    chart = Chart(result.name, caption, draw)
    return [Section("", [chart, *_table(result), *claims_tables(result), *_notes(result)])]


def _table(result: ExperimentResult) -> list[Block]:
    """The table, folded if it is long, and why any trial has no score."""
    table, problems = result.tables[result.name], result.details["problems"]
    measure = "in AUC, on the people" if "auc" in table else "a mean over subjects, on the seconds"
    caption = (
        f"All {len(table)} runs, with 95 % intervals. The difference from the first that ran is "
        f"{measure} that both can score. p has Holm's correction. {TEST}"
    )
    brief = briefly(table.assign(note=[status and f"{status}." for status, _ in problems]))
    return [
        Table(table, caption, result.name, folded=len(table) > MAX_ROWS_UNFOLDED, brief=brief),
        *(
            Caution(f"{count} of {len(table)} {status.lower()}. {cause}")
            for (status, cause), count in Counter(problems).most_common()
            if status
        ),
    ]


def _interval_chart(result: ExperimentResult) -> Chart:
    table, labels = result.tables[result.name], result.details["labels"][:MAX_TRIALS_DRAWN]
    measure, columns = "Balanced accuracy", ["balanced_accuracy", "ci_low", "ci_high"]
    chance, baselines = result.details["chance"], {"clock": "Clock alone"}
    if "auc" in table:
        measure, columns = "AUC", ["auc", "auc_low", "auc_high"]
        chance = chance and 0.5
        baselines = {f"{name}_auc": words.capitalize() for name, words in SHORTCUTS.items()}
    marks = {words: table[name].median() for name, words in baselines.items() if name in table}
    marks = {"Chance": chance} | marks if chance else {}
    draw = partial(draw_intervals, labels, table[columns].to_numpy()[: len(labels)], marks, measure)
    caption = f"{measure}, with its 95 % interval."
    return Chart(result.name, caption, draw, intervals_size(len(labels)))


def _notes(result: ExperimentResult) -> list[Block]:
    blocks: list[Block] = []
    if result.details["adapted"]:
        blocks.append("Some runs adapt to each person's own heart rate, without their labels.")
    trials = zip(result.details["labels"], result.details["diagnostics"], strict=True)
    if notes := [(label, text) for label, own in trials for text in minor(own)]:
        table = pd.DataFrame(notes, columns=["run", "note"])
        blocks.append(Table(table, "Notes on the fits", folded=True))
    return blocks
