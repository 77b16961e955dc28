"""Running a function on each of many people or files, so that one failure stops no other."""

import secrets
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Any

from hrclass.compute.runner import Runner
from hrclass.core.config import ComputeConfig
from hrclass.core.errors import InputError, warn
from hrclass.core.shortage import shortage_error

# Less than this is done here before a worker has started, unless workers were asked for.
FEW_ITEMS, FEW_BYTES = 20, 4_000_000


def map_items(
    runner: Runner,
    settings: ComputeConfig,
    function: Callable[[Any], Any],
    items: Sequence[Any],
    fetch: Callable[[Any], Any] | None = None,
) -> Generator[tuple[int, Any]]:
    """Yield (index, result) as each item finishes. A failure is an InputError among the results.

    If the workers cannot open the items' `files`, `fetch` loads each item here before it is sent.
    Without `fetch`, all the work is then done here.
    """
    if not items:
        return
    count, calls = len(items), iter(items)
    small = count <= FEW_ITEMS and sum(item.size_bytes for item in items) <= FEW_BYTES
    if small and settings["name"] == "local" and settings["workers"] is None:
        runner = Runner(1)
    if not runner.sees([*items[0].files[:1], *items[-1].files[-1:]]):
        warn(
            "The Dask workers cannot open the input, so this computer reads all of it. On a disk "
            "that they share, they would read it themselves."
        )
        runner, calls = (runner, map(fetch, calls)) if fetch else (Runner(1), calls)
    shared = runner.share(secrets.token_hex(8), function)
    with closing(
        runner.starmap_surviving(attempt, ((shared, own) for own in calls), count)
    ) as done:
        yield from done


def attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    """The function's result, or its failure as an InputError."""
    try:
        return function(*arguments)
    except InputError as error:
        return error.with_traceback(None)  # which would keep that person's arrays in memory
    except Exception as error:  # which the others may not meet
        if shortage := shortage_error(error):
            return shortage
        failure = InputError(f"Unexpected {type(error).__name__}: {error}")
        failure.__cause__ = error
        return failure
