"""The parts of a report about training: what tuning chose, fine-tuning, and training curves."""

from __future__ import annotations

from collections import Counter
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from hrclass.report.estimates import briefly
from hrclass.report.page import Chart, Section, Table
from hrclass.report.style import ACCENT, WARM

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def choices(tuning: pd.DataFrame) -> str:
    """How often each candidate was chosen, the commonest first."""
    counts = Counter(
        " ".join(f"{key}={value}" for key, value in row.dropna().items())
        for _, row in tuning.iloc[:, 2:-1].iterrows()
    )
    shown = [f"{name} in {count}" for name, count in counts.most_common()]
    return f"{', '.join(shown[:4])}{' and others' * (len(shown) > 4)} of {len(tuning)} folds"


def tuning_section(tuning: pd.DataFrame) -> Section:
    """Each fold's choice."""
    intro = (
        f"Tuning chose {choices(tuning)}. Each fold chose on inner folds of its own training data, "
        "so the headline scores the whole procedure, tuning included. If the folds disagree, the "
        "candidates are about equally good."
    )
    caption = "Each fold's choice. Its inner score picked it, and is therefore optimistic"
    return Section("Tuning", [intro, Table(tuning, caption, folded=len(tuning) > 10)])


def fine_tuning_lines(table: pd.DataFrame) -> list[str]:
    """The score of each other model, and what fine-tuning gains over it."""
    return [
        f"{row['model'].capitalize()}: {row.iloc[1]}; fine-tuned minus this: {row['difference']}"
        for _, row in briefly(table).iloc[1:].iterrows()
    ]


def fine_tuning_section(table: pd.DataFrame) -> Section:
    """The three models side by side."""
    text = (
        "All are scored on the same held-out windows. The difference is the fine-tuned model's "
        "score minus that row's, paired by subject. Fine-tuning has helped if its interval lies "
        "above zero in every row. The starting model chooses among the classes that it shares with "
        "this data, and is left out if it shares fewer than two."
    )
    return Section("Did fine-tuning help?", [Table(table, brief=briefly(table)), text])


def training_section(history: pd.DataFrame) -> Section:
    """The loss of every fit by epoch, and where training stopped."""
    fits = [own for _, own in history.groupby(list(history.filter(["repeat", "fold", "group"])))]
    text = "No subjects were held back to stop early, so the last epoch's weights were kept."
    if validated := [own for own in fits if own["validation_loss"].notna().any()]:
        kept = pd.Series([_best(own)["epoch"] for own in validated])
        text = (
            "The validation loss is that of training subjects who were held back to stop early. "
            f"The weights were kept from its lowest point, at a median epoch of {kept.median():g}."
        )
        if (kept == history["epoch"].max()).mean() >= 0.5:
            text += " It was mostly still falling at the end, so try a higher model.epochs."
    caption = "A line for each fold." + " Dots mark the epoch that was kept." * bool(validated)
    return Section("Training curves", [text, Chart("training", caption, partial(_draw, fits))])


def _best(fit: pd.DataFrame) -> pd.Series:
    return fit.iloc[int(fit["validation_loss"].argmin())]


def _draw(fits: list[pd.DataFrame], figure: Figure) -> None:
    axes, alpha = figure.subplots(), 0.9 if len(fits) <= 5 else 0.5
    for name, colour in (("training", ACCENT), ("validation", WARM)):
        curves = [own for own in fits if own[f"{name}_loss"].notna().any()]
        for index, own in enumerate(curves):
            label = None if index else name.capitalize()
            axes.plot(own["epoch"], own[f"{name}_loss"], c=colour, lw=1, alpha=alpha, label=label)
    for best in map(_best, curves):
        axes.plot(best["epoch"], best["validation_loss"], "o", color=WARM, ms=4)
    axes.set(xlabel="Epoch", ylabel="Loss (cross-entropy)", ylim=(0, None))
    axes.locator_params(axis="x", integer=True)
    axes.legend()
