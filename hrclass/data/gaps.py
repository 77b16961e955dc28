"""Decides which pauses between samples are interpolated, and which mean that wear stopped."""

from typing import Literal

import numpy as np

MaxGap = float | Literal["auto"]
ALWAYS_BRIDGED_S = 180
NEVER_BRIDGED_S = 1800
_NEIGHBOURS = 6  # on either side, among the pauses of a minute or more
_NEARBY_S = 3600
_FACTOR = 3


def breaks(step_s: np.ndarray, joined: np.ndarray, max_gap: MaxGap) -> np.ndarray:
    """A mask of the steps between samples that end a segment. `joined` ones are in a recording.

    With "auto", a pause is bridged if two others nearby are at least a third as long. So a watch
    that samples every five minutes is worn throughout, and a strap that stops for ten is not.
    """
    if max_gap != "auto":
        return np.asarray(~joined | (step_s > max_gap))
    ends = ~joined | (step_s > NEVER_BRIDGED_S)
    rows = np.flatnonzero(~ends & (step_s >= ALWAYS_BRIDGED_S / _FACTOR))
    pause_s = step_s[rows]
    # Whole milliseconds add up exactly, so no other recording can change the outcome.
    elapsed_ms = np.where(ends, 2 * _NEARBY_S, step_s) * 1000
    at_ms = np.cumsum(elapsed_ms.round().astype(np.int64))[rows]
    alike = np.zeros(len(rows), np.int64)
    for shift in range(1, _NEIGHBOURS + 1):
        near = at_ms[shift:] - at_ms[:-shift] <= _NEARBY_S * 1000
        alike[shift:] += near & (_FACTOR * pause_s[:-shift] >= pause_s[shift:])
        alike[:-shift] += near & (_FACTOR * pause_s[shift:] >= pause_s[:-shift])
    ends[rows] = (pause_s > ALWAYS_BRIDGED_S) & (alike < 2)
    return np.asarray(ends)
