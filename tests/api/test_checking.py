import subprocess
import sys
from typing import get_type_hints

import pytest

from hrclass import InputError
from hrclass.api.checking import checked
from hrclass.core.config import Config
from hrclass.core.options import default_options, option, option_names
from hrclass.core.plugins import load_plugin
from hrclass.core.settings import default_config, with_settings

OPTIONS = [(group, name) for group in default_options() for name in option_names(group)]


@pytest.mark.parametrize(("group", "name"), OPTIONS)
def test_every_shipped_key_has_a_type(group, name):
    settings, typed = option(group, name), set(get_type_hints(get_type_hints(Config)[group]))
    if "family" in settings:
        family = load_plugin("hrclass.models", settings["family"], "", "settings")
        typed |= set(get_type_hints(family.Settings))
    assert settings.keys() <= typed


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"model": "svm", "model.gamma": -1}, "model.gamma must be scale or a number of at least"),
        ({"model.resting_bpm": {"ana": 400}}, "model.resting_bpm.ana must be a number from 25"),
        ({"model.smooth": "stedy"}, "Did you mean 'steady'"),
        ({"model": "cnn", "window.size": 6}, "too short"),
        *(
            ({"grouping": "per_window", "grouping.clusters": n}, "auto or a whole")
            for n in (0, 2.5, "many")
        ),
        ({"split": "kfold", "split.folds": 1}, "split.folds"),
        ({"explain.windows": 0}, "explain.windows"),
        ({"compute.workers": "many"}, "compute.workers"),
        ({"data": "table", "data.timezone": "Mars/Base"}, "not a time zone"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_wrong_value_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        checked(with_settings(default_config(), settings))


@pytest.mark.parametrize("command", ["run", "train out=m"])
def test_a_wrong_value_is_refused_before_any_large_library_is_loaded(command, tmp_path):
    words = f"{command} data.path=absent.csv model=svm model.C=-1".split()
    code = f"import sys; from hrclass.cli.main import main; main({words}); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "model.C must be" in done.stderr
    assert {"numpy", "pandas", "sklearn"}.isdisjoint(done.stdout.split())


def test_auto_stands_for_a_number_only_where_the_type_admits_it():
    config = checked(with_settings(default_config(), {"window.max_gap": "auto"}))
    assert config["window"]["max_gap"] == "auto"
    with pytest.raises(InputError, match=r"model\.C must be a number"):
        checked(with_settings(config, {"model": "svm", "model.C": "auto"}))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["init=3"], "no model file 3"),
        (["init=[a, é]"], "no model file [a, é]"),
        (["init=daily", "model.module=nets.GRU"], "model.module must be a mapping"),
    ],
)
def test_a_faulty_start_is_named(command, words, message):
    status, _, err = command("run", *words)
    assert status == 2 and message in err
