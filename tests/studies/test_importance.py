from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from hrclass.features import extract
from hrclass.studies.kinds.importance import _claims_table
from tests.cohorts import cohort

FAST = ["data.path=t.csv", "compute.workers=1", "cache.enabled=false", "out=o"]


def planted_columns(values):
    yield "mean", "The level", values.mean(axis=1), "planted", "bpm"
    yield "median", "The level again", np.median(values, axis=1), "copy", "bpm"
    yield "spread", "Nothing else has it", values.std(axis=1), "unique", "bpm"
    yield "digit", "The last digit of a sample", values[:, 0] % 1


def test_refitting_tells_a_needed_family_from_one_that_has_a_copy(command, monkeypatch):
    monkeypatch.setattr(extract, "feature_set", lambda _: planted_columns)
    levels = {"low": 0, "low, jumpy": 0, "high": 40, "high, jumpy": 40}
    table = cohort(10, bout_s=100, levels=levels).assign(recording=lambda t: t["activity"])
    jumps = np.random.default_rng(0).normal(0, 6, len(table)).round(1)
    table["bpm"] += jumps * table["activity"].str.endswith("jumpy")
    table.to_csv("t.csv", index=False)
    words = ["model=svm", "features=base", "window.size=30", "explain.windows=60"]
    status, out, _ = command("run", "experiment=importance_check", *words, *FAST)
    found = pd.read_csv("o/importance_check.csv", index_col="family")
    assert status == 0 and "needed" in out and Path("o/figures/importance_check.png").exists()
    assert found["verdict"].to_dict() == {
        "unique": "needed",
        "planted": "informative",
        "copy": "informative",
        "base": "not shown",  # the column that names no family takes its set's name
    }
    planted, copy, unique, noise = (found.loc[n] for n in ("planted", "copy", "unique", "base"))
    assert planted["importance"] == pytest.approx(copy["importance"], rel=0.2)
    assert planted["ci_low"] > 3 * noise["ci_high"]
    assert abs(planted["without"]) < 0.03 and unique["without"] < -0.3
    assert planted["alone_balanced_accuracy"] == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("study", ["importance", "importance_check"])
def test_white_noise_gets_no_verdict(command, monkeypatch, study):
    monkeypatch.setattr("hrclass.report.page.charts_in", lambda *_, **__: [])  # they are slow
    table = cohort(8, levels={"a": 0, "b": 0})
    table.assign(bpm=np.random.default_rng(0).normal(80, 5, len(table))).to_csv("t.csv")
    words = ["model=svm", "features.sets=[raw,base]", "window.size=12", "explain.windows=50"]
    status, out, _ = command("run", f"experiment={study}", *words, "split.repeats=2", *FAST)
    name = "importance_claims" if study == "importance" else study
    assert status == 0 and set(pd.read_csv(f"o/{name}.csv")["verdict"]) == {"no verdict"}
    assert "nothing to explain" in out and "relies most" not in Path("o/report.html").read_text()


def fits(crafted, rng, between_seeds=0.02):
    """Three seeds of five folds, each with six raw samples of size 1 and one feature."""
    fold, found = np.repeat(np.arange(5), 40), []
    for size in crafted * np.exp(rng.normal(0, between_seeds, 3)):
        values = np.r_[[1] * 6, size] * rng.normal(1, 0.1, (200, 7))
        own = {"values": values[..., None], "subject": np.arange(200) // 4}
        found.append(SimpleNamespace(**own, fold=fold, n_samples=6))
    return found


@pytest.mark.parametrize(
    ("real", "permuted", "verdict"),
    [(2, 1, "holds"), (0.5, 1, "reversed"), (2, 2, "not shown"), (2, 4, "not shown")],
)
def test_a_verdict_must_go_beyond_permuted_labels(real, permuted, verdict):
    rng = np.random.default_rng(0)
    rows = _claims_table(fits(real, rng), fits(permuted, rng), skilled=True)
    assert rows["verdict"].tolist() == [verdict, "not shown"]
    assert rows["n_models"].tolist() == [15, 15] and rows["n_subjects"].tolist() == [50, 50]
    expected = [(each - 1) / (each + 1) for each in (real, permuted)]
    assert rows.loc[0, ["difference", "permuted"]].tolist() == pytest.approx(expected, abs=0.03)


def test_the_luck_of_a_seed_is_no_evidence_however_many_subjects_it_scores():
    rng = np.random.default_rng(0)
    tables = [_claims_table(fits(1, rng, 0.5), fits(1, rng), skilled=True) for _ in range(30)]
    assert sum(rows["verdict"][0] != "not shown" for rows in tables) <= 3
