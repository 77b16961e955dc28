import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import hrclass
from hrclass.evaluation.copies import seen_subjects, signature
from tests.cohorts import QUICK, cohort

TRAINING, OTHER = cohort(5), cohort(3, seed=1)
pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")


@pytest.fixture(scope="module")
def model():
    return hrclass.train(TRAINING, model="svm", features="base")


def test_it_scores_what_predict_gives(model):
    result = model.score(OTHER)
    assert result.predictions["predicted"].equals(model.predict(OTHER)["predicted"])
    assert result.metrics["balanced_accuracy"] > 0.85 and result.metrics["unseen_people"]
    assert result.metrics["scored_seconds"] == len(OTHER)


def test_it_runs_on_the_workers_that_compute_names(model):
    with pytest.raises(hrclass.InputError, match="No Dask scheduler answers"):
        model.score(OTHER, compute={"name": "dask", "address": "nonsense://127.0.0.1"})


def test_classes_of_one_side_are_named_and_can_be_mapped(model):
    table, expected = OTHER.replace({"run": "jog", "rest": "REST"}), model.score(OTHER).metrics
    apart = model.score(table)
    assert "does not know jog" in repr(apart) and "recordings have no run" in repr(apart)
    assert apart.metrics["per_class"]["jog"]["recall"] == 0
    for rename in ({"jog": "run"}, {"run": "jog"}):
        mapped = model.score(table, data={"rename": rename})
        assert mapped.metrics["balanced_accuracy"] == pytest.approx(expected["balanced_accuracy"])
        assert "does not know" not in repr(mapped)


def test_two_classes_of_the_model_can_be_merged(model):
    table = OTHER.replace({"run": "active", "walk": "active"})
    result = model.score(table, data={"rename": {"run": "active", "walk": "active"}})
    assert result.metrics["classes"] == ["active", "rest"]
    assert result.metrics["balanced_accuracy"] > 0.9


def test_training_recordings_are_recognised_under_other_names(model, tmp_path):
    part = TRAINING.query("subject == 's01' and time > 200").assign(subject="new")
    model.save(tmp_path / "m")
    result = hrclass.load(tmp_path / "m").score(pd.concat([OTHER, part.eval("time = time + 9")]))
    assert "heart rate of new is in the model's training data" in repr(result)
    assert not result.metrics["unseen_people"]


def test_new_people_in_a_table_are_unseen_by_a_model_file_without_a_signature(model):
    trained = model._trained
    older = hrclass.Model(replace(trained, facts=replace(trained.facts, signature=())))
    assert older.score(OTHER).metrics["unseen_people"]
    assert not older.score(TRAINING).metrics["unseen_people"]


def test_training_people_are_recognised_when_a_device_repeats_each_value():
    held = TRAINING.assign(bpm=TRAINING["bpm"].where(TRAINING["time"] % 5 == 0).ffill())
    model = hrclass.train(held, model="svm", features="base")
    assert not model.score(held.query("subject == 's01' and time > 90")).metrics["unseen_people"]
    assert model.score(OTHER).metrics["unseen_people"]


def test_each_of_many_training_recordings_is_recognised_by_itself():
    table = cohort(20, bout_s=60).rename(columns={"subject": "recording"}).assign(subject="me")
    known = signature(table)
    assert all(seen_subjects(own, known) == ["me"] for _, own in table.groupby("recording"))
    assert seen_subjects(OTHER, known) == []


def test_an_older_model_file_recognises_its_whole_training_data():
    stored = Path(__file__).parents[1] / "release/format1"
    older = hrclass.load(stored / "svm.hrmodel")
    assert "look like the model's training data" in repr(older.score(stored / "study.csv"))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (OTHER.drop(columns="activity"), "no labelled window"),
        (OTHER.assign(activity="swim"), "share no class.*data.rename"),
    ],
)
def test_what_cannot_be_scored(model, table, message):
    with pytest.raises(hrclass.InputError, match=message):
        model.score(table)


def test_the_command_writes_a_run_that_compare_takes(model, command):
    table = OTHER.query("activity != 'run'")
    table.to_csv("other.csv", index=False)
    model.save("m")
    status, out, _ = command("score", "m", "other.csv", "-o", "scored")
    assert status == 0 and "trained on 5 subjects" in out
    assert json.loads(Path("scored/hrclass.json").read_text())["kind"] == "run"
    own = hrclass.evaluate("other.csv", model="svm", **QUICK)
    assert hrclass.compare(own, "scored")["n_subjects"].tolist() == [3]
