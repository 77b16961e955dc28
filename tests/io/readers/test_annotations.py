import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hrclass.core.errors import InputError
from hrclass.io.waveforms.annotations import beat_times_s
from hrclass.io.waveforms.records import using_wfdb
from tests.io import device_files as files
from tests.io.helpers import column, load, write

BEATS = list("NLRBAaJSVrFejnE/fQ?")


def annotate(folder, samples, symbols=None, suffix="atr", **more):
    symbols = symbols or ["N"] * len(samples)
    with using_wfdb(folder) as wfdb:
        wfdb.wrann("r", suffix, np.array(samples), symbols, write_dir=str(folder), **more)
    return folder / f"r.{suffix}"


MARK = st.tuples(
    st.one_of(st.integers(1, 1100), st.integers(1, 10**8)),
    st.sampled_from([*BEATS, *"~|+x!"]),
    st.sampled_from(["", "", "(N", "(AFIB"]),
)


@settings(max_examples=25, deadline=None)
@given(st.lists(MARK, min_size=1, max_size=12), st.sampled_from([None, 1000]))
def test_the_beats_are_those_that_wfdb_wrote(tmp_path_factory, marks, own_hz):
    steps, symbols, notes = map(list, zip(*marks, strict=True))
    samples, channels = np.cumsum(steps), np.arange(len(steps)) % 2
    folder = tmp_path_factory.mktemp("record")
    path = annotate(folder, samples, symbols, aux_note=notes, chan=channels, fs=own_hz)
    expected = samples[np.isin(symbols, BEATS)] / (own_hz or 128)
    np.testing.assert_array_equal(beat_times_s(path, 128), expected)


@pytest.mark.parametrize(("record", "suffix"), [("mitdb/207", "atr"), ("chf2db/chf225", "ecg")])
def test_real_beats_are_those_that_wfdb_reads(real_data, record, suffix):
    with using_wfdb(real_data) as wfdb:
        marks = wfdb.rdann(str(real_data / record), suffix)
    found = beat_times_s(real_data / f"{record}.{suffix}", marks.fs)
    np.testing.assert_array_equal(found, marks.sample[np.isin(marks.symbol, BEATS)] / marks.fs)


@pytest.mark.parametrize("given_name", ["", "r", "r.hea", "r.ecg"])
def test_a_record_of_annotations_alone(tmp_path, given_name):
    write(tmp_path / "r.hea", "r 0 100 0\n")
    annotate(tmp_path, [100, 200, 220, 250, 350], list("NN~VN"), "ecg")
    loaded = load(tmp_path / given_name)
    assert column(loaded, "time") == [2, 2.5, 3.5]
    assert column(loaded, "bpm") == [60, 120, 60]


def test_annotations_serve_only_without_a_channel_of_heart_rate(tmp_path):
    annotate(tmp_path, [0, 1, 2])
    files.wfdb_record(tmp_path / "r.hea", 1, ("HR", "bpm", [70, 71]))
    assert column(load(tmp_path), "bpm") == [70, 71]
    files.wfdb_record(tmp_path / "r.hea", 1, ("II", "mV", [0, 1]), start="10:00:00 14/03/2024")
    (tmp_path / "r.dat").unlink()
    loaded = load(tmp_path)
    assert column(loaded, "bpm") == [60, 60]
    assert column(loaded, "time")[0] == "2024-03-14T10:00:01"


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    write(tmp_path / "r.hea", "r 0 100 0\n")
    path = annotate(tmp_path, [100, 200, 300, 400])
    path.write_bytes(path.read_bytes()[:-4])
    with pytest.raises(InputError, match="cut short"):
        load(tmp_path)
