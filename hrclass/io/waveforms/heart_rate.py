"""The beats of a waveform, with a check that they are believable."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from hrclass.core.errors import InputError
from hrclass.io.waveforms.files import (
    blaming_rate,
    refuse_bpm,
)
from hrclass.io.waveforms.waveform import CHANNEL, Waveform

# The detectors load numba, which the readers of heart rate should not wait for.
if TYPE_CHECKING:
    from hrclass.signals import Beats


def find_beats(waveform: Waveform, signal: str, **options: Any) -> Beats:
    """Detect the beats. Few or implausible beats give an error or a warning about the input."""
    from hrclass.signals import detect_pulses, detect_qrs

    with blaming_rate(waveform):
        if signal == "ecg":
            beats = detect_qrs(waveform.chunks(), waveform.fs_hz, **options)
        else:
            beats = detect_pulses(waveform.chunks(), waveform.fs_hz, signal, **options)
    trusted = beats.bpm[beats.quality == "good"]
    signal_s = waveform.length / waveform.fs_hz - np.diff(beats.gaps_s).sum()
    trusted_s = (60 / trusted).sum()
    if trusted_s < 0.1 * signal_s:
        refuse_bpm(waveform)
    advice = (
        f"Check the kind of signal ({signal}), the channel {waveform.channel!r} with {CHANNEL}, "
        f"and the rate of {waveform.fs_hz:g} Hz {waveform.rate_remedy}."
    )
    if not len(beats):
        raise InputError(
            f"{waveform.path}: no beats were found in {signal_s:,.1f} s of signal. {advice}"
        )
    if trusted_s < 0.5 * signal_s:
        waveform.warnings.append(
            f"{waveform.path}: only {trusted_s / signal_s:.0%} of the signal gave a trusted heart "
            f"rate. {advice}"
        )
    elif len(trusted) and not 35 <= np.median(trusted) <= 200:
        waveform.warnings.append(
            f"{waveform.path}: a median of {np.median(trusted):.0f} bpm is unlikely. {advice}"
        )
    return beats
