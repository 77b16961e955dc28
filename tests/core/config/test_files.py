import argparse
import shutil
from pathlib import Path

import pytest
import yaml
from hydra import compose, initialize_config_dir
from hypothesis import given, settings
from hypothesis import strategies as st
from omegaconf import OmegaConf

from hrclass.api.tuning_grid import candidate_configs
from hrclass.cli.compose import CommandLine
from hrclass.core.options import option, shipped_folder, shipped_names
from hrclass.core.settings import build_config, with_settings
from hrclass.results.saving import config_text

TILED = "window: {size: 60, stride: '${window.size}'}\n"
OWN_KEYS = {"svm": "C", "stiff": "gamma", "long": "C", "tree": "max_depth", "cnn_late": "epochs"}
CHOICES = {
    "experiment": ["half", "reseeded", "errors", "window_stride"],
    "data": ["pilot", "gudb"],
    "window": ["tiled", "default"],
    "features": ["small", "base"],
    "split": ["two", "random"],
    "+site": ["north"],
    "window.size": [50, 100],
    "window.stride": [5, "${window.size}", "${seed}"],
    "seed": [1, 2],
    "out": ["a/${window.stride}", "${oc.env:NO_SUCH_NAME,b}"],
    "+data.rename.sit": ["rest", "${split.name}"],
    "+note": ["text", "[1,2]", "{a:${window.size}}"],
}


@st.composite
def command_lines(draw):
    words = [
        f"{key}={draw(st.sampled_from(values))}"
        for key, values in CHOICES.items()
        if draw(st.booleans())
    ]
    if model := draw(st.sampled_from([*OWN_KEYS, *shipped_names("model"), None])):
        words += [f"model={model}", *([f"model.{OWN_KEYS[model]}=3"] if model in OWN_KEYS else [])]
    return draw(st.permutations(words))


@pytest.fixture(scope="module")
def plain_folder(lab, tmp_path_factory):
    """The same files in one ordinary folder, which Hydra reads with no code of ours."""
    folder = tmp_path_factory.mktemp("plain")
    shutil.copytree(shipped_folder("conf"), folder, dirs_exist_ok=True)
    shutil.copytree(shipped_folder("experiments"), folder / "experiment")
    return shutil.copytree(lab, folder, dirs_exist_ok=True)


@settings(max_examples=12)
@given(words=command_lines(), name=st.sampled_from(["config", "lab"]))
def test_the_command_line_gives_what_hydra_composes(lab, plain_folder, words, name):
    with initialize_config_dir(str(plain_folder), version_base="1.3"):
        expected = OmegaConf.to_container(compose(name, words), resolve=True)
    line = CommandLine(argparse.Namespace(config_dir=[lab], config_name=name, settings=words))
    found = build_config(line._settings()[0], files=line._files)
    found.pop("composition", None)
    found.get("study", {}).pop("name", None)
    assert found == expected


def test_interpolation_comes_after_overrides_also_in_a_sweep(show):
    text = TILED + "out: runs/${now:%f}"
    runs = show("-m", "window.size=50,100", "seed=${window.stride}", file=text)
    assert [(run["window"]["stride"], run["seed"]) for run in runs] == [(50, 50), (100, 100)]
    assert runs[0]["out"] == runs[1]["out"]
    assert show(file=text, flag="--cfg job")["window"]["stride"] == "${window.size}"


def test_an_existing_path_is_never_an_interpolation(show):
    Path("${seed}.csv").touch()
    config = show("data.path=${seed}.csv", "out=${seed}.d", "tune.window.size=[50]", file=TILED)
    assert (config["data"]["path"], config["out"]) == ("${seed}.csv", "0.d")
    assert candidate_configs(config)[0][1]["data"]["path"] == "${seed}.csv"


@pytest.mark.parametrize(
    ("text", "words", "group", "expected"),
    [
        ("model: {name: cnn, learning_rate: 1e-2}", [], "model", {"learning_rate": 0.01}),
        ("model: svm\ndata: {path: a.csv}", [], "data", {"name": "table", "path": "a.csv"}),
        ("data: {path: a}", ["data=gudb"], "data", {"name": "gudb", "path": "a"}),
        ("defaults: [routing, _self_]\nsplit: loso", [], "study", {"kind": "variants"}),
        ("model: {name: cnn, epochs: 3}", ["model=cnn_late"], "model", {"epochs": 3}),
        ("model: {name: cnn, epochs: 3}", ["model=svm"], "model", option("model", "svm")),
        ("model: {_target_: sklearn.svm.SVC}", ["model=svm"], "model", option("model", "svm")),
        ("model: svm\nwindow: {size: 80}", ["model=daily"], "window", {"size": 80, "stride": 60}),
        ("window: default", ["model=daily"], "window", {"name": "default"}),
        ("defaults: [_self_, routing, override /model: cnn]", [], "model", {"name": "cnn"}),
        ("defaults: [cluster_transfer]", ["grouping=none"], "grouping", {"name": "none"}),
        ("size: 30\nwindow: {size: '${size}'}", ["size=40"], "window", {"size": 40}),
        ("window:\n  size: ???", ["window.size=40"], "window", {"size": 40}),
        ("data: {rename: {a: b, c: d}}", ["~data.rename.a"], "data", {"rename": {"c": "d"}}),
        ("data: {drop: [a, b]}", ["data.drop.1=c"], "data", {"drop": ["a", "c"]}),
        (
            "study: {kind: variants, vary: {}}",
            ["study.vary.window.size=[50]"],
            "study",
            {"vary": {"window.size": [50]}},
        ),
        (
            "model: svm\ntune: {model: {C: [1]}}",
            ["tune.model.gamma=[2]"],
            "tune",
            {"model": {"C": [1], "gamma": [2]}},
        ),
    ],
)
def test_a_file_means_what_the_command_line_would(show, text, words, group, expected):
    found = show(*words, file=text)[group]
    assert {key: found[key] for key in expected} == expected
    assert "_target_" not in found


def test_a_file_extends_its_neighbour_and_a_study_of_its_own_name(show):
    Path("routing.yaml").write_text("defaults: [routing, common, _self_]\nseed: 3")
    Path("common.yaml").write_text("window: {size: 30}")
    config = show("experiment=routing.yaml")
    assert (config["seed"], config["window"]["size"], config["model"]["name"]) == (3, 30, "svm")


def test_a_folders_config_yaml_is_used_only_when_named(show):
    Path("conf/split").mkdir(parents=True)
    Path("conf/config.yaml").write_text("defaults: [hrclass, _self_]\nmodel: svm\nsplit: few")
    Path("conf/split/few.yaml").write_text("defaults: [random, _self_]\nname: few\nfolds: 3")
    assert show("--config-dir", "conf")["model"]["name"] == "context"
    config = show("--config-dir", "conf", "--config-name", "config")
    assert (config["model"]["name"], config["split"]["name"]) == ("svm", "random")


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        ("seed: 1", ["experiment=routing"], "given twice"),
        ("epochs: 3", [], "Unknown setting 'epochs'"),
        ("model: svn", [], "Did you mean 'svm'"),
        ("model: {C: 3, gama: 1}", ["model=svm"], "Did you mean 'model.gamma'"),
        ("seed: ${sed}", [], "Cannot resolve seed"),
        ("seed: ${window.label}", [], "seed must be a whole number"),
        ("size: ???\nseed: ${size}", [], "mandatory value: size"),
        ("defaults: [mine]", [], "names itself"),
        ("seed: 1", ["note=x"], "Unknown setting 'note'"),
        ("seed: 1", ["+window.sise=5"], "Did you mean 'window.size'"),
        ("seed: 1", ["--config-dir", "absent"], "not a folder"),
        ("seed: 1", ["--config-name", "absent"], "absent"),
        ("seed: 1", ["hydra/launcher=joblib"], "hrclass.run"),
        ("seed: 1", ["-m", "window.max_gap=interval(1,9)"], "hrclass.run"),
        ("seed: 1", ["--cfg", "hydra"], "hrclass.run"),
        ("seed: 1", ["--info"], "hrclass.run"),
        ("seed: 1", ["-o", "result"], "out=PATH"),
        ("defaults: [override /hydra/launcher: joblib]", [], "hrclass.run"),
        ("out: ${hydra:job.num}", [], "hrclass.run"),
        ("out: o${window.size}", ["-m", "window.size=50,60", "seed=1,2"], "every swept key"),
    ],
)
def test_mistakes_get_one_paragraph(command, text, words, message):
    Path("mine.yaml").write_text(text)
    status, out, err = command("run", "experiment=mine.yaml", "data.subjects=1", *words)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


@pytest.mark.parametrize("stored", [False, True])
def test_variants_follow_interpolations_and_name_the_users_options(show, lab, stored):
    study = """study:
      kind: variants
      variants: {a: {model: tree}, b: {model: long}, c: {window.max_gap: '${window.size}'}}
    """
    config = show("--config-dir", lab, "model=stiff", file=TILED + study)
    if stored:  # which needs the folder no more
        config = show(file=config_text(config))

    def trial(changes):
        return with_settings(with_settings(config, {"explain": "none"}), changes)

    assert trial({"window.size": 100})["window"]["stride"] == 100
    assert with_settings(trial({"window.stride": 5}), {"window.size": 9})["window"]["stride"] == 5
    assert trial(config["study"]["variants"]["c"] | {"window.size": 9})["window"]["max_gap"] == 9
    assert trial({"model": "tree", "model.ccp_alpha": 0.1})["model"] == {
        **yaml.safe_load((lab / "model/tree.yaml").read_text()),
        "ccp_alpha": 0.1,
    }
    assert trial({"model": "long"})["window"]["name"] == "tiled"
    assert with_settings(trial({"model": "long"}), {"model": "cnn"})["window"]["name"] == "default"
    assert (config["model"]["C"], trial({"model": "svm"})["model"]["C"]) == (100, 1)


def test_candidates_do_so_too(show, lab):
    tuned = ["tune.model=[svm,tree]", "tune.model.max_depth=[4]", "tune.window.size=[30]"]
    config = show("--config-dir", lab, "window=tiled", *tuned)
    found = [
        (c["model"].get("max_depth"), c["window"]["stride"]) for _, c in candidate_configs(config)
    ]
    assert found == [(None, 30), (4, 30)]


def test_a_suites_own_settings_reach_its_parts(show, lab):
    text = "defaults: [paper, _self_]\nseed: 3\ndata: {path: a.csv}\nstudy: {parts: [errors]}\n"
    config = show("--config-dir", lab, "split=two", "window.stride=${window.size}", file=text)
    for suite in (config, show(file=config_text(config))):
        [part] = suite["study"]["parts"]
        assert (part["seed"], part["data"]["path"], part["split"]["folds"]) == (3, "a.csv", 2)
        assert (part["window"]["stride"], suite["window"]["stride"]) == (50, 80)


def test_a_stored_config_is_taken_as_it_was_written(show, lab):
    Path("${a}").touch()
    words = ["data.path=${a}", "data.subject=1e3", "+note=x", "window=tiled", "features=small"]
    config = show("--config-dir", lab, "model=long", *words)
    Path("config.yaml").write_text(config_text(config))
    Path("hrclass.json").touch()
    assert show("experiment=config.yaml") == config


def test_a_model_brings_its_window_however_it_is_chosen(show):
    svm, daily = show("-m", "model=svm,daily", "window.stride=30")
    assert daily["window"] == option("window", "daily") | {"stride": 30}
    assert with_settings(svm, {"model": "daily"}) == daily
    assert show("model=daily", file=config_text(svm)) == daily
    assert show("model=svm", file=config_text(daily)) == svm


def test_a_stored_study_needs_no_environment_variable(show, monkeypatch):
    text = "data: {path: '${oc.env:LAB_DATA}/${seed}.csv'}\nstudy: {kind: errors}"
    monkeypatch.setenv("LAB_DATA", "there")
    stored = config_text(show(file=text))
    monkeypatch.delenv("LAB_DATA")
    assert with_settings(show(file=stored), {"seed": 4})["data"]["path"] == "there/4.csv"
