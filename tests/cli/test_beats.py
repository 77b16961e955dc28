import numpy as np
import pandas as pd
import pytest

from hrclass.cli.main import main
from hrclass.signals.simulate import simulate_ecg, simulate_impedance

BEATS_S = np.arange(0.5, 39.6, 0.75)


@pytest.fixture(autouse=True)
def ecg_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame({"ecg": simulate_ecg(BEATS_S, 40, 250)}).to_csv("ecg.csv", index=False)


def beats(line):
    return main(["beats", *line.split()])


def test_one_row_per_beat_replaces_an_old_output(tmp_path, capsys):
    (tmp_path / "out.csv").write_text("old")
    assert beats("ecg.csv --signal ecg --fs 250 --prefilter qrs-d5 -o out.csv") == 0
    rows = pd.read_csv("out.csv")
    assert list(rows) == ["time", "bpm", "quality"]
    assert rows["time"].tolist() == pytest.approx(BEATS_S, abs=0.004)
    assert rows["bpm"][1:].tolist() == pytest.approx([80] * 52, abs=0.2)
    assert "median 80 bpm" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flag", "name", "mark"), [("", "out.png", b"PNG"), ("a.svg", "a.svg", b"svg")]
)
def test_plot(tmp_path, flag, name, mark):
    assert beats(f"ecg.csv --signal ecg --fs 250 -o out.csv --plot {flag}") == 0
    assert mark in (tmp_path / name).read_bytes()[:200]


def test_a_raw_carrier_gives_beats_and_breathing(capsys):
    time_s = np.arange(40 * 2000) / 2000
    raw = simulate_impedance(BEATS_S, time_s) * np.sin(2 * np.pi * 500 * time_s + 1)
    pd.DataFrame({"volts": raw}).to_csv("raw.csv", index=False)
    assert beats("raw.csv --signal ipg --fs 2000 --carrier 500 -o out.csv") == 0
    assert pd.read_csv("out.csv")["bpm"].median() == pytest.approx(80, abs=0.5)
    assert "15.0 a minute" in capsys.readouterr().out


def test_an_unlikely_rate_is_warned_of(capsys):
    assert beats("ecg.csv --signal ecg --fs 100 -o out.csv") == 0
    assert "32 bpm is unlikely" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ecg.csv -o out.csv", "sampling rate is unknown"),
        ("ecg.csv --fs 25 -o out.csv", "give the right one with --fs"),
        ("ecg.csv --fs 250 -o ecg.csv", "one of the inputs"),
        ("ecg.csv --fs 250 -o out.csv --plot x.doc", "Cannot draw"),
        ("ecg.csv --fs 250 -o out.csv --polarity up", "not ecg"),
        ("flat.csv --fs 250 -o out.csv", "no beats"),
        ("rate.csv --fs 250 -o out.csv", "heart rate in bpm"),
        ("absent.csv -o out.csv", "Cannot read absent.csv"),
        (". -o out.csv", "is a folder"),
    ],
)
def test_errors(tmp_path, capsys, line, message):
    np.savetxt("flat.csv", np.zeros(2000))
    np.savetxt("rate.csv", np.random.default_rng(0).normal(80, 5, 2000))
    assert beats(f"{line} --signal ecg") == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out.csv").exists()


def test_the_samples_of_a_wfdb_record_are_not_replaced(tmp_path, capsys):
    (1000 * simulate_ecg(BEATS_S, 40, 250)).astype("<i2").tofile("r.dat")
    (tmp_path / "r.hea").write_text("r 1 250\nr.dat 16\n")
    assert beats("r --signal ecg -o r.dat") == 2
    assert "one of the inputs" in capsys.readouterr().err
    assert beats("r --signal ecg -o out.csv") == 0
