"""Reports of the two experiments on fixed clusters."""

from functools import partial

from hrclass.report.estimates import claims_tables
from hrclass.report.group_section import group_blocks
from hrclass.report.page import Block, Caution, Chart, Section, Table
from hrclass.report.study_figures import draw_transfer, draw_within
from hrclass.results.experiment import ExperimentResult

DESCRIPTIVE = Caution(
    "The experiments on fixed clusters are descriptive. Their clusters are made from all subjects, "
    "and a profile of mean bpm per activity needs their labels, so it could not place a new "
    "person. Do not quote their scores as accuracy on unseen people."
)
MATCHED = (
    "A larger cluster trains a better model whoever is in it, and the figure mixes that with "
    "likeness. The claim does not: both models are trained on as many people as the smaller of the "
    "two clusters has, {:.1f} on average. Its mean and its test are over the tested clusters, "
    "since the members of one are scored by the same two models."
)


def cluster_transfer(result: ExperimentResult) -> list[Section]:
    """The score of every ordered pair of clusters, and the clusters."""
    name, table = result.name, result.tables[result.name]
    scores = table["balanced_accuracy"]
    caption = (
        f"Balanced accuracy when one group trains and another is tested: {scores.min():.2f} to "
        f"{scores.max():.2f}. On the right, against the distance between their centres."
    )
    blocks: list[Block] = [
        DESCRIPTIVE,
        Chart(name, caption, partial(draw_transfer, table)),
        Table(table, "Every pair of groups", name, folded=True),
    ]
    if size := result.details["matched_size"]:
        blocks.append(MATCHED.format(size))
    stem = f"{name}_groups"
    groups = group_blocks(result.details["groups"], result.tables[stem], stem)
    return [Section("", [*blocks, *claims_tables(result), *groups])]


def within_cluster(result: ExperimentResult) -> list[Section]:
    """A panel per variant."""
    name, subjects = result.name, result.details["subjects"]
    caption = (
        "Each grey dot is a subject's balanced accuracy when trained on the rest of their group. "
        "The lines are the means over all subjects when trained on everyone else."
    )
    if result.config["split"]["repeats"] > 1:
        caption += " This is the first repeat's clustering."
    size = (8.5, 0.8 + 2.3 * ((subjects["variant"].nunique() + 1) // 2))
    chart = Chart(name, caption, partial(draw_within, subjects), size)
    table = Table(result.tables[name], "Means over each group's subjects", name, folded=True)
    return [Section("", [DESCRIPTIVE, chart, table, *claims_tables(result)])]
