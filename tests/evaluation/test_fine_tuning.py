"""init=MODEL, with networks and with model=daily."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hrclass
from hrclass import InputError
from tests.cohorts import QUICK, cohort
from tests.models.own import Dense
from tests.wearing import worn

pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")
OLD, NEW = cohort(4, bout_s=200), cohort(4, bout_s=100, seed=1)
SMALL = {"name": "cnn", "filters": 4, "dense": 8, "epochs": 30, "learning_rate": 0.01}
STILL = {"model.epochs": 1, "model.learning_rate": 1e-9}


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    path = tmp_path_factory.mktemp("start") / "start.hrmodel"
    hrclass.train(OLD, model=SMALL, window={"size": 20}).save(path)
    return path


def test_the_starts_settings_and_weights_are_where_training_begins(start):
    tuned = hrclass.train(NEW, init=start, **STILL)
    assert tuned.history["epoch"].tolist() == [0, 1] and "starting from" in repr(tuned)
    expected = hrclass.load(start).predict(NEW)
    pd.testing.assert_frame_equal(tuned.predict(NEW), expected, rtol=0, atol=1e-4)


def test_shared_classes_keep_their_weights_under_another_index(start):
    renamed = NEW.replace({"activity": {"walk": "amble"}})
    before = hrclass.load(start)._trained.model.network.last.weight
    after = hrclass.train(renamed, init=start, **STILL)._trained.model.network.last.weight
    np.testing.assert_allclose(after[1:].detach(), before[:2].detach(), atol=1e-6)  # rest and run
    assert not np.allclose(after[0].detach(), before[2].detach(), atol=1e-2)


def test_other_classes_are_learned_and_the_start_is_left_out_of_the_table(start):
    table = cohort(4, bout_s=100, seed=2, levels={"low": 0, "high": 50})
    found = hrclass.evaluate(table, init=start, **QUICK).fine_tuning
    assert found["model"].tolist() == ["fine-tuned", "from scratch"]
    assert found["balanced_accuracy"][0] > 0.85


def test_a_run_sets_three_models_side_by_side(start, tmp_path):
    result = hrclass.evaluate(NEW, init=start, **STILL, **QUICK)
    scratch = hrclass.evaluate(NEW, model=SMALL, window={"size": 20}, **STILL, **QUICK)
    expected = [hrclass.load(start).score(NEW)] * 2 + [scratch]
    table = result.fine_tuning
    assert table["balanced_accuracy"].tolist() == pytest.approx(
        [each.metrics["balanced_accuracy"] for each in expected]
    )
    assert table["difference"][1] == 0 and table["difference"][2] > 0.3
    assert result.metrics["unseen_people"] and "From scratch" in str(result)


def test_people_whom_the_start_has_seen_are_named_even_after_more_fine_tuning(start, tmp_path):
    hrclass.train(NEW, init=start, **STILL).save(tmp_path / "second")
    third = cohort(3, bout_s=100, seed=3)
    table = pd.concat([third, OLD.query("subject == 's01'").assign(subject="ana")])
    metrics = hrclass.evaluate(table, init=tmp_path / "second", **STILL, **QUICK).metrics
    assert {"code": "seen_by_start", "facts": {"subjects": ["ana"]}} in metrics["diagnostics"]
    assert not metrics["unseen_people"]


def test_the_cache_tells_starting_models_of_one_name_apart(tmp_path):
    found = []
    for seed in (0, 1):
        model = hrclass.train(OLD, model=SMALL | {"epochs": 1}, seed=seed)
        model.save(tmp_path / "m", overwrite=True)
        found.append(hrclass.evaluate(NEW, init=tmp_path / "m", **STILL, **QUICK).predictions)
    assert not np.allclose(found[0]["p_rest"], found[1]["p_rest"], atol=1e-3)


def test_a_network_of_ones_own_must_be_named(tmp_path):
    own = {"module": {"_target_": Dense, "width": 5}, "epochs": 1}
    hrclass.train(OLD, model=own).save(tmp_path / "m")
    with pytest.raises(InputError, match="never imports code"):
        hrclass.train(NEW, init=tmp_path / "m")
    tuned = hrclass.train(NEW.query("activity != 'run'"), init=tmp_path / "m", model=Dense)
    assert tuned._trained.model.network.module.last.weight.shape == (2, 5)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"model": "svm"}, "cannot change the kind of model"),
        ({"window.size": 30}, "window.size, which .* has as 20"),
        ({"model.standardize": "none"}, "input settings"),
        ({"model.dense": 9}, "do not fit this network"),
        ({"init": "absent.hrmodel"}, "no model file"),
    ],
)
def test_what_cannot_change_is_refused(start, settings, message):
    with pytest.raises(InputError, match=message):
        hrclass.train(NEW, **{"init": start} | settings)


def test_an_svm_cannot_be_fine_tuned(tmp_path):
    hrclass.train(OLD, model="svm", features="base").save(tmp_path / "m")
    with pytest.raises(InputError, match="model=daily and for networks"):
        hrclass.train(NEW, init=tmp_path / "m")


DAY = worn(("sedentary", 3), ("sleep", 8), ("light", 2), ("moderate_vigorous", 1))
STORED = Path(__file__).parents[1] / "release/format1_daily/daily.hrmodel"


@pytest.mark.parametrize("name", ["daily", "daily-1"])
def test_a_ready_model_is_where_training_begins(name):
    tuned = hrclass.train(DAY, init=name, model={"steps": 1, "augment": False})
    assert tuned.history["epoch"].tolist() == [1] and not tuned._trained.facts.errors
    before, after = (each.predict(DAY).filter(like="p_") for each in (hrclass.load(name), tuned))
    assert (after - before).abs().to_numpy().mean() < 1e-3


@pytest.mark.parametrize("name", ["daily", STORED], ids=["daily", "stored"])
def test_daily_learns_new_classes(name):
    table = DAY.replace({"activity": {"sedentary": "desk", "moderate_vigorous": "desk"}})
    tuned = hrclass.train(table, init=name, model={"steps": 75, "augment": False, "blind": False})
    found = pd.merge_asof(tuned.predict(table), table, on="time", direction="nearest")
    assert (found["predicted"].astype(str) == found["activity"]).mean() > 0.9
    assert tuned.history["training_loss"].is_monotonic_decreasing
