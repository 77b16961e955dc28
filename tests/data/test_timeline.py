import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from hrclass.core.options import option
from hrclass.data.day_tables import activity_table
from hrclass.data.segments import resample
from hrclass.data.timeline import Timeline
from hrclass.data.windows import cut_windows
from hrclass.io.frames import from_frame
from tests.wearing import summaries


def timeline_of(time, choose=lambda n: np.zeros(n, int)):
    table = pd.DataFrame({"subject": "s", "time": time, "bpm": 70.0})
    table = from_frame(table, option("data", "table")).table
    windows = cut_windows(resample(table, 30), {"size": 20, "stride": 10})
    predicted = choose(len(windows))
    return Timeline(table, windows, ("a", "b"), predicted, np.eye(2)[predicted] * 0.6 + 0.2)


def test_bouts_end_at_a_change_and_at_a_gap():
    timeline = timeline_of(np.r_[0:60, 200:230, 400:410], lambda n: np.array([0, 0, 1, 1, 1, 1, 1]))
    bouts = timeline.bouts()
    assert bouts[["start", "end", "seconds", "activity"]].to_numpy().tolist() == [
        [0, 25, 25, "a"],
        [25, 60, 35, "b"],
        [200, 230, 30, "b"],
    ]
    np.testing.assert_allclose(bouts["confidence"], 0.8)
    days = activity_table(summaries(timeline))
    assert dict(zip(days["activity"], days["minutes"] * 60, strict=True)) == {
        "": 10,
        "a": 25,
        "b": 65,
    }
    assert set(days["day"]) == {"1"}


def test_days_turn_at_local_midnight():
    time = pd.date_range("2024-06-01 23:58", periods=300, freq="s", tz="America/New_York")
    days = activity_table(summaries(timeline_of(time)))
    assert days[["day", "minutes"]].to_numpy().tolist() == [["2024-06-01", 2], ["2024-06-02", 3]]


def test_a_clock_change_inside_a_segment_shows_in_the_times():
    time = pd.date_range("2024-10-27 00:59:30", periods=60, freq="s", tz="UTC")
    timeline = timeline_of(time.tz_convert("Europe/Paris"))
    assert timeline.predictions(text_time=True)["time"].tolist()[1:3] == [
        "2024-10-27T02:59:50+02:00",
        "2024-10-27T02:00:00+01:00",
    ]
    assert timeline.bouts()["seconds"].tolist() == [60]


def test_signal_without_a_window_is_counted_as_unlabelled():
    timeline = timeline_of(np.arange(12) * 300.0)
    assert timeline.predictions().empty and timeline.bouts().empty
    assert activity_table(summaries(timeline))[["activity", "minutes"]].to_numpy().tolist() == [
        ["", 0.2]
    ]


@given(st.lists(st.sampled_from([0.7, 5, 29, 100]), min_size=3, max_size=60), st.integers(7, 90))
def test_pieces_agree_with_counting_every_second(steps, period_s):
    timeline = timeline_of(np.cumsum(steps) - 50, lambda n: np.arange(n) // 3 % 2)
    windows, segments = timeline.windows, timeline.windows.segments
    label = np.full(len(segments.bpm), -1)
    for begin, end, predicted in zip(*windows.spans(), timeline.predicted, strict=True):
        label[begin:end] = predicted
    spans = zip(segments.start_time, segments.lengths, strict=True)
    time = np.concatenate([np.floor(start) + np.arange(length) for start, length in spans])
    wall = time - time[0] // 86_400 * 86_400
    pieces = pd.DataFrame(timeline.pieces(period_s))
    each = pieces.loc[pieces.index.repeat(pieces["seconds"])]
    np.testing.assert_array_equal(each["label"], label)
    np.testing.assert_array_equal(timeline.label_at(np.arange(len(label))), label)
    np.testing.assert_array_equal(each["wall_s"] // period_s, wall // period_s)
