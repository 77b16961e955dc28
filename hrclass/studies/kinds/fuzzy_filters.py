"""Fuzzy low-order filters against their prototype and a plain filter of the same length."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.results.experiment import ExperimentResult
from hrclass.signals import design_fuzzy_fir, detect_qrs, fuzzy_preset
from hrclass.signals.fir import frequency_response, half_power_hz
from hrclass.signals.fuzzy import PUBLISHED, PUBLISHED_FS_HZ, windowed_sinc
from hrclass.signals.simulate import beat_times, simulate_ecg, with_noise
from hrclass.studies.kinds._recordings import records_folder, score_detectors


def run(config: Config, session: Session) -> ExperimentResult:
    """Compare the filters by their responses, on a simulated ECG, and as pre-filters."""
    settings, rng = config["study"], np.random.default_rng(config["seed"])
    clean = simulate_ecg(beat_times(60, 70, rng), 60, PUBLISHED_FS_HZ)
    noisy = with_noise(clean, settings["snr_db"], rng)
    frequency_hz = np.linspace(0, PUBLISHED_FS_HZ / 2, 126)
    rows, curves = [], []
    for name in PUBLISHED:
        filters = _filters(name)
        gains = {
            kind: np.abs(frequency_response(taps, frequency_hz, PUBLISHED_FS_HZ))
            for kind, taps in filters.items()
        }
        for kind, taps in filters.items():
            left = np.convolve(noisy, taps, "same") - clean
            apart = np.nan if kind == "prototype" else np.abs(taps - filters["published"]).max()
            rows.append(
                {
                    "design": name,
                    "filter": kind,
                    "taps": len(taps),
                    "3 dB down (Hz)": half_power_hz(taps, PUBLISHED_FS_HZ),
                    "RMS gain off prototype": np.sqrt(
                        np.mean((gains[kind] - gains["prototype"]) ** 2)
                    ),
                    "largest tap off published": apart,
                    "simulated SNR after (dB)": 10 * np.log10(clean.var() / left.var()),
                }
            )
            curve = {"design": name, "filter": kind, "Hz": frequency_hz, "Gain": gains[kind]}
            curves.append(pd.DataFrame(curve))
    tables = {"fuzzy_filters": pd.DataFrame(rows)}
    if folder := records_folder(settings):
        tables["fuzzy_real"] = _real(folder)
    return ExperimentResult(tables, {"response": pd.concat(curves)})


def _filters(name: str) -> dict[str, np.ndarray]:
    cutoff_hz, published = PUBLISHED[name][0], fuzzy_preset(name)
    prototype = windowed_sinc(cutoff_hz)
    return {
        "prototype": prototype,
        "published": published,
        "designed": design_fuzzy_fir(prototype, len(published)),
        "plain": windowed_sinc(cutoff_hz, len(published)),
    }


def _real(folder: Path) -> pd.DataFrame:
    def detector(name: str | None) -> Callable[[np.ndarray, float], np.ndarray]:
        return lambda ecg, fs_hz: detect_qrs(ecg, fs_hz, prefilter=name).time_s

    detectors = {name or "no pre-filter": detector(name) for name in (None, *PUBLISHED)}
    return score_detectors(folder, detectors)
