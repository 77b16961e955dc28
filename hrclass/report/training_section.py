"""The parts of a report about training: the curves of a network, and the gain from fine-tuning."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from hrclass.report.estimates import briefly
from hrclass.report.page import Chart, Section, Table
from hrclass.report.style import ACCENT, WARM

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
    caption = "A line for each fold. Dots mark the epoch whose weights were kept."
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
