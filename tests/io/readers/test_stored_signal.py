"""Heart rate that a file holds somewhere else than in its plain samples."""

import numpy as np
import pytest

from hrclass.core.errors import InputError
from tests.io import device_files as files
from tests.io.helpers import (
    FIT_START,
    START,
    column,
    fit,
    fit_message,
    load,
    read_text,
    write,
    zipped,
)

BEATS_S = np.arange(0.25, 30, 0.5)
BEATS_BPM = [100 + at for at in range(len(BEATS_S))]


def swim(seconds, wrist=255):
    """As a watch writes it: the strap's beats are a second FIT file after the first."""
    records = [fit_message(20, (253, "I", FIT_START + s), (3, "B", wrist)) for s in seconds]
    return fit(records) * bool(records) + fit(files.hr_messages(BEATS_S, BEATS_BPM))


def seconds_and_bpm(loaded):
    return dict(zip(loaded.table["time"] - START, loaded.table["bpm"], strict=True))


def test_a_record_takes_the_mean_of_the_strap_s_beats(tmp_path):
    loaded = read_text(tmp_path, swim(range(0, 42, 2), wrist=77))
    expected = {0: 77} | {s: 97.5 + 2 * s for s in range(2, 32, 2)}
    assert seconds_and_bpm(loaded) == expected | {32: 159, 34: 159, 36: 159, 38: 77, 40: 77}
    assert "strap's stored beats" in loaded.log.notes[0]


@pytest.mark.parametrize("records", [range(1, 31), (), (30,), (5, 30)])
def test_the_strap_s_beats_need_no_other_heart_rate_or_records(tmp_path, records):
    loaded = read_text(tmp_path, swim(records))
    assert seconds_and_bpm(loaded) == {s: 98.5 + 2 * s for s in range(1, 31)}


def test_apple_s_condensed_runs_are_restored(tmp_path):
    records = [("W", 60, 60, 125), ("W", 0, 0, 120), ("W", 5, 45, 121), ("W", 48, 55, 122)]
    assert seconds_and_bpm(read_text(tmp_path, files.apple_records(*records))) == {
        0: 120,
        **dict.fromkeys(range(5, 50, 5), 121),
        **dict.fromkeys((48, 52, 55), 122),
        60: 125,
    }


@pytest.mark.parametrize(
    "records",
    [
        [(0, 119, 60), (120, 239, 61), (240, 359, 62)],
        [(0, 60, 80), (5, 5, 70), (10, 10, 90)],
        [(0, 7200, 80), (7300, 7300, 70), (7400, 7400, 71)],
    ],
    ids=["means of periods", "a mean above its samples", "a summary"],
)
def test_apple_s_means_are_not_taken_for_runs(tmp_path, records):
    loaded = read_text(tmp_path, files.apple_records(*(("App", *own) for own in records)))
    assert seconds_and_bpm(loaded) == {start: bpm for start, _, bpm in records}


RATES = [70, 71, 0, 73]


@pytest.mark.parametrize(
    "channels",
    [
        [("SpO2", "%", [97] * 4), ("PULSE", "bpm", [90] * 4), ("HR", "bpm", RATES)],
        [("RESP", "bpm", [22] * 4), ("PR", "bpm", RATES)],
        [("Pulse", "mV", [100] * 4), ("Rate", "BPM", RATES)],
        [("H.R.", "NU", RATES), ("SaO2", "NU", [97] * 4)],
    ],
)
def test_a_channel_of_heart_rate(tmp_path, channels):
    content = files.edf(*((name, unit, 1, values) for name, unit, values in channels))
    write(tmp_path / "a.edf", content)
    write(tmp_path / "b.zip", zipped({"b.edf": content}))
    files.wfdb_record(tmp_path / "c.hea", 1, *channels)
    loaded = load(tmp_path)
    assert column(loaded, "subject") == list("aaabbbccc")
    assert (column(loaded, "time"), column(loaded, "bpm")) == ([0, 1, 3] * 3, [70, 71, 73] * 3)
    assert not any("No heart rate was read" in note for note in loaded.log.notes)


@pytest.mark.parametrize(
    ("start", "first"),
    [
        ("5:05:15 8/5/2014", "2014-05-08T05:05:15"),
        ("2014-05-08 05:05:15", "2014-05-08T05:05:15"),
        ("05:05:15 2014-05-08", "2014-05-08T05:05:15"),
        ("0:0:0 0/0/0", 0),
        ("05:05:15", 0),
    ],
)
def test_the_start_of_a_wfdb_record(tmp_path, start, first):
    files.wfdb_record(tmp_path / "r.hea", 0.5, ("HR", "bpm", [70, 71]), start=start)
    for name in ("r", "r.dat"):
        loaded = load(tmp_path / name)
        assert (column(loaded, "time")[0], np.ptp(loaded.table["time"])) == (first, 2)


def test_heart_rate_that_is_logged_fast_gives_a_value_a_second(tmp_path):
    loaded = read_text(tmp_path, files.edf(("HR", "bpm", 256, np.repeat([70, 72, 71], 256))))
    assert (column(loaded, "time"), column(loaded, "bpm")) == ([0, 1, 2], [70, 72, 71])


def test_a_pulse_wave_is_not_a_pulse_rate(tmp_path):
    with pytest.raises(InputError, match="not a heart rate"):
        read_text(tmp_path, files.edf(("Pulse", "", 100, 60 + 100 * files.pulse())))


def test_the_real_heart_rate_of_non_eeg(real_data):
    own = load(real_data / "noneeg/Subject1_SpO2HR.hea").table
    data_set = load(real_data / "noneeg", "noneeg").table
    assert own["bpm"].tolist() == data_set["bpm"][data_set["subject"] == "Subject1"].tolist()
