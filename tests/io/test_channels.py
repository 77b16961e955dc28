"""Further series beside the heart rate: how they are read, and how they become seconds."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hrclass
from hrclass.core.errors import InputError
from hrclass.data.channels import is_count, per_second
from hrclass.data.covariates import with_side_inputs
from hrclass.data.segments import resample
from hrclass.data.table import Channel
from hrclass.io.frames import from_frame
from tests.io.helpers import START, load, read_text, said, settings_for, write


def seconds(loaded, name):
    segments = with_side_inputs(resample(loaded.table, 180), None, loaded.channels, [])
    return segments.channel(name).tolist()


def resampled(times, values, length, count):
    rows = pd.DataFrame({"subject": "a", "recording": "1", "time": times, "value": values})
    return per_second(Channel(rows, count), np.array(["1"]), np.zeros(1), np.array([length]))


def test_rows_without_heart_rate_are_kept_for_the_channel(tmp_path):
    text = "time,bpm,Steps,age\n0,,30,40\n1,70,,40\n2,71,,40\n3,999,0,40\n4,72,,40\n5,73,,40\n"
    plain, loaded = read_text(tmp_path, text), read_text(tmp_path, text, channels=["steps"])
    pd.testing.assert_frame_equal(loaded.table, plain.table)
    assert seconds(loaded, "steps") == [600, 600, 0, 0, 0]
    assert (plain.log.unused_columns, loaded.log.unused_columns) == (["Steps", "age"], ["age"])
    assert any("Not used: 'Steps', 'age'" in note for note in plain.log.notes)
    assert not plain.channels


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("step", "'step' is needed.*offers 'steps', 'note'"),
        ("note", "'note' is needed.*no numbers"),
        ("label", "is the activity column"),
        ("time", "is the time column"),
    ],
)
def test_a_channel_that_cannot_be_read_is_named(tmp_path, name, message):
    text = "time,bpm,steps,note,label\n0,70,1,a,1\n1,71,0,b,1\n2,71,0,b,2\n"
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, text, channels=[name])


def test_a_data_set_without_channels_says_so():
    with pytest.raises(InputError, match="offers no further channel"):
        load(name="simulated", subjects=1, channels=["steps"])


def test_a_file_of_its_own_on_another_clock(tmp_path):
    rates = "".join(f"{START + at},{70 + at}\n" for at in range(4))
    for person in ("ann", "bob"):
        write(tmp_path / person / "hr.csv", f"time,bpm\n{rates}")
    write(tmp_path / "ann/walk.csv", "time,steps\n2024-03-14 11:00:00,2\n2024-03-14 11:00:02,0\n")
    loaded = load(tmp_path, subject_from="folder", timezone="Europe/Paris", channels=["steps"])
    np.testing.assert_equal(seconds(loaded, "steps"), [60, 60, 0, 0, *[np.nan] * 4])
    assert said(loaded) == "The channel 'steps' has no values for bob."


def test_channels_follow_restarts_but_cause_none(tmp_path):
    rows = [f"{at},{70 + at + 20 * run},{run}" for run in (1, 2) for at in range(12)]
    loaded = read_text(tmp_path, "\n".join(["time,bpm,posture", *rows]), channels=["posture"])
    assert seconds(loaded, "posture") == [1] * 12 + [2] * 12
    rows = [f"{at},{70 + at}," for at in range(12)] + [f"{at + 0.5},,3" for at in range(12)]
    loaded = read_text(tmp_path, "\n".join(["time,bpm,posture", *rows]), channels=["posture"])
    assert (seconds(loaded, "posture"), said(loaded)) == ([3] * 12, "")


def test_a_running_total_becomes_increments(tmp_path):
    rows = "".join(f"{at},{70 + at},{2 * at}\n" for at in range(15))
    loaded = read_text(tmp_path, f"time,bpm,steps\n{rows}", channels=["steps"])
    assert seconds(loaded, "steps")[:14] == [120] * 14


def test_channels_survive_a_pandas_table(tmp_path):
    rows = "".join(f"2024-03-14T10:00:0{at}+01:00,{70 * (at > 0) or ''},{at}\n" for at in range(4))
    frame = hrclass.read(write(tmp_path / "a.csv", f"time,bpm,temp\n{rows}"), channels=["temp"])
    assert frame["temp"].tolist() == [0, 1, 2, 3]
    assert str(frame["time"][0]) == "2024-03-14 10:00:00+01:00"
    assert seconds(from_frame(frame, settings_for(channels=["temp"])), "temp") == [1, 2, 3]


def test_counts_are_held_and_levels_are_interpolated():
    times, nan = [0, 2, 4, 10], np.nan
    with_zeros = [60, 60, 0, 0, 120, 120, nan, nan, nan, nan, 30]
    np.testing.assert_equal(resampled(times, [2, 0, 4, 1], 11, True), with_zeros)
    zeros_left_out = [60, 60, 30, 30, 120, 120, 0, 0, 0, 0, 30]
    np.testing.assert_equal(resampled(times, [2, 1, 4, 1], 11, True), zeros_left_out)
    np.testing.assert_equal(resampled([0, 2], [0.5, 1.5], 5, False), [0.5, 1, 1.5, 1.5, nan])
    np.testing.assert_equal(resampled([0, 0.5, 1, 1.5], [1, 2, 5, 7], 2, False), [1.5, 6])


@settings(max_examples=25)
@given(st.dictionaries(st.integers(0, 300), st.integers(0, 200), min_size=1))
def test_resampling_keeps_the_sum_of_a_count(counts):
    times, values = np.array(sorted(counts.items()), float).T
    rates = resampled(4 * times, values, 2500, True)
    assert np.nansum(rates) / 60 == pytest.approx(values.sum(), rel=1e-5)


def test_the_name_tells_a_count():
    assert all(map(is_count, ["steps", "StepCount", "Schritte", "active_kcal", "Distance (m)"]))
    assert not any(map(is_count, ["steps_per_minute", "step length", "EDA", "compass"]))
