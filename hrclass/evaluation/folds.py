"""Fitting and predicting the folds of any number of runs together, with finished ones kept."""

import hashlib
import sys
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace

import numpy as np
from tqdm import tqdm

from hrclass.compute.cache import Cache, Entry, content_key
from hrclass.compute.runner import Runner
from hrclass.core.archive import nest, unnest
from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError
from hrclass.data.segments import UNLABELLED, Segments
from hrclass.evaluation.splits import Fold
from hrclass.evaluation.start import Start
from hrclass.models.base import BaseModel, Batch
from hrclass.models.build import build_model, make_batch, model_settings
from hrclass.models.pooling import pool
from hrclass.models.user_code import code_key

_UNCACHED = "uncached "  # begins the key of a fit whose code no hash covers
# The repr of these two is part of the cache key, so each is a frozen dataclass.
# Called where a fold ran, with its model, its training batch, its test batch and the scored rows.
Inspector = Callable[[BaseModel, Batch, Batch, np.ndarray], Entry]
# Alters everyone's batch before a fold is fitted, as by permuting labels or hiding features.
Transform = Callable[[Batch], Batch]


@dataclass(frozen=True)
class FoldTask:
    """One fit and its predictions."""

    segments: Segments
    config: FitConfig
    fold: Fold
    inspector: Inspector | None = None
    transform: Transform | None = None
    start: Start | None = None


@dataclass(frozen=True)
class FoldResult:
    """Predictions for a fold's scored rows, and what its inspector found."""

    label: np.ndarray
    probability: np.ndarray | None
    notes: list[str]
    inspection: Entry | None
    history: dict[str, np.ndarray]  # the columns of a network's training curves


@dataclass(frozen=True)
class Engine:
    """The workers that run folds, and the cache that keeps their results."""

    runner: Runner
    cache: Cache
    counts: Counter[str] = field(default_factory=Counter)

    def tally(self) -> str:
        """How many folds were needed so far, and how many of them came from the cache."""
        return f"Folds: {self.counts['all']:,}, of which {self.counts['cached']:,} from the cache."


@dataclass(frozen=True)
class _Work:
    """The part of a `FoldTask` that is sent to a worker. Its repr is part of the cache key."""

    config: FitConfig
    fold: Fold
    classes: tuple[str, ...]
    inspector: Inspector | None
    transform: Transform | None
    start: Start | None


def run_folds(
    tasks: Sequence[FoldTask], engine: Engine, *, keep_going: bool = False
) -> list[FoldResult | InputError]:
    """One result per task. With `keep_going`, a fold that cannot run gives its error instead."""
    distinct = {id(task.segments): task.segments for task in tasks}
    data_keys = {identity: _data_key(segments) for identity, segments in distinct.items()}
    keys: list[str] = []
    pending: dict[str, tuple[str, Segments, _Work]] = {}
    done: dict[str, Entry | InputError] = {}
    for task in tasks:
        config, data_key = model_settings(task.config), data_keys[id(task.segments)]
        classes = task.segments.classes
        work = _Work(config, task.fold, classes, task.inspector, task.transform, task.start)
        code = code_key(config["model"])
        key = f"{_UNCACHED}{len(keys)}" if code is None else content_key(data_key, work, code)
        if key not in done and code is not None and (entry := engine.cache.get(key)):
            done[key] = entry
        if key not in done:
            pending[key] = data_key, task.segments, work
        keys.append(key)
    engine.counts.update(all=len(done) + len(pending), cached=len(done))

    # The bar is shown on a terminal only.
    bar = tqdm(
        total=len(done) + len(pending),
        initial=len(done),
        unit="fold",
        leave=False,
        disable=None,
        file=sys.stderr,
    )
    with bar, closing(_run_pending(pending, engine.runner)) as results:
        for key, result in results:
            if isinstance(result, InputError) and not keep_going:
                raise result
            if not isinstance(result, InputError) and not key.startswith(_UNCACHED):
                engine.cache.put(key, result)
            done[key] = result
            bar.update()
    if pending:
        engine.cache.trim()
    return [_unpack(done[key]) for key in keys]


def _data_key(segments: Segments) -> str:
    """A hash of all that a model may see, and of the order of each person's recordings."""
    first = segments.start_time[np.searchsorted(segments.subject, segments.subject)]
    since_s = (segments.start_time - first).round(3).tobytes()
    return hashlib.sha256(segments.content_key.encode() + since_s).hexdigest()


def _run_pending(
    pending: dict[str, tuple[str, Segments, _Work]], runner: Runner
) -> Generator[tuple[str, Entry | InputError]]:
    """Folds that share their inputs go out together, so that those are computed once."""
    by_inputs: dict[str, list[str]] = {}
    threads = True
    for key, (data_key, _, work) in pending.items():
        model = build_model(work.config)
        threads &= model.releases_gil
        inputs_key = content_key(data_key, work.config["window"], model.input_settings())
        by_inputs.setdefault(inputs_key, []).append(key)
    order = [key for keys in by_inputs.values() for key in keys]

    def calls() -> Iterator[tuple[object, _Work]]:
        for inputs_key, keys in by_inputs.items():
            data_key, segments, work = pending[keys[0]]
            batch = runner.derive(inputs_key, _batch, runner.share(data_key, segments), work.config)
            yield from ((batch, pending[key][2]) for key in keys)

    with closing(runner.starmap(_run_fold, calls(), len(order), releases_gil=threads)) as results:
        yield from ((order[index], result) for index, result in results)


def _batch(segments: Segments, config: FitConfig) -> Batch | InputError:
    try:
        return make_batch(segments, config, True)
    except InputError as error:
        return error


def _run_fold(batch: Batch | InputError, work: _Work) -> Entry | InputError:
    try:
        return batch if isinstance(batch, InputError) else _fit_and_predict(batch, work)
    except InputError as error:
        return error


def _fit_and_predict(batch: Batch, work: _Work) -> Entry:
    batch, fold = work.transform(batch) if work.transform else batch, work.fold
    visible = np.where(fold.training_rows(batch.subject), batch.label, UNLABELLED)
    train = replace(batch, label=visible).take(np.isin(batch.subject, fold.train))
    known = np.unique(train.label[train.labelled])
    if len(known) < 2:
        units = "subjects" if fold.scored is None else "recordings or days"
        raise InputError(
            f"With one fold's {units} held out, fewer than two classes are left to train on. "
            f"Each class needs windows in at least two {units}: add some, or lower window.size."
        )
    model = build_model(work.config)
    if work.start:
        work.start.fit(model, train)
    else:
        model.fit(train)

    tested = np.isin(batch.subject, fold.test)
    test, scored = batch.take(tested), fold.scored_rows(batch.subject)[tested]
    if not scored.any():  # a candidate's windows can be too long for all who are held out
        return {"notes": [], "found": {}}, {"label": np.empty(0, np.int64)}
    prediction = model.predict(replace(test, label=np.full(len(test), UNLABELLED)))
    if work.config["target"]:
        prediction = pool(prediction, test.subject, test.n_classes)
    arrays = {"label": prediction.label[scored]}
    if prediction.probability is not None:
        arrays["probability"] = prediction.probability[scored]
    if (history := model.history) is not None:
        arrays |= nest("history", {str(name): history[name].to_numpy() for name in history})
    notes = [
        f"No training window had {work.classes[index]!r}, so it could not be predicted."
        for index in np.setdiff1d(test.label[test.labelled & scored], known)
    ]
    found = work.inspector(model, train, test, scored) if work.inspector else ({}, {})
    columns = [] if history is None else list(history)  # a stored entry sorts its arrays
    facts = {"notes": notes + model.notes, "found": found[0], "history": columns}
    return facts, arrays | nest("found", found[1])


def _unpack(entry: Entry | InputError) -> FoldResult | InputError:
    if isinstance(entry, InputError):
        return entry
    facts, arrays = entry
    inspection = (facts["found"], unnest("found", arrays)) if facts["found"] else None
    history = {name: arrays[f"history/{name}"] for name in facts.get("history", ())}
    return FoldResult(
        arrays["label"], arrays.get("probability"), facts["notes"], inspection, history
    )
