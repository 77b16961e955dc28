"""Reports of the experiments that examine one model: its errors and what it relies on."""

from collections import Counter
from functools import partial

import numpy as np

from hrclass.evaluation.intervals import LEVEL
from hrclass.evaluation.paired import TEST
from hrclass.report.estimates import briefly, claims_tables
from hrclass.report.family_figures import draw_check
from hrclass.report.page import Block, Caution, Chart, Section, Table
from hrclass.report.run_page import errors_section
from hrclass.report.shap_section import importance_sentence, shap_sections
from hrclass.report.study_figures import draw_errors_since_change
from hrclass.results.experiment import CLAIMS_SUFFIX, ExperimentResult
from hrclass.results.run import chance_level

IMPORTANCE_CAPTION = (
    "A difference is (a - b) / (a + b) of the two importances, averaged over the fitted models, "
    "with its 95 % interval. It is positive if the claim is right. “permuted” is the same for "
    "models that were fitted to permuted labels. A claim holds, or is reversed, only if its "
    f"difference lies beyond both zero and that, with p under {LEVEL} after Holm's correction."
)
CHECK_CAPTION = (
    "“without” and “alone” are changes in balanced accuracy from the model with all families: "
    "means over subjects, with 95 % intervals. A family is needed if the score falls without "
    f"it, and harmful if it rises (p under {LEVEL} after Holm's correction). Otherwise it is "
    f"informative if it clearly beats chance alone: other families may make up for it. {TEST}"
)


def errors(result: ExperimentResult) -> list[Section]:
    """Heart rate with its errors, and the error rate against the time since a change."""
    name, details = result.name, result.details
    blocks = errors_section(details["traces"], details["subjects"], details["classes"]).blocks
    if (by_class := details["by_class"].set_index("class")).empty:
        blocks.append("No activity changes inside a recording, so errors cannot be timed from one.")
    else:
        caption = (
            "The share of each class's seconds that is wrong, as a mean over subjects. The claim "
            "compares early and late seconds within a class."
        )
        draw = partial(draw_errors_since_change, by_class, details["classes"])
        blocks.append(Chart(f"{name}_since_change", caption, draw, (8.5, 3.2)))
    caption = "Errors by the time since a change. Late rows hold only the longer activities"
    table = Table(result.tables[name], caption, name, folded=True)
    return [Section("", [*blocks, table, *claims_tables(result)])]


def importance(result: ExperimentResult) -> list[Section]:
    """A run's SHAP sections, and the claims about them."""
    name, details, tables = result.name, result.details, result.tables
    head, *rest = shap_sections(details["run"], details["metrics"])
    blocks, claims = head.blocks, tables[name + CLAIMS_SUFFIX]
    caption = "The model does not clearly beat chance, so no claim about it gets a verdict."
    brief = claims[["claim", "verdict"]]
    if details["run"].has_skill:
        caption = IMPORTANCE_CAPTION
        brief = briefly(claims.drop(columns="n_subjects"))
        if len(details["leaders"]) > 1:
            blocks.append(_over_repeats(details["leaders"], details["correlations"]))
    blocks += [
        Table(tables[f"{name}_families"], "Every family", f"{name}_families", folded=True),
        Table(claims, caption, name + CLAIMS_SUFFIX, brief=brief),
    ]
    features = Table(tables[name], "Every feature", name, folded=True)
    return [Section("", blocks), *rest, Section("", [features])]


def _over_repeats(leaders: list[str], correlations: np.ndarray) -> str:
    counts = ", ".join(f"“{name}” comes first in {n}" for name, n in Counter(leaders).most_common())
    text = f"The figures are those of the first of {len(leaders)} repeats. Of these, {counts}."
    if not len(correlations):
        return text
    return (
        f"{text} The families' ranks correlate at {correlations.mean():.2f} between two repeats on "
        f"average, and at {correlations.min():.2f} at the least."
    )


def importance_check(result: ExperimentResult) -> list[Section]:
    """Each family's SHAP value, beside the score of a refit without it and with it alone."""
    name, table, metrics = result.name, result.tables[result.name], result.details["metrics"]
    sentence = importance_sentence(result.details["run"], metrics)
    if not result.details["run"].has_skill:
        unchecked = Table(table, "Nothing was refitted.", name, brief=table[["family", "verdict"]])
        return [Section("", [Caution(sentence), unchecked])]
    finding = "Refitting shows no single family to be needed."
    if needed := [f"“{family}”" for family in table["family"][table["verdict"] == "needed"]]:
        finding = f"Refitting loses accuracy without {', and without '.join(needed)}."
    caption = (
        "Left: what the fitted model uses. Middle and right: the change in balanced accuracy when "
        f"it is refitted. With all families it scores {metrics['balanced_accuracy']:.2f}, and "
        f"chance is {chance_level(metrics):.2f}. Lines are 95 % intervals."
    )
    brief = briefly(table).filter(["family", "importance", "without", "alone", "verdict"])
    blocks: list[Block] = [
        f"{sentence} {finding}",
        Chart(name, caption, partial(draw_check, table), (9, 1.1 + 0.3 * len(table))),
        Table(table, CHECK_CAPTION, name, brief=brief),
    ]
    if result.config["grouping"]["name"] != "none":
        blocks.append(Caution("Windows are still routed to groups by their whole heart rate."))
    return [Section("", blocks)]
