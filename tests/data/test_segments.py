import hashlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrclass import InputError
from hrclass.data.segments import UNLABELLED
from hrclass.data.windows import count_labels, cut_windows, label_windows
from tests.cohorts import prepare


def segments_of(time, bpm=70.0, activity="a", subject="s", max_gap=30, **more):
    table = pd.DataFrame(
        {"subject": subject, "time": time, "bpm": bpm, "activity": activity, **more}
    )
    return prepare(table, window={"max_gap": max_gap})[1]


def test_samples_are_interpolated_by_their_timestamps():
    segments = segments_of([10, 12, 16.5], [60, 70, 79])
    assert segments.bpm.tolist() == [60, 65, 70, 72, 74, 76, 78]
    assert segments.start_time.tolist() == [10]


def test_short_gaps_are_bridged_and_long_ones_split():
    segments = segments_of([0, 1, 2, 32, 33, 64, 65])
    assert segments.lengths.tolist() == [34, 2]
    assert (segments.bridged_s, segments.gaps_s) == (29, 30)


def test_a_long_gap_allocates_nothing():
    assert segments_of(np.r_[0:50, 1e6 + np.arange(60)]).lengths.tolist() == [50, 60]


def test_too_much_signal_is_refused(monkeypatch):
    monkeypatch.setattr("hrclass.data.segments.MAX_SECONDS", 900)
    with pytest.raises(InputError, match=r"981 seconds.*max_gap"):
        segments_of(np.arange(50) * 20.0, bpm=70 + np.arange(50) % 2)


def test_no_label_is_invented_where_the_activity_changed_in_a_gap():
    segments = segments_of([0, 1, 2, 8, 9, 10, 16], activity=list("aaabbbb"))
    assert segments.label.tolist() == [0] * 4 + [UNLABELLED] * 3 + [1] * 10


@given(
    st.lists(st.sampled_from([0.4, 1, 1, 1, 3, 7, 45]), min_size=30, max_size=90),
    st.integers(4, 20),
    st.integers(1, 30),
)
def test_no_window_crosses_a_split_and_each_second_has_its_nearest_window(steps, size, stride):
    position = np.arange(len(steps))
    owners = {"subject": position // 40, "recording": position // 25}
    segments = segments_of(np.cumsum(steps), 50 + 10 * sum(owners.values()), **owners)
    windows = cut_windows(segments, {"size": size, "stride": stride})
    if len(windows):
        assert not np.ptp(windows.values(), axis=1).any()
    assert (windows.start >= segments.bounds[windows.segment]).all()
    assert (windows.start + size <= segments.bounds[windows.segment + 1]).all()
    begin, end = windows.spans()
    assert (end - begin).sum() == segments.lengths[segments.lengths >= size].sum()
    for row in range(len(windows)):
        rivals = windows.centre[windows.segment == windows.segment[row]]
        for second in (begin[row], end[row] - 1):
            assert abs(second - windows.centre[row]) == np.abs(rivals - second).min()


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("centre", [0, 1, 0, -1]), ("majority", [0, 0, -1, 1]), ("pure", [0, -1, -1, -1])],
)
def test_the_rule_for_a_window_that_spans_two_labels(rule, expected):
    activity = [name.strip() for name in "aaaaa" + "aabaa" + "  a  " + "bb bb"]
    windows = cut_windows(segments_of(range(20), activity=activity), {"size": 5, "stride": 5})
    assert label_windows(windows, rule).tolist() == expected
    assert count_labels(windows.segments, *windows.spans()).sum(axis=0).tolist() == [10, 5]


def test_the_fingerprint_follows_the_content_and_not_the_clock():
    def fingerprint(**change):
        base = {"time": [0, 1, 2], "bpm": [60, 61, 62], "activity": ["a", "a", "b"]}
        return segments_of(**base | change).fingerprint

    changes = [{}, {"bpm": [60, 61, 63]}, {"activity": ["a", "b", "b"]}, {"subject": "t"}]
    assert len({fingerprint(**change) for change in changes}) == len(changes)
    assert fingerprint(time=[1, 2, 3], recording="other") == fingerprint()


@given(st.lists(st.sampled_from([0.4, 1, 7, 100]), min_size=12, max_size=60), st.integers(0, 99))
def test_what_is_computed_by_subject_equals_the_whole_at_1_hz(steps, seed):
    rng, rows = np.random.default_rng(seed), len(steps)
    activity, subject = ["a", *rng.choice(["", "a", "b"], rows - 1)], rng.choice(list("xyz"), rows)
    segments = segments_of(np.cumsum(steps), rng.uniform(50, 150, rows), activity, subject)
    found, limits = segments.fingerprint, segments.labelled_range_bpm()
    assert len(segments.subjects) == 1 or vars(segments).keys().isdisjoint(
        {"bpm", "label", "sampled"}
    )

    arrays = (segments.bpm, segments.label.astype("i2"), segments.bounds, segments.subject)
    content = repr((segments.subjects, segments.classes)).encode() + b"".join(map(bytes, arrays))
    assert found == hashlib.sha256(content).hexdigest()
    labelled_bpm = segments.bpm[segments.label != UNLABELLED]
    assert limits == pytest.approx(np.percentile(labelled_bpm, [0.1, 99.9]), rel=1e-12)
    assert (segments.label_at(np.arange(segments.n_seconds)) == segments.label).all()
    windows = cut_windows(segments, {"size": 3, "stride": 2})
    for own_rows, own in windows.by_subject():
        assert (own.values() == windows.values(rows=own_rows)).all()
