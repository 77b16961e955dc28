"""Cross-validation of any number of runs, with their repeats and inner folds scheduled together."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np
import pandas as pd

from hrclass.core.config import Config
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.errors import InputError, warn
from hrclass.core.text import as_cells
from hrclass.data.segments import Segments
from hrclass.evaluation.baselines import predict_baselines
from hrclass.evaluation.candidates import Candidate, join_windows, reference_candidate
from hrclass.evaluation.folds import Engine, FoldResult, FoldTask, Inspector, Transform, run_folds
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.splits import Partition, Splitter
from hrclass.evaluation.tuning import Choice, choose, inner_tasks, seeded
from hrclass.models.build import build_model, idle_settings

MANY_PEOPLE = 100


@dataclass(frozen=True)
class CVPlan:
    """One run to cross-validate."""

    config: Config
    candidates: list[Candidate]
    notes: list[str] = field(default_factory=list)
    # Builds a SHAP callback for each fold of the first repeat, given which can be explained.
    inspectors: Callable[[Sequence[bool]], Sequence[Inspector | None]] | None = None
    transform: Transform | None = None
    max_training_subjects: int | None = None
    first_repeat: int = 0  # to run a later repeat by itself, with its own folds and seed
    partitions: list[Partition] | None = None  # these folds, instead of those that `split` makes
    both_devices: Segments | None = None  # with data.train_device: see `with_training_copies`


@dataclass
class _OuterFold:
    repeat: int
    seed: int
    partition: Partition
    choice: Choice
    inner: list[list[FoldTask]]


def repeat_seed(seed: int, repeat: int) -> int:
    """The seed of a repeat: the config's own for the first, and an independent one after that."""
    return int(np.random.default_rng([seed, repeat]).integers(2**31)) if repeat else seed


def cross_validate(
    plans: Sequence[CVPlan], engine: Engine, *, keep_going: bool = False
) -> list[CVResult | InputError]:
    """A result per plan. With `keep_going`, a plan that cannot run gives its error instead."""
    warn(*dict.fromkeys(filter(None, map(_cost_of_loso, plans))))
    found: dict[int, CVResult | InputError] = {}
    outer: dict[int, list[_OuterFold]] = {}

    @contextmanager
    def attempt(index: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if not keep_going:
                raise
            found[index] = error
            outer.pop(index, None)

    for index, plan in enumerate(plans):
        with attempt(index):
            outer[index] = list(_outer_folds(plan))

    tuned = [(index, fold) for index, folds in outer.items() for fold in folds if fold.inner]
    inner_results = _run_inner([fold for _, fold in tuned], engine)
    for (index, fold), own in zip(tuned, inner_results, strict=True):
        with attempt(index):
            fold.choice = choose(plans[index].candidates, fold.inner, own)

    final = {index: _final_tasks(plans[index], folds) for index, folds in outer.items()}
    everything = [task for tasks in final.values() for task in tasks]
    results = iter(run_folds(everything, engine, keep_going=keep_going))
    for index, tasks in final.items():
        finished = [next(results) for _ in tasks]
        with attempt(index):
            found[index] = _collect(plans[index], outer[index], tasks, list(map(_raised, finished)))
    return [found[index] for index in range(len(plans))]


def tune_on_everyone(plan: CVPlan, engine: Engine) -> Choice:
    """Choose the candidate for a model that is trained on all labelled subjects."""
    everyone = tuple(reference_candidate(plan.candidates).splitter.labelled().tolist())
    fold = next(_outer_folds(replace(plan, partitions=[Partition(everyone, ())])))
    return choose(plan.candidates, fold.inner, *_run_inner([fold], engine))


def _run_inner(
    folds: list[_OuterFold], engine: Engine
) -> list[list[list[FoldResult | InputError]]]:
    """The results by outer fold, candidate and inner fold."""
    everything = [task for fold in folds for tasks in fold.inner for task in tasks]
    results = iter(run_folds(everything, engine, keep_going=True))
    return [[[next(results) for _ in tasks] for tasks in fold.inner] for fold in folds]


def _raised(result: FoldResult | InputError) -> FoldResult:
    if isinstance(result, InputError):
        raise result
    return result


def _cost_of_loso(plan: CVPlan) -> str:
    """A warning of the cost of split=loso with many people, or empty text."""
    split, splitter = plan.config["split"], reference_candidate(plan.candidates).splitter
    if split["name"] != "loso" or plan.partitions or (n := len(splitter.labelled())) < MANY_PEOPLE:
        return ""
    tuning = ", and tunes each" * (len(plan.candidates) > 1)
    return (
        f"split=loso fits {n * split['repeats']:,} models, each on {n - 1:,} people{tuning}. "
        f"That is at least {n // 5:,} times the work of split=kfold, whose five folds score about "
        "the same with so many people."
    )


def _outer_folds(plan: CVPlan) -> Iterator[_OuterFold]:
    splitter = reference_candidate(plan.candidates).splitter
    for repeat in range(plan.config["split"]["repeats"]):
        number = plan.first_repeat + repeat
        seed = repeat_seed(plan.config["seed"], number)
        for index, partition in enumerate(plan.partitions or splitter.partitions(number, seed)):
            if plan.max_training_subjects:
                # The same order for every size, so that a larger set holds the smaller ones.
                rng = np.random.default_rng([number, index])
                drawn = rng.permutation(splitter.labelled(partition.train)).tolist()
                train = tuple(sorted(drawn[: plan.max_training_subjects]))
                partition = replace(partition, train=train)
            inner = []
            if len(plan.candidates) > 1:
                inner = inner_tasks(plan.candidates, partition, seed, plan.transform)
            yield _OuterFold(repeat, seed, partition, Choice(plan.candidates[0]), inner)


def _final_tasks(plan: CVPlan, folds: list[_OuterFold]) -> list[FoldTask]:
    inspectors: list[Inspector | None] = [None] * len(folds)
    if plan.inspectors and any(inspected := _inspectable(plan, folds)):
        inspectors[: len(inspected)] = plan.inspectors(inspected)
    tasks = [
        FoldTask(
            each.choice.candidate.windows.segments,
            seeded(each.choice.candidate.config, each.seed),
            each.choice.candidate.splitter.fold(each.partition),
            inspector,
            plan.transform,
            each.choice.candidate.start,
        )
        for each, inspector in zip(folds, inspectors, strict=True)
    ]
    if both := plan.both_devices:
        return [
            replace(t, segments=both, fold=t.fold.on_training_copies(both.subjects)) for t in tasks
        ]
    return tasks


def _inspectable(plan: CVPlan, folds: list[_OuterFold]) -> list[bool]:
    """For each fold of the first repeat, whether SHAP can explain it.

    Candidates may differ in their features, so only the commonest choice counts.
    """
    segments, usable = reference_candidate(plan.candidates).windows.segments, {}
    first = [each for each in folds if not each.repeat]
    for index, each in enumerate(first):
        own = each.choice.candidate
        if own.windows.segments is segments and len(own.splitter.labelled(each.partition.test)):
            usable[index] = id(own)
    commonest = [key for key, _ in Counter(usable.values()).most_common(1)]
    return [usable.get(index) in commonest for index in range(len(first))]


def _collect(
    plan: CVPlan, folds: list[_OuterFold], tasks: list[FoldTask], results: list[FoldResult]
) -> CVResult:
    by_repeat = groupby(zip(folds, tasks, results, strict=True), lambda each: each[0].repeat)
    first, *later = (_one_repeat(plan, list(own)) for _, own in by_repeat)
    notes = Counter(
        note
        for fold, result in zip(folds, results, strict=True)
        for note in (*fold.choice.notes, *result.notes)
    )
    idle = min((idle_settings(each.config) for each in plan.candidates), key=len)
    diagnostics = [Diagnostic("setting", {"text": text}) for text in (*plan.notes, *idle)]
    diagnostics += [
        Diagnostic("fit", {"text": text, "folds": count, "of_folds": len(folds)})
        for text, count in notes.items()
    ]
    if plan.inspectors and not any(result.inspection for result in results):
        diagnostics.append(Diagnostic("not_explained"))
    return replace(
        first,
        diagnostics=diagnostics,
        history=_history_table(folds, results),
        inspections=[result.inspection for result in results if result.inspection],
        later=tuple(later),
        tuning=_tuning_table(plan, folds) if plan.candidates[0].settings else None,
    )


def _one_repeat(plan: CVPlan, folds: list[tuple[_OuterFold, FoldTask, FoldResult]]) -> CVResult:
    reference = reference_candidate(plan.candidates).splitter
    chosen = [outer.choice.candidate for outer, _, _ in folds]
    rows = [
        np.flatnonzero(task.fold.scored_rows(candidate.windows.subject))
        for candidate, (_, task, _) in zip(chosen, folds, strict=True)
    ]
    pairs = list(zip(chosen, rows, strict=True))
    windows, order = join_windows([(each.windows, own) for each, own in pairs], reference.windows)
    label = np.concatenate([each.splitter.label[own] for each, own in pairs])[order]
    results = [result for _, _, result in folds if len(result.label)]
    known = [result.probability for result in results if result.probability is not None]
    splitter = Splitter.of(reference.loaded, reference.settings, windows, label)
    own_folds = [splitter.fold(outer.partition) for outer, _, _ in folds]
    return CVResult(
        config=plan.config,
        loaded=reference.loaded,
        windows=windows,
        label=label,
        fold=np.repeat(np.arange(len(folds)), [len(own) for own in rows])[order],
        predicted=np.concatenate([result.label for result in results])[order],
        probability=np.concatenate(known)[order] if len(known) == len(results) else None,
        baselines=predict_baselines(plan.config, windows, label, own_folds),
        adapts=any(build_model(each.config).adapts for each in plan.candidates),
        start=plan.candidates[0].start,
    )


def _history_table(folds: list[_OuterFold], results: list[FoldResult]) -> pd.DataFrame | None:
    repeats = [each.repeat for each in folds]
    tables = [
        pd.DataFrame({"repeat": repeat, "fold": at - repeats.index(repeat), **result.history})
        for at, (repeat, result) in enumerate(zip(repeats, results, strict=True))
        if result.history
    ]
    return pd.concat(tables, ignore_index=True) if tables else None


def _tuning_table(plan: CVPlan, folds: list[_OuterFold]) -> pd.DataFrame:
    keys = list(dict.fromkeys(key for each in plan.candidates for key in each.settings))
    rows = [as_cells(each.choice.candidate.settings) for each in folds]
    table = pd.DataFrame(rows, columns=keys, dtype=object)
    table.insert(0, "repeat", [each.repeat for each in folds])
    table.insert(1, "fold", table.groupby("repeat").cumcount())
    return table.assign(inner_balanced_accuracy=[each.choice.score for each in folds])
