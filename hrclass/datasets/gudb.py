"""data=gudb: the annotated heart beats of the Glasgow University Database."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.beats import interval_bpm
from hrclass.data.cleaning import clean, samples
from hrclass.data.table import LoadedData, ReadLog
from hrclass.data.timebase import Times
from hrclass.datasets._download import data_folder, fetch, with_progress
from hrclass.datasets._tables import no_files

_CREDIT = "Howell and Porr 2018; https://berndporr.github.io/ECG-GUDB/; CC BY 3.0"
_TASKS = ("sitting", "maths", "walking", "hand_bike", "jogging")
_ANNOTATIONS = ("annotation_cs.tsv", "annotation_cables.tsv")  # the chest strap is the cleaner
_SAMPLING_HZ = 250
_SUBJECTS = 25
# The publisher lists no checksums. This one is of the beats that hrclass was tested on.
_BEATS_SHA256 = "618627bef84bc4c207317ffa64e16a79d0aaaf4002c5710aaf57dd0580af652d"


def load(settings: DataConfig) -> LoadedData:
    """Read the publisher's folders: one recording per subject and task."""
    folder = data_folder(settings, _download)
    parts = []
    for subject in sorted(folder.rglob("subject_[0-9][0-9]")):
        for task in _TASKS:
            files = [subject / task / name for name in _ANNOTATIONS]
            parts += [_task(file) for file in files if file.is_file()][:1]
    if not parts:
        raise no_files(folder, "GUDB", "subject_00/sitting/annotation_cs.tsv")
    log = ReadLog(title="GUDB", credit=_CREDIT, formats=["GUDB (annotated R peaks)"])
    table = clean(parts, log)
    if settings["path"] is None and _checksum(table) != _BEATS_SHA256:
        log.warn(
            f"The GUDB annotations in {folder} differ from those that hrclass was tested on. "
            "Delete that folder to download them again."
        )
    return LoadedData(table, log)


def _download(url: str, folder: Path) -> None:
    """Fetch the annotations. Not every task has them."""
    tasks = [f"subject_{number:02}/{task}/" for number in range(_SUBJECTS) for task in _TASKS]
    found = 0
    for task in with_progress(tasks, "GUDB"):
        files = (fetch(url, task + name, folder, optional=True) for name in _ANNOTATIONS)
        if file := next(filter(None, files), None):
            found += 1
            try:
                _task(file)
            except InputError:  # a page in place of the file must not stay in the cache
                file.unlink()
                raise
    if not found:
        raise InputError(f"{url} has no GUDB annotations. Check data.url, or set data.path.")


def _checksum(table: pd.DataFrame) -> str:
    samples_at = (table["time"].to_numpy() * _SAMPLING_HZ).round().astype("<i8")
    return hashlib.sha256(samples_at.tobytes()).hexdigest()


def _task(file: Path) -> pd.DataFrame:
    try:
        beats_s = np.array(file.read_text(encoding="utf-8-sig").split(), float) / _SAMPLING_HZ
    except (OSError, ValueError) as error:
        raise InputError(
            f"{file} is not a list of sample numbers: {error}. Fetch that file again."
        ) from error
    subject, task = file.parts[-3:-1]
    return samples(Times(beats_s[1:]), interval_bpm(np.diff(beats_s)), subject, task, task)
