"""SGDS against SGDP: noise gain, frequency response, and QRS detection."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from hrclass.api.session import Session
from hrclass.core.config import Config, StudyConfig
from hrclass.results.experiment import ExperimentResult
from hrclass.signals import design_differentiator, detect_qrs
from hrclass.signals.beats import match_beats
from hrclass.signals.ecg import DIFFERENTIATORS
from hrclass.signals.simulate import beat_times, simulate_ecg, with_noise
from hrclass.studies.kinds._recordings import records_folder, score_detectors

_METHODS = ("sgds", "sgdp")
_FS_HZ = 360


def run(config: Config, session: Session) -> ExperimentResult:
    """The paper's table 2 and figures 1 to 8, and detection on real records."""
    settings = config["study"]
    tables = {
        "sgds_filters": _nine_point_filters(),
        "sgds_noise_gain": _noise_gains(),
        "sgds_simulated": _simulated(settings, np.random.default_rng(config["seed"])),
    }
    if folder := records_folder(settings):
        detectors = {name: _detector(name) for name in DIFFERENTIATORS}
        tables["sgds_real"] = score_detectors(folder, detectors)
    return ExperimentResult(tables, {"response": _frequency_response(), "fs_hz": _FS_HZ})


def _nine_point_filters() -> pd.DataFrame:
    filters = {method.upper(): design_differentiator(9, 3, 1, method) for method in _METHODS}
    return pd.DataFrame(
        (name, " ".join(map(str, own.numerators)), own.denominator, own.noise_gain)
        for name, own in filters.items()
    ).set_axis(["filter", "numerators", "denominator", "noise gain"], axis=1)


def _noise_gains() -> pd.DataFrame:
    return pd.DataFrame(
        [
            (
                f"Derivative of order {order}",
                f"{method.upper()}, degree {degree}",
                window,
                design_differentiator(window, degree, order, method).noise_gain,
            )
            for order in (1, 2)
            for degree in (4, 6)
            for method in _METHODS
            for window in range(7, 26, 2)
        ],
        columns=["order", "filter", "Window (points)", "Noise power gain"],
    )


def _frequency_response() -> pd.DataFrame:
    frequency = np.linspace(0, 0.5, 201)
    parts = []
    for order in (1, 2):
        gains = {
            method.upper(): abs(
                design_differentiator(9, 5, order, method).frequency_response(frequency, 1)
            )
            for method in _METHODS
        }
        ideal = (2 * np.pi * frequency) ** order
        gains["ideal"] = np.where(ideal < 1.3 * gains["SGDP"].max(), ideal, np.nan)
        columns = {"Frequency / sampling rate": frequency}
        parts += [
            pd.DataFrame(
                {"order": f"Derivative of order {order}", "filter": name, **columns, "Gain": gain}
            )
            for name, gain in gains.items()
        ]
    return pd.concat(parts)


def _simulated(settings: StudyConfig, rng: np.random.Generator) -> pd.DataFrame:
    beats_s = beat_times(settings["seconds"], 70, rng)
    clean = simulate_ecg(beats_s, settings["seconds"], _FS_HZ)
    rows = []
    for snr_db in settings["snr_db"]:
        noisy = with_noise(clean, snr_db, rng)
        for name in DIFFERENTIATORS:
            found = {
                "Peaks of the derivative (9 points)": _derivative_peaks(noisy, name),
                "The whole detector": _detector(name)(noisy, _FS_HZ),
            }
            rows += [(how, name, snr_db, match_beats(at, beats_s).f1) for how, at in found.items()]
    return pd.DataFrame(rows, columns=["method", "differentiator", "SNR (dB)", "F1 (%)"])


def _derivative_peaks(ecg: np.ndarray, name: str) -> np.ndarray:
    """The simplest detector: peaks above 60 % of the usual highest slope in two seconds."""
    from scipy.signal import find_peaks

    if name == "euler":
        slope = np.diff(ecg, prepend=ecg[0])
    else:
        slope = np.nan_to_num(design_differentiator(9, 3, 1, name).apply(ecg))
    usual = np.median([part.max() for part in np.array_split(slope, len(slope) // (2 * _FS_HZ))])
    return find_peaks(slope, height=0.6 * usual, distance=0.25 * _FS_HZ)[0] / _FS_HZ


def _detector(name: str) -> Callable[[np.ndarray, float], np.ndarray]:
    return lambda ecg, fs_hz: detect_qrs(ecg, fs_hz, differentiator=name).time_s
