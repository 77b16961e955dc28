"""Real worker processes: local ones, and a Dask cluster on 127.0.0.1."""

import os
import signal
import socket
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest
from distributed import Client, get_task_stream

import hrclass
from hrclass.compute import cluster
from hrclass.compute.cache import Cache
from hrclass.compute.runner import LostWorkerError, Runner
from tests.cohorts import QUICK, cohort

TABLE = cohort(6)
UNCACHED = QUICK | {"cache": {"enabled": False}}
N_WORKERS = 3
NETWORK = {"name": "cnn_late", "epochs": 3}


def predictions(**settings):
    return hrclass.evaluate(TABLE, **UNCACHED | settings).predictions


def wait_for(condition, limit_s=120):
    deadline = time.monotonic() + limit_s
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.mark.parametrize("model", ["svm", "context", NETWORK])
def test_any_number_of_workers_gives_the_same_predictions(model):
    parallel = predictions(model=model, compute={"workers": 2})
    pd.testing.assert_frame_equal(parallel, predictions(model=model), check_exact=True)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_leaves_no_workers_and_keeps_its_finished_folds(tmp_path, stop):
    words = "run data.subjects=60 explain=none compute.workers=2 cache.path=cache out=out"
    # A test run in a shell's background would pass on that it ignores Ctrl-C.
    script = (
        "import runpy, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "runpy.run_module('hrclass', run_name='__main__')"
    )
    command = [sys.executable, "-c", script, *words.split()]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_for(lambda: list(tmp_path.glob("cache/results/*.hrcache")))
            children = psutil.Process(process.pid).children(recursive=True)
            process.send_signal(stop)
            stderr = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert len(children) >= 2
    wait_for(lambda: not any(map(is_running, children)), 30)
    assert not (tmp_path / "out").exists()
    assert Cache(tmp_path / "cache/results").get(
        next(tmp_path.glob("cache/results/*.hrcache")).stem
    )
    if stop == signal.SIGINT:
        assert (process.returncode, stderr.strip()) == (130, "hrclass run: interrupted.")


def test_only_the_call_that_kills_its_worker_is_lost():
    calls = ((number,) for number in range(7))
    found = dict(Runner(2).starmap_surviving(lambda n: os._exit(1) if n == 2 else -n, calls, 7))
    lost = found.pop(2)
    assert isinstance(lost, LostWorkerError) and "worker process died" in str(lost)
    assert found == {n: -n for n in (0, 1, 3, 4, 5, 6)}


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    """A scheduler and its workers, each in a folder of its own."""

    def start(program, *words):
        folder = tmp_path_factory.mktemp(program)
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *local, *words]
        return subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)

    address = free_address()
    processes = [start("scheduler", "--port", address.split(":")[1])]
    processes += [
        start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(N_WORKERS)
    ]
    try:
        with Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(N_WORKERS, timeout=60)
        yield {"name": "dask", "address": f"tcp://{address}"}, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_sweep_sends_its_data_once_and_gives_every_worker_work(dask, command, monkeypatch):
    sent, wrap = [], cluster._Opaque.__init__
    monkeypatch.setattr(cluster._Opaque, "__init__", lambda *pair: sent.append(wrap(*pair)))
    words = "-m model=svm model.C=1,2 data.subjects=6 split=kfold split.folds=2"
    words += " split.repeats=3 tune.window.size=[40,60] explain=none cache.enabled=false"
    address = dask[0]["address"]
    with Client(address, set_as_default=False) as client, get_task_stream(client) as stream:
        status, out, errors = command(
            "run", *words.split(), "compute=dask", f"compute.address={address}"
        )
    assert (status, len(sent)) == (0, 1) and "Could not run" not in out, errors
    folds = [task for task in stream.data if "_on_same_code" in str(task["key"])]
    assert len({task["worker"] for task in folds}) == N_WORKERS


def test_labels_are_the_same_in_any_worker_with_or_without_a_shared_disk(
    dask, tmp_path, monkeypatch
):
    model = hrclass.train(TABLE, model="svm")
    expected = model.predict(TABLE).astype({"subject": "category"})
    monkeypatch.chdir(tmp_path)
    TABLE[TABLE["subject"] < "s04"].to_csv("table.csv", index=False)
    for name in ("s04", "s05"):
        TABLE.loc[TABLE["subject"] == name, ["time", "bpm"]].to_csv(f"{name}.csv", index=False)
    for compute in ({"workers": 2}, dask[0]):
        pd.testing.assert_frame_equal(
            model.predict(".", compute=compute), expected, check_exact=True
        )
    monkeypatch.setattr(cluster.DaskRunner, "sees", lambda *_: False)
    with pytest.warns(hrclass.InputWarning, match="cannot open the input"):
        pd.testing.assert_frame_equal(model.predict(".", compute=dask[0]), expected)


def test_workers_with_other_code_are_refused(dask, monkeypatch):
    monkeypatch.setattr(cluster, "code_version", lambda: "other")
    with pytest.raises(hrclass.InputError, match="another version"):
        predictions(model="svm", compute=dask[0])


def test_dask_gives_the_local_predictions_even_if_a_worker_is_killed(dask, monkeypatch):
    settings = {"model": "context", "split": "loso"}
    expected, victim = predictions(**settings), dask[1][0]
    monkeypatch.setattr(Cache, "put", lambda *_: victim.kill())  # called as each fold finishes
    found = predictions(compute=dask[0], **settings)
    pd.testing.assert_frame_equal(found, expected, check_exact=True)
    assert victim.wait(10) == -signal.SIGKILL


def test_a_cluster_without_workers_is_an_error(dask):
    for worker in dask[1]:
        worker.kill()
    with pytest.raises(hrclass.InputError, match="no worker"):
        predictions(model="svm", compute=dask[0] | {"worker_timeout": 1})


def test_an_unreachable_scheduler_is_a_clear_error():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # bound but not listening, so nothing else can answer
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(hrclass.InputError, match="No Dask scheduler answers"):
            predictions(model="svm", compute={"name": "dask", "address": address, "timeout": 0.5})


def test_without_an_address_a_local_cluster_is_started():
    found = predictions(model="svm", compute={"name": "dask", "workers": 1})
    pd.testing.assert_frame_equal(found, predictions(model="svm"))


def test_a_script_without_a_main_guard_is_told_so(tmp_path):
    script = "from hrclass.compute.runner import open_runner\n"
    script += "open_runner({'name': 'dask', 'address': None, 'workers': 1})"
    (tmp_path / "script.py").write_text(script)
    errors = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True).stderr
    assert b'under `if __name__ == "__main__":`' in errors and errors.count(b"Traceback") == 1
