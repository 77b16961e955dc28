"""data=noneeg: PhysioNet's Non-EEG Dataset for Assessment of Neurological Status."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.data.cleaning import clean_data, join, samples
from hrclass.data.table import LoadedData, ReadLog
from hrclass.data.timebase import Times
from hrclass.datasets._download import data_folder, fetch_listed
from hrclass.datasets._tables import chosen_channels, no_files
from hrclass.io.waveforms.records import using_wfdb

_CREDIT = (
    "Birjandtalab, Cogan, Pouyan and Nourani 2016; https://physionet.org/content/noneeg/1.0.0/"
)
_ANNOTATION_HZ = 8
_LISTED = r"Subject\d+_(?:SpO2HR\.(?:hea|dat)|AccTempEDA\.(?:hea|atr))"
_WRIST_SIGNALS = r"Subject\d+_AccTempEDA\.dat"
_RECORD_OF = {"SpO2": "SpO2HR"} | dict.fromkeys(("ax", "ay", "az", "temp", "EDA"), "AccTempEDA")


def load(settings: DataConfig) -> LoadedData:
    """Read the publisher's WFDB records."""
    log = ReadLog(title="Non-EEG", credit=_CREDIT, formats=["Non-EEG (WFDB)"])
    log.note("Each subject's first EmotionalStress stage, of 40 s, is left unlabelled.")
    channels = chosen_channels(settings, _RECORD_OF, log)
    folder = data_folder(settings, partial(fetch_listed, pattern=_LISTED, title="Non-EEG"))
    if any(_RECORD_OF[own] == "AccTempEDA" for own in channels.values()):
        download = partial(fetch_listed, pattern=_WRIST_SIGNALS, title="Non-EEG")
        data_folder(settings, download, marker=".complete-channels")
    headers = sorted(folder.rglob("Subject*_SpO2HR.hea"))
    if not headers:
        raise no_files(folder, "Non-EEG", "Subject1_SpO2HR.hea")
    return clean_data([_subject(header, channels) for header in headers], log)


def _subject(header: Path, channels: dict[str, str]) -> pd.DataFrame:
    name = header.stem.removesuffix("_SpO2HR")
    with using_wfdb(header) as wfdb:
        record = wfdb.rdrecord(str(header.with_suffix("")), channel_names=["hr"])
        stages = wfdb.rdann(str(header.with_name(f"{name}_AccTempEDA")), "atr")
        bpm = record.p_signal[:, 0]
        labels = ["", *stages.aux_note]
        labels[labels.index("EmotionalStress")] = ""
        frames = []
        for channel, own in channels.items():
            path = header.with_name(f"{name}_{_RECORD_OF[own]}")
            signal = wfdb.rdrecord(str(path), channel_names=[own])
            values = signal.p_signal[:, 0]
            known = np.flatnonzero(np.isfinite(values))
            times = Times(known / signal.fs)
            frames.append(samples(times, np.nan, name, channels={channel: values[known]}))
    seconds = np.arange(len(bpm)) / record.fs
    # WFDB counts from 0, yet the first stage is marked at sample 1.
    stage = np.searchsorted((stages.sample - 1) / _ANNOTATION_HZ, seconds, side="right")
    activity = pd.Categorical(labels)[stage]
    return join([samples(Times(seconds), bpm, name, activity=activity), *frames])
