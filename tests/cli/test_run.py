import base64
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest

import hrclass
from tests.cohorts import QUICK, cohort

FAST = ["model=svm", "features=base", "explain=none", "compute.workers=1"]
TABLE = cohort(4)


def on(table, name="my data, v2 é.csv"):
    table.to_csv(name, index=False)
    return ["data=table", f"data.path={name}", *FAST]


def test_a_run_writes_its_folder_and_can_be_repeated_from_its_config(command):
    status, out, err = command("run", *on(TABLE), "out=first run")
    assert (status, err) == (0, "")
    metrics = json.loads(Path("first run/metrics.json").read_text())
    low, high = metrics["balanced_accuracy_ci"]
    assert 0.65 < low <= metrics["balanced_accuracy"] <= high
    assert f"{metrics['balanced_accuracy']:.3f}" in out and "first run/report.html" in out
    predictions = pd.read_csv("first run/predictions.csv")
    assert list(predictions) == ["subject", "recording", "time", "predicted", "activity", "fold"]
    assert predictions["time"][:2].tolist() == [40, 50] and predictions["fold"].nunique() == 4
    assert {path.name for path in Path("first run/figures").iterdir()} == {
        f"{name}.{kind}" for name in ("confusion", "subjects", "errors") for kind in ("svg", "png")
    }
    assert not re.search(r'(src|href)="(?!data:|#)', Path("first run/report.html").read_text())

    assert command("run", "experiment=first run/config.yaml", "cache.enabled=false")[0] == 0
    pd.testing.assert_frame_equal(
        pd.read_csv(next(Path("runs").glob("*/predictions.csv"))), predictions
    )

    status, _, err = command("run", *on(TABLE), "out=first run", "window.size=30")
    assert status == 2 and "overwrite=true" in err
    assert json.loads(Path("first run/metrics.json").read_text()) == metrics


def test_simulated_results_say_so_everywhere(command):
    _, out, _ = command("run", "data.subjects=3", *FAST, "out=o")
    assert "simulated" in out and "The data is simulated" in Path("o/report.html").read_text()
    assert json.loads(Path("o/metrics.json").read_text())["simulated"]
    assert "simulated data" in Path("o/figures/confusion.svg").read_text()


@pytest.mark.parametrize(
    ("table", "words", "message"),
    [
        (TABLE.query("subject == 's00'"), [], "at least 2 subjects"),
        (TABLE, ["split=kfold"], "split.folds=5 needs at least 5"),
        (TABLE.assign(activity="rest"), [], "only one class"),
        (TABLE.assign(activity=TABLE["subject"] == "s00"), [], "at least two subjects"),
        (TABLE.drop(columns="activity"), [], "no activity labels"),
        (TABLE.drop(columns="bpm"), [], "bpm"),
        (TABLE, ["window.size=700"], "longer than every recording"),
        (TABLE, ["window.stride=0"], "window.stride"),
        (TABLE, ["window.sise=5"], "Did you mean 'window.size'"),
        (TABLE, ["model.C=-1"], "model.C"),
        (TABLE, ["seed=-1"], "seed"),
        (TABLE, ["compute.workers=0"], "compute.workers"),
        (TABLE, ["window.size=50,80"], "-m"),
        (TABLE, ["experiment=papr"], "Did you mean 'paper'"),
        (TABLE, ["svm"], "KEY=VALUE"),
        (TABLE, ["-m", "window.size=700,800"], "longer than every recording"),
    ],
)
def test_bad_input_gets_one_paragraph_and_status_2(command, table, words, message):
    status, out, err = command("run", *on(table), *words)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err
    assert not Path("runs").exists()


def test_names_stay_text_in_the_page_the_figures_and_the_tables(command):
    names = {"rest": "<script>x</script>", "walk": "=cmd|'/c'!A1", "run": r"_$\frac{a$ 走る"}
    table = TABLE.assign(
        activity=TABLE["activity"].map(names), subject="@../<b>" + TABLE["subject"]
    )
    assert command("run", *on(table), "explain=shap", "explain.windows=8", "out=o")[0] == 0
    page = Path("o/report.html").read_text()
    assert "<script>" not in page and "<b>s0" not in page and "&lt;script&gt;" in page
    drawn = [
        "".join(ElementTree.fromstring(base64.b64decode(image)).itertext())
        for image in re.findall(r"base64,([^\"]+)", page)
    ]
    assert all(name in drawn[0] for name in names.values())
    for path in Path("o").glob("*.csv"):
        cells = pd.read_csv(path, header=None, dtype=str).stack().dropna()
        assert not cells.str.match("[=@]").any()


def test_a_sweep_shows_what_could_not_run_and_its_runs_can_be_compared(command):
    status, out, _ = command("run", "-m", *on(TABLE), "window.size=30,700,80", "out=s")
    summary = pd.read_csv("s/summary.csv")
    assert status == 0 and "Could not run" in out
    assert summary["window.size"].tolist() == [30, 700, 80]
    assert summary["balanced_accuracy"].isna().tolist() == [False, True, False]

    status, out, _ = command("compare", "s/1", "s/3", "-o", "c")
    scores = [pd.read_csv(f"s/{n}/subjects.csv")["balanced_accuracy"].mean() for n in (1, 3)]
    difference = pd.read_csv("c/comparison.csv")["difference"][0]
    assert status == 0 and f"{difference:+.3f}" in out and Path("c/report.html").exists()
    assert difference == pytest.approx(scores[1] - scores[0]) == summary["difference"][2]

    for own in ("s/1", "s"):
        assert "one of the inputs" in command("compare", "s/1", "s/3", "-o", own, "--overwrite")[2]

    hrclass.evaluate(cohort(4, seed=1), model="svm", **QUICK).save("other")
    Path("s/3/subjects.csv").write_text("subject,balanced_accuracy\ns00,1\n")
    for folder, message in [
        ("other", "different data"),
        ("s", "s/3 is damaged"),
        ("s/3", "damaged"),
        ("x", "not a folder"),
    ]:
        status, _, err = command("compare", "s/1", folder)
        assert status == 2 and message in err


def test_a_reader_that_stops_early_causes_no_traceback():
    loaded, writing = os.pipe()
    os.close(loaded)
    words = [sys.executable, "-m", "hrclass", "run", "--show"]
    done = subprocess.run(words, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
