"""Agreement and noise tolerance of the three ways to find the shoulder point."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.io.waveforms.files import open_waveform
from hrclass.results.experiment import ExperimentResult
from hrclass.signals import augmentation_index
from hrclass.signals.aix import SITES
from hrclass.signals.bspline import METHODS
from hrclass.signals.simulate import PulseShape
from hrclass.studies.kinds._recordings import files_in, plain_waveform, records_folder

_FS_HZ = 200
_RATES_HZ = (125, 200, 250, 500)
_SECONDS = 8

Subject = tuple[str, PulseShape]


def run(config: Config, session: Session) -> ExperimentResult:
    """The paper's figure 4 and table 1 on simulated waves, and agreement on real pressure."""
    settings, rng = config["study"], np.random.default_rng(config["seed"])
    # A radial wave's late peak is the lower one. A carotid wave's may be either.
    subjects = [
        (site, PulseShape(*rng.uniform((0.4, 0.12, 0.8), (top, 0.16, 1.1))))
        for site, top in zip(SITES, (2.0, 0.9), strict=True)
        for _ in range(int(settings["waves"]))
    ]
    values = {site: _simulated(site, subjects) for site in SITES}
    tables = {
        f"aix_simulated_{site}": _agreement(f"Simulated {site} waves", values[site])
        for site in SITES
    }
    tables["aix_noise"] = _noise(subjects, settings["snr_db"], rng)
    details: dict[str, Any] = {
        "values": values,
        "fs_hz": _FS_HZ,
        "rates_hz": _RATES_HZ,
        "spread": _spread(subjects),
    }
    if folder := records_folder(settings):
        tables["aix_records"], values["real"], details["records"] = _real(folder)
        tables["aix_real"] = _agreement("Real pressure, cycle by cycle", values["real"])
    return ExperimentResult(tables, details)


def _wave(shape: PulseShape, fs_hz: float = _FS_HZ) -> np.ndarray:
    return shape.at(np.arange(_SECONDS * fs_hz) / fs_hz)


def _median_aix(samples: np.ndarray, fs_hz: float, site: str, method: str = METHODS[0]) -> float:
    return pd.Series(augmentation_index(samples, fs_hz, site, method=method).aix).dropna().median()


def _agreement(caption: str, values: pd.DataFrame) -> pd.DataFrame:
    """The B-spline method against each other column."""
    own = values[METHODS[0]]
    pairs = {f"{METHODS[0]} - {other}": (own, values[other]) for other in values.columns[1:]}
    rows = [
        {
            "data": caption,
            "pair": title,
            "n": (first - second).count(),
            "r": first.corr(second),
            "bias": (first - second).mean(),
            "SD": (first - second).std(),
        }
        for title, (first, second) in pairs.items()
    ]
    return pd.DataFrame(rows)


def _simulated(site: str, subjects: list[Subject]) -> pd.DataFrame:
    return pd.DataFrame(
        {method: _median_aix(_wave(shape), _FS_HZ, site, method) for method in METHODS}
        | {"truth": shape.truth(site)[1]}
        for own, shape in subjects
        if own == site
    )


def _spread(subjects: list[Subject]) -> float:
    """The most that the index of one wave depends on the sampling rate."""
    by_rate = pd.DataFrame(
        [_median_aix(_wave(shape, fs_hz), fs_hz, site) for fs_hz in _RATES_HZ]
        for site, shape in subjects
    )
    return float((by_rate.max(axis=1) - by_rate.min(axis=1)).max())


def _noise(
    subjects: list[Subject], levels_db: list[float], rng: np.random.Generator
) -> pd.DataFrame:
    from scipy.signal import butter, sosfiltfilt

    high_pass = butter(4, 10, "highpass", fs=_FS_HZ, output="sos")
    rows = []
    for site, shape in subjects:
        wave = _wave(shape)
        noise = sosfiltfilt(high_pass, rng.normal(size=len(wave)))
        noise *= wave.std() / noise.std()
        for method in METHODS:
            clean_s = augmentation_index(wave, _FS_HZ, site, method=method).shoulder_time_s
            for snr_db in levels_db if np.isfinite(clean_s).any() else ():
                noisy = wave + noise / 10 ** (snr_db / 20)
                noisy_s = augmentation_index(noisy, _FS_HZ, site, method=method).shoulder_time_s
                shifts_s = np.fmin.reduce(np.abs(noisy_s[:, None] - clean_s), axis=1)
                # A cycle at either end may be whole in only one of the two.
                shifts_s = shifts_s[~(shifts_s > shape.period_s / 2)]
                rows += [(site, method, snr_db, 1000 * shift_s) for shift_s in shifts_s]
    shifts = pd.DataFrame(rows, columns=["site", "method", "SNR (dB)", "shift"])
    groups = shifts.groupby(["site", "method", "SNR (dB)"], sort=False)["shift"]
    return pd.DataFrame(
        {
            "Mean shift (ms)": groups.mean(),
            "SD (ms)": groups.std(),
            "cycles with a shoulder (%)": 100 * groups.count() / groups.size(),
        }
    ).reset_index()


def _real(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame, list[Any]]:
    from scipy.signal import resample_poly

    rows, per_cycle, records = [], [], []
    for path in files_in(folder, "bidmc/*_Signals.csv*"):
        pressure = open_waveform(path, "radial", "ABP")
        samples, fs_hz = pressure.samples(), round(pressure.fs_hz)
        cycles = {m: augmentation_index(samples, fs_hz, "radial", method=m) for m in METHODS}
        per_cycle.append(pd.DataFrame({method: own.aix for method, own in cycles.items()}))
        found = per_cycle[-1][METHODS[0]].count()
        row = {"record": path.name, "cycles": len(per_cycle[-1]), "with a shoulder": found}
        for rate_hz in _RATES_HZ if found > len(per_cycle[-1]) / 2 else ():
            copy = resample_poly(samples, rate_hz, fs_hz, window=("kaiser", 10), padtype="line")
            row[f"AIx at {rate_hz} Hz"] = _median_aix(copy, rate_hz, "radial")
        rows.append(row)
        records.append((plain_waveform(pressure), asdict(cycles[METHODS[0]])))
    return pd.DataFrame(rows), pd.concat(per_cycle, ignore_index=True), records
