"""Warnings for input that differs from a model's training data."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hrclass.data.summary import format_names
from hrclass.data.table import subject_rows
from hrclass.models.measured import MeasuredErrors

LOW_QUANTILE = 0.07
INTERVAL_FACTOR = 2.5
OUTSIDE_SHARE = 0.1
MAX_RESTING_BPM = 100


@dataclass(frozen=True)
class TrainingFacts:
    """A description of the training data, against which new input is checked."""

    title: str
    simulated: bool
    n_subjects: int
    sampling_interval_s: float
    low_bpm: float
    high_bpm: float
    signature: tuple[int, ...] = ()  # hashes by which its recordings are recognised
    errors: tuple[MeasuredErrors, ...] = ()  # by density of sampling; none if never measured
    ready_name: str = ""  # such as daily-1, if it is one of the ready-trained models
    credit: str = ""  # the sources of a ready-trained model's data, and their licences


def input_profile(table: pd.DataFrame, facts: TrainingFacts) -> pd.DataFrame:
    """A row per subject of a heart-rate table, with the figures that the warnings below judge."""
    time, bpm = table["time"].to_numpy(), table["bpm"].to_numpy()
    recording, rows = table["recording"].array.codes, []
    for subject, own in subject_rows(table).items():
        steps = np.diff(time[own])[np.diff(recording[own]) == 0]
        outside = np.mean((bpm[own] < facts.low_bpm) | (bpm[own] > facts.high_bpm))
        interval_s = np.median(steps) if len(steps) else np.nan
        rows.append((subject, interval_s, outside, np.quantile(bpm[own], LOW_QUANTILE)))
    return pd.DataFrame(rows, columns=["subject", "interval_s", "outside_share", "low_bpm"])


def other_sampling(profile: pd.DataFrame, facts: TrainingFacts) -> list[str]:
    """Subjects whose samples are much sparser or denser than the training data's."""
    interval_s, found = profile.set_index("subject")["interval_s"], []
    # Everything is resampled to 1 Hz, so faster sampling makes no difference.
    ratio = interval_s.clip(lower=1) / max(facts.sampling_interval_s, 1)
    for odd, word in (
        (ratio > INTERVAL_FACTOR, "sparser"),
        (ratio < 1 / INTERVAL_FACTOR, "denser"),
    ):
        if odd.any():
            found.append(
                f"The sampling of {format_names(list(odd.index[odd]))} is {word} than the model's "
                f"training data: a sample every {interval_s[odd].median():.3g} s against every "
                f"{facts.sampling_interval_s:.3g} s. Heart rate's short-term variation looks "
                "different, so the labels are unreliable. Train on data from a similar device."
            )
    return found


def other_range(profile: pd.DataFrame, facts: TrainingFacts) -> list[str]:
    """Subjects whose heart rate often lies outside the training data's."""
    share, found = profile.set_index("subject")["outside_share"], []
    if (odd := share > OUTSIDE_SHARE).any():
        found.append(
            f"{share[odd].mean():.0%} of the heart rate of {format_names(list(odd.index[odd]))} "
            f"lies outside the model's training range, {facts.low_bpm:.0f} to {facts.high_bpm:.0f} "
            "bpm. Labels there are extrapolated."
        )
    return found


def never_at_rest(profile: pd.DataFrame, remedy: str = "") -> list[str]:
    """For a model that adapts: it would take the easiest part of a workout for rest."""
    low_bpm = profile.set_index("subject")["low_bpm"]
    odd = low_bpm > MAX_RESTING_BPM
    if not odd.any():
        return []
    return [
        f"The heart rate of {format_names(list(odd.index[odd]))} seldom falls below "
        f"{low_bpm[odd].min():.0f} bpm, so light effort may be taken for rest. Add a recording of "
        f"them at rest{remedy}."
    ]
