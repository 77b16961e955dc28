"""What is not heart rate is not read as it, and no heart rate is lost among other things."""

import json

import numpy as np
import pandas as pd
import pytest

from hrclass.core.errors import InputError
from hrclass.data.summary import summarize_data
from hrclass.io.waveforms.files import open_waveform
from tests.io.helpers import (
    START,
    column,
    google_fit,
    gpx,
    load,
    read_text,
    said,
    timed_csv,
    write,
    zipped,
)

BPM = [70, 71, 72]
UNIX = [START, START + 60, START + 120]


def pairs(times, values):
    return "".join(f"{time},{value}\n" for time, value in zip(times, values, strict=True))


@pytest.mark.parametrize("name", ["SPO2.csv", "p1_Sauerstoff.txt", "hr/skinTemp.csv"])
def test_a_file_without_a_header_that_is_named_after_another_signal(tmp_path, name):
    file = write(tmp_path / name, pairs(range(9), [97, 98, 96] * 3))
    with pytest.raises(InputError, match=r"another signal.*data\.columns\.bpm=2"):
        load(file)
    assert len(load(file, columns={"time": 1, "bpm": 2}).table) == 9


def test_unnamed_values_are_doubted_unless_they_run_as_beats(tmp_path):
    intervals = np.random.default_rng(0).integers(780, 860, 40)
    doubted = [
        pairs(range(9), [97, 98, 96] * 3),
        pairs(range(0, 400, 10), intervals),
        "1013.2\n" * 20,
    ]
    for content in doubted:
        assert "other signals" in said(load(write(tmp_path / "a/x.csv", content)))
    assert (
        said(load(write(tmp_path / "a/x.csv", pairs(intervals.cumsum() / 1000, intervals)))) == ""
    )
    assert said(load(write(tmp_path / "a/pulse.csv", doubted[0]))) == ""


def test_a_waveform_with_times_and_no_header(tmp_path):
    file = write(tmp_path / "x.csv", pairs(np.arange(600) / 256, 1400 + np.arange(600) % 7))
    with pytest.raises(InputError, match=r"data\.signal"):
        load(file)
    waveform = open_waveform(file, "ecg", None, None)
    assert (waveform.fs_hz, waveform.samples()[1]) == (256, 1401)


@pytest.mark.parametrize(("header", "usual", "fill"), [("rrMs", 900, 500), ("IBI", 600, 1000)])
def test_a_fill_value_among_beat_intervals(tmp_path, header, usual, fill):
    rng = np.random.default_rng(0)
    intervals = usual + rng.integers(-20, 20, 300)
    intervals[10::30] = intervals[11::90] = fill
    content = "\n".join([header, *map(str, intervals)])
    loaded = read_text(tmp_path, content)
    assert (len(loaded.table), f"{fill} ms" in said(loaded)) == (286, True)
    assert len(read_text(tmp_path, content, keep_suspect=True).table) == 300
    intervals[intervals == fill] += 8 * rng.integers(-2, 3, 14)  # as ectopic beats vary
    assert said(read_text(tmp_path, "\n".join([header, *map(str, intervals)]))) == ""


def long_table(header, rate, other, blocked):
    rows = [
        (time, kind, bpm + 20 * (kind == other))
        for kind in (other, rate)
        for time, bpm in zip(UNIX, BPM, strict=True)
    ]
    return pd.DataFrame(rows if blocked else sorted(rows), columns=header.split(",")).to_csv(
        index=False
    )


@pytest.mark.parametrize(
    ("header", "rate", "other"),
    [
        ("startDate,type,value", "HKQuantityTypeIdentifierHeartRate", "RestingHeartRate"),
        ("timestamp,dataTypeName,fpVal", "com.google.heart_rate.bpm", "com.google.step_count"),
        ("Zeit,Messgröße,Wert", "Herzfrequenz", "Schritte"),
        ("time,what,y", "HR", "SpO2"),
        ("charttime,label,valuenum", "Heart Rate", "Respiratory Rate"),
        ("time,metric,amount", "heart_rate", "heart_rate_recovery"),
    ],
)
@pytest.mark.parametrize("blocked", [False, True])
def test_a_table_of_time_type_and_value(tmp_path, header, rate, other, blocked):
    content, value = long_table(header, rate, other, blocked), header.split(",")[2]
    for settings in ({}, {"columns": {"bpm": value}}):
        loaded = read_text(tmp_path, content, **settings)
        assert (column(loaded, "bpm"), said(loaded)) == (BPM, "")
    loaded = read_text(tmp_path, content, channels=[other])
    assert loaded.channels[other].rows["value"].tolist() == [90, 91, 92]


def test_types_that_are_not_known(tmp_path):
    content = long_table("time,type,value", "Пульс", "steps", False)
    with pytest.raises(InputError, match="rows of 'steps', 'Пульс'"):
        read_text(tmp_path, content)
    assert column(read_text(tmp_path, content, columns={"bpm": "Пульс"}), "bpm") == BPM
    assert "all were read" in said(read_text(tmp_path, content, columns={"bpm": "value"}))
    notes = long_table("time,note,value", "low HR", "rest", False)
    assert read_text(tmp_path, notes).log.dropped.keys() == {"averaged with a row of the same time"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("at", [400, 2**17 - 512])
def test_a_block_of_zeros_is_called_damage(tmp_path, encoding, at):
    whole = timed_csv(range(20_000)).encode(encoding)
    write(tmp_path / "ann.csv", whole[:at] + bytes(512) + whole[at + 512 :])
    line = whole.count(b"\n", 0, at) + 1
    with pytest.raises(InputError, match=f"ann.csv is damaged on line {line:,}:"):
        load(tmp_path)


def test_noise_is_damage_but_padding_is_not(tmp_path):
    whole = timed_csv(range(200)).encode()
    with pytest.raises(InputError, match="damaged on line"):
        read_text(tmp_path, whole[:400] + np.random.default_rng(0).bytes(2000) + whole[400:])
    assert len(read_text(tmp_path, whole + bytes(4096)).table) == 200
    xml = gpx(9).replace("<trkpt", "\0" * 99 + "<trkpt").replace("\0" * 99, "", 8)
    assert "damaged on line" in said(read_text(tmp_path, xml))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("RR_interval_quality.csv", "time,RR_interval_quality\n1,128\n2,128\n"),
        ("scores.csv", "time,hr_score\n1,3\n2,4\n"),
        ("people.csv", "who,HR\nann,60\nbob,70\n"),
        ("steps.csv.gz", b"\x1f\x8b broken"),
        ("temp.csv", b"time,temp\n1,2\n" + bytes(99) + b"3,4\n"),
        ("events.json", '{"hr": [{"a": 1}, '),
    ],
)
def test_a_side_file_is_listed_and_ends_nothing(tmp_path, name, content):
    write(tmp_path / "ann.csv", timed_csv(range(3)))
    write(tmp_path / ("long folder " * 9) / name, content)
    loaded = load(tmp_path)
    assert column(loaded, "bpm") == BPM
    assert f"these files: {name}." in " ".join(loaded.log.notes + loaded.log.warnings)


def test_a_side_file_need_not_have_the_column_that_was_named(tmp_path):
    write(tmp_path / "ann.csv", timed_csv(range(3), "time,strap"))
    write(tmp_path / "notes.csv", "day,mood\n1,good\n")
    assert "these files: notes.csv." in said(load(tmp_path, columns={"bpm": "strap"}))


ROWS = list(zip(UNIX, BPM, strict=True))


@pytest.mark.parametrize(
    "content",
    [
        google_fit("merge_heart_rate_bpm", BPM),
        [{"heart_rate": bpm, "heart_rate_max": 99, "start_time": 1000 * t} for t, bpm in ROWS],
        {"data": [{"bpm": bpm, "source": "awake", "timestamp": t} for t, bpm in ROWS]},
        {"heartRateValues": [[1000 * t, bpm] for t, bpm in ROWS], "steps": [[1, 2]] * 9},
        {"body": {"heartRate": [{"time": t, "value": bpm} for t, bpm in ROWS]}},
        [{"heart_rate": {"value": bpm, "unit": "bpm"}, "at": {"date_time": t}} for t, bpm in ROWS],
        [{"type": kind, "value": bpm, "ts": t} for t, bpm in ROWS for kind in ("pulse", "steps")],
        {"time": UNIX, "hr": BPM},
        "\n".join(json.dumps({"time": t, "hr": bpm}) for t, bpm in ROWS),
    ],
)
def test_json(tmp_path, content):
    text = content if isinstance(content, str) else json.dumps(content)
    table = load(write(tmp_path / "ann.json", text)).table
    assert (table["time"].tolist(), table["bpm"].tolist()) == (UNIX, BPM)


def test_a_google_fit_takeout_is_one_person(tmp_path):
    sources = {"merge_heart_rate_bpm": BPM, "watch": [80] * 3, "resting_heart_rate": [50] * 3}
    files = {
        f"Takeout/Fit/All Data/derived_com.google.{name}.json": json.dumps(google_fit(name, own))
        for name, own in sources.items()
    }
    loaded = load(write(tmp_path / "ann.zip", zipped(files)))
    assert (column(loaded, "bpm"), set(column(loaded, "subject")), said(loaded)) == (
        BPM,
        {"ann"},
        "",
    )


@pytest.mark.parametrize("name", ["bpm", "heart_rate", "x:Pulse"])
def test_gpx_names_its_heart_rate_as_a_table_would(tmp_path, name):
    content = gpx().replace("x:hr", name).replace("</extensions>", "<maxHr>9</maxHr></extensions>")
    assert column(read_text(tmp_path, content), "bpm") == [100, 101, 102, 103, 104]


@pytest.mark.parametrize("name", ["bbi", "BBI (ms)", "value.interBeatInterval", "watch_ibi_ms"])
def test_names_of_beat_intervals(tmp_path, name):
    assert column(read_text(tmp_path, f"{name}\n800\n750\n1000\n"), "bpm") == [75, 80, 60]


def test_samsungs_minutes_replace_their_hourly_mean(tmp_path):
    name = "0a.com.samsung.health.heart_rate.binning_data.json"
    minutes = [{"heart_rate": bpm, "start_time": 1000 * t} for t, bpm in ROWS]
    files = {
        "com.samsung.shealth.tracker.heart_rate.2025.csv": (
            "com.samsung.shealth.tracker.heart_rate,1,3\n"
            "start_time,binning_data,time_offset,heart_rate\n"
            f"2024-03-14 10:00:00.000,{name},UTC+0100,99\n2024-03-14 11:00:00.000,,UTC+0100,60\n"
        ),
        f"jsons/com.samsung.shealth.tracker.heart_rate/0/{name}": json.dumps(minutes),
        "jsons/com.samsung.shealth.exercise/0/live_data.json": json.dumps(minutes),
    }
    loaded = load(write(tmp_path / "ann.zip", zipped(files)))
    assert (column(loaded, "bpm"), said(loaded)) == ([*BPM, 60], "")
    assert column(loaded, "time")[1] == "2024-03-14T11:01:00+01:00"
    assert "minute values were not found" in said(read_text(tmp_path, next(iter(files.values()))))


@pytest.mark.parametrize("stray", ["\tlate", "a;b", "a|b"])
def test_a_stray_delimiter_in_a_cell(tmp_path, stray):
    people = write(
        tmp_path / "p.csv", f"subject,site,note\na,x,no\nb,x,no\nc,y,{stray}\nhr,y,{stray}"
    )
    loaded = read_text(tmp_path, timed_csv(range(3)), metadata=str(people))
    assert loaded.metadata.to_dict("records") == [{"site": "y", "note": stray.strip()}]


@pytest.mark.parametrize(("step_s", "interval"), [(60, "60 s"), (300, "5 min")])
def test_sparse_samples_are_not_gaps(tmp_path, step_s, interval):
    times = START + step_s * np.r_[0:20, 100:120]
    rows = dict(summarize_data(read_text(tmp_path, timed_csv(times))).rows)
    assert rows["Sampling interval"] == f"{interval} (median)"
    assert rows["Gaps"].startswith("1 too long to bridge")
