"""Writes the simulated cohort in STEP's layout, by joining beats and devices on whole seconds."""

import numpy as np
import pandas as pd

from hrclass.datasets.simulation.cohort import DEVICES, simulate_round, subject_names, wear


def simulate_step_file(subjects: int, seed: int) -> pd.DataFrame:
    """Three rounds of every subject, with a row for each beat and every device."""
    rounds = [
        _round(seed, index, number).assign(ID=name)
        for index, name in enumerate(subject_names(subjects))
        for number in (1, 2, 3)
    ]
    table = pd.concat(rounds, ignore_index=True)
    return table[["ECG", *DEVICES, "ID", "Skin Tone", "Activity"]]


def _round(seed: int, subject: int, number: int) -> pd.DataFrame:
    truth = simulate_round(seed, subject, number)
    seconds = np.arange(len(truth.bpm))
    rng = np.random.default_rng([seed, subject, number, 99])
    phase = np.cumsum(truth.bpm / 60)
    beats_s = np.interp(np.arange(np.ceil(phase[0]), phase[-1]), phase, seconds)
    ecg = pd.DataFrame({"second": beats_s[1:].round().astype(int), "ECG": 60 / np.diff(beats_s)})
    for start in rng.uniform(0, len(seconds), rng.poisson(1)):  # an electrode comes loose
        ecg = ecg[~ecg["second"].between(start, start + rng.uniform(5, 30))]

    shown = np.full((len(seconds), len(DEVICES)), np.nan)
    for column, (name, device) in enumerate(DEVICES.items()):
        if number in device.rounds:
            at, bpm = wear(name, truth, np.random.default_rng([seed, subject, number, column + 1]))
            shown[at, column] = bpm
    devices = pd.DataFrame(shown, columns=list(DEVICES)).assign(second=seconds)
    rows = devices.merge(ecg, "left", "second").dropna(how="all", subset=["ECG", *DEVICES])
    labels = np.asarray(truth.activity, object)[rows["second"]]
    rows = rows.round().astype("Int64")
    return rows.assign(
        **{"Skin Tone": subject % 6 + 1, "Activity": np.where(labels == "RestAC", "", labels)}
    )
