"""BigIdeasLab_STEP's table: seven devices side by side, and no clock.

A row is about one heart beat, so time is rebuilt from the ECG. docs/reference/datasets.md says why.
"""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError, unknown
from hrclass.core.text import format_names, name_key
from hrclass.data.cleaning import MAX_BPM, MIN_BPM, renamed, samples
from hrclass.data.table import ReadLog, is_simulated
from hrclass.data.timebase import Times
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.columns import listed
from hrclass.io.tabular.raw_table import RawTable
from hrclass.io.tabular.values import to_numbers

CREDIT = "BigIdeasLab_STEP, Big Ideas Lab, on PhysioNet; doi:10.13026/cqfy-d860"
# One round of the protocol, with each stage's nominal length in seconds.
PROTOCOL_S = {"Rest": 240, "Breathe": 60, "Activity": 300, "RestAC": 120, "Type": 60}
DEVICES = ("Apple Watch", "Empatica", "Garmin", "Fitbit", "Miband", "Biovotion")
DEVICE_COLUMNS = ("ECG", *DEVICES)
_TOLERANCE = 0.2  # of a stage's nominal length


def is_step(header: tuple[str, ...]) -> bool:
    """Whether a header is STEP's, perhaps without some of its devices."""
    keys = set(map(_key, header))
    devices = keys & set(map(_key, DEVICES))
    return keys >= {"ecg", "id", "activity"} and bool(devices) and not keys & {"time", "timestamp"}


def read_step(raw: RawTable, wanted: str, clock: str, log: ReadLog) -> ParsedFile:
    """One device's samples, with a recording for each round. `clock` is data.clock."""
    device = {_key(name): name for name in DEVICE_COLUMNS}.get(_key(wanted))
    if device is None:
        raise unknown("data.device", wanted, DEVICE_COLUMNS)
    roles = {"ecg": "ECG", "bpm": device, "id": "ID", "label": "Activity"}
    cells = raw.columns({role: _column(raw, name) for role, name in roles.items()}, ("id", "label"))
    subject, bpm = raw.names(cells["id"], log, missing_words=True), to_numbers(cells["bpm"])
    if not (bpm > 0).any():
        raise InputError(f"{raw.place} has no values for {device}. Choose another data.device.")
    stages = {name_key(name): name for name in PROTOCOL_S}
    labels = pd.Series(raw.names(cells["label"], log, missing_words=True))
    label = np.asarray(renamed(labels, lambda name: stages.get(name_key(name), name)), object)

    ecg = to_numbers(cells["ecg"])
    time, round_number, lengths = np.zeros(len(bpm)), np.zeros(len(bpm), int), []
    for rows in pd.Series(bpm).groupby(subject.codes).indices.values():
        seconds = _row_seconds(ecg[rows])
        label[rows] = _with_recovery(label[rows], seconds)
        for name, begin, end in _blocks(label[rows]):
            length_s = seconds[begin:end].sum()
            lengths.append((name, length_s))
            if clock == "protocol" and name in PROTOCOL_S and name != "RestAC" and length_s:
                seconds[begin:end] *= PROTOCOL_S[name] / length_s
        round_number[rows] = _rounds(label[rows], bpm[rows] > 0)
        time[rows] = pd.Series(seconds).groupby(round_number[rows]).cumsum() - seconds

    _describe(subject, bpm, device, clock, log)
    _check_clock(lengths, log)
    recording = pd.Categorical.from_codes(
        round_number, [f"round {n + 1}" for n in range(round_number.max() + 1)]
    )
    found = samples(Times(time), bpm, subject, recording, pd.Categorical(label))
    found = log.without(found, ~(bpm > 0), f"without a value from {device}")
    found = log.without(found, (found["subject"] == "").to_numpy(), "without a subject")
    return ParsedFile(found, metadata=_skin_tones(raw, subject, log))


def _skin_tones(raw: RawTable, subject: pd.Categorical, log: ReadLog) -> pd.DataFrame | None:
    if "skintone" not in map(_key, raw.header):
        return None
    tones = raw.by_subject({"skin_tone": _column(raw, "Skin Tone")}, subject, log)
    tones = tones[(tones["skin_tone"] != "") & (tones.index != "")]
    # Nobody asked for this column, so a fault in it must not stop the heart rate from being read.
    doubtful = tones.index.duplicated(keep=False)
    if doubtful.any():
        log.warn(
            "Several skin tones, so none, for: "
            f"{format_names(list(tones.index[doubtful].unique()))}."
        )
    return tones[~doubtful]


def _key(name: object) -> str:
    """A header without case, spacing or unit: R writes Apple Watch as Apple.Watch."""
    return re.sub(r"\(.*\)|[\W_]", "", name_key(name))


def _column(raw: RawTable, name: str) -> int:
    keys = [_key(own) for own in raw.header]
    if _key(name) not in keys:
        raise InputError(
            f"{raw.place} has no column {name!r}, so it is not STEP's deidentified_data.csv. "
            f"{listed(raw)}. For a table of your own, use data=table."
        )
    return keys.index(_key(name))


def _row_seconds(ecg: np.ndarray) -> np.ndarray:
    """A beat lasts 60/ECG s. A lone row between beats adds nothing; other rows are seconds."""
    beat = (ecg >= MIN_BPM) & (ecg <= MAX_BPM)
    lone = ~beat & np.r_[False, beat[:-1]] & np.r_[beat[1:], False]
    return np.where(beat, 60 / np.where(beat, ecg, 60), np.where(lone, 0.0, 1.0))


def _blocks(label: np.ndarray) -> list[tuple[str, int, int]]:
    """Each run of one value, as that value, its first row and the row after its last."""
    edges = np.r_[0, np.flatnonzero(label[1:] != label[:-1]) + 1, len(label)]
    return list(zip(label[edges[:-1]], edges[:-1], edges[1:], strict=True))


def _with_recovery(label: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """Label the first 120 s of the unlabelled rows between walking and typing as RestAC."""
    blocks = _blocks(label)
    for before, (name, begin, end), after in zip(blocks, blocks[1:], blocks[2:], strict=False):
        if (before[0], name, after[0]) == ("Activity", "", "Type"):
            starts_s = np.cumsum(seconds[begin:end]) - seconds[begin:end]
            label[begin:end][starts_s < PROTOCOL_S["RestAC"]] = "RestAC"
    return label


def _rounds(label: np.ndarray, worn: np.ndarray) -> np.ndarray:
    """Number the rounds. One ends before the protocol restarts, in the device's longest pause."""
    order = list(PROTOCOL_S)
    stages = [block for block in _blocks(label) if block[0] in order]
    starts = np.zeros(len(label), int)
    for (before, _, low), (after, high, _) in pairwise(stages):
        if order.index(after) < order.index(before):
            runs = _blocks(worn[low:high]) if high > low else []
            silences = [(end - begin, (begin + end) // 2) for on, begin, end in runs if not on]
            length, middle = max(silences, default=(0, 0))
            starts[low + (middle if length >= 10 else (high - low) // 2)] = 1
    return np.cumsum(starts)


def _describe(
    subject: pd.Categorical, bpm: np.ndarray, device: str, clock: str, log: ReadLog
) -> None:
    names = set(subject.unique()) - {""}
    log.step_layout, log.simulated = True, is_simulated(names)
    log.credit = "" if log.simulated else CREDIT
    log.note(f"The heart rate is that of {device}. To read another, set data.device.")
    log.note("The file has no clock. Time was rebuilt from the ECG, one heart beat to a row.")
    if clock == "protocol":
        log.note("Each labelled block was stretched to its nominal length, which uses the labels.")
    log.note("RestAC is not in the file. It is up to 120 s of the rows between Activity and Type.")
    if absent := sorted(names - set(subject[bpm > 0].unique())):
        log.warn(f"{len(absent)} of the subjects have no {device} values: {format_names(absent)}.")


def _check_clock(lengths: list[tuple[str, float]], log: ReadLog) -> None:
    rows: list[dict[str, object]] = []
    for name, nominal_s in PROTOCOL_S.items():
        own = [length for stage, length in lengths if stage == name]
        if name == "RestAC" or not own:  # its length is set here, so it checks nothing
            continue
        median = float(np.median(own))
        rows.append(
            {"stage": name, "blocks": len(own), "protocol (s)": nominal_s}
            | {"median (s)": round(median), "shortest (s)": round(min(own))}
            | {"longest (s)": round(max(own))}
        )
        if abs(median / nominal_s - 1) > _TOLERANCE:
            log.warn(
                f"On the clock rebuilt from the ECG, {name} lasts {median:.0f} s, against "
                f"{nominal_s} s in the protocol. Check that the rows are in their original order, "
                "and compare with data.clock=protocol."
            )
    if rows:
        log.tables["Stage lengths on the clock rebuilt from the ECG"] = rows
    else:
        log.warn("The file has none of STEP's labels, so its rebuilt clock could not be checked.")
