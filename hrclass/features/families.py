"""Families of features. Features that measure the same thing share one, for SHAP and ablation."""

import numpy as np

from hrclass.features.inputs import Inputs

LEVEL = "level"
TREND = "trend"
PEAKS = "peaks and dips"
FAST = "fast variability"
SLOW = "slow variability"
RHYTHM = "rhythm"
TRAITS = "person's traits"
RANGE = "range"
BEATS = "beat-to-beat variability"
BEAT_PATTERN = "pattern of beats"
DAY_CYCLE = "24-hour cycle"
UNNAMED = "other features"
RAW_PARTS = ("raw window, start", "raw window, middle", "raw window, end")

MEANINGS = {
    LEVEL: "How high the heart rate is",
    TREND: "Whether the heart rate rises or falls",
    PEAKS: "Brief highs and lows, and how steep they are",
    FAST: "How much the heart rate changes within a few seconds",
    SLOW: "How widely the heart rate swings over longer spans",
    RHYTHM: "Which frequencies make up the swings, and how regular they are",
    TRAITS: "What is the same in all of a person's windows, such as their resting rate",
    RANGE: "How far apart the low and the high heart rates of a recording lie",
    BEATS: "How much one interval between beats differs from the next",
    BEAT_PATTERN: "Whether the intervals between beats change smoothly or erratically",
    DAY_CYCLE: "How strongly the heart rate follows a 24-hour rhythm",
    "before and after": "How high the heart rate is in the minutes to hours before and after",
    "daily rhythm": "How high the person's heart rate is whole days earlier and later",
    RAW_PARTS[0]: "The samples of the window's first third",
    RAW_PARTS[1]: "The samples of the window's middle third",
    RAW_PARTS[2]: "The samples of the window's last third",
}


def number_families(inputs: Inputs) -> tuple[list[str], np.ndarray]:
    """The families in the order in which they first occur, and each column's index into them."""
    named = [family or UNNAMED for family in inputs.families or [""] * len(inputs.names)]
    families = list(dict.fromkeys(named))
    return families, np.array([families.index(family) for family in named])
