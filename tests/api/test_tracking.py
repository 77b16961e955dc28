"""tracking=mlflow, against a real SQLite store."""

import json
import os
import socket
import sys
from pathlib import Path

import pandas as pd
import pytest

import hrclass
from tests.cohorts import cohort

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")  # MLflow's, of SQLAlchemy
TABLE = cohort(3, bout_s=100).replace({"activity": {"run": "run (fast)"}})
QUICK = {"explain": "none", "compute": {"workers": 1}}
WORDS = ["data.path=study.csv", "model=svm", "features=base", "explain=none", "compute.workers=1"]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("mlflow")


@pytest.fixture
def logged(store, monkeypatch, command, request):
    """Gives the runs that this test logged, by name. No test may open a connection."""
    attempts = []
    monkeypatch.setattr(socket.socket, "connect", lambda _, address: attempts.append(address))
    monkeypatch.setattr(
        os, "environ", {**os.environ, "MLFLOW_TRACKING_URI": f"sqlite:///{store}/db"}
    )
    os.environ.pop("MLFLOW_DISABLE_TELEMETRY", None)
    TABLE.to_csv("study.csv", index=False)

    def runs():
        assert os.environ["MLFLOW_DISABLE_TELEMETRY"] == "true" and not attempts
        client = sys.modules["mlflow"].MlflowClient()
        found = client.search_runs([client.get_experiment_by_name(request.node.name).experiment_id])
        return client, {run.info.run_name: run for run in found}

    runs.words = ["tracking=mlflow", f"tracking.experiment={request.node.name}"]
    runs.settings = {"name": "mlflow", "experiment": request.node.name}
    return runs


def files_of(client, run):
    return {each.path for each in client.list_artifacts(run.info.run_id)}


def test_a_sweep_is_a_parent_with_a_child_for_each_run(command, logged):
    status, _, errors = command("run", "-m", *WORDS, "window.size=50,5000", "out=o", *logged.words)
    assert (status, errors) == (0, "")
    client, runs = logged()
    parent, child, failed = runs["o"], runs["size=50"], runs["size=5000"]
    assert {r.data.tags["mlflow.parentRunId"] for r in (child, failed)} == {parent.info.run_id}
    assert [run.info.status for run in (parent, child, failed)] == ["FINISHED"] * 2 + ["FAILED"]
    metrics = json.loads(Path("o/1/metrics.json").read_text())
    assert child.data.metrics["kappa"] == metrics["kappa"]
    assert child.data.metrics["balanced_accuracy_ci_low"] == metrics["balanced_accuracy_ci"][0]
    assert any("run _28_fast_29_" in key for key in child.data.metrics)
    assert child.data.params["window.size"] == "50" and parent.data.params["model.C"] == "1.0"
    assert not any(key.startswith("tracking") for key in child.data.params)
    assert {"summary.tex", "report.html"} <= files_of(client, parent) and "1" not in files_of(
        client, parent
    )
    assert {"metrics.json", "figures"} <= files_of(client, child)


def test_an_experiments_trials_are_children_too(command, logged):
    study = "study={kind:variants,vary:{model.C:[1,9]}}"
    assert command("run", *WORDS, study, "out=o", "tracking.files=false", *logged.words)[0] == 0
    client, runs = logged()
    assert runs["C=9"].data.params == {"model.C": "9"} and not files_of(client, runs["o"])
    assert runs["C=9"].data.metrics["kappa"] == pytest.approx(
        pd.read_csv("o/study.csv")["kappa"][1]
    )


def test_python_logs_the_training_curves_and_the_model(logged):
    settings = QUICK | {
        "model": {"name": "cnn", "epochs": 2, "patience": 0},
        "tracking": logged.settings,
    }
    history = hrclass.evaluate(TABLE, **settings).history.query("fold == 1")
    hrclass.train(TABLE, **settings)
    client, runs = logged()
    curve = client.get_metric_history(runs["cnn"].info.run_id, "training_loss.repeat_0.fold_1")
    assert {each.step: each.value for each in curve} == dict(
        zip(history["epoch"], history["training_loss"], strict=True)
    )
    assert "history.csv" in files_of(client, runs["cnn"])
    assert "training_loss" in runs["train cnn"].data.metrics
    assert hrclass.load(client.download_artifacts(runs["train cnn"].info.run_id, "model.hrmodel"))


def test_a_trackers_failure_loses_no_result(command, logged):
    words = ["tracking=mlflow", "tracking.uri=unknown://me:secret@store", "out=o"]
    status, out, errors = command("run", *WORDS, *words)
    assert status == 0 and "Balanced accuracy" in out and hrclass.load_run("o").metrics
    assert "Logging to MLflow failed" in errors and "secret" not in errors
