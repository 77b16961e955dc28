"""Waveforms as a source of heart rate, for data.signal."""

import os.path
from collections import Counter
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.data.cleaning import samples
from hrclass.data.table import ReadLog
from hrclass.data.timebase import Times
from hrclass.io.datetimes.zones import from_local_start
from hrclass.io.parsed import ParsedFile
from hrclass.io.waveforms.files import open_waveform, waveform_files
from hrclass.io.waveforms.heart_rate import find_beats
from hrclass.io.waveforms.waveform import Waveform


def waveform_paths(given: Path) -> list[Path]:
    """The file itself, or the records in a folder."""
    return waveform_files(given) if os.path.isdir(given) else [given]  # noqa: PTH112


def read_waveform(path: Path, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """The heart rate at each trusted beat, dated if the file says when it starts."""
    from hrclass.signals.beats import FLAGS

    signal = str(settings["signal"])
    waveform = open_waveform(path, signal, settings["channel"], settings["fs"])
    beats = find_beats(waveform, signal)
    good = beats.quality == "good"
    for flag, count in Counter(beats.quality[~good]).items():
        log.rows_read += count
        log.drop(FLAGS[flag], count)
    log.formats.append(f"{waveform.format} waveform ({settings['signal']})")
    log.warnings += waveform.warnings
    if len(beats.gaps_s):
        log.note(
            f"{path}: {np.diff(beats.gaps_s).sum():,.1f} s of the waveform are missing or flat."
        )

    return on_its_clock(waveform, beats.time_s[good], beats.bpm[good], settings)


def on_its_clock(
    waveform: Waveform, time_s: np.ndarray, bpm: np.ndarray, settings: DataConfig
) -> ParsedFile:
    """Make samples from times since a waveform's start, with dates if its start is known."""
    return from_start(samples(Times(waveform.origin_s + time_s), bpm), waveform.start, settings)


def from_start(found: pd.DataFrame, start: datetime | None, settings: DataConfig) -> ParsedFile:
    """Samples whose times count from a record's start, dated if that is known."""
    if start is None:
        return ParsedFile(found, start_s=0.0)
    wall_s = (start.replace(tzinfo=None) - datetime(1970, 1, 1)).total_seconds()
    dated = from_local_start(found, wall_s, f"{start:%z}" or settings["timezone"])
    if (offset := start.utcoffset()) is not None:
        dated = dated.assign(utc_offset_s=np.int32(offset.total_seconds()))
    return ParsedFile(dated, start_s=dated["time"].min() - found["time"].min())
