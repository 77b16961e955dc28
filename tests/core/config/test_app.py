"""hrclass.run, and the app of docs/guides/configs.md under Hydra's launchers."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

import hrclass
from hrclass.api.hydra_app import from_app
from hrclass.core.settings import default_config
from tests.docs_files import write_files_of

ROOT = Path(__file__).parents[3]
SMALL = ["data.subjects=2", "explain=none", "compute.workers=1", "window.stride=60"]


@pytest.fixture
def app(tmp_path, monkeypatch):
    write_files_of("guides/configs.md", tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("launcher", "models"),
    [
        (["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"], ["svm", "forest"]),
        (["hydra/launcher=submitit_local"], ["forest"]),
    ],
    ids=["joblib", "submitit"],
)
def test_a_launcher_runs_the_jobs(app, launcher, models):
    words = ["-m", f"model={','.join(models)}", *SMALL, *launcher, "hydra.sweep.dir=jobs"]
    done = subprocess.run(
        [sys.executable, "app.py", *words],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    for number, name in enumerate(models):
        results = app / f"jobs/{number}/results"
        assert OmegaConf.load(results / "config.yaml").model.name == name
        assert json.loads((results / "metrics.json").read_text())["balanced_accuracy"] > 0.2


def test_a_study_returns_its_first_trials_score(app):
    study = "+study={kind:variants,name:s,vary:{model:[svm,forest]}}"
    with initialize_config_dir(str(app / "lab"), version_base="1.3"):
        score = hrclass.run(compose("app", [study, *SMALL, "out=o", "+mine=1"]))
    table = pd.read_csv("o/s.csv")
    assert table["model"].tolist() == ["svm", "forest"] and table["balanced_accuracy"].notna().all()
    assert score == pytest.approx(table["balanced_accuracy"][0], abs=1e-4)


def test_keys_that_hydra_lays_over_the_default_option_choose_another(app):
    words = ["+data.path=a.csv", "+model._target_=sklearn.svm.SVC", "+model.C=2"]
    with initialize_config_dir(str(app / "lab"), version_base="1.3"):
        config = from_app(compose("app", words))
    assert config["model"] == {"name": "SVC", "_target_": "sklearn.svm.SVC", "C": 2}
    assert (config["data"]["name"], config["data"]["path"]) == ("table", "a.csv")


def test_a_dict_takes_dotted_keys_and_an_experiment():
    assert from_app({"window.size": 30})["window"]["size"] == 30
    config = from_app({"experiment": "learning_curve", "split": {"folds": 2}, "study.sizes": [1]})
    assert (config["study"]["kind"], config["study"]["sizes"]) == ("learning_curve", [1])
    assert (config["split"]["name"], config["split"]["folds"]) == ("kfold", 2)
    with pytest.raises(hrclass.InputError, match=r"Did you mean 'window\.size'"):
        from_app({"window.sise": 30})
    with pytest.raises(hrclass.InputError, match="Did you mean 'routing'"):
        from_app({"experiment": "ruoting"})


def test_an_apps_own_key_may_be_called_experiment():
    whole = dict(default_config())
    assert from_app(whole | {"experiment": "pilot"})["experiment"] == "pilot"
    assert from_app(whole | {"experiment": "errors"})["study"]["kind"] == "errors"


def test_a_part_of_a_larger_config_and_a_plain_dict_serve_too():
    whole = OmegaConf.create({"size": 30, "ours": {"model": "svm", "window": {"size": "${size}"}}})
    assert from_app(whole.ours) == from_app({"model": "svm", "window": {"size": 30}})
    with pytest.warns(hrclass.InputWarning, match="Did you mean 'model'"):
        from_app({"modle": "svm"})
