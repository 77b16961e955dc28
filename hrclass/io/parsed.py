"""The result of reading one file."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hrclass.data.cleaning import samples
from hrclass.data.timebase import Times


@dataclass(frozen=True)
class Workout:
    """A sport that an export records, on the clock of its samples. Both ends are included."""

    sport: str
    start_s: float
    end_s: float


@dataclass(frozen=True)
class ParsedFile:
    """One file's samples. Rows without a subject or a recording get theirs from the file's name."""

    samples: pd.DataFrame
    workouts: Sequence[Workout] = ()
    spare: bool = False  # second choice: it only fills gaps in the export's other files
    start_s: float | None = None  # where the file begins, if that is before its first row
    metadata: pd.DataFrame | None = None  # rows of text, indexed by subject
    has_sessions: bool = False  # its recordings were taken as sessions, which should not overlap
    place: str = ""  # the file's path, which `usable_samples` fills in


def no_samples() -> pd.DataFrame:
    """The samples of a file that holds none."""
    return samples(Times(np.empty(0)), [])
