"""What every model must do. A new config in conf/model/ is tested here by itself."""

import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hrclass
from hrclass.core.options import option, option_names
from hrclass.explain.explainers import shap_values
from hrclass.models.build import make_batch
from tests.cohorts import cohort, fitted, prepare
from tests.precision import DOUBLE, SINGLE

GROUPED = [("svm", "per_subject"), ("cnn_late", "per_window"), ("context", "per_window")]
# model=summary gives no label per window, and has tests of its own.
KINDS = [(name, "none") for name in option_names("model") if name != "summary"] + GROUPED
BRIEF = {"epochs": 15, "steps": 60, "networks": 2, "module": {"_target_": "tests.models.own.Dense"}}
TABLE, UNSEEN = cohort(subjects=7), cohort(subjects=2, seed=1)
FLAT = pd.DataFrame({"time": range(200), "bpm": 64.0})
pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")


@pytest.fixture(scope="module", params=KINDS, ids="-".join)
def settings(request):
    name, grouping = request.param
    model = {"name": name} | {key: BRIEF[key] for key in BRIEF.keys() & option("model", name)}
    groups = {"clusters": 2, "restarts": 2} if grouping != "none" else {}
    return {"model": model, "grouping": {"name": grouping, **groups}}


@pytest.fixture(scope="module")
def model(settings):
    return hrclass.train(TABLE, **settings)


def test_it_learns_what_is_plain_to_see(model):
    found = model.predict(UNSEEN).merge(UNSEEN.astype({"time": float}), on=["subject", "time"])
    assert (found["predicted"] == found["activity"]).mean() > 0.8


def test_the_label_is_the_most_probable_class(model):
    found = model.predict(UNSEEN)
    if (probability := found.filter(like="p_")).shape[1]:
        np.testing.assert_allclose(probability.sum(axis=1), 1, rtol=DOUBLE)
        assert (probability.idxmax(axis=1) == "p_" + found["predicted"]).all()
    assert set(found["predicted"]) <= set(model.classes)


def test_the_same_seed_gives_the_same_model(model, settings):
    again = hrclass.train(TABLE, **settings)
    pd.testing.assert_frame_equal(again.predict(UNSEEN), model.predict(UNSEEN), check_exact=True)


def test_a_loaded_model_predicts_as_before(model, settings, tmp_path):
    model.save(tmp_path / "m")
    reopened = hrclass.load(
        tmp_path / "m", module=settings["model"].get("module", {}).get("_target_")
    )
    pd.testing.assert_frame_equal(
        reopened.predict(UNSEEN), model.predict(UNSEEN), rtol=0, atol=SINGLE
    )


@pytest.mark.parametrize("shift_s", [0.37, 1.7e9 + 12_345.678])
def test_the_clock_names_and_labels_change_nothing(model, shift_s):
    moved = UNSEEN.assign(time=UNSEEN["time"] + shift_s, recording="run", activity="rest")
    columns = slice("predicted", None)
    expected = model.predict(UNSEEN).loc[:, columns]
    pd.testing.assert_frame_equal(model.predict(moved).loc[:, columns], expected, check_exact=True)


def test_a_person_is_judged_the_same_in_any_company(model):
    together = model.predict(UNSEEN).query("subject == 's01'").reset_index(drop=True)
    alone = model.predict(UNSEEN.query("subject == 's01'"))
    columns = slice("time", None)
    pd.testing.assert_frame_equal(
        alone.loc[:, columns], together.loc[:, columns], rtol=0, atol=SINGLE
    )


def test_a_flat_line_gets_a_finite_answer(model, settings):
    found = model.predict(FLAT)
    window = model._trained.model.config["window"]
    assert len(found) == (200 - window["size"]) // window["stride"] + 1
    assert np.isfinite(found.filter(like="p_").to_numpy(float)).all()
    # A model without probabilities would pass that with any output, so its scores are checked too.
    config, segments = prepare(FLAT.assign(subject="flat"), **settings)
    batch = make_batch(segments, config, training=False)
    for submodel, rows in model._trained.model.submodels(batch):
        scores = submodel.scores(batch.inputs.values[rows])
        assert scores.shape == (rows.sum(), 3) and np.isfinite(scores).all()


def test_inputs_are_named_the_same_in_training_and_left_alone(settings):
    config, segments = prepare(TABLE, **settings)
    model, batch = fitted(TABLE, **settings)
    before = copy.deepcopy(batch)
    model.predict(batch)
    plain = make_batch(segments, config, training=False).inputs
    np.testing.assert_array_equal(batch.inputs.values, plain.values)
    np.testing.assert_array_equal(batch.label, before.label)
    assert len(set(plain.names)) == len(plain.meanings) == plain.values.shape[1]
    assert all(plain.meanings)


def test_shap_values_add_up_to_the_output(model, settings):
    config, segments = prepare(UNSEEN, **settings)
    batch = make_batch(segments, config, training=False)
    for submodel, rows in model._trained.model.submodels(batch):
        explained, background = batch.inputs.values[rows][1::30], batch.inputs.values[::25]
        values, base = shap_values(
            submodel, explained, background, 0, np.zeros(explained.shape[1], int)
        )
        assert values.shape == (*explained.shape, 3) and np.abs(values).max() > 0
        scores = submodel.scores(explained)
        limit = SINGLE * np.abs(scores).max()
        np.testing.assert_allclose(values.sum(axis=1) + base, scores, rtol=0, atol=limit)


def test_a_class_that_was_not_trained_on_is_never_predicted(settings):
    model, batch = fitted(TABLE, **settings)
    model.fit(replace(batch, label=np.where(batch.label == 1, -1, batch.label)))
    prediction = model.predict(batch)
    assert set(prediction.label) == {0, 2}
    assert prediction.probability is None or not prediction.probability[:, 1].any()
