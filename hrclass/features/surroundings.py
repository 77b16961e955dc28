"""The heart rate around each window's centre, with no trace of where the signal was missing.

In a lab, recordings start, stop and drop out when the activity changes. A model that could see an
edge or a bridged gap would learn the protocol from it. So edges are mirrored, and straight
stretches borrow the texture of the signal beside them.
"""

from __future__ import annotations

import numpy as np

from hrclass.data.windows import Windows

REACH_S = 120
OFFSETS_S = np.arange(-REACH_S, REACH_S)
MIN_STRAIGHT_S = 4  # shorter lines are ordinary in whole-numbered heart rate
STRAIGHT_BPM = 1e-7  # a smaller bend is rounding error


def surroundings(windows: Windows, rows: slice, reach_s: int = REACH_S) -> np.ndarray:
    """One row per window and one column per second of OFFSETS_S.

    Only the window's own segment is read, and only within `reach_s` of its centre.
    """
    bounds, segment = windows.segments.bounds, windows.segment[rows]
    centre = windows.start[rows] + windows.size_s // 2
    first = np.maximum(bounds[segment], centre - reach_s)
    last = np.minimum(bounds[segment + 1], centre + reach_s) - 1
    index = centre[:, None] + OFFSETS_S
    cut = last - first + 1 < len(OFFSETS_S)
    first, last = first[cut, None], last[cut, None]
    index[cut] = last - np.abs((index[cut] - first) % (2 * (last - first)) - (last - first))
    return _roughen(windows.segments.bpm[index])


def _roughen(bpm: np.ndarray) -> np.ndarray:
    """Add to each straight stretch a mirror image of its neighbour, less that one's own trend.

    A device that holds its last value has a gap too, so flat stretches count as straight.
    """
    width = bpm.shape[1]
    straight = np.zeros(bpm.shape, bool)
    straight[:, 1:-1] = np.abs(np.diff(bpm, 2)) < STRAIGHT_BPM
    begin, end = np.flatnonzero(np.diff(straight.ravel())).reshape(-1, 2).T
    long = end + 1 - begin >= MIN_STRAIGHT_S
    begin, end = begin[long], end[long] + 1
    room_before, room_after = begin % width, width - 1 - end % width
    # The signal comes from the side with more room, which keeps it inside the same row.
    anchor = np.where(room_before >= room_after, begin, end)
    outward = np.where(room_before >= room_after, -1, 1)
    length = np.minimum(end - begin, np.maximum(room_before, room_after))

    flat = bpm.ravel()
    trend = (flat[anchor + outward * length] - flat[anchor]) / np.maximum(length, 1)
    anchors = np.repeat(anchor, length)
    distance = np.arange(len(anchors)) - np.repeat(np.cumsum(length) - length, length)
    step = np.repeat(outward, length) * distance
    texture = flat[anchors + step] - flat[anchors] - np.repeat(trend, length) * distance
    flat[anchors - step] += texture
    return flat.reshape(bpm.shape)
