import json

import numpy as np
import pandas as pd
import pytest

from hrclass.cli.main import main
from hrclass.signals.simulate import simulate_ecg, simulate_impedance

SMALL = {
    "sgds_vs_sgdp": ["study.seconds=30", "study.snr_db=[0,6]"],
    "fuzzy_vs_plain_filters": [],
    "aix_method_agreement": ["study.waves=4", "study.snr_db=[29]"],
    "ipg_vs_ecg": ["study.carrier_hz=2000"],
}


@pytest.fixture
def study(tmp_path, monkeypatch):
    def run(name, records=None):
        monkeypatch.delenv("HRCLASS_DATA", raising=False)
        words = [*SMALL[name], *([f"study.records={records}"] if records else [])]
        assert main(["run", f"experiment={name}", *words, f"out={tmp_path / 'out'}"]) == 0
        page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
        assert ("No real recordings were used" in page) == (records is None)
        assert list((tmp_path / "out" / "figures").glob("*.png"))
        return {path.stem: pd.read_csv(path) for path in (tmp_path / "out").glob("*.csv")}

    return run


def test_savitzky_golay_bears_noise_that_euler_does_not(study):
    scores = study("sgds_vs_sgdp")["sgds_simulated"]
    mean = scores.groupby("differentiator")["F1 (%)"].mean()
    assert mean["sgds"] > mean["euler"] + 10


def test_the_designer_follows_the_prototype_about_as_well_as_the_paper(study):
    rows = study("fuzzy_vs_plain_filters")["fuzzy_filters"].set_index(["filter", "design"])
    off = rows["RMS gain off prototype"]
    assert (off["designed"] < off["published"] + 0.05).all()


def test_the_aix_methods_agree_and_sgdd_suffers_most_from_noise(study, real_data):
    tables = study("aix_method_agreement", real_data)
    for name in ("aix_simulated_carotid", "aix_simulated_radial", "aix_real"):
        assert tables[name][["bias", "SD"]].abs().max(axis=None) < 2
    assert tables["aix_noise"].groupby("method")["Mean shift (ms)"].mean().idxmax() == "sgdd"


def test_pulses_match_the_ecg(study, real_data):
    tables = study("ipg_vs_ecg", real_data)
    assert tables["ipg_gross"]["F1 (%)"].min() >= 98
    seat = tables["ipg_simulated"].iloc[0]
    assert seat["heart rates given during movement"] == 0
    assert seat["breaths a minute"] == pytest.approx(15, abs=1)


def test_a_folder_without_the_records_is_refused(tmp_path, capsys):
    words = ["experiment=fuzzy_vs_plain_filters", f"study.records={tmp_path}"]
    assert main(["run", *words, f"out={tmp_path / 'out'}"]) == 2
    assert "holds no mitdb" in capsys.readouterr().err


@pytest.mark.parametrize("signal", ["ecg", "ipg"])
def test_from_waveforms_to_report_model_and_predictions(tmp_path, monkeypatch, signal):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "raw").mkdir()
    rng, time_s = np.random.default_rng(0), np.arange(480 * 100) / 100
    for subject in range(5):
        bpm = np.where(time_s < 240, 65, 115) + rng.normal(0, 3) + 3 * np.sin(time_s)
        beats_s = time_s[1:][np.diff(np.cumsum(bpm / 6000).astype(int)) > 0]
        ecg, ohms = simulate_ecg(beats_s, 480, 100), simulate_impedance(beats_s, time_s)
        path = f"raw/s{subject}.csv" if subject else "new.csv"
        pd.DataFrame({"ECG": ecg, "Z (ohm)": ohms}).round(4).to_csv(path, index=False)
    labels = [f"s{n},0,240,rest\ns{n},240,480,walk\n" for n in range(1, 5)]
    (tmp_path / "raw" / "labels.csv").write_text("subject,start,end,activity\n" + "".join(labels))
    waveform = [f"data.signal={signal}", "data.fs=100"]
    job = ["data=table", "data.path=raw", "data.labels=raw/labels.csv", *waveform, "model=svm"]
    job += ["explain=none", "compute.workers=1"]

    assert main(["run", *job, "out=run"]) == 0
    metrics = json.loads((tmp_path / "run" / "metrics.json").read_text())
    assert (metrics["n_subjects"], metrics["classes"]) == (4, ["rest", "walk"])
    assert metrics["balanced_accuracy"] > 0.9
    assert f"waveform ({signal})" in (tmp_path / "run" / "report.html").read_text(encoding="utf-8")

    assert main(["train", *job, "out=model.hrc"]) == 0
    assert main(["predict", "model.hrc", "new.csv", *waveform, "-o", "new"]) == 0
    rows = pd.read_csv("new/predictions.csv")
    assert (rows["predicted"] == np.where(rows["time"] < 240, "rest", "walk")).mean() > 0.9
