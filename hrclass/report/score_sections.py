"""The parts of a run's report that need only its scores, which every saved run has too."""

from functools import partial

import numpy as np
import pandas as pd

from hrclass.report.page import Block, Caution, Chart, Section, Table, Tiles
from hrclass.report.person_sections import person_lines, person_tiles
from hrclass.report.score_figures import draw_confusions, draw_subjects
from hrclass.results.run import Metrics, RunResult, chance_level, per_person

MAX_CAUTIONS = 8
_FOLDED = {"subgroups": "Scores per subgroup", "tuning": "What tuning chose in each fold"}


def score_lines(metrics: Metrics) -> list[str]:
    """The score and its baselines, as text."""
    if per_person(metrics):
        return person_lines(metrics)
    interval = " (95 % interval {:.3f} to {:.3f})" if metrics["n_subjects"] > 1 else ""
    return [
        f"Balanced accuracy {metrics['balanced_accuracy']:.3f}"
        + interval.format(*metrics["balanced_accuracy_ci"])
        + ", simulated" * metrics["simulated"],
        "Baselines: majority {majority:.3f}, clock {clock:.3f}".format(**metrics["baselines"]),
    ]


def score_tiles(metrics: Metrics) -> Tiles:
    """The score, whom it is of, and its baselines."""
    if per_person(metrics):
        return person_tiles(metrics)
    baselines, people = metrics["baselines"], metrics["n_subjects"]
    interval = "95 % interval {:.2f} to {:.2f}" if people > 1 else "of one person"
    who = "person" if people == 1 else "people"
    unseen = metrics.get("unseen_people", not metrics["leaky"])  # which older runs do not state
    return Tiles(
        [
            (
                f"{metrics['balanced_accuracy']:.3f}",
                "balanced accuracy" + ", simulated" * metrics["simulated"],
                interval.format(*metrics["balanced_accuracy_ci"]),
            ),
            (
                f"{people:,}",
                f"unseen {who}" if unseen else f"{who} seen in training",
                f"{metrics['scored_seconds']:,} seconds scored",
            ),
            (f"{baselines['majority']:.3f}", "majority baseline", "the commonest class"),
            (f"{baselines['clock']:.3f}", "clock baseline", "elapsed time, no heart rate"),
        ]
    )


def classes_section(metrics: Metrics) -> Section:
    """The confusion matrix, and each class's scores."""
    classes = metrics["classes"]
    draw = partial(draw_confusions, {"": np.array(metrics["confusion"])}, classes)
    side = min(2.4 + 0.35 * len(classes), 8.5)
    unit = "people" if per_person(metrics) else "seconds"
    caption = f"What the {unit} of each true class were called. A row adds up to 100 %."
    table = pd.DataFrame([{"class": name, **metrics["per_class"][name]} for name in classes])
    return Section("Classes", [Chart("confusion", caption, draw, (side + 1.2, side)), Table(table)])


def people_section(metrics: Metrics, subjects: pd.DataFrame) -> Section:
    """Each subject's scores."""
    each, chance = subjects["balanced_accuracy"], chance_level(metrics)
    draw = partial(draw_subjects, subjects, metrics["balanced_accuracy"], chance)
    caption = (
        f"Balanced accuracy per subject, over the classes that they have: median "
        f"{each.median():.2f}, from {each.min():.2f} to {each.max():.2f}."
    )
    table = subjects.sort_values("balanced_accuracy").iloc[:, :7]
    table = table.rename(columns=lambda name: name.replace("_", " "))
    folded = Table(table, "Scores per subject, lowest first", folded=True)
    return Section("People", [Chart("subjects", caption, draw, (8.5, 3.2)), folded])


def summary_sections(run: RunResult) -> list[Section]:
    """A run in brief, for a notebook's cell: the answer, its cautions, and the tables folded."""
    metrics, tables = run.metrics, run.tables
    confusion, classes = classes_section(metrics).blocks
    assert isinstance(classes, Table)
    blocks: list[Block] = [score_tiles(metrics), *map(Caution, metrics["warnings"][:MAX_CAUTIONS])]
    if (more := len(metrics["warnings"]) - MAX_CAUTIONS) > 0:
        blocks.append(Caution(f'And {more:,} more, in metrics["warnings"].'))
    blocks += [str(run.shap_arrays["summary"])] if "summary" in run.shap_arrays else []
    blocks += [confusion, Table(classes.rows, "Scores per class", folded=True)]
    if per_person(metrics):
        blocks.append(Table(tables["subjects"], "Every person", folded=True))
    else:
        blocks.append(people_section(metrics, tables["subjects"]).blocks[-1])
    for stem, caption in _FOLDED.items():
        if len(tables.get(stem, ())):
            blocks.append(Table(tables[stem], caption, folded=True))
    return [Section("", blocks)]
