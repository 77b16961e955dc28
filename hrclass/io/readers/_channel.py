"""Reads heart rate from one channel of a WFDB or EDF record."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from hrclass.core.data_config import DataConfig
from hrclass.data.table import ReadLog
from hrclass.io.files.source import NoHeartRateError
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.columns import matching
from hrclass.io.tabular.heart_rate import WAVEFORM_HINT
from hrclass.io.waveforms.reader import on_its_clock
from hrclass.io.waveforms.records import Chooser
from hrclass.io.waveforms.waveform import (
    Waveform,
    channel_list,
    has_word,
    may_be_bpm,
    named_channel,
    no_single_channel,
)

_SETTING = "data.columns.bpm"
_BPM = re.compile(r"bpm|b(eats?)? ?/ ?min", re.IGNORECASE)
_BREATHING = r"resp\w*|breath\w*|a?w?rr|br"  # which monitors also give in bpm
_FASTEST_HZ = 10  # a channel that is logged faster only repeats its values


def read_channel(
    path: Path, open_record: Callable[[Chooser], Waveform], settings: DataConfig, log: ReadLog
) -> ParsedFile:
    """The channel that data.columns.bpm names, or the one whose name and unit say heart rate."""
    channel = open_record(partial(_choose, path, settings["columns"]["bpm"]))
    if not may_be_bpm(channel):
        raise NoHeartRateError(
            f"{path}: the values of the channel {channel.channel!r} are not a heart rate in bpm. "
            f"If another channel holds one, name it with {_SETTING}. {WAVEFORM_HINT}"
        )
    log.note(f"Heart rate comes from the channel {channel.channel!r}.")
    log.warnings += channel.warnings
    step = round(channel.fs_hz) if channel.fs_hz > _FASTEST_HZ else 1
    if step > 1:
        log.note(
            f"Of heart rate that is logged at {channel.fs_hz:g} Hz, one value a second is read."
        )
    bpm = channel.samples()[::step]
    return on_its_clock(channel, np.arange(len(bpm)) * step / channel.fs_hz, bpm, settings)


def _choose(path: Path, wanted: object, names: dict[int, str], units: Sequence[str]) -> int:
    if wanted is not None:
        return named_channel(path, names, str(wanted).strip(), _SETTING)
    plain = {at: name.replace(".", "") for at, name in names.items()}  # H.R.
    named = [at for at in names if matching((plain[at],), "bpm")]
    in_bpm = [
        at
        for at, unit in zip(names, units, strict=False)
        if _BPM.fullmatch(str(unit).strip()) and not has_word(plain[at], _BREATHING)
    ]
    found = [at for at in named if at in in_bpm] or in_bpm or named
    if not found:
        raise NoHeartRateError(
            f"{path} is a waveform record, with no channel that is called heart rate. "
            f"{channel_list(names)} If one holds heart rate, name it with {_SETTING}. "
            f"{WAVEFORM_HINT}"
        )
    # A monitor has both the ECG's heart rate and the oximeter's pulse.
    found = [at for at in found if has_word(plain[at], r"hr|heart\w*")] or found
    if len(found) > 1:
        problem = f"has {len(found)} channels that could be the heart rate"
        raise no_single_channel(path, names, problem, _SETTING)
    return found[0]
