import tracemalloc

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.signal import resample_poly

from benchmarks.ecg_shapes import EcgShape
from hrclass.core.errors import InputError
from hrclass.signals import detect_pulses, detect_qrs
from hrclass.signals.beats import Agreement, match_beats
from hrclass.signals.fuzzy import PUBLISHED
from hrclass.signals.samples import BLOCK_S
from hrclass.signals.simulate import beat_times, simulate_ecg, with_noise
from hrclass.studies.kinds._recordings import annotated_ecgs

FS = 250
# Noise moves the top of an R wave within its width, a standard deviation of up to 20 ms.
ON_PEAK_S = 0.007


def simulated(seconds=60, fs_hz=FS, bpm=70, snr_db=25):
    rng = np.random.default_rng(0)
    beats_s = beat_times(seconds, bpm, rng)
    return with_noise(simulate_ecg(beats_s, seconds, fs_hz), snr_db, rng), beats_s


@pytest.mark.parametrize("fs_hz", [100, 128, 250, 360, 512.5, 2000])
@pytest.mark.parametrize("bpm", [32, 70, 210])
def test_beats_lie_on_the_r_peak(fs_hz, bpm):
    ecg, beats_s = simulated(40, fs_hz, bpm)
    found = detect_qrs(ecg, fs_hz)
    assert found.time_s == pytest.approx(beats_s, abs=ON_PEAK_S)
    assert 60 / found.bpm[1:] == pytest.approx(np.diff(beats_s), abs=2 * ON_PEAK_S)


@given(
    st.builds(
        EcgShape,
        t_height_mv=st.floats(0.5, 2.5) | st.floats(-2.5, -0.5),
        t_width_s=st.floats(0.025, 0.07),
        t_delay_s=st.floats(0.23, 0.3),
    ),
    st.floats(40, 150),
    st.sampled_from([128, 250, 500]),
)
@example(EcgShape(1.5), 75, 250)
def test_tall_t_waves_are_not_beats(shape, bpm, fs_hz):
    rng = np.random.default_rng(0)
    beats_s = beat_times(40, bpm, rng)
    found = detect_qrs(with_noise(shape.simulate(beats_s, 40, fs_hz), 25, rng), fs_hz)
    assert found.time_s == pytest.approx(beats_s, abs=ON_PEAK_S)
    assert (found.quality[1:] == "good").all()


def test_a_t_wave_that_is_late_enough_to_pass_for_a_beat_gives_no_heart_rate():
    beats_s = np.arange(1.0, 39, 1.5)
    ecg = EcgShape(2, 0.03, t_delay_s=0.37).simulate(beats_s, 40, FS)
    found = detect_qrs(with_noise(ecg, 30, np.random.default_rng(0)), FS)
    assert len(found) > len(beats_s)
    assert np.isnan(found.bpm).all()


@pytest.mark.parametrize(("every", "coupling_s"), [(2, 0.5), (3, 0.4), (8, 0.4)])
@pytest.mark.parametrize("height_mv", [1.5, -1.5])
def test_broad_ventricular_beats_are_not_taken_for_t_waves(every, coupling_s, height_mv):
    beats_s, time_s = np.arange(0.5, 39, 0.8), np.arange(40 * FS) / FS
    ectopic = np.arange(len(beats_s)) % every == 1
    beats_s[ectopic] -= 0.8 - coupling_s
    ecg = EcgShape(0.3, t_delay_s=0.18).simulate(beats_s[~ectopic], 40, FS)
    ecg += height_mv * np.exp(-0.5 * ((time_s[:, None] - beats_s[ectopic]) / 0.03) ** 2).sum(axis=1)
    found = detect_qrs(with_noise(ecg, 30, np.random.default_rng(0)), FS)
    assert match_beats(found.time_s, beats_s) == Agreement(len(beats_s))
    assert np.isnan(found.bpm[ectopic]).all()


@pytest.mark.parametrize(("gain", "offset"), [(-1, 0), (1e-6, 0), (-2e5, 8e6)])
def test_polarity_and_unit_do_not_matter(gain, offset):
    ecg, _ = simulated()
    # The offset costs two digits of each sample, and the parabola through the top two more.
    expected = pytest.approx(detect_qrs(ecg, FS).time_s, abs=1e4 * np.finfo(float).eps)
    assert detect_qrs(gain * ecg + offset, FS).time_s == expected


@pytest.mark.parametrize(
    "options",
    [{"differentiator": "sgdp"}, {"differentiator": "euler"}, {"prefilter": [0.25, 0.5, 0.25]}]
    + [{"prefilter": name} for name in PUBLISHED],
)
def test_options(options):
    ecg, beats_s = simulated(fs_hz=360)
    assert detect_qrs(ecg, 360, **options).time_s == pytest.approx(beats_s, abs=ON_PEAK_S)


def test_the_filters_are_really_used():
    ecg, beats_s = simulated(fs_hz=360, snr_db=-3)
    assert match_beats(detect_qrs(ecg, 360).time_s, beats_s).f1 > 98
    assert match_beats(detect_qrs(ecg, 360, differentiator="euler").time_s, beats_s).f1 < 80
    assert not len(detect_qrs(ecg, 360, prefilter=[0.0]))


@given(st.sampled_from([np.nan, np.inf, 0.0, 8.0, -8.0]), st.floats(5, 20), st.floats(0.25, 30))
def test_a_dead_stretch_adds_no_beat_and_costs_none_elsewhere(value, begin_s, length_s):
    ecg, beats_s = simulated()
    ecg[round(begin_s * FS) : round((begin_s + length_s) * FS)] = value
    found = detect_qrs(ecg, FS)
    outside_s = beats_s[(beats_s < begin_s - 0.1) | (beats_s > begin_s + length_s + 0.1)]
    assert match_beats(found.time_s, beats_s).false == 0
    assert match_beats(found.time_s, outside_s).missed == 0
    assert np.nanmin(found.bpm) > 60


def test_clipped_peaks_hum_wander_and_single_dropouts_cost_nothing():
    ecg, beats_s = simulated()
    angle = 2 * np.pi * np.arange(len(ecg)) / FS
    dropouts = np.where(np.arange(len(ecg)) % 97, ecg, np.nan)
    for damaged in (ecg.clip(max=0.5), ecg + np.sin(50 * angle), ecg + np.sin(angle / 3), dropouts):
        assert match_beats(detect_qrs(damaged, FS).time_s, beats_s) == Agreement(len(beats_s))


@pytest.mark.parametrize(
    "samples",
    [
        [],
        [1.0],
        np.zeros(9000),
        np.full(9000, np.nan),
        np.arange(9000.0),
        np.sin(np.arange(9000) * 2 * np.pi * 50 / FS),
        np.random.default_rng(0).normal(size=9000),
        np.repeat([0.0, 3.0, -1.0], 3000),
    ],
)
def test_no_heart_gives_no_beats(samples):
    assert len(detect_qrs(samples, FS)) == 0


@given(st.lists(st.floats(-1e30, 1e30) | st.just(np.nan), max_size=40), st.integers(1, 120))
@example([np.nan, 0, 4e-260, np.nan], 25)
def test_any_numbers_give_ordered_beats(values, repeats):
    for samples in (np.tile(values, repeats), np.repeat(values, repeats)):
        for detect in (detect_qrs, detect_pulses):
            assert (np.diff(detect(samples, 100).time_s) > 0).all()


@pytest.mark.parametrize("size", [997, BLOCK_S * FS, 200_000])
def test_chunks_give_the_result_of_the_whole(size):
    ecg, _ = simulated(1000, snr_db=0)
    ecg[295 * FS : 320 * FS] = np.nan

    def through_one_buffer():
        buffer = np.empty(size)
        for begin in range(0, len(ecg), size):
            part = ecg[begin : begin + size]
            buffer[: len(part)] = part
            yield buffer[: len(part)]

    whole, chunked = detect_qrs(ecg, FS), detect_qrs(through_one_buffer(), FS)
    # Both ways cut the same blocks and do the same arithmetic, so the results are exactly equal.
    assert whole.gaps_s.tolist() == [[295, 320]]
    for name, values in vars(whole).items():
        np.testing.assert_array_equal(getattr(chunked, name), values)


@pytest.mark.parametrize("shift_s", [-0.15, -0.002, 0, 0.002])
def test_a_beat_on_a_block_boundary_is_found_once(shift_s):
    beats_s = np.arange(1.0, BLOCK_S + 30) + shift_s
    found = detect_qrs(simulate_ecg(beats_s, BLOCK_S + 30, FS), FS)
    assert found.time_s == pytest.approx(beats_s, abs=1 / FS)


def test_a_long_stream_is_not_held_in_memory():
    minute, _ = simulated()
    detect_qrs(minute, FS)
    tracemalloc.start()
    found = detect_qrs((minute for _ in range(600)), FS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(found) > 40_000
    assert peak < 600 * minute.nbytes / 8


@pytest.mark.parametrize(
    ("samples", "fs_hz", "message"),
    [(np.ones(99), 1, "bpm"), (np.ones(99), None, "sampling rate"), (np.ones((99, 2)), FS, "one")],
)
def test_wrong_input_is_refused(samples, fs_hz, message):
    with pytest.raises(InputError, match=message):
        detect_qrs(samples, fs_hz)


def test_annotated_records_as_they_are_and_inverted_at_128_hz(real_data):
    totals = {}
    for ecg in annotated_ecgs(real_data):
        slow = -resample_poly(ecg.samples, 16, 45, padtype="line")
        for samples, fs_hz in ((ecg.samples, 360), (slow, 128)):
            found = match_beats(detect_qrs(samples, fs_hz).time_s, ecg.beats_s)
            totals[ecg.database, fs_hz] = totals.get((ecg.database, fs_hz), Agreement()) + found
    assert min(totals["mitdb", 360].f1, totals["mitdb", 128].f1) >= 99.5
    assert min(totals["nstdb", 360].f1, totals["nstdb", 128].f1) >= 96
