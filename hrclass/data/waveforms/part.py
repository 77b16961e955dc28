"""Waveforms as a source of heart rate, for data.signal."""

from __future__ import annotations

import os.path
from datetime import datetime
from pathlib import Path

import numpy as np

from hrclass.core.settings import Config
from hrclass.data.clock import Times
from hrclass.data.files.source import NoHeartRateError
from hrclass.data.grids.heart_rate import WAVEFORM_HINT
from hrclass.data.part import Part
from hrclass.data.table import ReadLog
from hrclass.data.tidy import samples
from hrclass.data.times.zones import from_local_start


def waveform_paths(given: Path) -> list[Path]:
    """The file itself, or the records in a folder."""
    from hrclass.data.waveforms.heart_rate import waveform_files

    return waveform_files(given) if os.path.isdir(given) else [given]  # noqa: PTH112


def refuse_waveform(path: Path) -> None:
    """Say so if a file that gave no heart rate is a WFDB or EDF record."""
    from hrclass.data.waveforms.heart_rate import looks_like_waveform

    if os.path.isfile(path) and looks_like_waveform(path):  # noqa: PTH113
        raise NoHeartRateError(f"{path} is a waveform record, not a heart rate. {WAVEFORM_HINT}")


def read_waveform(path: Path, settings: Config, log: ReadLog) -> Part:
    """The heart rate at each beat, dated if the file says when it starts."""
    from hrclass.data.waveforms.heart_rate import read_waveform_heart_rate

    channel = None if settings["channel"] is None else str(settings["channel"])
    beats = read_waveform_heart_rate(path, settings["signal"], channel, settings["fs"], log)
    log.rows_read -= len(beats)  # tidying counts these again
    found, start = (
        samples(Times(beats["time"].to_numpy(float)), beats["bpm"]),
        beats.attrs.get("start"),
    )
    if start is None:
        return Part(found, start_s=0.0)
    wall_s = (start.replace(tzinfo=None) - datetime(1970, 1, 1)).total_seconds()
    dated = from_local_start(found, wall_s, f"{start:%z}" or settings["timezone"])
    if start.tzinfo:
        dated = dated.assign(utc_offset_s=np.int32(start.utcoffset().total_seconds()))
    return Part(dated, start_s=dated["time"].min() - found["time"].min())
