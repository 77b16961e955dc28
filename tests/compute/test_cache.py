import os

import numpy as np
import pytest

import hrclass
from hrclass.compute import cache as caching
from hrclass.compute.cache import Cache
from hrclass.evaluation import folds
from tests.cohorts import QUICK, cohort

TABLE = cohort(6)


@pytest.fixture
def calls(monkeypatch):
    """Counts the folds that are fitted and the times that inputs are computed."""
    counted = {"_run_fold": 0, "make_batch": 0}

    def count(name, original):
        def wrapper(*arguments):
            counted[name] += 1
            return original(*arguments)

        monkeypatch.setattr(folds, name, wrapper)

    for name in counted:
        count(name, getattr(folds, name))
    return counted


@pytest.fixture
def run(tmp_path):
    def evaluate(table=TABLE, **settings):
        cache = {"path": tmp_path / "cache"}
        return hrclass.evaluate(
            table, **{"model": "svm", "cache": cache, **QUICK, **settings}
        ).predictions

    return evaluate


def test_nothing_is_computed_twice(run, calls):
    assert run().equals(run())
    assert calls == {"_run_fold": 3, "make_batch": 1}


def test_a_sweep_shares_its_features(command, calls):
    words = "-m model=svm model.C=0.5,2 data.subjects=3 explain=none compute.workers=1"
    assert command("run", *words.split(), "cache.enabled=false")[0] == 0
    assert calls == {"_run_fold": 6, "make_batch": 1}


@pytest.mark.parametrize(
    "change",
    [
        {"table": TABLE.assign(bpm=TABLE["bpm"].mask(TABLE.index == 7, 99))},
        {"table": TABLE.assign(activity=TABLE["activity"].mask(TABLE.index == 50, ""))},
        {"model": {"name": "svm", "C": 2}},
        {"features": {"standardize": "both"}},
        {"window": {"label": "pure"}},
        {"seed": 1},
    ],
)
def test_a_change_of_data_or_config_is_never_served_stale(run, calls, change):
    run()
    run(**change)
    assert calls["_run_fold"] == 6


def test_a_change_of_code_is_never_served_stale(run, calls, monkeypatch):
    run()
    monkeypatch.setattr(caching, "code_version", lambda: "edited")
    run()
    assert calls["_run_fold"] == 6


def test_damaged_or_swapped_entries_are_recomputed(run, calls, tmp_path):
    expected = run()
    first, second, third = sorted((tmp_path / "cache" / "results").iterdir())
    content = bytearray(first.read_bytes())
    content[len(content) // 2] ^= 1
    first.write_bytes(content)
    second.write_bytes(third.read_bytes())
    assert run().equals(expected) and calls["_run_fold"] == 5


def test_an_interrupted_run_resumes(run, calls, monkeypatch):
    expected, fit = run(cache={"enabled": False}), folds._run_fold

    def stop_at_the_third(batch, task):
        if task.fold.test[0] == 2:
            raise KeyboardInterrupt
        return fit(batch, task)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(folds, "_run_fold", stop_at_the_third)
        run()
    assert run().equals(expected) and calls["_run_fold"] == 6


def test_trimming_drops_what_was_used_longest_ago_and_nothing_foreign(tmp_path):
    cache = Cache(tmp_path, size_mb=0.25)
    (tmp_path / "mine.txt").write_bytes(bytes(10**6))
    for age, key in enumerate("abc"):
        cache.put(key, ({}, {"x": np.zeros(12_500)}))
        os.utime(tmp_path / f"{key}.hrcache", (age, age))
    cache.get("a")
    cache.trim()
    assert {path.stem for path in tmp_path.iterdir()} == {"a", "c", "mine"}


def test_a_cache_that_cannot_be_written_does_not_stop_the_run(run, tmp_path):
    (tmp_path / "cache").touch()
    with pytest.warns(hrclass.InputWarning, match="without a cache"):
        assert len(run())
