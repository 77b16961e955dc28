"""What the benchmarks share: the real recordings, timed processes and Markdown tables."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

PEERS = Path(__file__).parent / "peers"
HRCLASS = (sys.executable, "-m", "hrclass")
COLD = "cache.enabled=false"
_LAYOUT = {
    "GUDB": ("gudb", "gudb"),
    "Non-EEG": ("noneeg", "noneeg"),
    "GalaxyPPG": ("table", "galaxyppg/heart_rate.csv"),
}


def data_sets() -> dict[str, dict[str, str]]:
    """The `data` settings of each open data set under HRCLASS_DATA."""
    if not os.environ.get("HRCLASS_DATA"):
        sys.exit("Set HRCLASS_DATA to the folder that holds gudb/, noneeg/ and galaxyppg/.")
    home = Path(os.environ["HRCLASS_DATA"]).absolute()
    return {title: {"name": n, "path": str(home / path)} for title, (n, path) in _LAYOUT.items()}


@dataclass(frozen=True)
class Cost:
    """What a process took, together with its workers."""

    wall_s: float
    peak_mb: float
    cpu_s: float
    main_cpu_s: float  # of the process itself, without its workers


def run(*words: object, status: int = 0) -> Cost:
    """Run a command to its end. Memory is the largest sum over its processes, at 20 Hz."""
    with tempfile.TemporaryFile() as log:
        start, peak_bytes, cpu_s = time.perf_counter(), 0, {}
        process = psutil.Popen([str(word) for word in words], stdout=log, stderr=log)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak_bytes = max(peak_bytes, sum(each.memory_info().rss for each in family))
                cpu_s |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
            with suppress(subprocess.TimeoutExpired, psutil.TimeoutExpired):
                process.wait(0.05)
        wall_s = time.perf_counter() - start
        if process.returncode != status:
            log.seek(0)
            sys.exit(f"{words} ended with {process.returncode}:\n{log.read().decode()}")
    return Cost(wall_s, peak_bytes / 1e6, sum(cpu_s.values()), cpu_s.get(process.pid, 0))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, each row as soon as it is measured."""
    print("| " + " | ".join(header) + " |\n|" + " --- |" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
