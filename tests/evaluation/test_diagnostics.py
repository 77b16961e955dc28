"""Each way to fool oneself is named when it is there, and only then."""

import numpy as np
import pandas as pd
import pytest

import hrclass
from hrclass.evaluation.copies import copied_subjects
from hrclass.evaluation.scores import Scores
from tests.cohorts import QUICK, cohort

TABLE = cohort(8)
MESSAGES = {
    "order": "same order",
    "sampling": "5 s apart in 'rest' and 1 s in",
    "copy": "several subjects: s00, twin",
    "unlabelled": "of one window: s01.",
}


def changed(fault):
    if fault == "order":
        # Unlabelled lead-ins of different lengths hide the order from the clock.
        table = cohort(8, shuffle=False)
        times = {f"s0{index}": np.arange(-170 * index, 0) for index in range(8)}
        leads = [
            pd.DataFrame({"subject": name, "time": time, "bpm": 70 + time % 2})
            for name, time in times.items()
        ]
        return pd.concat([*leads, table]).sort_values(["subject", "time"])
    if fault == "sampling":
        return TABLE.query("activity != 'rest' or time % 5 == 0")
    if fault == "copy":
        return pd.concat([TABLE, TABLE.query("subject == 's00'").assign(subject="twin")])
    if fault == "unlabelled":
        return TABLE.assign(activity=TABLE["activity"].where(TABLE["subject"] != "s01"))
    return TABLE


@pytest.mark.parametrize("fault", [*MESSAGES, None])
def test_a_fault_is_named_and_no_other(fault):
    shown = repr(hrclass.evaluate(changed(fault), model="svm", features="base", **QUICK))
    assert {name for name, text in MESSAGES.items() if text in shown} == {fault} - {None}


@pytest.mark.parametrize("rows", [slice(1, None), slice(300), slice(170, 470)])
def test_a_part_of_a_copy_is_found(rows):
    own = TABLE.query("subject == 's00'")
    longer = pd.concat([cohort(1, seed=7), own[rows]]).assign(subject="twin")
    assert copied_subjects(pd.concat([TABLE, longer])) == ["s00", "twin"]


def test_a_copy_from_a_device_that_smooths_is_found():
    smooth = TABLE.assign(bpm=TABLE["bpm"].ewm(span=2000).mean().round(2))
    copy = smooth.query("subject == 's01' and time > 200").assign(subject="twin")
    assert copied_subjects(pd.concat([smooth, copy])) == ["s01", "twin"]


@pytest.mark.parametrize(
    "table",
    [
        TABLE.assign(bpm=TABLE["bpm"].where(TABLE["time"] % 5 == 0).ffill()),
        TABLE.query("time % 10 == 0"),
    ],
    ids=["each value held", "few samples"],
)
def test_a_whole_copy_is_found_however_it_was_sampled(table):
    both = pd.concat([table, table.query("subject == 's00'").assign(subject="twin")])
    assert MESSAGES["copy"] in repr(hrclass.evaluate(both, model="svm", features="base", **QUICK))


def test_a_class_that_one_person_has_leaves_its_recall_open():
    matrices = np.array([np.diag([1, 1, 0])] * 12)
    matrices[0, 2, 0] = 1
    low, high = Scores(matrices[None]).interval
    assert 0.5 < low < 2 / 3 and high == 1


@pytest.mark.parametrize("model", ["context", {"name": "cnn", "epochs": 1}])
def test_features_that_a_model_ignores_are_warned_of(model):
    with pytest.warns(hrclass.InputWarning, match="`features` changed nothing"):
        hrclass.train(TABLE, model=model, features="base")
