import numpy as np
import pytest

from hrclass.core.errors import InputError
from hrclass.data.beats import are_beats
from tests.io.helpers import column, read_text, said, timed_csv


@pytest.mark.parametrize(
    "content",
    [
        "1000\n750\n500\n1200\n",
        "1.0\n0.75\n0.5\n1.2\n",
        "RR (ms)\n1000 ms\n750 ms\n500 ms\n1200 ms\n",
        "1,0\n0,75\n0,5\n1,2\n",
        "RR (ms)\n1000\n750\n500\n1200\n",
        "rr_intervals\n1,0\n0,75\n0,5\n1,2\n",
        "1000,750,500,1200",
        "1,0; 0,75; 0,5; 1,2\n",
        "0,1000\n1,750\n2,500\n3,1200\n",
        "Morning\n\n1000,\n750,\n500,\n1200,\n",
        "1.0 1.0\n1.75 0.75\n2.25 0.5\n3.45 1.2\n",
    ],
)
def test_beat_intervals(tmp_path, content):
    loaded = read_text(tmp_path, content)
    assert column(loaded, "time") == [1, 1.75, 2.25, 3.45]
    assert column(loaded, "bpm") == [60, 80, 120, 50]


def test_beats_that_are_stamped_to_the_second_stay_single_beats(tmp_path):
    interval_s = np.random.default_rng(0).uniform(0.5, 0.9, 300).round(3)
    beat_s = interval_s.cumsum() + 20 * (np.arange(300) >= 150)  # with a pause
    beats = list(zip(beat_s.astype(int), interval_s, strict=True))
    rows = "".join(f"{who},{at},{ibi}\n" for who in "ab" for at, ibi in beats)
    loaded = read_text(tmp_path, "subject,time,ibi\n" + rows)
    np.testing.assert_allclose(column(loaded, "bpm"), np.tile(60 / interval_s, 2), atol=1e-3)
    np.testing.assert_allclose(column(loaded, "time"), np.tile(beat_s, 2), atol=1)
    assert are_beats(loaded.table["time"].to_numpy(), loaded.table["bpm"].to_numpy())
    each_second = "".join(f"{at},{ibi + 0.5:.3f}\n" for at, ibi in enumerate(interval_s))
    assert column(read_text(tmp_path, "time,ibi\n" + each_second), "time") == list(range(300))


def test_each_subject_counts_their_own_intervals(tmp_path):
    loaded = read_text(tmp_path, "subject,ibi\na,1000\na,500\nb,750\nb,750\n")
    assert column(loaded, "time") == [1, 1.5, 0.75, 1.5]


def test_rates_without_times_need_the_interval(tmp_path):
    with pytest.raises(InputError, match=r"data\.interval"):
        read_text(tmp_path, "hr\n70\nNA\n72\n")
    assert column(read_text(tmp_path, "hr\n70\nNA\n72\n", interval=5), "time") == [0, 10]


def test_two_heart_rates_need_a_choice(tmp_path):
    content = "time,HR watch,hr_strap,HR zone\n0,70,80,1\n1,71,81,1\n"
    with pytest.raises(InputError, match=r"'HR watch'.*'hr_strap'.*data\.columns\.bpm"):
        read_text(tmp_path, content)
    for choice in ("hr_strap", "HR Strap", 3, "3"):
        assert column(read_text(tmp_path, content, columns={"bpm": choice}), "bpm") == [80, 81]
    with pytest.raises(InputError, match="no single column 'chest'"):
        read_text(tmp_path, content, columns={"bpm": "chest"})


def test_a_column_can_be_declined(tmp_path):
    loaded = read_text(tmp_path, "time,bpm,label\n0,70,a\n", columns={"activity": False})
    assert column(loaded, "activity") == [""]


def test_a_row_number_called_id_is_not_the_subject(tmp_path):
    loaded = read_text(tmp_path, "id,time,bpm\n1,0,70\n2,1,70\n3,2,70\n")
    assert column(loaded, "subject") == ["hr"] * 3


def test_dropped_rows_are_counted_by_reason(tmp_path):
    rows = "a,0,70\na,0,80\na,1,\na,2,900\na,soon,70\n,3,70\na,4,error\na,5,71\n"
    loaded = read_text(tmp_path, "subject,time,bpm\n" + rows)
    assert column(loaded, "bpm") == [75, 71]
    assert loaded.log.dropped == {
        "without a subject": 1,
        "without a heart rate": 2,
        "outside 20 to 300 bpm": 1,
        "without a readable time": 1,
        "averaged with a row of the same time": 1,
    }
    assert "line 6 has 'soon'" in said(loaded)
    assert "line 8 has 'error'" in said(loaded)


def test_time_that_starts_again_makes_a_new_recording(tmp_path):
    rows = [
        f"{at},{level + at},{name}"
        for name, level in (("sit", 60), ("run", 140))
        for at in range(20)
    ]
    loaded = read_text(tmp_path, "time,bpm,activity\n" + "\n".join(rows))
    assert column(loaded, "recording") == ["1"] * 20 + ["2"] * 20
    assert column(loaded, "bpm")[20] == 140
    assert "starts again" in said(loaded)


def test_blocks_in_another_order_stay_one_recording(tmp_path):
    loaded = read_text(tmp_path, timed_csv([*range(20), *range(40, 60), *range(20, 40)]))
    assert column(loaded, "time") == list(range(60))
    assert set(column(loaded, "recording")) == {"1"}


def test_the_output_of_beats_is_a_heart_rate_table(tmp_path):
    loaded = read_text(tmp_path, "time,bpm,quality\n0.2,,first\n1.0,75.0,good\n1.8,75.0,good\n")
    assert column(loaded, "time") == [1.0, 1.8]


WAVE = np.sin(np.arange(3000) / 40)


@pytest.mark.parametrize(
    "content",
    [
        "time,ecg\n0,0.1\n0.004,0.2\n",
        "time,pulse\n0,0.1\n0.004,0.2\n",
        "\n".join(f"{value:.4f}" for value in WAVE),
        "\n".join(f"{1000 + 200 * value:.0f}" for value in WAVE),
        "time,pulse\n" + "\n".join(f"{at / 250},{100 + 20 * v:.2f}" for at, v in enumerate(WAVE)),
    ],
    ids=["ecg", "pulse", "no header", "counts", "pressure"],
)
def test_a_waveform_is_pointed_to_its_setting(tmp_path, content):
    with pytest.raises(InputError, match=r"data\.signal"):
        read_text(tmp_path, content)


def test_classes_are_renamed_merged_and_dropped(tmp_path):
    content = "time,bpm,activity\n0,70,sit\n1,70,lie\n2,70,run\n3,70,4\n"
    loaded = read_text(tmp_path, content, rename={"Sit": "rest", "lie": "rest"}, drop=[4])
    assert column(loaded, "activity") == ["rest", "rest", "run", ""]
    for change in ({"rename": {"runn": "x"}}, {"drop": ["runn"]}):
        with pytest.raises(InputError, match="Did you mean 'run'"):
            read_text(tmp_path, content, **change)


def test_classes_that_nearly_match_are_warned_of(tmp_path):
    assert "data.rename" in said(read_text(tmp_path, "time,bpm,label\n0,70,rest\n1,70,rest.\n"))
    assert not said(
        read_text(tmp_path, "time,bpm,label\n0,70,1.5 kmh\n1,70,15 kmh\n2,70,-1\n3,70,1\n")
    )


def test_too_many_classes(tmp_path):
    with pytest.raises(InputError, match="201 different classes"):
        read_text(tmp_path, "time,bpm,label\n" + "".join(f"{at},70,c{at}\n" for at in range(201)))


@pytest.mark.parametrize(
    "change",
    [
        {"time_unit": "sec"},
        {"timezone": "Mars/Base"},
        {"timezone": "../x"},
        {"interval": 0},
        {"time_format": "iso"},
    ],
)
def test_mistyped_settings(tmp_path, change):
    with pytest.raises(InputError, match=f"data.{next(iter(change))}"):
        read_text(tmp_path, "time,bpm\n0,70\n", **change)


def test_a_class_is_one_however_it_is_written_or_renamed(tmp_path):
    content = "time,bpm,activity\n0,70,1\n1,70,1.0\n2,70,Rest\n3,70,Rest\n4,70,sit\n"
    loaded = read_text(tmp_path, content, rename={"1": "walk", "sit": "rest"})
    assert column(loaded, "activity") == ["walk", "walk", "Rest", "Rest", "Rest"]


@pytest.mark.parametrize("names", [("P01", "p01"), ("007", "7"), ("1", "1.0")])
def test_subjects_that_nearly_match_stay_apart_with_a_warning(tmp_path, names):
    loaded = read_text(tmp_path, "subject,time,bpm\n{},0,70\n{},1,70\n".format(*names))
    assert column(loaded, "subject") == list(names)
    assert "{!r} and {!r}".format(*names) in said(loaded)


def test_a_device_that_cannot_be_chosen_is_warned_of(tmp_path):
    loaded = read_text(tmp_path, "time,bpm,device\n0,70,Watch\n1,90,Strap\n", device="Watch")
    assert "data.device was not applied" in said(loaded)
