"""Chooses a few explained windows that show why the model gave its label."""

from dataclasses import dataclass

import numpy as np

from hrclass.data.windows import Windows
from hrclass.evaluation.result import CVResult
from hrclass.explain.explanation import Explanation

EXAMPLES_OF_EACH = 3
STRIDES_AROUND = 15  # of heart rate on each side of an example


@dataclass(frozen=True)
class Example:
    """A window, and each family's contribution to its predicted class over the rival class."""

    window: int  # an index into the run's windows
    true: int
    predicted: int
    rival: int  # the true class of an error, and the runner-up of a right answer
    probability: float | None
    for_predicted: np.ndarray  # by family
    subject: str
    size_s: int
    bpm: np.ndarray  # each second, equally far on either side of the window's centre; NaN in gaps
    median_bpm: float  # the person's


def confident_examples(explanation: Explanation, cv: CVResult) -> list[Example]:
    """The surest errors, and then the surest right answers.

    Only windows whose highest score is the final prediction qualify: elsewhere the values would
    explain another label than the one that was given.
    """
    windows, outputs = explanation.rows_in(cv.windows), explanation.outputs
    true, predicted, rows = cv.label[windows], cv.predicted[windows], np.arange(len(windows))
    second, first = outputs.argsort(axis=1)[:, -2:].T
    rival = np.where(true == predicted, second, true)
    probability = None if cv.probability is None else cv.probability[windows, predicted]
    confidence = (
        outputs[rows, first] - outputs[rows, second] if probability is None else probability
    )
    values = explanation.family_values

    def example(row: int) -> Example:
        subject = explanation.subject[row]
        person = cv.segments.only(subject, subject + 1)
        return Example(
            window=windows[row],
            true=true[row],
            predicted=predicted[row],
            rival=rival[row],
            probability=None if probability is None else float(probability[row]),
            for_predicted=values[row, :, predicted[row]] - values[row, :, rival[row]],
            subject=cv.segments.subjects[subject],
            size_s=cv.windows.size_s,
            bpm=_around(cv.windows, windows[row], person.bpm),
            median_bpm=float(np.median(person.bpm)),
        )

    ranked = np.argsort(-confidence, kind="stable")
    ranked = ranked[first[ranked] == predicted[ranked]]
    wrong = true[ranked] != predicted[ranked]
    kind = true * len(explanation.classes) + predicted
    parts = ranked[wrong], ranked[~wrong]
    return [example(row) for part in parts for row in _varied(part, kind, explanation.subject)]


def _around(windows: Windows, index: int, bpm: np.ndarray) -> np.ndarray:
    """`bpm` is that of the window's person."""
    reach_s = max(STRIDES_AROUND * windows.stride_s, windows.size_s)
    seconds = windows.centre[index] + np.arange(-reach_s, reach_s)
    begin, end = windows.segments.bounds[windows.segment[index] :][:2]
    inside = (begin <= seconds) & (seconds < end)
    first_s = windows.segments.subject_bounds[windows.subject[index]]
    return np.where(inside, bpm[seconds.clip(begin, end - 1) - first_s], np.nan)


def _varied(ranked: np.ndarray, kind: np.ndarray, subject: np.ndarray) -> list[int]:
    """The first few rows of different kinds, and of different people where there are enough."""
    chosen: list[int] = []
    while len(ranked) and len(chosen) < EXAMPLES_OF_EACH:
        chosen.append(int(ranked[np.isin(subject[ranked], subject[chosen]).argmin()]))
        ranked = ranked[kind[ranked] != kind[chosen[-1]]]
    return chosen
