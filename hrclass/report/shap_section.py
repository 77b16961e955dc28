"""The part of a report that shows what the model relied on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hrclass.explain.examples import Example
from hrclass.explain.explanation import Explanation
from hrclass.features.families import MEANINGS
from hrclass.report import family_figures, feature_figures
from hrclass.report.page import Block, Caution, Chart, Section, Table
from hrclass.report.person_sections import person_values
from hrclass.report.style import WARM
from hrclass.results.run import Metrics, RunDetails, chance_level, per_person

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TITLE = "What the model relies on"


def shap_sections(
    details: RunDetails, metrics: Metrics, by_subject: pd.DataFrame | None = None
) -> list[Section]:
    """The sections on families, single predictions and features, if the model has skill."""
    if (explanation := details.explanation) is None:
        return []
    rows = "people" if per_person(metrics) else "windows"
    families, features = list(_families(explanation, rows)), list(_features(explanation, rows))
    sentence = importance_sentence(details, metrics)
    if not details.has_skill:
        charts = [_withheld(each) for each in (*families, *features) if isinstance(each, Chart)]
        return [Section(TITLE, [Caution(sentence), *charts])]
    why = list(_examples(explanation, details.examples))
    if by_subject is not None:
        why = person_values(metrics, by_subject)
    sections = [
        Section(TITLE, [sentence, *families]),
        Section("Why this label?", why),
        Section("Single features", features),
    ]
    return [section for section in sections if section.blocks]


def importance_sentence(details: RunDetails, metrics: Metrics) -> str:
    """A sentence on the leading family, a tie, or the lack of skill. Empty without SHAP."""
    if (explanation := details.explanation) is None:
        return ""
    if not details.has_skill:
        score = "balanced accuracy", metrics["balanced_accuracy"], chance_level(metrics)
        name, value, chance = ("AUC", metrics["auc"], 0.5) if per_person(metrics) else score
        return (
            f"There is nothing to explain: the model does not clearly beat chance. Its {name} is "
            f"{value:.2f}, and guessing gives {chance:.2f}. Whatever it relies on may be noise."
        )
    ranking = explanation.ranking
    leaders = [f"“{explanation.families[index]}”" for index in ranking.leaders]
    if len(explanation.families) == 1:
        return f"All features are of the one family {leaders[0]}, so there are no families to rank."
    if len(leaders) > 1:
        listed = f"{', '.join(leaders[:-1])} and {leaders[-1]}"
        return f"No family of features leads: {listed} cannot be told apart."
    first, second = ranking.importance[ranking.order[:2]] / ranking.importance.sum()
    return (
        f"The model relies most on the family {leaders[0]}, which has {first:.0%} of all "
        f"families' importance; the next has {second:.0%}."
    )


def _families(explanation: Explanation, rows: str) -> Iterator[Block]:
    n_folds, n_rows = explanation.fold.max() + 1, len(explanation.families)
    among = f"{n_folds} fitted models" if n_folds > 1 else "subjects"
    yield Chart(
        "shap_families",
        f"How far each family of features moves a class's {explanation.score_name}, on average "
        f"over {len(explanation.values):,} held-out {rows}. Lines are 95 % intervals over "
        f"{among}. Blue marks the first family, and any that cannot be told from it.",
        partial(family_figures.draw_families, explanation),
        (8.5, 1.3 + 0.3 * min(n_rows, family_figures.MAX_FAMILIES)),
    )
    if 0 < explanation.n_samples < len(explanation.names):
        importance = explanation.ranking.importance
        raw = explanation.family[: explanation.n_samples]
        share = importance[np.unique(raw)].sum() / (importance.sum() or 1)
        yield (
            f"The parts of the raw window have {share:.0%} of the importance between them. They "
            "hold the level and the trend too."
        )
    source = f"from one window's features. {_overruled(explanation)}"
    check = ": experiment=importance_check finds out by refitting"
    if rows == "people":
        source = "for a person. For a model of windows, it is the mean over a sample of theirs."
        check = ""
    yield (
        f"What is explained is the {explanation.score_name} that the model gives each class "
        f"{source} The values show what this model uses, not what causes what. Another family may "
        f"hold the same information{check}."
    )
    yield Table(_family_rows(explanation), "The families, and what they measure", folded=True)


def _overruled(explanation: Explanation) -> str:
    share = explanation.overruled.mean()
    if not share:
        return "The class for which it is highest is the final prediction in every held-out window."
    return (
        f"It names another class than the final prediction in {share:.{0 if share > 0.01 else 2}%} "
        "of the held-out windows, because a later step, such as smoothing over time or a vote, "
        "overrules it. That step is not explained."
    )


def _family_rows(explanation: Explanation) -> pd.DataFrame:
    table = explanation.family_table().iloc[:, :4]
    return table.rename(columns={"ci_low": "from", "ci_high": "to"}).assign(
        features=np.bincount(explanation.family)[explanation.ranking.order],
        meaning=[MEANINGS.get(family, "") for family in table["family"]],
    )


def _examples(explanation: Explanation, found: list[Example]) -> Iterator[Block]:
    errors = [each for each in found if each.true != each.predicted]
    right = [each for each in found if each.true == each.predicted]
    if found:
        yield (
            "Above is the heart rate around a window, which is shaded; the dashed line is the "
            "person's median. Below, each family speaks for the predicted class (blue) or for its "
            "rival (orange). These are the surest of the explained windows, not typical ones."
        )
    height = 2.6 + 0.2 * min(len(explanation.families), family_figures.MAX_FAMILIES)
    for name, examples, caption in (
        ("shap_errors", errors, "Confident errors. The rival is the true class."),
        ("shap_right", right, "Confident right answers. The rival is the runner-up."),
    ):
        if examples:
            draw = partial(family_figures.draw_examples, explanation, examples)
            yield Chart(name, caption, draw, (1.6 + 2.5 * len(examples), height))


def _features(explanation: Explanation, rows: str) -> Iterator[Block]:
    top = explanation.order[: feature_figures.TOP]
    height = 1.2 + 0.21 * len(top)
    yield (
        "A family's value is shared out among its features. Near-copies split their credit, and "
        "their order changes with the seed, so quote families rather than features."
    )
    if shown := feature_figures.effect_features(explanation):
        yield Chart(
            "shap_effects",
            "How a top feature of each family moves each class: above zero, that value speaks for "
            f"the class. A point is the mean of about 1/{feature_figures.EFFECT_BINS} of the "
            f"{rows}. Each panel has its own scale.",
            partial(feature_figures.draw_effects, explanation, shown),
            (9, 0.6 + 2.3 * ((len(shown) + 2) // 3)),
        )
    caption = f"The top {len(top)} features, with each class's part."
    draw = partial(feature_figures.draw_top, explanation)
    yield Chart("shap_top", caption, draw, (8.5, height + 0.3))
    table = explanation.table().head(len(top))
    table = table[["feature", "importance", "meaning"]].assign(family=table.iloc[:, -1])
    yield Table(table, "What these features measure", folded=True)
    panel_rows = (min(len(explanation.classes), feature_figures.MAX_PANELS) + 1) // 2
    yield Chart(
        "shap_beeswarm",
        f"The top {len(top)} features of each class. The dots are {rows}; to the right, the "
        "feature spoke for the class. Red dots have a high value of the feature, and blue dots a "
        "low one.",
        partial(feature_figures.draw_beeswarms, explanation),
        (9.5, panel_rows * (0.8 + 0.155 * len(top))),
    )
    if explanation.n_samples:
        draw = partial(feature_figures.draw_along, explanation)
        yield Chart(
            "shap_window", "Importance of the raw samples along the window.", draw, (8.5, 3)
        )
    if 0 < explanation.n_samples < len(explanation.names):
        caption = "All raw samples together against all handcrafted features together."
        draw = partial(feature_figures.draw_sources, explanation)
        yield Chart("shap_sources", caption, draw, (8.5, 3))
    if len(ranks := explanation.fold_ranks()) > 1:
        shared = np.mean((ranks[:, top[:10]] <= 10).sum(axis=1))
        caption = (
            f"The rank of each feature in each of {len(ranks)} folds, with the median. On average "
            f"{shared:.1f} of the overall top {len(top[:10])} are in a fold's own top ten. Folds "
            "differ in their model and in what they explain."
        )
        draw = partial(feature_figures.draw_ranks, explanation, ranks)
        yield Chart("shap_stability", caption, draw, (8.5, height))


def _withheld(chart: Chart) -> Chart:
    """Keep a chart off the page, but still write its file with a warning on it."""
    return replace(chart, draw=partial(_draw_marked, chart), shown=False)


def _draw_marked(chart: Chart, figure: Figure) -> None:
    chart.draw(figure)
    figure.supxlabel("The model does not clearly beat chance, so this may be noise.", color=WARM)
