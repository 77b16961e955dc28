"""A classifier that a config names with `_target_`."""

import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.tree import DecisionTreeClassifier

import hrclass
from hrclass.api.checking import problem_with
from hrclass.core.archive import read_archive, write_archive
from hrclass.core.settings import default_config, with_settings
from hrclass.models.classifier import own_classifier
from hrclass.models.user_code import _hash_once, code_key
from tests.cohorts import QUICK, cohort

TREE = "sklearn.tree.DecisionTreeClassifier"
TABLE = cohort(4, bout_s=100)
SPY = """
from sklearn.base import BaseEstimator, ClassifierMixin
calls = []
class Mine(ClassifierMixin, BaseEstimator):
    def __init__(self, inner=None):
        self.inner = inner
        calls.append("Mine")
class Other:
    def __init__(self):
        calls.append("Other")
"""


@pytest.fixture
def modules(tmp_path, monkeypatch):
    """The same classes in a package, and in a loose file."""
    (tmp_path / "packaged").mkdir()
    for name in ("packaged/__init__.py", "loose.py"):
        (tmp_path / name).write_text(SPY)
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    for name in ("packaged", "loose"):
        sys.modules.pop(name, None)


def problem(**model):
    return problem_with(with_settings(default_config(), {"model": model}))


def test_it_predicts_as_the_same_object_from_python():
    named = hrclass.evaluate(TABLE, model={"_target_": TREE, "max_depth": 1}, **QUICK)
    given = hrclass.evaluate(TABLE, model=DecisionTreeClassifier(max_depth=1), **QUICK)
    pd.testing.assert_frame_equal(named.predictions, given.predictions)


def test_estimators_nest_and_take_tuples():
    scaler = {"_target_": "sklearn.preprocessing.MinMaxScaler", "feature_range": [0, 2]}
    steps = [["scale", scaler], ["tree", {"_target_": TREE}]]
    model = {"_target_": "sklearn.pipeline.Pipeline", "steps": steps, "tree__max_depth": 1}
    fitted = own_classifier(model).fit([[0], [1]], [0, 1])
    assert (fitted[0].transform([[1]]).item(), fitted[1].max_depth) == (2, 1)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"_target_": "math.sqrt"}, "not the class"),
        ({"_target_": "SVC"}, "not the class"),
        ({"_target_": "sklearn.pipeline.make_pipeline"}, "not the class"),
        ({"_target_": "sklearn.svm.SVR"}, "not a classifier"),
        ({"_target_": "sklearn.pipeline.Pipeline", "steps": []}, "not a classifier"),
        ({"_target_": "sklearn.pipeline.Pipeline", "memory": "x"}, "model.memory cannot be set"),
        ({"_target_": "sklearn.svm.NuSVCC"}, "Did you mean 'NuSVC'"),
        ({"_target_": "absent.Forest"}, "cannot be imported"),
        ({"_target_": TREE, "max_dept": 1}, "Did you mean 'model.max_depth'"),
    ],
)
def test_mistakes_are_found_before_data_is_read(model, message):
    assert message in problem(**model)


def test_nothing_is_called_unless_every_class_is_an_estimator(modules):
    inner = [{"_target_": "loose.Mine"}, {"_target_": "loose.Other"}]
    assert "model.inner.1._target_=loose.Other" in problem(_target_="loose.Mine", inner=inner)
    assert sys.modules["loose"].calls == []
    assert not problem(_target_="loose.Mine", inner=inner[:1])


def test_a_value_that_the_classifier_refuses_is_an_input_error():
    with pytest.raises(hrclass.InputError, match="max_depth"):
        hrclass.evaluate(TABLE, model={"_target_": TREE, "max_depth": -1}, **QUICK)


def test_it_is_cached_only_where_a_key_covers_its_code(modules):
    assert code_key({"_target_": "loose.Mine"}) is None
    assert code_key({"estimator": DecisionTreeClassifier()}) is None
    bagged = {"_target_": "sklearn.ensemble.BaggingClassifier"}
    before = code_key(bagged | {"estimator": {"_target_": "packaged.Mine"}})
    (modules / "packaged/helper.py").write_text("edited = True")
    _hash_once.cache_clear()
    after = code_key(bagged | {"estimator": {"_target_": "packaged.Mine"}})
    assert len({None, before, after, code_key(bagged)}) == 4


def test_an_object_inside_a_target_is_not_cached():
    bagged = {"_target_": "sklearn.ensemble.BaggingClassifier"}
    assert code_key(bagged | {"estimator": DecisionTreeClassifier()}) is None
    assert code_key({"_target_": TREE, "monotonic_cst": [np.zeros(2000)]}) is None
    assert code_key({"_target_": TREE, "class_weight": {0: 1.5, 1: None}}) is not None


def test_a_model_file_never_names_code(modules, command):
    assert "cannot be saved" in command("train", f"model._target_={TREE}", "out=model")[2]
    hrclass.train(TABLE, model="svm").save("model")
    manifest, arrays = read_archive(modules / "model")
    manifest["config"]["model"] = {"name": "Mine", "_target_": "loose.Mine"}
    write_archive("edited", manifest, arrays)
    with pytest.raises(hrclass.InputError, match="names a class to import"):
        hrclass.load("edited")
    assert "loose" not in sys.modules
