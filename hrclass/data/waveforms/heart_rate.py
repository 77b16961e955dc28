"""From a waveform file to its beats, and from those to rows of the heart-rate table."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError
from hrclass.core.settings import check_choice
from hrclass.data.table import ReadLog
from hrclass.data.waveforms.files import (
    blaming_rate,
    looks_like_waveform,
    open_waveform,
    refuse_bpm,
    waveform_files,
)
from hrclass.data.waveforms.waveform import CHANNEL, FS, Waveform

# The detectors load numba, which a reader that only asks `looks_like_waveform` should not wait for.
if TYPE_CHECKING:
    from hrclass.signals import Beats

__all__ = ["find_beats", "looks_like_waveform", "read_waveform_heart_rate", "waveform_files"]


def read_waveform_heart_rate(
    path: Path, signal: str, channel: str | None, fs_hz: float | None, log: ReadLog
) -> pd.DataFrame:
    """The trusted beats of a file as `time` in seconds and `bpm`; the others are logged.

    `attrs["start"]` is the date and time of second 0, or None. A text file with a column of
    elapsed time keeps that clock.
    """
    from hrclass.signals.beats import FLAGS
    from hrclass.signals.pulse import USUAL_SIGN

    check_choice("data.signal", signal, ("ecg", *USUAL_SIGN))
    waveform = open_waveform(path, signal, channel, fs_hz)
    beats = find_beats(waveform, signal)
    good = beats.quality == "good"
    log.rows_read += len(beats)
    log.dropped.update(Counter(FLAGS[flag] for flag in beats.quality[~good]))
    log.warnings += waveform.warnings
    if (name := f"{waveform.format} waveform ({signal})") not in log.formats:
        log.formats.append(name)
    if len(beats.gaps_s):
        lost_s = np.diff(beats.gaps_s).sum()
        log.notes.append(f"{path}: {lost_s:,.1f} s of the waveform are missing or flat.")
    frame = pd.DataFrame({"time": waveform.origin_s + beats.time_s[good], "bpm": beats.bpm[good]})
    frame.attrs["start"] = waveform.start
    return frame


def find_beats(waveform: Waveform, signal: str, **options: Any) -> Beats:
    """Run the signal's detector. A result that suggests wrong input is refused, or warned of."""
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
        f"and the rate of {waveform.fs_hz:g} Hz with {FS}."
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
