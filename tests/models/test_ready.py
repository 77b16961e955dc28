"""The names of the ready-trained models, and what a model file stores of its errors."""

import hashlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import hrclass
from hrclass.models import ready
from hrclass.models.measured import FigureError, MeasuredErrors, errors_at
from hrclass.models.trained import load_model, save_model
from tests.precision import SINGLE

NEW = Path(__file__).parents[1] / "release/format1_daily/new.csv"
ERROR = FigureError(9, 80, 420.0, -3.5, 40.0, 21.0, 0.7, None, -0.1)
MEASURED = tuple(MeasuredErrors(s, "steps", {"minutes_sleep": ERROR}) for s in (60, 300))
pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")


def test_the_first_ready_model_is_unchanged_and_predicts_as_it_did():
    digest = hashlib.sha256((ready.FOLDER / "daily-1.hrmodel").read_bytes()).hexdigest()
    assert digest == "24259eba289282333714af0d577a20414f72645088c33dfbf96dda2d519032b4"
    found = hrclass.load("daily-1").predict(NEW)
    counts = {"sedentary": 630, "sleep": 330, "light": 286, "moderate_vigorous": 69}
    assert found["predicted"].value_counts().to_dict() == counts
    expected = [[0.06127, 0.00016, 0.35527, 0.58329], [0.02368, 0.00003, 0.21666, 0.75963]]
    probability = found.filter(like="p_").iloc[[0, 240]]
    np.testing.assert_allclose(probability, expected, rtol=0, atol=0.5e-5 + SINGLE)


def test_daily_is_the_newest_and_says_its_number():
    assert repr(hrclass.load("daily")).startswith(f"Model: {ready.NEWEST},")
    assert repr(hrclass.load("daily-1")).startswith("Model: daily-1,")


def test_a_file_with_a_ready_models_name_comes_first(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("daily-1").write_bytes(NEW.with_name("daily.hrmodel").read_bytes())
    assert ready.open_model("daily-1").facts.ready_name == ""


def test_the_notice_credits_every_source():
    notice = (ready.FOLDER / "NOTICE").read_text()
    for source in ready.SOURCES[ready.NEWEST]:
        assert source.partition(" (")[0] in notice


def test_measured_errors_are_stored_and_chosen_by_density(tmp_path):
    trained = ready.open_model("daily-1")
    assert errors_at(trained.facts.errors, 5) is None
    save_model(replace(trained, facts=replace(trained.facts, errors=MEASURED)), tmp_path / "m")
    stored = load_model(tmp_path / "m").facts.errors
    found = [errors_at(stored, interval_s) for interval_s in (1, 61, 120, 330, 1800)]
    assert found == [MEASURED[0], MEASURED[0], MEASURED[1], MEASURED[1], None]
