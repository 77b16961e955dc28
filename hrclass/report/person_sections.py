"""The parts of a run's report that are its own when the person is the unit."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from hrclass.report import person_figures
from hrclass.report.estimates import briefly
from hrclass.report.page import Block, Caution, Chart, Section, Table, Tiles
from hrclass.report.style import shorten
from hrclass.results.run import Metrics, RunDetails

SHORTCUTS = {
    "length": "length and sampling alone",
    "mean_bpm": "mean heart rate alone",
    "covariates": "covariates alone",
}
_VERDICTS = {
    "holds": "The model beats {}.",
    "reversed": "The model does worse than {}.",
    "not shown": "Whether the model beats {} is inconclusive.",
}
_MEASURES = {
    "auc": "AUC",
    "balanced_accuracy": "balanced accuracy",
    "sensitivity": "sensitivity",
    "specificity": "specificity",
}


def person_tiles(metrics: Metrics) -> Tiles:
    """Each headline score that is defined, with its interval."""
    entries = []
    for key, name in _MEASURES.items():
        if metrics[key] is not None:
            low, high = metrics[f"{key}_ci"]
            limits = "of one person" if low is None else f"95 % interval {low:.2f} to {high:.2f}"
            name += f" to {shorten(metrics['positive_class'])}" * (key == "sensitivity")
            name += ", simulated" * metrics["simulated"]
            entries.append((f"{metrics[key]:.3f}", name, limits))
    return Tiles(entries)


def person_lines(metrics: Metrics) -> list[str]:
    """The scores, the baselines and the verdict on them, as text."""
    tiles = person_tiles(metrics).entries
    lines = [f"{name[0].upper()}{name[1:]} {value} ({limits})" for value, name, limits in tiles]
    if shortcuts := metrics["shortcuts"]:
        each = (f"{SHORTCUTS[name]} {own['auc']:.3f}" for name, own in shortcuts.items())
        lines.append(f"Baselines, as AUC: {', '.join(each)}")
    return [*lines, *_verdicts(metrics)]


def _verdicts(metrics: Metrics) -> list[str]:
    verdicts = {name: own["verdict"] for name, own in metrics["shortcuts"].items()}
    return [_VERDICTS[v].format(SHORTCUTS[name]) for name, v in verdicts.items() if v in _VERDICTS]


def person_answer(metrics: Metrics) -> list[Block]:
    """The scores, whom they are of, and whether the model beats the shortcuts."""
    sizes = zip(np.sum(metrics["confusion"], axis=1), metrics["classes"], strict=True)
    classes = ", ".join(f"{size:.0f} “{name}”" for size, name in sizes)
    who = "were new to the model" if metrics["unseen_people"] else "were seen in training"
    counted = (
        f"Each of the {metrics['n_subjects']:,} people counts once ({classes}), and all {who}."
    )
    return [person_tiles(metrics), " ".join([counted, *_verdicts(metrics)])]


def shortcuts_section(metrics: Metrics, subjects: pd.DataFrame, details: RunDetails) -> Section:
    """The ROC curves, and the paired comparison with each baseline."""
    people, positive = subjects[subjects["correct"].notna()], metrics["positive_class"]
    label, classes = people["label"].to_numpy(), metrics["classes"]

    def curve(source: str, name: str) -> tuple[np.ndarray, np.ndarray]:
        return label == name, details.probabilities[source][:, people.index, classes.index(name)]

    if positive is None:
        curves = {shorten(name): curve("model", name) for name in sorted(set(label))}
        caption = "ROC curves of each class against the others. The AUC is the mean of theirs."
    else:
        curves = {f"model: {metrics['auc']:.2f}": curve("model", positive)}
        for name, own in metrics["shortcuts"].items():
            curves[f"{SHORTCUTS[name]}: {own['auc']:.2f}"] = curve(name, positive)
        caption = f"ROC curves for “{positive}” over all repeats, with their AUC."
    table = pd.DataFrame(
        [
            (SHORTCUTS[name], own["auc"], *own["auc_ci"], own["difference"], *own["difference_ci"])
            for name, own in metrics["shortcuts"].items()
        ],
        columns=["baseline", "auc", "auc_low", "auc_high", "difference", "ci_low", "ci_high"],
    ).assign(p_holm=[own["p_holm"] for own in metrics["shortcuts"].values()])
    explained = (
        "Each baseline is a logistic regression, fitted without the people whom it predicts. The "
        "difference is the model's AUC minus the baseline's, with its 95 % interval. p has Holm's "
        "correction."
    )
    chart = Chart("roc", caption, partial(person_figures.draw_roc, curves), (7.2, 4))
    return Section("Against the shortcuts", [chart, Table(briefly(table), explained)])


def persons_section(metrics: Metrics, subjects: pd.DataFrame, details: RunDetails) -> Section:
    """Each person's probability, and how far it can be believed."""
    people, positive = subjects[subjects["correct"].notna()], metrics["positive_class"]
    own = pd.Series([people.at[at, f"p_{name}"] for at, name in people["label"].items()])
    risk, name = (people[f"p_{positive}"], shorten(positive)) if positive else (own, "that class")
    draw = partial(person_figures.draw_calibration, people, risk, name, details.reliability[0])
    caption = (
        "Left: orange people are misclassified. Right: on the dashed line, a probability is "
        "exactly how often it is right; a dot's area is its share of the people."
    )
    text = (
        f"With classes weighted equally, the Brier score is {metrics['brier']:.3f}, and a stated "
        f"probability is off by {metrics['calibration_error']:.3f} on average. With tens of "
        "people, much of that is sampling noise. A probability is not a person's risk in a "
        "population, where the classes have other shares."
    )
    table = people.iloc[own.argsort(kind="stable")].rename(
        columns={"correct": "share of repeats right", "gap_share": "share in gaps"}
    )
    folded = Table(table, "Every person, the clearest errors first", folded=True)
    return Section("People", [Chart("subjects", caption, draw, (8.5, 3.3)), text, folded])


def predicted_section(people: pd.DataFrame, cautions: list[str]) -> Section:
    """The page of `predict`: how many people got each label, and each one's probabilities."""
    counts = people["predicted"].replace("", "no label").value_counts()
    tiles = [(f"{n:,}", shorten(name), f"of {len(people):,} people") for name, n in counts.items()]
    about = (
        "These are a research model's predictions from heart rate, and no diagnosis. It calls "
        "everyone by one of the classes that it knows. The probabilities are not a risk in a "
        "population, where the classes have other shares than in training."
    )
    return Section("", [Tiles(tiles), *map(Caution, cautions), about, Table(people)])


def person_values(metrics: Metrics, values: pd.DataFrame) -> list[Block]:
    """What each family adds to each person's score, from the rows of shap_subjects.csv."""
    positive, (subject, name, _, total) = metrics["positive_class"], values.columns[:4]
    highest = values.loc[values.groupby(subject)[total].idxmax()]
    shown = (values[values[name] == positive] if positive else highest).sort_values(total)
    which = f"“{positive}”" if positive else "the person's most likely class"
    caption = (
        f"A column is a person, from the lowest score for {which} to the highest. Red "
        "Shapley values speak for that class, and blue ones against it."
    )
    used = shown.iloc[:, 4:].abs().max() > 1e-9
    caption += " Families that the recordings do not allow are left out." * (not used.all())
    families = shown[used.index[used]]
    draw = partial(person_figures.draw_person_values, families, list(shown[subject]))
    chart = Chart("shap_subjects", caption, draw, (9.5, 1.2 + 0.3 * used.sum()))
    table = Table(shown, "The values: base and families add up to the score", folded=True)
    return [chart, table]
