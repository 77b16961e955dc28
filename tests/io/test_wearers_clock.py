"""The offset from UTC that a file states, implies or gets wrong, and dates in file names."""

import pandas as pd
import pytest

from tests.io.helpers import START, column, load, read_text, said, write

UNIX = [START + 60 * at for at in range(4)]
UTC = pd.to_datetime(UNIX, unit="s")
LOCAL = UTC + pd.Timedelta(hours=5.5)
IN_INDIA = "2024-03-14T15:30:00+05:30"


def table(folder, columns, **settings):
    frame = pd.DataFrame({**columns, "hr": [70, 71, 72, 73]})
    return read_text(folder, frame.to_csv(index=False), **settings)


@pytest.mark.parametrize(
    "columns",
    [
        {"timezoneOffsetInMs": 19_800_000, "unixTimestampInMs": [1000 * at for at in UNIX]},
        {"startTimeInSeconds": UNIX, "startTimeOffsetInSeconds": 19_800},
        {"TIMESTAMPGMT": UNIX, "TIMESTAMPLOCAL": LOCAL},
        {"starttimeinseconds": UNIX, "timezoneoffsetinms": 19_800_000},
        {"value.time": UNIX, "offset": "+05:30"},
        {"ts": UNIX, "utc_offset_min": 330},
        {"epoch": UNIX, "GMT offset (h)": 5.5},
        {"Zeit": LOCAL, "Zeitzone": "Asia/Kolkata"},
        {"timestamp": UNIX, "isoDate": LOCAL.strftime("%Y-%m-%dT%H:%M:%S.000+05:30")},
        {"timestampGMT": UNIX, "timestampLocal": [at + 19_800 for at in UNIX]},
        {"local_time": LOCAL, "utc_time": UTC},
        {"time": UTC, "Ortszeit": LOCAL.strftime("%d.%m.%Y %H:%M")},
        {"datetime": LOCAL, "timestamp": UNIX},
        {"timestamp": UNIX, "date": LOCAL.date, "time": LOCAL.time},
        {"time_utc": UTC.strftime("%Y-%m-%dT%H:%M:%SZ"), "heure locale": LOCAL},
    ],
    ids=lambda columns: "+".join(columns),
)
def test_a_stated_offset_or_local_time_is_used(tmp_path, columns):
    loaded = table(tmp_path, columns)
    assert (column(loaded, "time")[0], said(loaded)) == (IN_INDIA, "")


def test_an_end_or_an_upload_is_not_a_local_time(tmp_path):
    columns = {"value.time": UNIX, "value.timeReceived": LOCAL, "end_time": LOCAL, "offset": 2}
    assert column(table(tmp_path, columns), "time")[0] == "2024-03-14T10:00:00+00:00"


def test_a_local_epoch_is_not_shifted_again(tmp_path):
    loaded = table(tmp_path, {"localTimestamp": UNIX}, timezone="Asia/Kolkata")
    assert column(loaded, "time")[0] == "2024-03-14T10:00:00+05:30"


def test_the_sign_of_minutes_is_doubted(tmp_path):
    assert "JavaScript" in said(table(tmp_path, {"time": UNIX, "timezoneOffset": -60}))


def apple_export(folder, exported):
    records = "".join(
        f'<Record type="HKQuantityTypeIdentifierHeartRate" value="{60 + hour}" '
        f'startDate="2025-01-13 {hour}:30:00 +0200"/>'
        for hour in (22, 23)
    )
    date = f'<ExportDate value="{exported} 10:00:00 +0200"/>'
    return write(folder / "export.xml", f"<HealthData>{date}{records}</HealthData>")


def test_apples_offset_gives_way_to_the_setting(tmp_path):
    export = apple_export(tmp_path, "2025-07-20")
    diary = write(tmp_path / "diary.csv", "start,end,activity\n2025-01-13 22:00,2025-01-14 07:00,a")
    loaded = load(export, timezone="Europe/Paris", labels=str(diary))
    assert column(loaded, "time") == ["2025-01-13T21:30:00+01:00", "2025-01-13T22:30:00+01:00"]
    assert (column(loaded, "activity"), said(loaded)) == (["", "a"], "")
    assert "Set data.timezone" in said(load(export))
    assert said(load(apple_export(tmp_path, "2025-01-20"))) == ""


def test_one_offset_across_a_change_of_the_clocks(tmp_path):
    times = [f"2025-03-{day} 12:00:0{at} +0200" for day in (29, 31) for at in (0, 1)]
    assert "an hour off" in said(table(tmp_path, {"time": times}))
    loaded = table(tmp_path, {"time": times}, timezone="Europe/Paris")
    assert [time[11:] for time in column(loaded, "time")[::2]] == [
        "11:00:00+01:00",
        "12:00:00+02:00",
    ]
    abroad = table(tmp_path, {"time": times}, timezone="America/Chicago")
    assert column(abroad, "time")[0].endswith("+02:00")
    assert "data.timezone was not applied" in said(abroad)


@pytest.mark.parametrize(
    ("name", "spelling", "first"),
    [
        ("2024-03-14.csv", "%H:%M:%S.000+02:00", "2024-03-14T00:00:00+02:00"),
        ("hr_20240314.csv", "%H:%M", "2024-03-14T00:00:00"),
        ("ann 14.03.2024.csv", "%H:%M:%S", "2024-03-14T00:00:00"),
        ("ann_2024_03_14.csv", "%I:%M:%S %p", "2024-03-14T00:00:00"),
    ],
)
def test_a_day_of_means_with_its_date_in_the_name(tmp_path, name, spelling, first):
    starts = pd.date_range("2024-03-14", periods=96, freq="15min").strftime(spelling)
    means = [70 + at % 5 if at % 7 < 2 else None for at in range(96)]
    frame = pd.DataFrame({"Start time": starts, "Average heart rate": means, "Walk duration": 9})
    loaded = load(write(tmp_path / name, frame.to_csv(index=False)))
    assert (len(loaded.table), column(loaded, "time")[0]) == (28, first)


def test_a_stopwatch_takes_no_date_from_the_name(tmp_path):
    file = write(tmp_path / "2024-03-14.csv", "time,hr\n00:00:00,70\n00:00:01,71\n00:00:02,72\n")
    assert column(load(file), "time") == [0, 1, 2]
