import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrclass.data.rhythm import around_usual, cosinor

TIME_S = np.arange(0, 2 * 86_400, 600)


def wave(mesor, amplitude, peak_h):
    return mesor + amplitude * np.cos(2 * np.pi * (TIME_S / 3600 - peak_h) / 24)


@given(st.floats(50, 100), st.floats(1, 20), st.floats(0.1, 23.9))
def test_a_cosine_is_recovered_from_part_of_the_day(mesor, amplitude, peak_h):
    worn = TIME_S % 86_400 >= 6 * 3600
    found = cosinor(TIME_S[worn], wave(mesor, amplitude, peak_h)[worn])
    assert found == pytest.approx((mesor, amplitude, peak_h, 1))


def test_a_weight_counts_as_repeated_samples():
    rng = np.random.default_rng(0)
    bpm, counts = rng.normal(wave(70, 8, 15), 5), rng.integers(1, 4, len(TIME_S))
    repeated = cosinor(TIME_S.repeat(counts), bpm.repeat(counts))
    assert cosinor(TIME_S, bpm, counts) == pytest.approx(repeated)
    assert repeated.r2 == pytest.approx(32 / (32 + 25), abs=0.1)


def test_half_a_day_gives_no_rhythm_and_a_flat_line_explains_nothing():
    assert np.isnan(cosinor(TIME_S[:72], wave(70, 8, 15)[:72])).all()
    assert cosinor(TIME_S, wave(70, 0, 0)).r2 == 0


def test_times_of_day_are_averaged_across_midnight():
    assert around_usual(np.array([23, 49]) * 3600).mean() == pytest.approx(0)
