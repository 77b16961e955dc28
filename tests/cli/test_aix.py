import numpy as np
import pandas as pd
import pytest

from hrclass.cli.main import main
from hrclass.signals.simulate import PulseShape


@pytest.fixture
def aix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save_and_run(shape, flags):
        time_s = np.arange(2000) / 200
        wave = shape.at(time_s) if shape else 0.0
        pd.DataFrame({"time": time_s, "sensor": wave}).to_csv("wave.csv", index=False)
        return main(["aix", "wave.csv", "-o", "out.csv", *flags.split()])

    return save_and_run


def test_one_calibrated_row_per_cycle_and_a_plot(aix, tmp_path):
    shape = PulseShape(1.8, 0.12)
    assert aix(shape, "--site carotid --pressure 120/80 --method sgdd --plot") == 0
    rows = pd.read_csv("out.csv")
    assert list(rows)[:4] == ["time", "type", "shoulder_time", "aix"]
    assert set(rows["type"]) == {"A"}
    assert rows["aix"].to_numpy() == pytest.approx(shape.truth("carotid")[1], abs=1)
    assert rows["peak"].mean() == pytest.approx(120)
    assert (tmp_path / "out.png").read_bytes()[1:4] == b"PNG"


def test_no_shoulder_leaves_the_cells_empty(aix, capsys):
    assert aix(PulseShape(0), "--site radial --plot") == 0
    assert pd.read_csv("out.csv")[["shoulder_time", "aix"]].isna().all(axis=None)
    assert "no cycle has a shoulder" in capsys.readouterr().out


def test_no_pulse_is_an_error(aix, capsys):
    assert aix(None, "--site radial") == 2
    assert "no whole, undisturbed pulse" in capsys.readouterr().err
