"""data=gudb: the annotated heart beats of the Glasgow University Database."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError
from hrclass.core.settings import Config
from hrclass.data.beats import interval_bpm
from hrclass.data.clock import Times
from hrclass.data.table import Reading, ReadLog
from hrclass.data.tidy import samples, tidy

_CREDIT = "Howell and Porr 2018; https://berndporr.github.io/ECG-GUDB/; CC BY 3.0"
_TASKS = ("sitting", "maths", "walking", "hand_bike", "jogging")
_ANNOTATIONS = ("annotation_cs.tsv", "annotation_cables.tsv")  # the chest strap is the cleaner
_SAMPLING_HZ = 250


def load(settings: Config, keep_going: bool) -> Reading:
    """Read the publisher's folders: one recording per subject and task."""
    folder = Path(str(settings["path"])).expanduser()
    parts = []
    for subject in sorted(folder.rglob("subject_[0-9][0-9]")):
        for task in _TASKS:
            files = [subject / task / name for name in _ANNOTATIONS]
            parts += [_task(file) for file in files if file.is_file()][:1]
    if not parts:
        raise InputError(
            f"{folder} holds no GUDB annotations, such as subject_00/sitting/annotation_cs.tsv. "
            "Set data.path to the data set's folder, or leave it out to download the data set."
        )
    log = ReadLog(title="GUDB", credit=_CREDIT, formats=["GUDB (annotated R peaks)"])
    return Reading(tidy(parts, log), log)


def _task(file: Path) -> pd.DataFrame:
    try:
        beats_s = np.array(file.read_text(encoding="utf-8-sig").split(), float) / _SAMPLING_HZ
    except (OSError, ValueError) as error:
        raise InputError(
            f"{file} is not a list of sample numbers: {error}. Fetch that file again."
        ) from error
    subject, task = file.parts[-3:-1]
    return samples(Times(beats_s[1:]), interval_bpm(np.diff(beats_s)), subject, task, task)
