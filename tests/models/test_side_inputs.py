import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression
from torch import nn

import hrclass
from hrclass.features.encoding import Encoder
from hrclass.features.inputs import Unit, stack_columns
from tests.cohorts import QUICK, cohort

pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")
WINDOW = {"size": 20, "stride": 10}
MODELS = {
    "svm": {"model": "svm", "features": "base"},
    "context": {},
    "daily": {
        "model": {
            "name": "daily",
            "steps": 150,
            "networks": 1,
            "augment": False,
            "reach_minutes": 5,
        }
    },
    "cnn": {"model": {"name": "cnn", "epochs": 25, "learning_rate": 0.01}},
    "groups": {"model": "svm", "features": "base", "grouping": "per_subject"},
}
SVM = MODELS["svm"] | {"window": WINDOW}
BOTH = {"covariates": ["age", "site"], "data": {"channels": ["steps"]}}


def table(subjects=6, seed=0):
    """Heart rate says nothing. Steps give the activity, and are counted every 10 s."""
    rows = cohort(subjects, seed=seed, levels={"rest": 0, "walk": 0})
    number = rows["subject"].str[1:].astype(int)
    steps = np.where(rows["activity"] == "walk", 18.0, 0) + rows["time"] % 20 // 10
    return rows.assign(
        steps=steps.where(rows["time"] % 10 == 0),
        age=(20.0 + number).mask(number == 1),
        site=np.array(["north", "south", "west"])[number % 3],
    )


def right(model, rows):
    found = model.predict(rows).merge(rows.astype({"time": float}), on=["subject", "time"])
    return (found["predicted"] == found["activity"]).mean()


@pytest.mark.parametrize("name", MODELS)
def test_a_channel_reaches_every_model_and_its_file(name, tmp_path):
    model, unseen = hrclass.train(table(), **MODELS[name], **BOTH, window=WINDOW), table(2, seed=1)
    assert right(model, unseen) > 0.85
    model.save(tmp_path / "model")
    pd.testing.assert_frame_equal(
        hrclass.load(tmp_path / "model").predict(unseen), model.predict(unseen)
    )


@pytest.mark.parametrize("model", ["svm", "context", LogisticRegression()], ids=str)
def test_a_category_reaches_the_model_and_has_its_own_family(model):
    rows = table(9)
    rows["activity"] = np.where(rows["site"] == "south", "walk", "rest")
    rows["bpm"] += 70 - rows.groupby("subject")["bpm"].transform("mean")
    settings = QUICK | {"explain": {"windows": 9, "background": 4}, "window": WINDOW}
    result = hrclass.evaluate(rows, model=model, covariates=["age", "site"], **settings)
    assert result.metrics["balanced_accuracy"] > 0.9
    assert result.importance.set_index("feature")["family"]["site"] == "site"
    assert result.importance["feature"][0] == "site"
    assert any("'age' is missing for s01" in text for text in result.metrics["warnings"])


class Recorder(nn.Module):
    built = None

    def __init__(self, n_channels, n_features, n_classes):
        super().__init__()
        Recorder.built = n_channels, n_features
        self.last = nn.Linear(n_channels + n_features, n_classes)

    def forward(self, windows, features):
        assert windows.isfinite().all() and features.isfinite().all()
        return self.last(nn.functional.pad(windows.mean(dim=2), (0, features.shape[1])))


def test_a_users_network_gets_channels_as_series_and_covariates_as_features():
    rows = table()
    rows.loc[rows["subject"] == "s02", "steps"] = np.nan
    model = {"name": "network", "epochs": 1, "module": {"_target_": f"{__name__}.Recorder"}}
    hrclass.train(rows, model=model, features="base", window=WINDOW)
    _, plain = Recorder.built
    hrclass.train(rows, model=model, features="base", window=WINDOW, **BOTH)
    assert Recorder.built == (2, plain + 4)


def test_changed_inputs_are_not_answered_from_the_cache():
    rows = table()
    moved = rows.assign(steps=np.roll(rows["steps"], 100))
    older = rows.assign(age=rows["age"] ** 3)
    runs = [hrclass.evaluate(each, **SVM, **BOTH, **QUICK) for each in (rows, moved, older)]
    plain = hrclass.evaluate(rows, **SVM, **QUICK)
    assert runs[0].metrics["balanced_accuracy"] > 0.9 > runs[1].metrics["balanced_accuracy"]
    assert {run.metrics["data_fingerprint"] for run in runs} == {plain.metrics["data_fingerprint"]}
    younger = hrclass.evaluate(moved.assign(age=-moved["age"] % 3), **SVM, **BOTH, **QUICK)
    assert not younger.predictions.equals(runs[1].predictions)


@pytest.fixture(scope="module")
def model():
    return hrclass.train(table(), **SVM, **BOTH)


@pytest.mark.parametrize("column", ["age", "steps"])
def test_a_model_says_what_is_missing(model, column):
    with pytest.raises(hrclass.InputError, match=f"'{column}'"):
        model.predict(table(2).drop(columns=column))


def test_categories_are_matched_by_name_and_a_new_one_is_warned_of(model):
    rows = table(3, seed=1)
    alone = rows[rows["subject"] == "s02"].assign(site="WEST")
    assert right(model, alone) == right(model, alone.assign(site="west")) > 0.85
    with pytest.warns(hrclass.InputWarning, match="'site' is missing for s02, or is a category"):
        model.predict(alone.assign(site="east"))
    with pytest.raises(hrclass.InputError, match="'age' as a number, but s02 has 'old'"):
        model.predict(alone.assign(age="old"))


@pytest.mark.parametrize(
    "settings",
    [
        {"covariates": ["Site"], "target": "site"},
        {"covariates": ["activity"]},
        {"data": {"channels": ["site"]}, "target": "site"},
        {"data": {"channels": ["code"], "columns": {"activity": "code"}}},
    ],
)
def test_the_label_is_refused_as_an_input(settings):
    with pytest.raises(hrclass.InputError, match="cannot also be an input"):
        hrclass.train(table(), **settings)


@given(st.lists(st.sampled_from([0, 1, 2, 5, np.nan]), min_size=1, max_size=8))
def test_encoding_is_finite_and_follows_the_training_rows_alone(values):
    columns = [("age", "", values), ("site", "", values, "", Unit(scale="category"))]
    inputs = stack_columns(columns)
    encoder = Encoder.fit(type(inputs)(**vars(inputs) | {"n_side": 2}))
    usual = pd.Series(values).dropna()
    new = encoder.values(np.array([[np.nan, np.nan], [9, 9]]))
    assert np.isfinite(new).all() and not new[1, 1:].any()
    if len(usual):
        assert (new[0] == encoder.values(np.array([[usual.median(), usual.mode()[0]]]))).all()
