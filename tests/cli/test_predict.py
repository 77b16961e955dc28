from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hrclass
from hrclass.api import label_rows
from hrclass.core import spool
from hrclass.models import trained
from hrclass.models.context import head
from hrclass.models.context import model as context
from tests.cohorts import cohort

NEW = cohort(1, seed=3)[["time", "bpm"]]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "m.hrmodel"
    hrclass.train(cohort(6)).save(path)
    return path


def test_train_writes_one_file_and_does_not_replace_it_unasked(command):
    words = ["train", "model=svm", "data.subjects=3"]
    assert "out=" in command(*words)[2]
    status, out, _ = command(*words, "out=my model")
    assert status == 0 and "simulated" in out.lower()
    assert [path.name for path in Path().iterdir()] == ["my model"]
    assert "overwrite=true" in command(*words, "out=my model")[2]
    NEW.to_csv("new.csv", index=False)
    assert "trained on simulated data" in command("predict", "my model", "new.csv", "-o", "o")[2]


def test_a_folder_is_labelled_and_its_bad_file_is_named(command, model):
    Path("in").mkdir()
    dated = NEW.assign(
        time=pd.Timestamp("2024-03-01 23:55+01:00") + pd.to_timedelta(NEW["time"], "s")
    )
    dated.to_csv("in/ann.csv", index=False)
    pd.concat([NEW, NEW[:30].assign(time=NEW["time"] + 5000)]).to_csv("in/bob.csv", index=False)
    Path("in/broken.csv").write_text("nothing,useful\n1,2\n")
    status, out, err = command("predict", model, "in", "-o", "o")
    assert status == 0 and "broken.csv" in err and "broken.csv" in Path("o/report.html").read_text()
    predictions = pd.read_csv("o/predictions.csv")
    assert list(predictions) == [
        "subject",
        "recording",
        "time",
        "predicted",
        "p_rest",
        "p_run",
        "p_walk",
    ]
    assert predictions["time"][0] == "2024-03-01T23:55:40+01:00"
    assert pd.read_csv("o/bouts.csv").groupby("subject")["seconds"].sum().tolist() == [600, 600]
    days = pd.read_csv("o/days.csv", keep_default_na=False)
    minutes = days.groupby(["subject", "day"])["minutes"].sum().round(6).to_dict()
    assert minutes == {("ann", "2024-03-01"): 5, ("ann", "2024-03-02"): 5, ("bob", "1"): 10.5}
    assert days.query("activity == ''")["minutes"].tolist() == [0.5] and "unlabelled" in out
    assert "--overwrite" in command("predict", model, "in", "-o", "o")[2]


def test_sparse_input_is_warned_of_and_stays_unlabelled(command, model):
    NEW.assign(time=NEW["time"] * 300).to_csv("sparse.csv", index=False)
    status, _, err = command("predict", model, "sparse.csv", "-o", "o")
    assert status == 0 and "every 300 s against every 1 s" in err and "Nothing could be" in err
    assert "model=daily" in err and "hrclass predict daily" in err
    assert pd.read_csv("o/predictions.csv").empty and pd.read_csv("o/bouts.csv").empty


def test_heart_rate_outside_the_training_range_is_warned_of(model):
    with pytest.warns(hrclass.InputWarning, match="outside the model's training range"):
        hrclass.load(model).predict(NEW.assign(bpm=NEW["bpm"] - 30))


def test_a_workout_by_itself_asks_for_a_resting_rate(model):
    workout = NEW[NEW["bpm"] > 110].assign(bpm=lambda own: own["bpm"].clip(upper=120))
    with pytest.warns(hrclass.InputWarning, match="seldom falls below 1.. bpm.*--resting-bpm"):
        hrclass.load(model).predict(workout)
    for remedy in ({"resting_bpm": 62}, {"adapt": False}):
        assert set(hrclass.load(model).predict(workout, **remedy)["predicted"]) == {"run"}


def test_a_known_resting_rate_and_no_adaptation_reach_the_model(command, model):
    NEW.to_csv("ann.csv", index=False)
    flags = [[], ["--no-adapt"], ["--resting-bpm", "90"], ["--resting-bpm", "ann=90"]]
    found = []
    for index, words in enumerate(flags):
        assert command("predict", model, "ann.csv", "-o", index, *words)[0] == 0
        found.append(Path(f"{index}/predictions.csv").read_text())
    assert len(set(found)) == 3 and found[2] == found[3]
    status, _, err = command("predict", model, "ann.csv", "-o", "x", "--resting-bpm", "anne=60")
    assert status == 2 and "Did you mean 'ann'" in err


def test_other_models_refuse_a_resting_rate():
    with pytest.raises(hrclass.InputError, match="model=context"):
        hrclass.train(cohort(3), model="svm").predict(NEW, resting_bpm=60)


def test_the_training_subjects_resting_rates_are_not_kept(tmp_path):
    model = hrclass.train(cohort(4), model={"resting_bpm": {f"s0{i}": 61 for i in range(4)}})
    model.save(tmp_path / "m")
    assert b"s00" not in (tmp_path / "m").read_bytes()


def test_a_long_recording_gets_a_small_calendar(model, tmp_path):
    bpm = np.tile(NEW["bpm"], 200)
    with pytest.warns(hrclass.InputWarning, match="33 hours on end. model=daily"):
        labels = hrclass.load(model).label(pd.DataFrame({"time": np.arange(len(bpm)), "bpm": bpm}))
    labels.save(tmp_path)
    assert (tmp_path / "figures/calendar_1.png").exists()
    assert (tmp_path / "report.html").stat().st_size < 200_000


def test_the_fit_ride_is_labelled(command, model, real_data):
    ride = real_data / "devices/fit/sample-activity-indoor-trainer.fit"
    assert command("predict", model, ride, "-o", "o")[0] == 0
    assert pd.read_csv("o/predictions.csv")["predicted"].mode()[0] == "run"


def test_longer_gaps_are_bridged_on_request(command, model):
    NEW.iloc[::60].to_csv("minutes.csv", index=False)
    errors = command("predict", model, "minutes.csv", "-o", "a")[2]
    assert "about 60 seconds apart. This model needs one" in errors and "max_gap" not in errors
    assert command("predict", model, "minutes.csv", "window.max_gap=120", "-o", "b")[0] == 0
    assert len(pd.read_csv("b/predictions.csv")) == 47
    assert command("predict", model, "minutes.csv", "window.size=20", "-o", "c")[0] == 2


def test_train_never_replaces_its_data(command):
    cohort(3).to_csv("study.csv", index=False)
    status, _, err = command("train", "data.path=study.csv", "out=study.csv", "overwrite=true")
    assert status == 2 and "one of the inputs" in err and len(pd.read_csv("study.csv")) == 1800


def test_a_missing_model_file_points_to_the_ready_trained_one(command):
    NEW.to_csv("new.csv", index=False)
    for name in ("dayly", "new.csv"):
        status, _, err = command("predict", name, "new.csv", "-o", "o")
        assert status == 2 and "`daily`" in err


def test_chunks_change_no_prediction(model, monkeypatch):
    table = cohort(2, bout_s=4000, seed=5)[["subject", "time", "bpm"]]
    table = table[~table["time"].between(5000, 5100)]
    whole = hrclass.load(model).predict(table)
    monkeypatch.setattr(trained, "CHUNKS_FROM_S", 0)
    monkeypatch.setattr(context, "CHUNK_ROWS", 512)
    monkeypatch.setattr(head, "SMOOTHED_ROWS", 100)
    monkeypatch.setattr(spool, "MAX_IN_MEMORY_BYTES", 1000)
    loaded = hrclass.load(model)
    monkeypatch.delattr(context.ContextModel, "featurize")
    # The inputs are single precision, and their last digits depend on a row's place in its block.
    pd.testing.assert_frame_equal(loaded.predict(table), whole, atol=np.finfo("f4").eps ** 0.5)


def test_predictions_written_in_parts_have_one_header_and_one_format(model, tmp_path, monkeypatch):
    monkeypatch.setattr(label_rows, "ROWS_PER_WRITE", 10)
    seconds = NEW["time"] + 100.5 * (NEW["time"] >= 300)
    table = NEW.assign(time=pd.Timestamp("2024-03-01") + pd.to_timedelta(seconds, "s"))
    labels = hrclass.load(model).label(table)
    labels.save(tmp_path)
    written = pd.read_csv(tmp_path / "predictions.csv", parse_dates=["time"])
    assert written["time"].tolist() == labels.predictions["time"].tolist()


def test_predictions_merge_with_their_input_without_a_cast(model, tmp_path):
    own = cohort(3).astype({"time": float})
    own.to_csv(path := tmp_path / "study.csv", index=False)
    read, loaded = hrclass.read(path), hrclass.load(model)
    for table, source in ((read, path), (read, read), (read, read[600:]), (own, own)):
        labels = loaded.label(source)
        left, right = labels.predictions.sort_values("time"), table.sort_values("time")
        assert pd.merge_asof(left, right, on="time", by="subject")["bpm"].notna().all()
        for other in (labels.bouts, labels.days, labels.day_summary, labels.nights):
            assert other["subject"].dtype == table["subject"].dtype


def test_the_ready_trained_model_reports_the_nights_of_a_watch_week(command, real_data):
    week = pd.read_csv(real_data / "walch/heart_rate/4018081_heartrate.txt", names=["time", "bpm"])
    week.to_csv("week.csv", index=False)
    status, out, err = command("predict", "daily", "week.csv", "-o", "o")
    assert status == 0 and "asleep a night" in out and "model=daily" not in err
    nights = pd.read_csv("o/nights.csv")
    assert 7 <= len(nights) <= 8 and 6 < nights["hours_asleep"].median() < 10
    assert len(pd.read_csv("o/day_summary.csv")) == 8
