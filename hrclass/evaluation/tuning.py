"""Choosing among candidates on inner folds, which hold training units only."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.data.segments import UNLABELLED
from hrclass.data.windows import scored_counts
from hrclass.evaluation.candidates import Candidate, join_windows, reference_candidate
from hrclass.evaluation.folds import FoldResult, FoldTask, Transform
from hrclass.evaluation.splits import Partition


@dataclass(frozen=True)
class Choice:
    """The candidate that did best on the inner folds. Its score there is optimistic."""

    candidate: Candidate
    score: float = np.nan
    notes: tuple[str, ...] = ()


def seeded(config: Config, seed: int) -> Config:
    """The config with another seed."""
    return {**config, "seed": seed}


def inner_tasks(
    candidates: Sequence[Candidate],
    outer: Partition,
    seed: int,
    transform: Transform | None = None,
) -> list[list[FoldTask]]:
    """For each candidate, the same folds within the outer fold's training units."""
    partitions = reference_candidate(candidates).splitter.inner(outer)
    return [
        [
            FoldTask(
                each.windows.segments, seeded(each.config, seed), fold, None, transform, each.start
            )
            for fold in map(each.splitter.fold, partitions)
        ]
        for each in candidates
    ]


def choose(
    candidates: Sequence[Candidate],
    tasks: Sequence[Sequence[FoldTask]],
    results: Sequence[Sequence[FoldResult | InputError]],
) -> Choice:
    """Choose the candidate with the best balanced accuracy. The first one wins a tie.

    A second that another candidate's windows reach counts as an error for one whose do not.
    Otherwise long windows would win by skipping the short stretches, which are the hard ones.
    """
    if not tasks[0]:
        lack = "Tuning needs two labelled subjects (or recordings) to train on, and had one"
        return Choice(candidates[0], notes=(f"{lack}. It took the first candidate.",))
    counts, notes = {}, []
    for index, (candidate, own) in enumerate(zip(candidates, results, strict=True)):
        if errors := [result for result in own if isinstance(result, InputError)]:
            notes.append(left_out(candidate.settings, errors[0]))
        else:
            labels = [result.label for result in own if isinstance(result, FoldResult)]
            counts[index] = _hits_and_seconds(candidates, candidate, tasks[index], labels)
    if not counts:
        raise InputError(notes[0])
    hits, seconds = np.array(list(counts.values())).transpose(1, 0, 2)
    reached = seconds.max(axis=0)
    scores = (hits[:, reached > 0] / reached[reached > 0]).mean(axis=1)
    return Choice(candidates[list(counts)[scores.argmax()]], float(scores.max()), tuple(notes))


def left_out(settings: dict[str, object], error: InputError) -> str:
    """The note for a candidate that cannot run."""
    return f"Tuning left out {describe_settings(settings)}. {error}"


def describe_settings(settings: dict[str, object]) -> str:
    """Settings as they are typed."""
    return " ".join(f"{key}={value}" for key, value in settings.items())


def _hits_and_seconds(
    candidates: Sequence[Candidate],
    candidate: Candidate,
    tasks: Sequence[FoldTask],
    labels: Sequence[np.ndarray],
) -> tuple[np.ndarray, np.ndarray]:
    # All windows are laid out, so that none of the inner ones spans a second of the outer fold.
    own, onto = candidate.windows, reference_candidate(candidates).windows
    predicted = np.full(len(own), UNLABELLED)
    for task, label in zip(tasks, labels, strict=True):
        predicted[task.fold.scored_rows(own.subject)] = label
    windows, order = join_windows([(own, np.ones(len(own), bool))], onto)
    inner = predicted[order] != UNLABELLED
    seconds = scored_counts(windows, per_person=bool(candidate.config["target"]))[inner]
    right = predicted[order][inner, None] == np.arange(seconds.shape[1])
    return (seconds * right).sum(axis=0), seconds.sum(axis=0)
