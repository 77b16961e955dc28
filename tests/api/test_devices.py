import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hrclass
from hrclass.api.session import Session
from hrclass.api.sources import make_config
from hrclass.data.resolution import at_resolution
from hrclass.evaluation import cross_validation
from tests.cohorts import QUICK, cohort, prepare

pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")
ROUGH = cohort(4).assign(bpm=lambda t: t["bpm"] + 6 * (-1) ** t["time"])
SMOOTH = cohort(3, seed=1).assign(bpm=lambda t: t["bpm"].rolling(9, 1, center=True).median())
_, SEGMENTS = prepare(cohort(2, bout_s=50).query("time < 40 or time == 80 or time > 115"))


@given(st.integers(1, 400))
def test_a_resolution_keeps_every_second_and_its_label(resolution_s):
    reduced = at_resolution(SEGMENTS, resolution_s)
    assert len(reduced.bpm) == len(SEGMENTS.bpm) and (reduced.label == SEGMENTS.label).all()
    for begin, end in zip(SEGMENTS.bounds, SEGMENTS.bounds[1:], strict=False):
        first = SEGMENTS.bpm[begin : min(begin + resolution_s - resolution_s // 2, end)]
        assert reduced.bpm[begin] == pytest.approx(first.mean(), abs=0.5001)


def test_a_gap_is_not_filled_with_samples():
    _, segments = prepare(cohort(1).query("time < 100 or time > 125"))
    time_s = at_resolution(segments, 10).sample_time
    assert not ((time_s > 105) & (time_s < 120)).any()


def test_another_texture_is_warned_of_and_a_common_resolution_mends_it(tmp_path):
    plain = hrclass.train(ROUGH, model="svm")
    with pytest.warns(hrclass.InputWarning, match=r"smoother .* window\.resolution=20"):
        plain.predict(SMOOTH)
    failed = plain.score(SMOOTH).metrics
    assert any("window.resolution=20" in text for text in failed["warnings"])
    hrclass.train(ROUGH, model="svm", window={"resolution": 20}).save(tmp_path / "model")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plain.predict(ROUGH)
        hrclass.load(tmp_path / "model").predict(SMOOTH)
    assert not any("resolution" in str(each.message) for each in caught)
    mended = hrclass.load(tmp_path / "model").score(SMOOTH).metrics
    assert mended["balanced_accuracy"] > 0.8 > failed["balanced_accuracy"]


@pytest.fixture
def step(command, tmp_path):
    command("convert", "data=simulated", "data.subjects=3", "--layout", "step", "-o", "step.csv")
    return tmp_path / "step.csv"


def test_step_trains_on_one_device_and_scores_unseen_people_on_another(step, monkeypatch):
    tasks, run_folds = [], cross_validation.run_folds
    monkeypatch.setattr(
        cross_validation,
        "run_folds",
        lambda own, *a, **k: run_folds(tasks.extend(own) or own, *a, **k),
    )
    data = {"name": "step", "device": "Garmin"}
    settings = QUICK | {"model": "svm", "features": "base", "window.stride": 60}
    config = make_config(step, settings | {"data": data | {"train_device": "ECG"}})
    with Session(config) as session:
        cv = session.run(config)
        ecg = session.data(make_config(step, {"data": data | {"device": "ECG"}})).segments
    assert cv.scores.balanced_accuracy > cv.scores.chance and len(tasks) == 3
    for task in tasks:
        [held_out], people = task.fold.test, list(task.segments.by_subject())
        assert np.array_equal(people[held_out].bpm, cv.segments.only(held_out, held_out + 1).bpm)
        others = [each.bpm for index, each in enumerate(ecg.by_subject()) if index != held_out]
        trained = [people[index].bpm for index in task.fold.train]
        assert np.array_equal(np.concatenate(trained), np.concatenate(others))

    model = hrclass.train(step, **settings, data=data | {"device": "ECG"})
    assert model.score(step, data=data).metrics["unseen_people"] is False
