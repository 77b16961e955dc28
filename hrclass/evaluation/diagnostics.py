"""What a reader must know before quoting a score."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hrclass.data.segments import UNLABELLED, Segments
from hrclass.data.summary import format_names
from hrclass.data.table import LoadedData
from hrclass.data.wear import suggest_daily
from hrclass.evaluation.copies import copied_subjects
from hrclass.evaluation.result import CVResult

SIMULATED = "The data is simulated. These results say nothing about real people."
FEW_SUBJECTS = 8
FLATTERS = (
    "so drift and carry-over in heart rate can flatter any model here. Expect less on recordings "
    "with another order."
)
_Found = Iterator[tuple[str, str]]


def diagnose(cv: CVResult, loaded: LoadedData) -> dict[str, str]:
    """Each caution that applies to a run, by kind."""
    found = diagnose_data(cv.segments, loaded) | dict(_shortcuts(cv)) | dict(_thin_evidence(cv))
    for advice in suggest_daily(cv.segments, cv.config["model"]):
        found["daily"] = advice
    return found


def diagnose_data(segments: Segments, loaded: LoadedData) -> dict[str, str]:
    """Those that apply to any score on this data."""
    simulated = {"simulated": SIMULATED} if loaded.log.simulated else {}
    return simulated | dict(_shortcuts_in_data(segments, loaded.table))


def diagnose_classes(segments: Segments, label: np.ndarray, scored: np.ndarray) -> dict[str, str]:
    """The caution for classes without a window, given the windows' labels and who is scored."""
    found = {}
    present = [index for index in range(len(segments.classes)) if index in segments.run_label]
    if lost := [segments.classes[index] for index in present if not scored[index]]:
        found["unscored classes"] = (
            f"No window reaches {format_names(list(map(repr, lost)))}, so the score is over the "
            f"other {np.count_nonzero(scored)} classes only. Lower window.size, or raise "
            "window.max_gap."
        )
    if brief := [segments.classes[i] for i in present if scored[i] and i not in label]:
        found["unlearned classes"] = (
            f"No window is labelled {format_names(list(map(repr, brief)))}, so those seconds are "
            "scored but cannot be learned. Lower window.size or window.stride."
        )
    return found


def few_subjects(count: int) -> str:
    """The caution for an interval from under FEW_SUBJECTS."""
    if count == 1:
        return "With one subject there is no interval: it comes from resampling people."
    return f"With only {count} subjects, the interval is too narrow."


def _shortcuts(cv: CVResult) -> _Found:
    """Ways to a high score that a new person would not offer."""
    chance, split = cv.scores.chance, cv.config["split"]
    if cv.leaky:
        text = (
            "The random split is leaky: overlapping windows of the same people are trained on and "
            "scored, so the score overstates what a new person would get. Use split=loso or kfold."
        )
        yield "leaky", text
    if split["name"] == "recording":
        text = (
            "This is no score on unseen people: each model was trained on other recordings or days "
            "of the person whom it predicts. It says what a personal model would get."
        )
        yield "within", text
    if split["name"] == "group":
        text = (
            f"The interval resamples people, and not the {cv.fold.max() + 1} values of "
            f"{split['by']!r}. Yet another one may differ by more than it shows."
        )
        yield "groups", text
    clock = cv.baseline_scores("clock").balanced_accuracy
    if clock - chance > (1 - chance) / 2:
        text = (
            "Elapsed time alone explains the labels: a clock with no heart rate scores "
            f"{clock:.2f}. The activities follow a fixed order, {FLATTERS}"
        )
        yield "clock", text


def _shortcuts_in_data(segments: Segments, table: pd.DataFrame) -> _Found:
    if _has_fixed_order(segments):
        yield "clock", f"Nearly everyone does the activities in the same order, {FLATTERS}"
    # Everything is resampled to 1 Hz, so faster sampling makes no difference.
    interval_s = pd.Series(segments.class_interval_s, dtype=float).clip(lower=1)
    if interval_s.max() > 1.5 * interval_s.min():
        text = (
            f"Samples are {interval_s.max():.3g} s apart in {interval_s.idxmax()!r} and "
            f"{interval_s.min():.3g} s in {interval_s.idxmin()!r}. A model can learn the classes "
            "from that. Thin all classes to one rate to see what heart rate itself says."
        )
        yield "sampling", text
    if twins := copied_subjects(table):
        text = (
            f"The same stretch of heart rate occurs under several subjects: {format_names(twins)}. "
            "They are not unseen by each other's models. Remove the copies."
        )
        yield "twins", text


def _thin_evidence(cv: CVResult) -> _Found:
    scores = cv.scores
    yield from diagnose_classes(cv.segments, cv.label, scores.classes).items()
    if scores.interval[0] <= scores.chance:
        yield "chance", f"The interval reaches chance ({scores.chance:.2f}): no skill is shown."
    if scores.scored.sum() < FEW_SUBJECTS:
        yield "few", few_subjects(scores.scored.sum())
    if absent := np.array(cv.segments.subjects)[~scores.scored].tolist():
        within = cv.config["split"]["name"] == "recording"
        lack = "two labelled recordings or days" if within else "a labelled stretch of one window"
        yield "absent", f"Not scored, for want of {lack}: {format_names(absent)}."
    if (coverage := scores.confusion.sum() / cv.labelled_s[scores.scored].sum()) < 0.95:
        text = (
            f"{1 - coverage:.0%} of the labelled seconds lie in stretches shorter than a "
            "window and are not scored. A smaller window.size or a larger window.max_gap "
            "reaches more."
        )
        yield "unscored", text


def _has_fixed_order(segments: Segments) -> bool:
    """Whether, within recordings, two classes nearly always first occur in the same order."""
    begins = segments.run_start[segments.run_label != UNLABELLED]
    segment = np.searchsorted(segments.bounds, begins, side="right") - 1
    owner = [segments.subject[segment], segments.recording[segment]]
    precedes = np.zeros((len(segments.classes),) * 2)
    for order in pd.Series(segments.label_at(begins)).groupby(owner).unique():
        precedes[np.ix_(order, order)] += np.triu(np.ones(len(order)), 1)
    both = precedes + precedes.T
    return bool(both.max() >= 6 and np.maximum(precedes, precedes.T).sum() >= 0.9 * both.sum())
