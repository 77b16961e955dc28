"""Drops what devices write when they have no reading: codes, fill values and stuck values."""

import operator

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError
from hrclass.core.text import duration, format_names
from hrclass.data.cleaning import group_codes, without_heart_rate, without_unused_names
from hrclass.data.table import ReadLog
from hrclass.data.timebase import to_text_time, usual_step

# Well above what real sleep gives; docs/reference/reading.md has the figures.
STUCK_S, STUCK_ROWS = 600, 30
_LONGEST_STEP_S = 60  # a longer pause between rows counts as this long
_USUAL_BPM = (30, 220)
_FULL_BYTE = (254, 255)
_DENSE_S = 30  # between sparser samples, heart rate can truly spike
_SPIKE = 0.2  # the least jump, as a share of the lower value
_KEEP = "set data.keep_suspect=true"


def without_placeholders(samples: pd.DataFrame, log: ReadLog) -> pd.DataFrame:
    """Drop codes and fill values. Each subject is judged alone, as they are in `predict`."""
    several = samples["subject"].nunique() > 1
    people = [own for _, own in samples.groupby("subject", observed=True)] if several else [samples]
    kept = [_without_fills(_without_codes(own, log), log) for own in people]
    if all(map(operator.is_, kept, people)):
        return samples
    return pd.concat(kept, ignore_index=True)


def _without_codes(samples: pd.DataFrame, log: ReadLog) -> pd.DataFrame:
    """Drop an extreme whole value that is far more common than the values around it."""
    bpm = samples["bpm"].to_numpy()
    low, high = _USUAL_BPM
    values, counts = np.unique(bpm[(bpm < low + 10) | (bpm > high - 10)], return_counts=True)
    full = np.isin(values, _FULL_BYTE)
    extreme = ((values < low) | (values > high)) & (values % 1 == 0) & (full | (counts >= 3))
    for value, count in zip(values[extreme], counts[extreme], strict=True):
        around = (np.abs(values - value) <= 10) & (values != value) & ~full
        if count > 5 * counts[around].max(initial=0):
            samples = without_heart_rate(samples, samples["bpm"].to_numpy() == value)
            log.drop(f"with {value:g}, a code for no reading", count)
            log.warn(f"{value:g} bpm was taken as a code for no reading. If it is real, {_KEEP}.")
    return samples


def _without_fills(samples: pd.DataFrame, log: ReadLog) -> pd.DataFrame:
    """Drop a possible value that a device writes in place of a failed reading, such as 500 ms.

    It shows as brief spikes that all have exactly one value. Those of ectopic beats vary.
    """
    rows = np.flatnonzero(samples["bpm"].notna())
    bpm, time = samples["bpm"].to_numpy()[rows], samples["time"].to_numpy()[rows[:1000]]
    if not usual_step(time) < _DENSE_S:
        return samples
    starts = np.flatnonzero(np.diff(bpm, prepend=0))
    level, lengths = bpm[starts], np.diff(starts, append=len(bpm))
    jumps = np.diff(level) / np.minimum(level[1:], level[:-1])
    far = np.abs(jumps) > _SPIKE
    spikes = 1 + np.flatnonzero(far[:-1] & far[1:] & (jumps[:-1] * jumps[1:] < 0))
    values, counts = np.unique(level[spikes], return_counts=True)
    unwanted = np.zeros(len(samples), bool)
    for value, count in zip(values[counts > 5], counts[counts > 5], strict=True):
        around = (np.abs(values - value) <= value / 10) & (values != value)
        runs = spikes[level[spikes] == value]
        # Where two values alternate, the one that lasts is the heart rate.
        brief = np.median(lengths[runs]) <= 3 and lengths[runs].sum() < len(bpm) / 3
        if brief and count > 5 * counts[around].max(initial=0):
            unwanted[rows[np.isin(np.arange(len(level)), runs).repeat(lengths)]] = True
            log.drop(f"with {value:.4g} bpm as a fill value", lengths[runs].sum())
            log.warn(
                f"Spikes of exactly {value:.4g} bpm (a beat interval of {60_000 / value:.0f} ms) "
                f"were taken as a device's fill value, and left out. If they are real, {_KEEP}."
            )
    return without_heart_rate(samples, unwanted)


def without_stuck(table: pd.DataFrame, log: ReadLog) -> pd.DataFrame:
    """A heart-rate table without the stretches in which the value does not change at all."""
    time, bpm = table["time"].to_numpy(), table["bpm"].to_numpy()
    held = np.r_[False, (bpm[1:] == bpm[:-1]) & (np.diff(group_codes(table)) == 0), False]
    first, last = np.flatnonzero(held[1:] != held[:-1]).reshape(-1, 2).T
    long = (last - first + 1 >= STUCK_ROWS) & (time[last] - time[first] >= STUCK_S)
    stretches = [
        slice(begin, end + 1)
        for begin, end in zip(first[long], last[long], strict=True)
        if np.diff(time[begin : end + 1]).clip(max=_LONGEST_STEP_S).sum() >= STUCK_S
    ]
    if not stretches:
        return table
    stuck = np.zeros(len(table), bool)
    for rows in stretches:
        stuck[rows] = True
    message = (
        f"The heart rate stays at one value for {STUCK_S // 60} minutes or more, as when a sensor "
        f"has lost contact: {_described(table, stretches)}. Those rows are left out. If they are "
        f"real, as with a pacemaker, {_KEEP}."
    )
    if stuck.all():
        raise InputError(f"No heart rate is left. {message}")
    log.drop("stuck at one value", int(stuck.sum()))
    log.warn(message)
    kept = without_unused_names(table[~stuck].reset_index(drop=True))
    if lost := sorted(set(table["subject"].cat.categories) - set(kept["subject"].cat.categories)):
        log.warn(f"Nothing but stuck values was recorded of {format_names(lost)}.")
    return kept


def _described(table: pd.DataFrame, stretches: list[slice], shown: int = 3) -> str:
    time = table["time"].to_numpy()
    lengths_s = np.array([time[rows.stop - 1] - time[rows.start] for rows in stretches])
    longest = np.argsort(-lengths_s, kind="stable")[:shown]
    rows = table.iloc[[stretches[at].start for at in longest]]
    starts = to_text_time(rows["time"] // 1, rows["clock"], rows["utc_offset_s"])
    said = "; ".join(
        f"{subject} at {bpm:g} bpm for {duration(length_s)} from {start}"
        for subject, bpm, length_s, start in zip(
            rows["subject"], rows["bpm"], lengths_s[longest], starts, strict=True
        )
    )
    more = len(stretches) - shown
    return f"{said}; and {more:,} more, {duration(lengths_s.sum())} in all" if more > 0 else said
