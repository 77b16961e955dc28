"""Beats, heart rate and the augmentation index from raw waveforms: arrays in, arrays out.

This is research software, not a medical device.
"""

from hrclass.signals.aix import Cycles, augmentation_index
from hrclass.signals.beats import Beats
from hrclass.signals.ecg import detect_qrs
from hrclass.signals.fuzzy import design_fuzzy_fir, fuzzy_preset
from hrclass.signals.impedance import breathing_rate, demodulate
from hrclass.signals.pulse import detect_pulses
from hrclass.signals.savgol import Differentiator, design_differentiator

__all__ = [
    "Beats",
    "Cycles",
    "Differentiator",
    "augmentation_index",
    "breathing_rate",
    "demodulate",
    "design_differentiator",
    "design_fuzzy_fir",
    "detect_pulses",
    "detect_qrs",
    "fuzzy_preset",
]
