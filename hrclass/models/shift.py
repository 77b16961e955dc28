"""Warnings for input that differs from a model's training data."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hrclass.core.text import format_names
from hrclass.data.beats import are_beats
from hrclass.data.resolution import texture_bpm
from hrclass.data.table import subject_rows
from hrclass.data.timebase import HOUR_S
from hrclass.models.measured import MeasuredErrors

LOW_QUANTILE = 0.07
INTERVAL_FACTOR = 2.5
TEXTURE_FACTOR = 2  # the people of one device lie within this of their median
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
    texture_bpm: float = 0  # the median person's; 0 in older files
    categories: dict[str, list[str]] = field(default_factory=dict)  # of each covariate


def input_profile(table: pd.DataFrame, facts: TrainingFacts) -> pd.DataFrame:
    """A row per subject of a heart-rate table, with the figures that the warnings below judge."""
    time, bpm = table["time"].to_numpy(), table["bpm"].to_numpy()
    recording, rows = table["recording"].array.codes, []
    for subject, own in subject_rows(table).items():
        steps = np.diff(time[own])[np.diff(recording[own]) == 0]
        outside = np.mean((bpm[own] < facts.low_bpm) | (bpm[own] > facts.high_bpm))
        interval_s = np.median(steps) if len(steps) else np.nan
        low_bpm = np.quantile(bpm[own], LOW_QUANTILE)
        texture, beats = texture_bpm(time[own], bpm[own]), are_beats(time[own], bpm[own])
        hours = steps.clip(max=HOUR_S).sum() / HOUR_S
        rows.append((subject, interval_s, outside, low_bpm, texture, beats, hours))
    columns = ["subject", "interval_s", "outside_share", "low_bpm", "texture_bpm", "beats", "hours"]
    return pd.DataFrame(rows, columns=columns)


def other_device(
    profile: pd.DataFrame, facts: TrainingFacts, resolution_s: int | None
) -> list[str]:
    """Warnings for subjects whose sampling or roughness is unlike the training data's."""
    people, found = profile.set_index("subject"), []
    interval_s = people["interval_s"]
    # Exercise smooths heart rate on any device, so a workout by itself says nothing of the device.
    texture = people["texture_bpm"][people["low_bpm"] <= MAX_RESTING_BPM].dropna()
    # Sampling makes no difference where it is faster than 1 Hz, or well within the resolution.
    least_s = max((resolution_s or 0) / 4, 1)
    ratio = interval_s.clip(lower=least_s) / max(facts.sampling_interval_s, least_s)
    for odd, word in (
        (ratio > INTERVAL_FACTOR, "sparser"),
        (ratio < 1 / INTERVAL_FACTOR, "denser"),
    ):
        if odd.any():
            own_s = interval_s[odd].median()
            found.append(
                f"The sampling of {format_names(list(odd.index[odd]))} is {word} than the model's "
                f"training data: a sample every {own_s:.3g} s against every "
                f"{facts.sampling_interval_s:.3g} s. {_advice(own_s, facts)}"
            )
    if found or resolution_s or texture.empty or not facts.texture_bpm:
        return found
    # People differ too, so the device is suspected only if most of them point the same way.
    if not 1 / TEXTURE_FACTOR < texture.median() / facts.texture_bpm < TEXTURE_FACTOR:
        word = "rougher" if texture.median() > facts.texture_bpm else "smoother"
        found.append(
            f"This heart rate is {word} than the model's training data, as if from another device: "
            f"within seconds it varies by {texture.median():.2f} bpm against "
            f"{facts.texture_bpm:.2f}. {_advice(interval_s.median(), facts)}"
        )
    return found


def _advice(interval_s: float, facts: TrainingFacts) -> str:
    resolution_s = np.nanmax([20, 4 * interval_s, 4 * facts.sampling_interval_s])
    other = f"again with window.resolution={resolution_s:.0f}, or " * bool(resolution_s <= 120)
    return (
        "Heart rate's short-term variation looks different, so the labels are unreliable. Train "
        f"{other}on data from a like device."
    )


def other_range(profile: pd.DataFrame, facts: TrainingFacts) -> list[str]:
    """A warning for subjects whose heart rate often lies outside the training range."""
    share, found = profile.set_index("subject")["outside_share"], []
    if (odd := share > OUTSIDE_SHARE).any():
        found.append(
            f"{share[odd].mean():.0%} of the heart rate of {format_names(list(odd.index[odd]))} "
            f"lies outside the model's training range, {facts.low_bpm:.0f} to {facts.high_bpm:.0f} "
            "bpm. Labels there are extrapolated."
        )
    return found


def never_at_rest(profile: pd.DataFrame, remedy: str = "") -> list[str]:
    """A warning for subjects who never rest. An adaptive model takes their lowest effort for it."""
    low_bpm = profile.set_index("subject")["low_bpm"]
    odd = low_bpm > MAX_RESTING_BPM
    if not odd.any():
        return []
    return [
        f"The heart rate of {format_names(list(odd.index[odd]))} seldom falls below "
        f"{low_bpm[odd].min():.0f} bpm, so light effort may be taken for rest. Add a recording of "
        f"them at rest{remedy}."
    ]
