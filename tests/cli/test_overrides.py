import subprocess
import sys

import pytest
from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

from hrclass import InputError
from hrclass.api.checking import job_config
from hrclass.cli.main import COMMANDS
from hrclass.cli.overrides import parse_settings, split_words
from hrclass.core.options import default_options, option_names, shipped_folder
from hrclass.core.plugins import plugin_names


@pytest.mark.parametrize(
    ("word", "value"),
    [
        ("window.size=60", 60),
        ("+model.C=1e-2", 0.01),
        ("overwrite=true", True),
        ("data.drop=[a,b]", ["a", "b"]),
        ("data.drop=[café, thé]", ["café", "thé"]),
        ("data.device=Apple Watch", "Apple Watch"),
        ("data.path=my données, (v2) [final]/${x}=1.csv", "my données, (v2) [final]/${x}=1.csv"),
        ("data.path=C:\\data\\a.csv", "C:\\data\\a.csv"),
        ("data.path='a b.csv'", "a b.csv"),
        ("data.path=[a.csv,b.csv]", ["a.csv", "b.csv"]),
        ("out=2024", "2024"),
        ("data.subject=1e3", "1e3"),
        ("data.device=007", "007"),
        ("data.columns.bpm=HR (bpm)", "HR (bpm)"),
        ("data.rename.sit down=rest", "rest"),
        ("compute.address=tcp://127.0.0.1:8786", "tcp://127.0.0.1:8786"),
    ],
)
def test_values_are_taken_as_meant(word, value):
    assert parse_settings([word]) == [{word.lstrip("+").partition("=")[0]: value}]


def test_a_sweep_is_every_combination_but_keeps_a_real_path_whole(tmp_path):
    path = tmp_path / "a,b.csv"
    path.touch()
    runs = parse_settings(["seed=range(2)", "model=glob(cnn_l*)", f"data.path={path}"], sweep=True)
    assert [tuple(run.values()) for run in runs] == [
        (seed, model, str(path)) for seed in (0, 1) for model in ("cnn_late", "cnn_late_dense")
    ]
    with pytest.raises(InputError, match="10,000"):
        parse_settings(["seed=range(1000000000)"], sweep=True)


def test_a_file_whose_name_looks_like_a_setting_is_a_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "id=1.csv").touch()
    assert split_words(["id=1.csv", "data.fs=250", "b"]) == (["id=1.csv", "b"], {"data.fs": 250})


@pytest.mark.parametrize("group", default_options())
def test_python_composes_every_option_as_hydra_does(group):
    with initialize_config_dir(str(shipped_folder("conf")), version_base="1.3"):
        for name in option_names(group):
            by_hydra = OmegaConf.to_container(compose("config", [f"{group}={name}"]))
            assert by_hydra == job_config({group: name})
            assert by_hydra[group]["name"] == name


@pytest.mark.parametrize("name", option_names("experiment"))
def test_every_experiment_composes(name):
    study = job_config({"experiment": name, "data": "gudb"})["study"]
    assert study["kind"] in plugin_names("hrclass.studies.kinds") and study["question"]


def test_a_suite_gives_a_setting_to_the_parts_that_have_it():
    config = job_config({"experiment": "paper", "model.epochs": 2, "data": "gudb"})
    parts = {part["study"]["name"]: part for part in config["study"]["parts"]}
    assert parts["fusion"]["model"]["epochs"] == 2 and parts["routing"]["data"]["name"] == "gudb"
    with pytest.raises(InputError, match=r"model\.epoch"):
        job_config({"experiment": "paper", "model.epoch": 2})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("window: {sise: 3}", "window.size"),
        ("defaults: [override /model: nope]", "nope"),
        ("[1, 2]", "mapping"),
        ("a: [", "Cannot use"),
        ("study: 3", "kind"),
    ],
)
def test_mistakes_in_a_users_experiment(tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        job_config({"experiment": str(tmp_path / "mine.yaml")})


def test_help_and_a_mistyped_key_load_no_large_library():
    script = f"""
import contextlib, sys
from hrclass.cli.main import main
for words in [["--help"], *([name, "--help"] for name in {list(COMMANDS)})]:
    with contextlib.suppress(SystemExit):
        main(words)
assert "hydra" not in sys.modules
for words in ["modle=svm", "experiment=paper model.epoch=2", "experiment=a.yaml window.sise=2"]:
    assert main(["run", *words.split()]) == 2
sys.exit(", ".join({{"numpy", "pandas", "torch", "sklearn"}} & set(sys.modules)) or 0)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
