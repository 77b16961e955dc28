"""`predict` on many people: resuming, failures, and files that do not depend on the way there."""

import errno
from pathlib import Path

import pandas as pd
import pytest

import hrclass
from hrclass.api import labelling
from hrclass.models.trained import TrainedModel
from tests.cohorts import cohort

NAMES = ["ann", "bob", "cy", "d,e"]
WEAR = cohort(1, seed=3)[["time", "bpm"]]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "m.hrmodel"
    hrclass.train(cohort(3)).save(path)
    return path


@pytest.fixture
def predict(command, model, monkeypatch):
    """Labels the folder `in`, without a report. It also gives those who reached the model."""
    Path("in").mkdir()
    for number, name in enumerate(NAMES):
        WEAR.assign(bpm=WEAR["bpm"] + number).to_csv(f"in/{name}.csv", index=False)
    monkeypatch.setattr(labelling, "write_page", lambda *_, **__: None)
    real = TrainedModel.predict

    def run(out, *words, faults={}):  # noqa: B006
        def watched(self, segments):
            if (name := segments.subjects[0]) in faults:
                raise faults[name]
            seen.extend(filter(None, [name]))
            return real(self, segments)

        seen = []
        monkeypatch.setattr(TrainedModel, "predict", watched)
        status, _, err = command("predict", model, "in", "-o", out, *words)
        return status, seen, err

    return run


def files(folder):
    found = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def test_a_stopped_job_goes_on_to_the_same_files(predict):
    assert predict("o", faults={"cy": KeyboardInterrupt()})[:2] == (130, ["ann", "bob"])
    [rows] = Path("o/.unfinished").glob("*.bin")
    rows.write_bytes(rows.read_bytes()[:-5])  # as when the kill came during a write
    Path("o/.results.1234.part").mkdir()
    status, _, err = predict("o")
    assert status == 2 and "--resume" in err and "not empty" not in err
    assert predict("o", "--resume")[:2] == (0, NAMES[1:])
    predict("whole")
    assert files("o") == files("whole") and not Path("o/.results.1234.part").exists()


def test_resuming_labels_only_those_whose_input_or_settings_changed(predict):
    predict("o", "--resume")
    assert predict("o", "--resume")[:2] == (0, [])
    WEAR[:-1].to_csv("in/bob.csv", index=False)
    Path("in/ann.csv").touch()
    assert predict("o", "--resume")[1] == ["bob"]
    assert predict("o", "--resume", "--resting-bpm", "cy=50")[1] == ["cy"]
    Path("o/bouts.csv").write_bytes(Path("o/bouts.csv").read_bytes()[:-3])
    Path("in/ann.csv").unlink()
    assert predict("o", "--resume")[1] == ["cy", "d,e"]
    predict("whole")
    assert files("o") == files("whole")
    for change in ("window.max_gap=40", "--no-adapt", "data.keep_suspect=true"):
        assert predict("o", "--resume", change)[1] == NAMES[1:]


def test_resume_is_no_way_to_write_into_another_folder(predict):
    assert "not empty" in predict("in", "--resume")[2]


def test_summary_only_leaves_out_the_long_tables(predict):
    predict("o", "--summary-only")
    short = files("o")
    assert predict("o", "--resume")[1] == NAMES
    assert files("o").keys() - short.keys() == {"predictions.csv", "bouts.csv"}
    assert files("o")["subjects.csv"] == short["subjects.csv"]
    assert predict("o", "--resume", "--summary-only")[1] == [] and files("o") == short


def test_a_failure_is_recorded_with_its_cause_and_the_others_finish(predict):
    faults = {"ann": MemoryError("Unable to allocate 9 GiB"), "cy": ZeroDivisionError("oops")}
    status, seen, err = predict("o", faults=faults)
    causes = pd.read_csv("o/failures.csv", index_col="input")["cause"]
    assert (status, seen) == (0, ["bob", "d,e"]) and "Skipped ann" in err
    assert "memory ran out" in causes["ann"] and "ZeroDivisionError: oops" in causes["cy"]
    assert predict("o", "--resume")[1] == ["ann", "cy"] and not Path("o/failures.csv").exists()
    status, _, err = predict("none", faults=dict.fromkeys(NAMES, MemoryError()))
    assert status == 2 and err.count("\n") == 1 and not Path("none").exists()


@pytest.mark.parametrize(
    ("fault", "words"), [(MemoryError(), "memory"), (OSError(errno.ENOSPC, "full"), "TMPDIR")]
)
def test_a_shortage_is_one_line(command, monkeypatch, fault, words):
    def short(*_, **__):
        raise fault

    monkeypatch.setattr("hrclass.api.training.load", short)
    status, _, err = command("predict", "daily", "in", "-o", "o")
    assert status == 2 and words in err and err.count("\n") == 1


def test_one_persons_milliseconds_set_the_format_of_all_times(predict, model):
    start = pd.Timestamp("2024-03-01 10:00+01:00")
    WEAR.assign(time=start + pd.to_timedelta(WEAR["time"], "s")).to_csv("in/bob.csv", index=False)
    predict("o")
    whole = files("o")
    WEAR.assign(time=WEAR["time"] + 0.25).to_csv("in/zoe.csv", index=False)
    assert predict("o", "--resume")[1] == ["zoe"]
    ends = pd.read_csv("o/bouts.csv", dtype=str).groupby("subject")["end"].last()
    assert ends.tolist() == ["600.0", "2024-03-01T10:10:00.000+01:00", "600.0", "600.0", "600.25"]
    hrclass.load(model).label("in").save("python")
    assert files("python")["predictions.csv"] == files("o")["predictions.csv"]
    Path("in/zoe.csv").unlink()
    assert predict("o", "--resume")[1] == [] and files("o") == whole


def test_people_of_winter_and_summer_share_one_zone(model):
    starts = (pd.Timestamp(day, tz="Europe/Berlin") for day in ("2024-01-05", "2024-07-05"))
    parts = [
        WEAR.assign(subject=at.month, time=at + pd.to_timedelta(WEAR["time"], "s")) for at in starts
    ]
    labels = hrclass.load(model).label(table := pd.concat(parts))
    assert labels.bouts.groupby("subject")["start"].first().tolist() == table["time"][0].tolist()
    assert str(labels.predictions["time"].dt.tz) == "Europe/Berlin"


def test_predict_takes_a_data_set_or_data_path(predict, command, model):
    assert command("predict", model, "data=simulated", "data.subjects=2", "-o", "a")[0] == 0
    for _ in range(2):  # the second time, its own results lie among the input
        status, _, err = command("predict", model, "data.path=in", "-o", "in/b", "--overwrite")
        assert (status, err) == (0, "")
    assert [len(pd.read_csv(f"{out}/subjects.csv")) for out in ("a", "in/b")] == [2, 4]
