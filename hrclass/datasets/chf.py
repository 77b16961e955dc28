"""data=chf: a day of annotated beats from 54 healthy people and 29 with heart failure."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.beats import beat_samples
from hrclass.data.cleaning import clean_data
from hrclass.data.table import LoadedData, ReadLog
from hrclass.data.timebase import HOUR_S
from hrclass.datasets._download import data_folder, fetch_listed
from hrclass.datasets._tables import no_files
from hrclass.io.waveforms.records import read_annotations

_CREDIT = (
    "PhysioNet's Normal Sinus Rhythm (doi:10.13026/C2S881) and Congestive Heart Failure "
    "(doi:10.13026/C2F598) RR Interval Databases; ODC-By 1.0"
)
_DIAGNOSES = {"chf": "chf", "nsr": "healthy"}  # by the start of a record's name


def load(settings: DataConfig) -> LoadedData:
    """Read nsr2db and chf2db. Time counts from the start of each recording."""
    folder = data_folder(settings, _download)
    headers = sorted([*folder.rglob("chf2[0-9][0-9].hea"), *folder.rglob("nsr0[0-9][0-9].hea")])
    if not headers:
        raise no_files(folder, "nsr2db or chf2db", "chf2db/chf201.hea")
    log = ReadLog(title="Heart failure", credit=_CREDIT, formats=["WFDB (annotated beats)"])
    log.warn(
        "The patients and the healthy people were recorded in two separate studies, so a model "
        "may learn the study and not the disease."
    )
    if hours := settings["hours"]:
        log.note(f"Only the first {hours:g} hours of each recording were read.")
    frames, people = [], {}
    for header in headers:
        record = read_annotations(header)
        if record is None:
            raise InputError(f"{header} has no beats in {header.stem}.ecg. Fetch that file again.")
        beats_s = record.beats_s[record.beats_s - record.beats_s[0] <= (hours or np.inf) * HOUR_S]
        frames.append(beat_samples(beats_s, header.stem))
        people[header.stem] = _describe(header.stem, " ".join(record.comments))
    return clean_data(frames, log, pd.DataFrame.from_dict(people, "index"))


def _describe(name: str, comment: str) -> dict[str, object]:
    age, sex = re.search(r"Age: *(\d+)", comment), re.search(r"Sex: *([MF])", comment)
    return {
        "diagnosis": _DIAGNOSES[name[:3]],
        "age": float(age[1]) if age else np.nan,
        "sex": sex[1] if sex else np.nan,
    }


def _download(url: str, folder: Path) -> None:
    for prefix in _DIAGNOSES:
        database, pattern = f"{prefix}2db", rf"{prefix}\d+\.(?:hea|ecg)"
        fetch_listed(f"{url}{database}/1.0.0/", folder / database, pattern=pattern, title=database)
