"""What a reader must know before quoting a score."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hrclass.core.config import FitConfig
from hrclass.core.diagnostics import Diagnostic
from hrclass.data.covariates import covariate_warnings
from hrclass.data.segments import UNLABELLED, Segments
from hrclass.data.table import LoadedData
from hrclass.data.wear import suggest_daily
from hrclass.evaluation.copies import copied_subjects
from hrclass.evaluation.result import CVResult
from hrclass.models.build import build_model

FEW_SUBJECTS = 5  # benchmarks/intervals.py checks the intervals from here up
MIN_COVERAGE = 0.95
MAX_SAMPLING_RATIO = 1.5


def diagnose(cv: CVResult, of_data: list[Diagnostic]) -> list[Diagnostic]:
    """Each diagnostic of a run, given those that `diagnose_data` found."""
    shortcuts = list(_shortcuts(cv))
    if any(each.code == "clock" for each in shortcuts):  # which says the same, with its score
        of_data = [each for each in of_data if each.code != "fixed_order"]
    advice = suggest_daily(cv.segments, cv.config)
    wear = [Diagnostic("everyday_wear", {"text": text}) for text in advice]
    return [*of_data, *shortcuts, *_thin_evidence(cv), *wear]


def diagnose_data(segments: Segments, loaded: LoadedData) -> Iterator[Diagnostic]:
    """Those that apply to any score on this data."""
    if loaded.log.simulated:
        yield Diagnostic("simulated")
    if _has_fixed_order(segments):
        yield Diagnostic("fixed_order")
    # Everything is resampled to 1 Hz, so faster sampling makes no difference.
    interval_s = pd.Series(segments.class_interval_s, dtype=float).clip(lower=1)
    if interval_s.max() > MAX_SAMPLING_RATIO * interval_s.min():
        sparsest = {"sparsest": interval_s.idxmax(), "sparsest_s": float(interval_s.max())}
        densest = {"densest": interval_s.idxmin(), "densest_s": float(interval_s.min())}
        yield Diagnostic("uneven_sampling", sparsest | densest)
    if copies := copied_subjects(loaded.table):
        yield Diagnostic("copies", {"subjects": copies})
    for text in covariate_warnings(segments.covariates.isna()):
        yield Diagnostic("missing_covariate", {"text": text})


def diagnose_sizes(
    segments: Segments, label: np.ndarray, scored: np.ndarray, n_subjects: int
) -> Iterator[Diagnostic]:
    """Too few windows or subjects, given the windows' labels and a mask of the scored classes."""
    present = [index for index in range(len(segments.classes)) if index in segments.run_label]
    if lost := [segments.classes[index] for index in present if not scored[index]]:
        yield Diagnostic("unscored_classes", {"classes": lost, "n_scored": int(scored.sum())})
    if brief := [segments.classes[i] for i in present if scored[i] and i not in label]:
        yield Diagnostic("unlearned_classes", {"classes": brief})
    yield from few_subjects(n_subjects)


def few_subjects(count: int) -> Iterator[Diagnostic]:
    """The diagnostic for an interval that rests on too few people, if it does."""
    if count < FEW_SUBJECTS:
        yield Diagnostic("one_subject" if count == 1 else "few_subjects", {"n_subjects": count})


def _shortcuts(cv: CVResult) -> Iterator[Diagnostic]:
    """Ways to a high score that a new person would not offer."""
    chance, split = cv.scores.chance, cv.config["split"]
    if cv.start and cv.start.seen:
        yield Diagnostic("seen_by_start", {"subjects": cv.start.seen})
    if cv.start and not cv.start.trained.facts.signature:
        yield Diagnostic("perhaps_seen_by_start")
    if cv.leaky:
        yield Diagnostic("leaky")
    if split["name"] == "recording":
        yield Diagnostic("within_subjects")
    if split["name"] == "group":
        yield Diagnostic("few_groups", {"n_groups": int(cv.fold.max()) + 1, "by": split["by"]})
    if cv.unit == "subject":
        yield from _of_a_target(cv)
        return
    clock = cv.baseline_scores("clock").balanced_accuracy
    if clock - chance > (1 - chance) / 2:
        yield Diagnostic("clock", {"score": clock})


def _of_a_target(cv: CVResult) -> Iterator[Diagnostic]:
    if (length := cv.people("length")).has_skill:
        yield Diagnostic("length", {"auc": length.auc[0]})
    if cv.config["split"]["name"] == "loso" and not cv.scoring:
        yield Diagnostic("unstratified")
    yield from hidden_level(cv.config)


def hidden_level(config: FitConfig) -> Iterator[Diagnostic]:
    """For a label per person: a model that judges everyone against their own heart rate."""
    ungrouped: FitConfig = {**config, "grouping": {**config["grouping"], "name": "none"}}
    if config["target"] and build_model(ungrouped).adapts:
        yield Diagnostic("hidden_level", {"model": config["model"]["name"]})


def _thin_evidence(cv: CVResult) -> Iterator[Diagnostic]:
    scores = cv.scores
    if cv.unit == "subject":
        if cv.people().auc[1] <= 0.5:
            yield Diagnostic("chance", {"chance": 0.5})
    elif not scores.beats_chance and scores.scored.sum() > 1:
        yield Diagnostic("chance", {"chance": float(scores.chance)})
    yield from diagnose_sizes(cv.segments, cv.label, scores.classes, int(scores.scored.sum()))
    if cv.history is not None and not cv.later:  # a network, whose seeds can differ widely
        yield Diagnostic("one_repeat")
    subjects = np.array(cv.segments.subjects)
    unknown = ~cv.labelled_s.any(axis=1) & (cv.unit == "subject")
    if unknown.any():
        facts = {"subjects": subjects[unknown].tolist(), "target": cv.config["target"]}
        yield Diagnostic("no_target", facts)
    if absent := subjects[~scores.scored & ~unknown].tolist():
        within = cv.config["split"]["name"] == "recording"
        yield Diagnostic("one_recording" if within else "unscored_subjects", {"subjects": absent})
    if (coverage := scores.confusion.sum() / cv.labelled_s[scores.scored].sum()) < MIN_COVERAGE:
        yield Diagnostic("unscored_seconds", {"share": float(1 - coverage)})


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
