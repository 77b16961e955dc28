"""Time and memory of large simulated cohorts. Memory is summed over all processes.

python benchmarks/cohort.py [memory] [workers] [large] [train] [dask] [--layout table|folder]

Without a name, everything but `large` is run. It needs 4 GB of temporary space.
"""

from __future__ import annotations

import argparse
import filecmp
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from common import HRCLASS, Cost, print_table, run
from scipy.signal import lfilter

CLASSES = np.array(["sleep", "sedentary", "light", "moderate_vigorous"])
LEVEL_BPM = np.array([52.0, 68, 92, 145])
Row = list[str]


def simulated_week(number: int, steps_s: tuple[int, ...]) -> pd.DataFrame:
    """One person's nights, sitting, walks and workouts, at intervals drawn from `steps_s`."""
    rng = np.random.default_rng(number)
    activity = rng.choice([1, 2], (7, 24 * 12), p=[0.85, 0.15])  # per five minutes
    for day in activity:
        day[: rng.integers(72, 100)] = 0
        if rng.random() < 0.4:
            day[(start := rng.integers(200, 240)) : start + rng.integers(4, 12)] = 3
    seconds = np.r_[0, np.cumsum(rng.choice(steps_s, 7 * 86_400 // min(steps_s)))]
    seconds = seconds[seconds < 7 * 86_400]
    label = activity.ravel()[seconds // 300]
    target = LEVEL_BPM[label] * rng.uniform(0.9, 1.15)
    kept = np.exp(-np.mean(steps_s) / 50)
    noisy = target * rng.normal(1, 0.15 * kept + 0.04, len(target))
    bpm = target[0] + lfilter([1 - kept], [1, -kept], noisy - target[0])
    time = np.datetime_as_string(np.datetime64("2025-01-06T00:00:00") + seconds)
    columns = {"time": time, "bpm": bpm.round().astype(int), "activity": CLASSES[label]}
    return pd.DataFrame({"subject": f"sim-{number:05}", **columns})


def write_cohort(folder: Path, people: int, layout: str, *, training: bool = False) -> Path:
    """One table, or a folder with a file for each person."""
    path = folder / f"{layout}-{people}{'-dense' * training}{'.csv' * (layout == 'table')}"
    for number in range(0 if path.exists() else people):
        week = simulated_week(number, (5, 10, 15) if training else (300,))
        week = week if training else week.drop(columns="activity")
        if layout == "table":
            week.to_csv(path, mode="a", header=not number, index=False)
        else:
            path.mkdir(exist_ok=True)
            week.drop(columns="subject").to_csv(path / f"sim-{number:05}.csv", index=False)
    return path


def _predict(folder: Path, people: int, layout: str, *words: str) -> Cost:
    source = write_cohort(folder, people, layout)
    return run(*HRCLASS, "predict", "daily", source, "-o", folder / "out", "--overwrite", *words)


def _row(work: str, cost: Cost, remark: str = "") -> Row:
    main = f"{cost.main_cpu_s / cost.cpu_s:.0%}"
    return [work, f"{cost.wall_s:.0f}", f"{cost.cpu_s:.0f}", main, f"{cost.peak_mb:.0f}", remark]


def memory(folder: Path, layout: str) -> Iterator[Row]:
    """1,000 people against 100."""
    few = _predict(folder, 100, layout, "compute.workers=2")
    yield _row("100 people", few)
    many = _predict(folder, 1000, layout, "compute.workers=2")
    yield _row("1,000 people", many, f"{many.peak_mb / few.peak_mb:.2f} times the memory of 100")


def workers(folder: Path, layout: str) -> Iterator[Row]:
    """Two workers against one. This needs two idle cores."""
    one = _predict(folder, 1000, layout, "compute.workers=1")
    yield _row("1,000 people, one worker", one)
    two = _predict(folder, 1000, layout, "compute.workers=2")
    yield _row("1,000 people, two workers", two, f"{one.wall_s / two.wall_s:.2f} times as fast")


def large(folder: Path, layout: str) -> Iterator[Row]:
    """10,000 people."""
    cost = _predict(folder, 10_000, layout, "compute.workers=2", "--summary-only")
    yield _row("10,000 people, `--summary-only`", cost)


def train(folder: Path, layout: str) -> Iterator[Row]:
    """Training on 100 weeks of dense samples."""
    source = write_cohort(folder, 100, layout, training=True)
    words = ["model=daily", "data=table", f"data.path={source}", f"out={folder / 'model'}"]
    cost = run(*HRCLASS, "train", *words, "overwrite=true")
    yield _row("`train model=daily`, 100 people at 5 to 15 s", cost)


def dask(folder: Path, layout: str) -> Iterator[Row]:
    """A scheduler with three workers, one of which is killed. The files must be the local ones."""
    source, out, local = write_cohort(folder, 1000, layout), folder / "dask", folder / "out"
    if not (local / "predictions.csv").exists():
        _predict(folder, 1000, layout)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = str(probe.getsockname()[1])
    address = f"tcp://127.0.0.1:{port}"
    processes = [_start_dask("scheduler", "--port", port)]
    processes += [_start_dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(3)]
    try:
        settings = ["compute=dask", f"compute.address={address}", "compute.timeout=60"]
        start = time.perf_counter()
        job = subprocess.Popen([*HRCLASS, "predict", "daily", source, "-o", out, *settings])
        processes.append(job)
        while job.poll() is None and (done := _people_done(out)) < 300:
            time.sleep(0.5)
        processes[1].kill()
        if job.wait():
            sys.exit("The job failed.")
    finally:
        for process in processes:
            process.kill()
    names = [path.relative_to(local) for path in local.rglob("*") if path.is_file()]
    same, *others = filecmp.cmpfiles(local, out, names, shallow=False)
    remark = f"{len(same)} of {len(names)} files equal the local ones {' '.join(map(str, others))}"
    work = f"1,000 people on Dask, a worker killed after {done}"
    yield [work, f"{time.perf_counter() - start:.0f}", "", "", "", remark.removesuffix(" [] []")]


def _start_dask(program: str, *words: str) -> subprocess.Popen[bytes]:
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *local, *words]
    return subprocess.Popen(command, stderr=subprocess.DEVNULL)


def _people_done(out: Path) -> int:
    return sum(index.read_bytes().count(b"\n") for index in out.glob(".unfinished/*.jsonl"))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (large, memory, workers, dask, train)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(parts)[1:])
    parser.add_argument("--layout", choices=["table", "folder"], default="table")
    arguments = parser.parse_args()
    header = ["Seconds", "CPU seconds", "Of those, main process", "MB", ""]
    with tempfile.TemporaryDirectory() as scratch:
        rows = (
            row
            for name, part in parts.items()
            if name in arguments.names
            for row in part(Path(scratch), arguments.layout)
        )
        print_table([f"Simulated weeks in one {arguments.layout}", *header], rows)
