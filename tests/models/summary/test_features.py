import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from hrclass.data.beats import are_beats
from hrclass.models.summary.features import describe, timeline
from tests.cohorts import prepare

DAY_S = 86_400


def features(time_s, bpm):
    columns = describe(np.asarray(time_s, float), np.asarray(bpm, float))
    return pd.Series({column.name: column.unit.decode(column.values)[0] for column in columns})


def day_of_watch(step_s=5):
    time_s = np.arange(0, DAY_S, step_s)
    wander = lfilter([1], [1, -0.95], np.random.default_rng(0).normal(size=len(time_s)))
    return time_s, 70 + 10 * np.cos(2 * np.pi * time_s / DAY_S) + wander


def breathing(hz, count=2560):
    """Intervals that swing by 40 ms about 800 ms."""
    return 0.8 + 0.04 * np.sin(2 * np.pi * hz * 0.8 * np.arange(count))


@pytest.mark.parametrize(("hz", "band", "other"), [(0.1, "LF", "HF"), (0.25, "HF", "LF")])
def test_the_standard_measures_of_a_sine(hz, band, other):
    interval_s = breathing(hz)
    found = features(interval_s.cumsum(), 60 / interval_s)
    assert found["SDNN, p50"] == pytest.approx(40 / np.sqrt(2), rel=0.01)
    assert found["RMSSD, p50"] == pytest.approx(
        40 * np.sqrt(2) * np.sin(np.pi * hz * 0.8), rel=0.01
    )
    assert found[f"{band}, p50"] == pytest.approx(40**2 / 2, rel=0.01)
    assert found[f"{other}, p50"] < 1


def test_pnn50_and_dfa_of_white_noise():
    interval_s = np.random.default_rng(0).normal(0.8, 0.025, 25_600)
    found = features(interval_s.cumsum(), 60 / interval_s)
    assert found["pNN50, p50"] == pytest.approx(15.7, abs=1)  # the share beyond 1.41 deviations
    assert found["DFA alpha 2, p50"] == pytest.approx(0.5, abs=0.05)


def test_ectopic_and_missed_beats_are_not_variability():
    beats_s = breathing(0.25).cumsum()
    faulty_s = np.delete(beats_s - 0.3 * (np.arange(2560) % 100 == 50), np.arange(20, 2560, 100))
    clean, faulty = (features(at[1:], 60 / np.diff(at)) for at in (beats_s, faulty_s))
    assert faulty["RMSSD, p90"] == pytest.approx(clean["RMSSD, p90"], rel=0.02)
    assert clean["premature beats"] == pytest.approx(0, abs=1e-9)
    assert faulty["premature beats"] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("step_s", "finest", "too_fine"),
    [(5, "5 s", None), (60, "1 min", "15 s"), (300, "5 min", "1 min"), (900, "20 min", "5 min")],
)
def test_features_go_as_far_as_the_sampling_allows(step_s, finest, too_fine):
    time_s, bpm = day_of_watch(step_s)
    found = features(time_s, bpm)
    assert found[f"change in {finest}, mean"] > 0
    assert too_fine is None or np.isnan(found[f"change in {too_fine}, mean"])
    assert not are_beats(time_s, bpm) and np.isnan(found["RMSSD, p50"])
    assert found["24-hour amplitude"] == pytest.approx(100 / 7, rel=0.4)


def test_more_days_and_gaps_change_no_feature():
    time_s, bpm = day_of_watch()
    whole = features(time_s, bpm).dropna()
    worn = np.random.default_rng(1).random(144)[time_s // 600] > 0.2
    longer = features(np.arange(0, 4 * DAY_S, 5), np.tile(bpm, 4))
    for other in (longer, features(time_s[worn], bpm[worn])):
        ratio = other / whole
        assert other.dropna().index.equals(whole.index)
        assert np.abs(np.log(ratio[~ratio.index.str.startswith("asym")].dropna())).max() < 0.2
        assert ratio.filter(like="heart rate").to_numpy() == pytest.approx(1, abs=0.02)


def test_a_scale_that_gaps_would_distort_is_left_out():
    time_s, bpm = day_of_watch(60)
    worn = time_s % 1800 < 1200
    found = features(time_s[worn], bpm[worn])
    assert np.isnan(found["change in 20 min, mean"]) and found["change in 5 min, mean"] > 0


def test_the_timeline_joins_recordings_and_counts_a_pause_as_an_hour():
    hours = pd.to_timedelta([0, 1, 24 * 30 + 3, 24 * 30 + 3.5], "h")
    table = pd.DataFrame({"time": pd.Timestamp("2024-03-14") + hours, "bpm": [60, 61, 62, 63]})
    time_s, bpm, worn_h = timeline(prepare(table.assign(recording=list("bbaa")))[1])
    assert (time_s / 3600).tolist() == [0, 1, 27, 27.5]
    assert (bpm.tolist(), worn_h.tolist()) == ([60, 61, 62, 63], [0, 1, 2, 2.5])


@settings(max_examples=30, deadline=None)
@given(st.lists(st.sampled_from([20, 60, 61, 300]), min_size=1, max_size=150), st.booleans())
def test_any_samples_give_numbers_or_nan(bpm, as_beats):
    time_s = np.cumsum(60 / np.array(bpm)) if as_beats else 60 * np.arange(len(bpm))
    found = features(time_s, bpm)
    assert not np.isinf(found).any() and 20 <= found["heart rate, p50"].round(6) <= 300
