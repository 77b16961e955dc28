import numpy as np
import pandas as pd
import pytest

from hrclass.core.errors import InputError
from hrclass.data.summary import summarize_data
from hrclass.io.frames import from_frame, to_frame
from tests.io.helpers import column, load, settings_for, study, timed_csv, write

NIGHT = pd.date_range("2024-10-27 00:00", periods=24, freq="10min", tz="UTC").tz_convert(
    "Europe/London"
)
TIMES = {
    "seconds": np.arange(24) / 3,
    "durations": pd.to_timedelta(np.arange(24), "s"),
    "naive": pd.date_range("2024-03-14", periods=24, freq="1500ms"),
    "naive over a change of the clocks": NIGHT.tz_localize(None),
    "zoned": NIGHT,
    "travelling": [
        at.tz_convert("Asia/Tokyo" if n % 12 > 5 else "UTC") for n, at in enumerate(NIGHT)
    ],
}


@pytest.mark.parametrize("kind", TIMES)
def test_a_frame_comes_back_as_the_same_table(kind):
    frame = study().assign(time=TIMES[kind])
    before = frame.copy()
    loaded = from_frame(frame, settings_for())
    assert len(loaded.table) == 24
    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_frame_equal(from_frame(to_frame(loaded), settings_for()).table, loaded.table)


def test_files_on_different_clocks_come_back_too(tmp_path):
    for name, times in {"a": [0, 1.5], "b": ["2024-03-14 10:00:00"], "c": [1_710_410_400]}.items():
        write(tmp_path / "in" / f"{name}.csv", timed_csv(times))
    loaded = load(tmp_path / "in")
    pd.testing.assert_frame_equal(from_frame(to_frame(loaded), settings_for()).table, loaded.table)
    to_frame(loaded, text_times=True).to_csv(tmp_path / "all.csv", index=False)
    pd.testing.assert_frame_equal(load(tmp_path / "all.csv").table, loaded.table)


def test_zoned_times_stay_datetimes():
    times = to_frame(from_frame(pd.DataFrame({"Heart Rate": 70}, NIGHT), settings_for()))["time"]
    assert times.dtype.kind == "M"
    assert [time.isoformat() for time in times] == [time.isoformat() for time in NIGHT]


def test_numbers_and_missing_values_as_names():
    frame = pd.DataFrame(
        {"id": 7, "t": [0, 1], "hr": pd.array([70, 71], "Int64"), "label": [2, None]}
    )
    loaded = from_frame(frame.set_index("id"), settings_for())
    assert (column(loaded, "subject"), column(loaded, "activity")) == (["7", "7"], ["2", ""])


@pytest.mark.parametrize(
    "frame", [pd.DataFrame(), study()[:0], study()[["time"]], study().assign(bpm=[[1]] * 24)]
)
def test_unusable_frames(frame):
    with pytest.raises(InputError):
        from_frame(frame, settings_for())


def test_summary():
    frame = pd.DataFrame(
        {"time": [0, 2, 4, 6, 306], "bpm": [60, 62, 0, 64, 90], "label": list("aaab ")}
    )
    assert dict(summarize_data(from_frame(frame, settings_for(subject="P1"))).rows) == {
        "Format": "pandas table",
        "Subjects": "1 (P1)",
        "Recordings": "1",
        "Span": "5.1 min in all, without dates",
        "Sampling interval": "4 s (median)",
        "Gaps": "1 over 30 s, 5.0 min in all; the longest is 5.0 min",
        "Heart rate": "60 to 90 bpm, mean 69.00",
        "Classes": "a (2 rows), b (1 row); 1 row unlabelled",
        "Rows read": "5",
        "Rows dropped": "1 without a heart rate",
        "Rows kept": "4",
    }
