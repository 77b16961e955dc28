"""Beats from impedance and pulse waves, against those of the simultaneous ECG."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.io.waveforms.files import open_waveform
from hrclass.io.waveforms.waveform import Waveform, slicer
from hrclass.results.experiment import ExperimentResult
from hrclass.signals import Beats, breathing_rate, demodulate, detect_pulses, detect_qrs
from hrclass.signals.beats import Agreement, match_beats, usual_delay_s
from hrclass.signals.simulate import beat_times, simulate_impedance
from hrclass.studies.kinds._recordings import counts, files_in, plain_waveform, records_folder

# Files, their sampling rate and ECG channel, and the signal of each other channel.
_SOURCES = (
    ("impedance/meap_*", 1000, "ecg", {"z_ohm": "ipg"}),
    ("impedance/clifford_*", 1000, "ecg", {"dzdt": "dzdt"}),
    ("bidmc/*_Signals.csv*", 125, "II", {"PLETH": "pulse", "ABP": "pulse"}),
)
_SECONDS = 60
_MOVING_S = (25, 35)
_BREATHS = 15


def run(config: Config, session: Session) -> ExperimentResult:
    """The whole chain on a simulated seat, and the detector on real recordings."""
    settings = config["study"]
    simulated = _simulated(settings["carrier_hz"], np.random.default_rng(config["seed"]))
    if (folder := records_folder(settings)) is None:
        return simulated
    real = _real(folder)
    return ExperimentResult({**real.tables, **simulated.tables}, real.details | simulated.details)


def _simulated(carrier_hz: float, rng: np.random.Generator) -> ExperimentResult:
    from scipy.signal import butter, sosfilt

    beats_s, raw_hz = beat_times(_SECONDS, 70, rng), 2.5 * carrier_hz
    slow_s = np.arange(_SECONDS * 1000) / 1000
    shake = sosfilt(
        butter(2, (0.5, 4), "bandpass", fs=1000, output="sos"), rng.normal(size=len(slow_s))
    )
    during = np.interp(slow_s, np.add(np.repeat(_MOVING_S, 2), (0, 0.3, -0.3, 0)), (0, 1, 1, 0))
    ohms = simulate_impedance(beats_s, slow_s, _BREATHS) + during * shake / shake.std()
    time_s = np.arange(_SECONDS * raw_hz) / raw_hz
    raw = np.interp(time_s, slow_s, ohms) * np.sin(2 * np.pi * carrier_hz * time_s + 0.7)
    impedance, fs_hz = demodulate(raw + rng.normal(5, 0.05, len(raw)), raw_hz, carrier_hz)

    beats = detect_pulses(impedance, fs_hz, "ipg")
    found_s = beats.time_s - usual_delay_s(beats.time_s, beats_s)
    moving = np.digitize(beats.time_s, _MOVING_S) == 1
    still = match_beats(found_s[~moving], beats_s[np.digitize(beats_s, _MOVING_S) != 1])
    row = {
        "F1 while still (%)": still.f1,
        "heart rates given during movement": np.isfinite(beats.bpm[moving]).sum(),
        "breaths a minute": breathing_rate(impedance, fs_hz, beats),
        "true breaths a minute": _BREATHS,
    }
    waveform = Waveform(
        Path(), "", "Simulated thigh (ohm)", fs_hz, len(impedance), slicer(impedance)
    )
    details = {"waveform": plain_waveform(waveform), "beats": asdict(beats), "moving_s": _MOVING_S}
    return ExperimentResult({"ipg_simulated": pd.DataFrame([row])}, details)


def _real(folder: Path) -> ExperimentResult:
    rows, totals = [], dict[str, Agreement]()
    rates: dict[str, list[pd.DataFrame]] = {}
    for pattern, fs_hz, lead, channels in _SOURCES:
        for path in files_in(folder, pattern):
            ecg = detect_qrs(open_waveform(path, "ecg", lead, fs_hz).samples(), fs_hz)
            for channel, signal in channels.items():
                samples = open_waveform(path, signal, channel, fs_hz).samples()
                beats = detect_pulses(samples, fs_hz, signal)
                delay_s = usual_delay_s(beats.time_s, ecg.time_s)
                agreement = match_beats(beats.time_s - delay_s, ecg.time_s)
                totals[path.parent.name] = totals.get(path.parent.name, Agreement()) + agreement
                names = {"record": path.name, "channel": channel, "delay (s)": delay_s}
                rows.append(names | counts(agreement))
                both = {
                    "own": _bpm_by_ten_seconds(beats, delay_s),
                    "ecg": _bpm_by_ten_seconds(ecg, 0),
                }
                rates.setdefault(signal, []).append(pd.DataFrame(both).dropna())
    joined = {signal: pd.concat(parts, ignore_index=True) for signal, parts in rates.items()}
    gross = pd.DataFrame({"recordings": name, **counts(total)} for name, total in totals.items())
    tables = {"ipg_gross": gross, "ipg_records": pd.DataFrame(rows)}
    return ExperimentResult(tables, {"heart_rates": joined})


def _bpm_by_ten_seconds(beats: Beats, delay_s: float) -> pd.Series:
    return pd.Series(beats.bpm).groupby((beats.time_s - delay_s) // 10).mean()
