"""A simulated cohort that follows the STEP protocol, and the watches that it wears.

The figures are plausible for healthy adults. They are not fitted to any recording.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hrclass.data.cleaning import clean_data, samples
from hrclass.data.table import SIMULATED_PREFIX, LoadedData, ReadLog
from hrclass.data.timebase import Times
from hrclass.io.tabular.step import PROTOCOL_S

_LABELS = ("", *PROTOCOL_S)


@dataclass(frozen=True)
class Device:
    """How a wearable turns the true heart rate into samples."""

    rounds: tuple[int, ...]
    interval_s: float
    smoothing_s: float
    noise_bpm: float  # at rest; movement triples it


DEVICES = {
    "Apple Watch": Device((1,), 5, 3, 0.9),
    "Empatica": Device((1, 2), 1, 10, 3.0),
    "Garmin": Device((3,), 2, 6, 2.0),
    "Fitbit": Device((2,), 6, 8, 1.8),
    "Miband": Device((3,), 3, 8, 2.5),
    "Biovotion": Device((1, 2, 3), 1, 5, 3.0),
}


@dataclass(frozen=True)
class Round:
    """One person's true state in each second of one round."""

    bpm: np.ndarray
    activity: pd.Categorical
    movement: np.ndarray  # 0 for still to 1 for walking


def simulate(subjects: int, seed: int) -> LoadedData:
    """The first round as an Apple Watch records it. A person is the same in any size of cohort."""
    parts = []
    for index, name in enumerate(subject_names(subjects)):
        truth = simulate_round(seed, index, 1)
        seconds, bpm = wear("Apple Watch", truth, np.random.default_rng([seed, index, 1, 1]))
        parts.append(samples(Times(seconds), bpm, name, activity=truth.activity[seconds]))
    log = ReadLog(title="Simulated cohort", simulated=True, formats=["simulated watch"])
    return clean_data(parts, log)


def subject_names(subjects: int) -> list[str]:
    """The cohort's IDs, which mark any file that holds them as simulated."""
    width = max(2, len(str(subjects)))
    return [f"{SIMULATED_PREFIX}{number:0{width}}" for number in range(1, subjects + 1)]


def simulate_round(seed: int, subject: int, round_number: int) -> Round:
    """Heart rate moves towards each stage's level with a lag, on top of breathing and drift."""
    body = np.random.default_rng([seed, subject, 0])
    resting = np.clip(body.normal(71, 9), 48, 98)
    unfitness = body.lognormal(0, 0.25)
    arrhythmia_bpm = body.lognormal(0.5, 0.45) / unfitness
    rise_bpm = {
        "": 5.0,
        "Rest": 0.0,
        "Breathe": body.normal(1, 2.5),
        "Activity": np.clip(body.normal(32, 7) * unfitness, 12, 75),
        "RestAC": body.normal(4, 2.5) * unfitness,
        "Type": body.normal(7, 3.5),
    }

    rng = np.random.default_rng([seed, subject, round_number])
    stages = _stages(rng)
    level, pieces = resting + rng.uniform(2, 10), []
    for name, length_s in stages:
        target = resting + rise_bpm[name] + rng.normal(0, 1.5)
        # The heart speeds up faster than it recovers, and both take longer in the unfit.
        lag_s = (22 if target > level else 38) * unfitness
        pieces.append(target + (level - target) * np.exp(-np.arange(1, length_s + 1) / lag_s))
        level = pieces[-1][-1]
    codes = np.repeat([_LABELS.index(name) for name, _ in stages], [n for _, n in stages])
    activity = pd.Categorical.from_codes(codes, _LABELS)

    paced, walking = activity == "Breathe", activity == "Activity"
    breaths_hz = np.select([paced, walking], [0.1, 0.4], body.uniform(0.2, 0.3))
    breaths_hz = breaths_hz * (1 + 0.08 * _drift(rng, len(codes), 15))
    depth = arrhythmia_bpm * np.select([paced, walking], [body.uniform(1.5, 3.5), 0.3], 1)
    breathing = depth * np.sin(2 * np.pi * np.cumsum(breaths_hz))
    drift = 2.2 * _drift(rng, len(codes), 70) + 1.5 * _drift(rng, len(codes), 6)
    movement = np.select([walking, activity == "Type", activity == ""], [1, 0.5, 0.3], 0)
    return Round(np.concatenate(pieces) + breathing + drift, activity, movement)


def wear(name: str, truth: Round, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Sample the true heart rate as a device would: its times in seconds, and whole bpm."""
    device, length = DEVICES[name], len(truth.bpm)
    weights = np.exp(-np.arange(6 * device.smoothing_s) / device.smoothing_s)
    padded = np.r_[np.full(len(weights) - 1, truth.bpm[0]), truth.bpm]
    shown = np.convolve(padded, weights / weights.sum(), "valid")
    shown += device.noise_bpm * (1 + 2 * truth.movement) * _drift(rng, length, 5)
    steps = np.maximum(rng.normal(1, 0.2, length) * device.interval_s, 1).round()
    seconds = np.cumsum(steps).astype(np.int64) - int(steps[0])
    seconds = seconds[seconds < length]
    for start in rng.uniform(0, length, rng.poisson(1.5)):
        seconds = seconds[(seconds < start) | (seconds > start + rng.uniform(8, 26))]
    return seconds, shown[seconds].round()


def _stages(rng: np.random.Generator) -> list[tuple[str, int]]:
    stages = []
    for name, length_s in PROTOCOL_S.items():
        # Recovery begins the moment that walking ends; every other stage needs instructions.
        if name != "RestAC":
            stages.append(
                ("", int(rng.integers(40, 80) if name == "Rest" else rng.integers(10, 40)))
            )
        stages.append((name, length_s))
    return [*stages, ("", int(rng.integers(40, 80)))]


def _drift(rng: np.random.Generator, length: int, memory_s: float) -> np.ndarray:
    """Autocorrelated noise with a variance of 1 and a time constant of `memory_s`."""
    weights = np.exp(-np.arange(5 * memory_s) / memory_s)
    noise = rng.standard_normal(length + len(weights) - 1)
    return np.convolve(noise, weights / np.linalg.norm(weights), "valid")
