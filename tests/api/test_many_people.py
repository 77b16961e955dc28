"""What keeps a run on a large cohort within memory and time."""

import warnings

import pytest

import hrclass
from hrclass.data.segments import Segments
from tests.cohorts import cohort


def test_model_daily_never_has_two_people_at_1_hz(monkeypatch):
    def watched(expand):
        return property(lambda self: expanded.add(len(self.subjects)) or expand(self))

    expanded, table = set(), cohort(4, bout_s=600)
    for name in ("bpm", "label", "sampled"):
        monkeypatch.setattr(Segments, name, watched(getattr(Segments, name).func))
    model = {"name": "daily", "networks": 1, "steps": 5, "augment": False}
    one = {"compute": {"workers": 1}}
    with warnings.catch_warnings(action="ignore"):
        hrclass.train(table, model=model).score(table, **one)
        split = {"name": "kfold", "folds": 2}
        hrclass.evaluate(table, model=model, split=split, explain="none", **one)._repr_html_()
    assert expanded == {1}


def test_leaving_out_each_of_many_people_says_its_cost_before_it_starts():
    expected = pytest.raises(hrclass.InputWarning, match=r"100 models.* 20 times .*split=kfold")
    with warnings.catch_warnings(action="error"), expected:
        hrclass.evaluate(cohort(100, bout_s=60), model="svm")
