"""Runs one function over many items, on this computer's cores or, through `cluster`, on Dask."""

import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager, closing
from functools import lru_cache, partial
from itertools import chain
from pathlib import Path
from typing import Any

from hrclass.core.config import ComputeConfig
from hrclass.core.errors import InputError
from hrclass.core.garbage import collect_less_often

KEPT_BYTES = 1 << 30


class LostWorkerError(InputError):
    """A worker process ended in the middle of a task."""


def count_workers(settings: ComputeConfig) -> int:
    """compute.workers, or the number of cores that this process may use."""
    from joblib import cpu_count

    workers = cpu_count() if settings["workers"] is None else settings["workers"]
    return int(workers)


def on_one_thread(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call with one BLAS thread, so that sums round the same for any number of workers."""
    with _one_blas_thread():
        return function(*arguments)


def _one_blas_thread() -> AbstractContextManager[object]:
    import scipy.linalg  # noqa: F401  # its own BLAS must be loaded before it can be limited

    return _thread_pools(len(sys.modules)).limit(limits=1)


@lru_cache(maxsize=1)
def _thread_pools(n_modules: int) -> Any:
    """Finding the libraries takes milliseconds, so it is repeated only after an import."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


class Runner:
    """Runs work in local processes. `share` and `derive` give handles that `map` accepts."""

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self.has_processes = False  # whether it has started any, which later runners reuse
        self._kept: dict[str, Any] = {}

    def share(self, key: str, value: Any) -> Any:
        """Make a value available to the workers, once per key."""
        return value

    def derive(self, key: str, function: Callable[..., Any], *arguments: Any) -> Any:
        """Compute a value once per key. The most recent ones stay in memory, by their `nbytes`."""
        value = self._kept.pop(key) if key in self._kept else on_one_thread(function, *arguments)
        while self._kept and sum(map(_size, (value, *self._kept.values()))) > KEPT_BYTES:
            del self._kept[next(iter(self._kept))]
        self._kept[key] = value
        return value

    def map(
        self,
        function: Callable[[Any, Any], Any],
        shared: Any,
        items: Sequence[Any],
    ) -> Generator[tuple[int, Any]]:
        """Yield (index, function(shared, item)) as each finishes."""
        return self.starmap(function, ((shared, item) for item in items), len(items))

    def starmap(
        self,
        function: Callable[..., Any],
        calls: Iterable[tuple[Any, ...]],
        count: int,
        *,
        releases_gil: bool = False,
    ) -> Generator[tuple[int, Any]]:
        """Yield (index, function(*arguments)) for `count` calls, as each finishes.

        A call is drawn only shortly before a worker needs it, so its arguments can be made late.
        Work that `releases_gil` runs in threads, which need not import everything again.
        """
        if self.workers == 1 or count <= 1:
            yield from enumerate(on_one_thread(function, *arguments) for arguments in calls)
            return
        from joblib import Parallel, delayed

        self.has_processes |= not releases_gil
        call = function if releases_gil else partial(on_one_thread, function)
        # An empty first task lets each worker import its modules while the first call is made.
        empty = [delayed(_numbered)(partial(on_one_thread, id), -1, function)] * self.workers
        tasks = (delayed(_numbered)(call, at, *own) for at, own in enumerate(calls))
        # Threads share one limit on BLAS, so it is set once for them all.
        with _one_blas_thread():
            with _backend(threads=releases_gil):
                pool = Parallel(self.workers, return_as="generator_unordered", batch_size=1)
                results = pool(tasks if releases_gil else chain(empty, tasks))
            try:
                with closing(results):
                    yield from (each for each in results if each[0] >= 0)
            except BrokenExecutor as error:
                raise LostWorkerError(
                    "A worker process died, most likely because memory ran out. Finished work is "
                    "kept, so run the job again with fewer compute.workers."
                ) from error

    def starmap_surviving(
        self, function: Callable[..., Any], calls: Iterable[tuple[Any, ...]], count: int
    ) -> Generator[tuple[int, Any]]:
        """As `starmap`, but a call that kills its worker yields a LostWorkerError.

        When a worker dies, the calls that were under way are repeated one at a time. That finds
        the one at fault, and lets calls finish that only ran out of memory side by side.
        """
        waiting, running = enumerate(calls), dict[int, tuple[Any, ...]]()

        def started() -> Iterator[tuple[Any, ...]]:
            for index, arguments in waiting:
                running[index] = arguments
                yield function, index, *arguments

        while True:
            try:
                with closing(self.starmap(_numbered, started(), count)) as results:
                    for _, (index, result) in results:
                        del running[index]
                        yield index, result
                return
            except LostWorkerError:
                for index in sorted(running):
                    try:
                        [(_, result)] = self.starmap(function, [running.pop(index)], count)
                    except LostWorkerError as error:
                        result = error
                    yield index, result

    def sees(self, paths: Sequence[Path]) -> bool:
        """Whether the workers can open these files of this computer."""
        return True

    def close(self) -> None:
        """Release what was kept. Idle workers stay for the next job, and end with this process."""
        self._kept.clear()


def open_runner(settings: ComputeConfig) -> AbstractContextManager[Runner]:
    """A runner that is closed, with any cluster that it started, when the block ends."""
    if settings["name"] == "dask":
        from hrclass.compute.cluster import DaskRunner

        return closing(DaskRunner(settings))
    return closing(Runner(count_workers(settings)))


def _size(value: object) -> int:
    return getattr(value, "nbytes", 0)


def _numbered(function: Callable[..., Any], index: int, *arguments: Any) -> tuple[int, Any]:
    return index, function(*arguments)


def _backend(*, threads: bool) -> Any:
    from joblib import parallel_config

    if threads:
        return parallel_config("threading")
    # loky takes a worker that has just imported torch for a leak, and replaces it. No work is lost.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")
    return parallel_config(
        "loky", inner_max_num_threads=1, initializer=_follow_parent, initargs=(os.getpid(),)
    )


def _follow_parent(parent_pid: int) -> None:
    """Leave Ctrl-C to the parent, and end this worker if the parent is killed outright."""
    import signal

    collect_less_often()

    def watch() -> None:
        while os.getppid() == started_under:
            time.sleep(0.5)
        os._exit(1)

    # On Windows the parent is a launcher, and its id never changes.
    started_under = parent_pid if os.name == "posix" else os.getppid()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
