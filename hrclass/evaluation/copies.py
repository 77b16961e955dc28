"""Recognises the same heart rate under another name, by hashing short runs of its values.

A value that a device repeats counts once, together with the number of its repeats. A model file
keeps the lowest hash in each block of a training recording, and no heart rate.
"""

import zlib
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

RUN_VALUES = 24
MIN_IRREGULAR_STEPS = 8  # a ramp or a zigzag could be anyone's
BLOCKS_PER_SUBJECT = 100  # at most, unless they have very many recordings
MIN_BLOCK_RUNS = 50
MIN_BLOCKS = 4  # of a recording, so that each can be recognised by itself
MIN_SIGNATURE_MATCHES = 2
MIN_SHARED_RUNS = 16
MAX_RUNS_COMPARED = 2_000_000  # past this, the same sample of everyone's hashes is compared
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # odd, with well-mixed bits


def signature(table: pd.DataFrame, step: bool = False) -> tuple[int, ...]:
    """A few hashes of each recording. In STEP, a person's ID marks their other devices too."""
    kept = set(map(_step_hash, table["subject"].unique() if step else ()))
    for _, own in table[["recording", "bpm"]].groupby(table["subject"], observed=True):
        recordings = own["bpm"].groupby(own["recording"], observed=True)
        series = [each for _, bpm in recordings for each in _run_hashes(bpm)]
        block = max(sum(map(len, series)) // BLOCKS_PER_SUBJECT, MIN_BLOCK_RUNS)
        for hashes in series:
            blocks = np.array_split(hashes, max(len(hashes) // block, MIN_BLOCKS))
            kept.update(int(each.min()) for each in blocks if len(each))
    return tuple(sorted(kept))


def seen_subjects(table: pd.DataFrame, known: Sequence[int], step: bool = False) -> list[str]:
    """The subjects who share a stretch of heart rate with the data of this signature."""
    wanted, seen = np.array(known, np.int64), []
    for name, bpm in table["bpm"].groupby(table["subject"], observed=True):
        hashes = np.concatenate([*_run_hashes(bpm), _hashes_of_first_signatures(bpm)])
        same_id = step and _step_hash(name) in wanted
        if same_id or np.isin(wanted, hashes).sum() >= MIN_SIGNATURE_MATCHES:
            seen.append(str(name))
    return seen


def copied_subjects(table: pd.DataFrame) -> list[str]:
    """The subjects who share a stretch of heart rate with another."""
    one_in, runs = len(table) // MAX_RUNS_COMPARED + 1, {}
    for name, bpm in table["bpm"].groupby(table["subject"], observed=True):
        hashes = np.concatenate(list(_run_hashes(bpm)))
        runs[str(name)] = np.unique(hashes[hashes % one_in == 0])
    hashes, owners = np.unique(np.concatenate(list(runs.values())), return_counts=True)
    shared = hashes[owners > 1]
    return sorted(name for name in runs if np.isin(runs[name], shared).sum() >= MIN_SHARED_RUNS)


def _step_hash(subject: object) -> int:
    return zlib.crc32(f"STEP {subject}".encode())


def _run_hashes(bpm: pd.Series) -> Iterator[np.ndarray]:
    """In whole beats, which survive rounding, and in hundredths, which survive smoothing."""
    values = bpm.to_numpy()
    for scale in (1, 100) if (values % 1).any() else (1,):
        rounded = (values * scale).round().astype(np.int64)
        begins = np.flatnonzero(np.diff(rounded, prepend=-1))
        held, repeats = rounded[begins], np.diff(begins, append=len(rounded))
        step = np.diff(held, prepend=0)
        irregular = step != np.roll(step, 2)
        yield _rolling_hashes(held + (repeats << 20), RUN_VALUES, irregular, MIN_IRREGULAR_STEPS)


def _hashes_of_first_signatures(bpm: pd.Series) -> np.ndarray:
    """Stored model files can hold these: runs of 48 samples in whole beats, with 16 changes."""
    rounded = bpm.to_numpy().round()
    return _rolling_hashes(rounded, 48, np.diff(rounded, prepend=0) != 0, 16)


def _rolling_hashes(values: np.ndarray, size: int, marked: np.ndarray, least: int) -> np.ndarray:
    """The hash of every run of `size` values in which `least` after the first are marked."""
    count = max(len(values) - size + 1, 0)
    hashes, values = np.zeros(count, np.uint64), values.astype(np.uint64)
    for offset in range(size):
        hashes += values[offset : offset + count]
        hashes *= _MULTIPLIER
    marks = np.cumsum(marked)
    distinctive = marks[size - 1 :][:count] - marks[:count] >= least
    return (hashes[distinctive] >> np.uint64(11)).astype(np.int64)  # JSON is safe up to 53 bits
