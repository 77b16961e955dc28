"""Running work on a Dask cluster. No shared disk is needed."""

import logging
import multiprocessing
import os
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import ExitStack, suppress
from itertools import islice
from pathlib import Path
from typing import Any

from hrclass.compute.cache import code_version
from hrclass.compute.runner import LostWorkerError, Runner, count_workers, on_one_thread
from hrclass.core.config import ComputeConfig
from hrclass.core.errors import InputError, import_extra

KEPT_INPUTS = 32
QUEUED_PER_THREAD = 8


class DaskRunner(Runner):
    """A `Runner` whose handles are Dask futures."""

    def __init__(self, settings: ComputeConfig) -> None:
        super().__init__(count_workers(settings))
        if settings["address"] is None:
            _require_main_guard()
        self._dask = import_extra("distributed", "dask", "compute=dask")
        self._settings = settings
        self._shared: dict[str, Any] = {}
        self._open = ExitStack()
        address = settings["address"] or self._open.enter_context(self._start_cluster())
        try:
            self._client = self._open.enter_context(
                self._dask.Client(address, timeout=settings["timeout"], set_as_default=False)
            )
        except (OSError, ValueError, TypeError) as error:
            self.close()
            raise InputError(
                f"No Dask scheduler answers at {address} ({error}). Check compute.address, or "
                "leave it out to start a local cluster."
            ) from error

    def _start_cluster(self) -> Any:
        return self._dask.LocalCluster(
            host="127.0.0.1",
            scheduler_port=0,
            dashboard_address=None,
            # Without this the scheduler serves its status pages on every interface.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            n_workers=self.workers,
            threads_per_worker=1,
            silence_logs=logging.ERROR,
        )

    def share(self, key: str, value: Any) -> Any:
        if key not in self._shared:
            # Scattered data dies with its worker. A task's result is rebuilt from the scheduler's
            # copy, at the price of the large graph that Dask warns of.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._shared[key] = self._submit(f"data-{key}", _unwrap, _Opaque(value))
        return self._shared[key]

    def derive(self, key: str, function: Callable[..., Any], *arguments: Any) -> Any:
        future = self._kept.pop(key, None) or self._submit(f"inputs-{key}", function, *arguments)
        self._kept[key] = future
        if len(self._kept) > KEPT_INPUTS:
            del self._kept[next(iter(self._kept))]
        return future

    def starmap(
        self,
        function: Callable[..., Any],
        calls: Iterable[tuple[Any, ...]],
        count: int,
        *,
        releases_gil: bool = False,
    ) -> Generator[tuple[int, Any]]:
        waiting, pending = enumerate(calls), dict[Any, int]()
        try:
            while True:
                # Enough to keep every thread busy, but not the inputs of a whole sweep at once.
                room = QUEUED_PER_THREAD * max(sum(self._client.nthreads().values()), 4)
                for index, arguments in islice(waiting, max(room - len(pending), 0)):
                    pending[self._submit(None, function, *arguments)] = index
                if not pending:
                    return
                for future in self._next_finished(list(pending)):
                    yield pending.pop(future), future.result()
        except ModuleNotFoundError as error:
            raise InputError(
                f"A Dask worker lacks {error.name}. Install hrclass on every worker."
            ) from error
        except (self._dask.KilledWorker, self._dask.client.FutureCancelledError) as error:
            kind = LostWorkerError if isinstance(error, self._dask.KilledWorker) else InputError
            raise kind(
                f"The Dask cluster lost the work: {' '.join(str(error).split())} Finished work "
                "is kept, so run the job again once the cluster is healthy."
            ) from error
        finally:
            with suppress(OSError, RuntimeError):
                self._client.cancel(list(pending))

    def sees(self, paths: Sequence[Path]) -> bool:
        return not paths or dict(self.starmap(_sizes, [(tuple(paths),)], 1))[0] == _sizes(paths)

    def _next_finished(self, futures: list[Any]) -> set[Any]:
        deadline = time.monotonic() + self._settings["worker_timeout"]
        while time.monotonic() < deadline:
            with suppress(TimeoutError), self._client.as_current():
                return set(self._dask.wait(futures, timeout=1, return_when="FIRST_COMPLETED").done)
            if self._client.status == "running" and self._client.nthreads():
                deadline = time.monotonic() + self._settings["worker_timeout"]
        raise InputError(
            f"The Dask cluster has had no worker for {self._settings['worker_timeout']:g} s. "
            "Start workers, or raise compute.worker_timeout."
        )

    def _submit(self, key: str | None, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._client.submit(
            _on_same_code, code_version(), function, *arguments, key=key, pure=False
        )

    def close(self) -> None:
        self._shared.clear()
        super().close()
        self._open.close()


def _require_main_guard() -> None:
    """Refuse a script without a main guard, which every Dask worker would run again."""
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        os._exit(1)  # this is that process, and the script has come here again
    probe = multiprocessing.get_context("spawn").Process()
    probe.start()
    probe.join()
    if probe.exitcode:
        raise InputError(
            'compute="dask" starts processes that import your script, and each would run it again. '
            'Put the script\'s work under `if __name__ == "__main__":`, or give a compute.address.'
        )


def _sizes(paths: Sequence[Path]) -> list[int | None]:
    return [path.stat().st_size if os.access(path, os.R_OK) else None for path in paths]


class _Opaque:
    """Keeps Dask from walking through a large value in search of futures."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _unwrap(wrapped: _Opaque) -> Any:
    return wrapped.value


def _on_same_code(version: str, function: Callable[..., Any], *arguments: Any) -> Any:
    # Results are cached under the client's version, so other code must not produce them.
    if version != code_version():
        raise InputError(
            "A Dask worker has another version of hrclass or of its libraries than this "
            "computer. Install the same versions on both, and restart the workers."
        )
    return on_one_thread(function, *arguments)
