"""The real waveforms that the signal experiments and the beat benchmark are scored on."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hrclass.core.config import StudyConfig
from hrclass.core.errors import InputError
from hrclass.io.waveforms.files import open_waveform
from hrclass.io.waveforms.records import annotated_beats
from hrclass.io.waveforms.waveform import Waveform
from hrclass.signals.beats import Agreement, match_beats

ANNOTATED = ("mitdb", "nstdb")


@dataclass(frozen=True)
class AnnotatedEcg:
    """One lead with the beats that its publisher annotated."""

    database: str
    samples: np.ndarray
    fs_hz: float
    beats_s: np.ndarray


def records_folder(settings: StudyConfig) -> Path | None:
    """The folder of real recordings, if the user has named one."""
    named = settings["records"] or os.environ.get("HRCLASS_DATA")
    return Path(str(named)).expanduser() if named else None


def plain_waveform(waveform: Waveform) -> dict[str, Any]:
    """What a figure needs of a waveform."""
    named = {"name": waveform.path.name, "channel": waveform.channel, "fs_hz": waveform.fs_hz}
    return named | {"samples": waveform.samples().astype(np.float32)}


def files_in(folder: Path, pattern: str) -> list[Path]:
    """The files that match, of which there must be some."""
    if found := sorted(folder.glob(pattern)):
        return found
    raise InputError(
        f"{folder} holds no {pattern}. Set study.records or HRCLASS_DATA to the folder that does."
    )


def annotated_ecgs(folder: Path, channel: int = 1) -> Iterator[AnnotatedEcg]:
    """Every record of the annotated databases, whole."""
    for database in ANNOTATED:
        for header in files_in(folder, f"{database}/*.hea"):
            lead = open_waveform(header, "ecg", str(channel))
            yield AnnotatedEcg(database, lead.samples(), lead.fs_hz, annotated_beats(header))


def score_detectors(
    folder: Path, detectors: dict[str, Callable[[np.ndarray, float], np.ndarray]]
) -> pd.DataFrame:
    """Gross counts and F1 per database, for functions from samples and rate to beat times."""
    totals = {(database, name): Agreement() for database in ANNOTATED for name in detectors}
    for ecg in annotated_ecgs(folder):
        for name, detect in detectors.items():
            totals[ecg.database, name] += match_beats(detect(ecg.samples, ecg.fs_hz), ecg.beats_s)
    return pd.DataFrame(
        {"database": database, "detector": name, **counts(total)}
        for (database, name), total in totals.items()
    )


def counts(agreement: Agreement) -> dict[str, float]:
    """An agreement as the cells of a table."""
    return {**vars(agreement), "F1 (%)": agreement.f1}
