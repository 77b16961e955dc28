from pathlib import Path

import numpy as np
import pytest

from hrclass import InputError
from hrclass.core.options import option
from hrclass.core.settings import default_config, with_settings


def changed(**settings):
    return with_settings(default_config(), {k.replace("__", "."): v for k, v in settings.items()})


def test_an_option_is_chosen_before_its_keys_are_set():
    assert changed(model__C=3, model="svm")["model"]["C"] == 3.0


def test_switching_keeps_changed_settings_that_both_options_have():
    first = changed(model="cnn_late", model__epochs=3)
    assert with_settings(first, {"model": "cnn"})["model"] == {
        **option("model", "cnn"),
        "epochs": 3,
    }


def test_open_mappings_take_any_key():
    config = with_settings(default_config(), {"data.rename.a.b": "c", "data.rename": {"d": "e"}})
    assert config["data"]["rename"] == {"a.b": "c", "d": "e"}


def test_values_become_plain_python():
    config = changed(window__size=np.int64(60), window__stride=5.0, cache__path=Path("a"))
    values = config["window"]["size"], config["window"]["stride"], config["cache"]["path"]
    assert [(type(v), v) for v in values] == [(int, 60), (int, 5), (str, "a")]


def test_a_module_implies_the_network_and_may_be_a_class():
    config = with_settings(changed(model__module___target_=Path), {"model.module.hidden": 8})
    assert config["model"]["name"] == "network"
    assert config["model"]["module"] == {"_target_": Path, "hidden": 8}


def test_text_from_python_is_never_an_interpolation():
    assert changed(data__drop=["${a", "???"])["data"]["drop"] == ["${a", "???"]


def test_the_original_is_left_alone():
    config = default_config()
    with_settings(config, {"window.size": 5, "data.rename.a": "b"})
    assert config == default_config()


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("window.sise", 5, "Did you mean 'window.size'"),
        ("modle", "svm", "Did you mean 'model'"),
        ("model", "svn", "Did you mean 'svm'"),
        ("model", None, "Unknown model"),
        ("model.name", "svm", "Unknown setting"),
        ("model.family", "cnn", "Unknown setting"),
        ("split.folds", 3, "does not apply to split=loso. Add split=kfold"),
        ("grouping.x", 3, "grouping=none has none"),
        ("window", 60, "Set one of .*window.size"),
        ("window.size", 2.5, "a whole number"),
        ("window.size", "long", "a whole number"),
        ("window.size", True, "a whole number"),
        ("window.max_gap", float("nan"), "finite"),
        ("cache", 3, "a mapping"),
        ("overwrite", "yes", "true or false"),
        ("seed.x", 1, "Unknown setting"),
    ],
)
def test_mistakes_are_named(key, value, message):
    with pytest.raises(InputError, match=message):
        with_settings(default_config(), {key: value})
