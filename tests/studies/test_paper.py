from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hrclass
from hrclass.evaluation.paired import claims_table
from tests.cohorts import cohort

FAST = ["compute.workers=1", "out=o"]


def test_the_whole_paper_runs_on_a_simulated_step_file(command):
    assert (
        command("convert", "data=simulated", "data.subjects=9", "--layout", "step", "-o", "s.csv")[
            0
        ]
        == 0
    )
    small = [
        "model.epochs=1",
        "split.folds=2",
        "grouping.restarts=1",
        "grouping.clusters=3",
        "explain.windows=20",
    ]
    status, out, _ = command(
        "run", "experiment=paper", "data=step", "data.path=s.csv", *small, *FAST
    )
    assert status == 0 and "simulated" in out
    page, claims = Path("o/report.html").read_text(), pd.read_csv("o/claims.csv")
    assert "The data is simulated" in page and page.count("Published on the real STEP data") == 7
    assert len(claims) == 21 and claims["difference"].notna().all()
    first = Path("o/claims.md").read_text().splitlines()[2]
    assert first == "| claim | verdict | subjects | difference | p |"
    assert page.count("With one repeat") == 1
    assert pd.read_csv("o/claims.csv", dtype=str)["n_models"].dropna().tolist() == ["6", "6"]
    for name in (
        "window_stride",
        "cluster_transfer",
        "within_cluster",
        "routing",
        "fusion",
        "errors",
    ):
        assert Path(f"o/figures/{name}.png").exists() and len(pd.read_csv(f"o/{name}.csv")) > 3
    assert pd.read_csv("o/routing.csv")["published"].dropna().tolist() == [0.71, 0.75]
    assert len(pd.read_csv("o/importance.csv")) == 50 + 45
    loaded = hrclass.load_run("o")
    pd.testing.assert_frame_equal(loaded.claims, claims)
    assert repr(loaded) in out and set(loaded.figures) == {
        p.stem for p in Path("o/figures").iterdir()
    }
    assert loaded.figures["window_stride"].axes[0].lines


STUDY = """
model: svm
features: base
split: {name: kfold, folds: 2}
study:
  kind: variants
  published: nothing
  variants:
    sound: {vary: {window.size: [20, 110, 500]}}
    crippled: {window.size: 20, model.gamma: 1000.0}
  claims:
    - {text: right, better: {variant: sound}, worse: {variant: crippled}}
    - {text: wrong, better: {variant: crippled}, worse: {window.size: 20}}
    - {text: moot, better: {window.size: 500}, worse: {variant: crippled}}
"""


def test_a_users_study_with_cells_that_cannot_run(command):
    table = cohort(12, bout_s=120)
    # Two of each person's three clips are too short for a window of 110 s.
    table = table[(table["time"] % 120 < 100) | (table["time"] < 120)]
    table.assign(recording=table["activity"]).to_csv("t.csv", index=False)
    Path("mine.yaml").write_text(STUDY)
    status, out, _ = command("run", "experiment=mine.yaml", "data.path=t.csv", *FAST)
    notes = pd.read_csv("o/mine.csv")["note"].fillna("")
    assert status == 0 and "reach only 38%" in notes[1] and "longer than every" in notes[2]
    assert not notes[0] and not notes[3] and "could not run" in out
    verdicts = pd.read_csv("o/mine_claims.csv")["verdict"].tolist()
    assert verdicts == ["holds", "reversed", "cannot be tested"]
    assert "Published" not in Path("o/report.html").read_text()


def test_a_part_that_cannot_run_does_not_stop_a_suite(command):
    words = ["explain=none", "model.epochs=1", "data.subjects=5"]
    Path("two.yaml").write_text("study: {kind: suite, parts: [importance, errors]}")
    assert command("run", "experiment=two.yaml", *words, *FAST)[0] == 0
    claims = pd.read_csv("o/claims.csv")
    assert claims["verdict"][0] == "could not run" and claims["n_subjects"].tolist() == [0, 5]
    assert command("run", "experiment=o/config.yaml", "out=again")[0] == 0
    pd.testing.assert_frame_equal(pd.read_csv("again/claims.csv"), claims)


@pytest.mark.parametrize(
    ("mean", "verdict"), [(0.1, "holds"), (0, "not shown"), (-0.1, "reversed")]
)
def test_verdicts(mean, verdict):
    differences = {"claim": mean + np.linspace(-0.05, 0.05, 20)}
    assert claims_table(differences)["verdict"].tolist() == [verdict]
