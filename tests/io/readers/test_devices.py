import json

import pandas as pd
import pytest

from hrclass.core.errors import InputError
from tests.io import helpers as make
from tests.io.helpers import FIT_START, column, fit_message, load, read_text, said, write, zipped


@pytest.mark.parametrize(
    ("name", "read", "kept"),
    [
        ("fit/sample-activity-indoor-trainer.fit", 2263, 2263),
        ("garmin_connect/ride.gpx", 96, 96),
        ("garmin_connect/ride.tcx", 100, 96),  # each lap repeats the last point of the one before
        ("empatica/HR.csv", 4998, 4998),
        ("empatica", 4998, 4998),
        ("empatica/IBI.csv", 4999, 4999),
        ("polar_logger/Polar_Sense_HR.txt", 548, 475),  # 73 samples are 0
        ("polar_logger/Polar_Sense_PPI.txt", 442, 421),
        ("apple_health/export.xml", 2, 2),
        ("fitbit", 5, 5),
    ],
)
def test_real_exports(real_data, name, read, kept):
    zone = "Europe/Oslo" if "apple" in name else None  # it was exported in summer
    loaded = load(real_data / "devices" / name, timezone=zone)
    assert (loaded.log.rows_read, len(loaded.table), said(loaded)) == (read, kept, "")
    if name.endswith(".fit"):
        assert round(loaded.table["bpm"].mean(), 2) == 147.75


@pytest.mark.parametrize(
    ("content", "form", "first", "bpm", "sport"),
    [
        (make.fit(), "FIT", "2024-03-14T11:00:00+01:00", [100, 101, 102, 103, 104], "running"),
        (make.gpx(2), "GPX", "2024-03-14T10:00:00+00:00", [100, 101], "running"),
        (make.tcx(2), "TCX", "2024-03-14T10:00:00+00:00", [100, 101], "cycling"),
        (make.apple(), "Apple Health", "2024-03-14T11:00:00+01:00", [70, 72, 90], "cross training"),
        (make.takeout(4), "Fitbit Takeout", "2024-03-04T10:00:00+00:00", [60, 61, 62], ""),
        (make.fitbit_api(), "Fitbit Web API", "2024-03-14T10:00:00", [64, 64], ""),
        (make.e4(), "Empatica E4", "2024-03-14T10:00:00+00:00", [70, 71, 72], ""),
        ("2024-03-14 10:00:00\n1.0\n70\n", "Empatica E4", "2024-03-14T10:00:00+00:00", [70], ""),
        (make.E4_IBI, "Empatica E4", "2024-03-14T10:00:10.000+00:00", [80, 75], ""),
        (make.POLAR_FLOW, "Polar Flow CSV", "2024-03-04T23:59:59", [100, 101, 102], "other indoor"),
        (make.POLAR_PPI, "Polar Sensor Logger", "2024-03-14T10:00:01.000", [60, 80], ""),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_formats_are_known_by_their_content(tmp_path, content, form, first, bpm, sport):
    encoded = [content] if isinstance(content, bytes) else [content, content.encode("utf-16")]
    for data in encoded:
        loaded = read_text(tmp_path, data, workouts=True)
        assert (loaded.log.formats, column(loaded, "time")[0]) == ([form], first)
        assert (column(loaded, "bpm"), column(loaded, "activity")[-1]) == (bpm, sport)
    assert set(column(read_text(tmp_path, content), "activity")) == {""}


def test_apple_sources_are_kept_apart(tmp_path):
    content = make.apple(
        [("Ann\u2019s Apple\u00a0Watch", 0, 70), ("Strap", 0, 90), ("Strap", 1, 91)]
    )
    loaded = read_text(tmp_path, content)
    assert column(loaded, "recording") == ["Ann\u2019s Apple Watch", "Strap", "Strap"]
    assert "data.device" in said(loaded)
    assert column(read_text(tmp_path, content, device="apple watch"), "bpm") == [70]
    with pytest.raises(InputError, match="Did you mean 'Strap'"):
        read_text(tmp_path, content, device="Strop")


def test_the_faults_of_ios_16_are_tolerated(tmp_path):
    dtd = (
        "<!DOCTYPE HealthData [\n<!-- a <Record> -->\n"
        "<!ATTLIST Vision\n a CDATA #IMPLIED\n<!ELEMENT b EMPTY>\n]>\n"
    )
    more = '<WorkoutStatistics type="x" startDate="a" startDate="b"/><Note value="\x0b"/>'
    loaded = read_text(tmp_path, make.apple(prologue=dtd, more=more))
    assert (len(loaded.table), said(loaded)) == (3, "")


def test_an_apple_zip_is_one_person_and_its_routes_are_not_read(tmp_path):
    files = {
        "export.xml": make.apple(),
        "export_cda.xml": "<a/>",
        "workout-routes/r.gpx": make.gpx(),
    }
    path = write(
        tmp_path / "P01.zip", zipped({f"apple_health_export/{n}": c for n, c in files.items()})
    )
    assert column(load(path), "subject") == ["P01"] * 3
    assert list(tmp_path.iterdir()) == [path]


def test_a_takeout_is_one_person(tmp_path):
    exercise = [
        {"logId": 1, "activityName": "Walk", "startTime": "03/15/24 10:00:05", "duration": 9000}
    ]
    newer = "timestamp,beats per minute\n2024-03-14T10:00:00Z,99\n"
    files = {
        "Global Export Data/heart_rate-2024-03-14.json": make.takeout(14),
        "Global Export Data/heart_rate-2024-03-15.json": make.takeout(15),
        "Global Export Data/exercise-0.json": json.dumps(exercise),
        "Physical Activity_GoogleData/heart_rate_2024-03-14.csv": newer,
        "Physical Activity_GoogleData/daily_resting_heart_rate.csv": newer,
    }
    for name, content in files.items():
        write(tmp_path / "P01/Takeout/Fitbit" / name, content)
    write(tmp_path / "P02.zip", zipped({f"Takeout/Fitbit/{n}": c for n, c in files.items()}))
    loaded = load(tmp_path, workouts=True)
    assert column(loaded, "subject") == ["P01"] * 6 + ["P02"] * 6
    assert column(loaded, "activity") == ["", "", "", "", "walk", "walk"] * 2
    assert (set(column(loaded, "recording")), said(loaded)) == ({"1"}, "")
    write(tmp_path / "P01/Takeout/Fitbit/Sleep/nights.csv", "time,hr\n0,50\n")
    assert column(load(tmp_path / "P01/Takeout/Fitbit"), "subject") == ["Fitbit"] * 6
    days = sorted(tmp_path.rglob("heart_rate-*.json"))
    assert load(days).table["subject"].nunique() == 1


def test_an_e4_session_is_one_person_and_only_its_heart_rate(tmp_path):
    files = {
        "HR.csv": make.e4(),
        "IBI.csv": make.E4_IBI,
        "TEMP.csv": make.e4(4, [33, 33]),
        "tags.csv": "",
    }
    write(tmp_path / "a.zip", zipped(files))
    for name, content in files.items():
        write(tmp_path / "b" / name, content)
    write(tmp_path / "c_HR.csv", make.e4())
    loaded = load(tmp_path)
    assert column(loaded, "subject") == list("aaabbbccc")
    assert (column(loaded, "bpm"), said(loaded)) == ([70, 71, 72] * 3, "")
    with pytest.raises(InputError, match="4 Hz, not a heart rate"):
        load(tmp_path / "b/TEMP.csv")


def test_fit_monitoring_counts_on_from_the_last_full_time(tmp_path):
    last = FIT_START | 0xFFF0
    messages = [fit_message(55, (253, "I", last))]
    messages += [fit_message(55, (26, "H", (last + s) % 2**16), (27, "B", 60)) for s in (-60, 60)]
    time = read_text(tmp_path, make.fit(messages)).table["time"]
    assert (time - make.START + FIT_START - last).tolist() == [-60, 60]


def test_a_fitbit_response_may_pass_midnight(tmp_path):
    loaded = read_text(tmp_path, make.fitbit_api(["23:59:58", "23:59:59", "00:00:00", "00:00:01"]))
    assert column(loaded, "time")[-1] == "2024-03-15T00:00:01"


def test_polar_flow_counts_through_a_change_of_the_clocks(tmp_path):
    content = make.POLAR_FLOW.replace("04-03-2024,23:59:59", "31-03-2024,01:59:59")
    times = column(read_text(tmp_path, content, timezone="Europe/Helsinki"), "time")
    assert times[1] == "2024-03-31T02:00:00+02:00"
    times = column(read_text(tmp_path, content, timezone="Europe/Paris"), "time")
    assert times[:2] == ["2024-03-31T01:59:59+01:00", "2024-03-31T03:00:00+02:00"]


@pytest.mark.parametrize(
    "content", [make.fit(), make.gpx(), make.tcx(), make.apple()], ids=range(4)
)
def test_a_truncated_file_gives_what_it_holds(tmp_path, content):
    loaded = read_text(tmp_path, content[: len(content) // 2])
    assert 1 <= len(loaded.table) < 5
    assert "cut short" in said(loaded)


def test_sheets(tmp_path):
    path = tmp_path / "study.xlsx"
    with pd.ExcelWriter(path) as book:
        for name, bpm in (("a", [70, 71, "oops"]), ("b", [80, 81, 82])):
            pd.DataFrame({"time": [0, 1, 2], "bpm": bpm}).to_excel(
                book, sheet_name=name, index=False
            )
    with pytest.raises(InputError, match=r"data\.sheet"):
        load(path)
    assert column(load(path, sheet="b"), "bpm") == [80, 81, 82]
    assert "row 4 has 'oops'" in said(load(path, sheet="a"))


def test_parquet_keeps_a_time_index_and_its_zone(tmp_path):
    frame = pd.DataFrame({"hr": [70]}, pd.DatetimeIndex(["2024-03-14 10:00"], tz="Asia/Kolkata"))
    loaded = read_text(tmp_path, make.saved(frame, "to_parquet", index=True))
    assert column(loaded, "time") == ["2024-03-14T10:00:00+05:30"]


def test_an_export_without_heart_rate_says_what_it_holds(tmp_path):
    with pytest.raises(InputError, match="workouts only"):
        read_text(tmp_path, make.apple(records=()))
