"""The heart rate around each window's centre, and an account of where it was missing.

In a lab, recordings start, stop and drop out when the activity changes. A model that could see an
edge or a bridged gap would learn the protocol from it. So edges are mirrored, and straight
stretches borrow the texture of the signal beside them. Faint traces remain, so the holes are also
described, for a fit to discount them.
"""

from __future__ import annotations

import numpy as np

from hrclass.data.windows import Windows
from hrclass.features.inputs import chunks

REACH_S = 120
OFFSETS_S = np.arange(-REACH_S, REACH_S)
MIN_STRAIGHT_S = 4  # shorter lines are ordinary in whole-numbered heart rate
LONG_STRAIGHT_S = 20  # from here on, a line is surely a gap
STRAIGHT_BPM = 1e-7  # a smaller bend is rounding error
EXTENT_STEPS_S = (50, 70, 90, REACH_S)
GAP_STEP_S = 20
CHUNK_ROWS = 512


def extents(windows: Windows, reach_s: int) -> np.ndarray:
    """For each window, the seconds of its segment within reach: before its centre, and from it."""
    bounds, centre = windows.segments.bounds, windows.centre
    before, after = centre - bounds[windows.segment], bounds[windows.segment + 1] - centre
    return np.minimum(np.c_[before, after], reach_s)


def surroundings(bpm: np.ndarray, centre: np.ndarray, extent: np.ndarray) -> np.ndarray:
    """A row per centre and a column per second of OFFSETS_S. Only the extents are read."""
    return _roughen(_mirrored(bpm, centre, extent))


def holes(bpm: np.ndarray, centre: np.ndarray, extent: np.ndarray) -> np.ndarray:
    """A row per centre that says where its edges and gaps are. It must never be a feature."""
    n_steps = len(EXTENT_STEPS_S) + 1
    before, after = np.digitize(extent, EXTENT_STEPS_S).T
    gaps = np.empty((len(centre), len(OFFSETS_S) // GAP_STEP_S), np.float32)
    for rows in chunks(len(centre), CHUNK_ROWS):
        around = _mirrored(bpm, centre[rows], extent[rows])
        begin, end = _straight(around)
        sureness, marks = np.minimum((end - begin) / LONG_STRAIGHT_S, 1), np.zeros(around.size)
        marks[begin] += sureness
        marks[end] -= sureness
        gaps[rows] = marks.cumsum().reshape(len(around), -1, GAP_STEP_S).mean(axis=2)
    return np.c_[np.eye(n_steps**2, dtype=np.float32)[before * n_steps + after], gaps]


def _mirrored(bpm: np.ndarray, centre: np.ndarray, extent: np.ndarray) -> np.ndarray:
    index = centre[:, None] + OFFSETS_S
    cut = extent.min(axis=1) < REACH_S
    first, span = (centre - extent[:, 0])[cut, None], extent[cut].sum(axis=1, keepdims=True) - 1
    index[cut] = first + span - np.abs((index[cut] - first) % (2 * span) - span)
    return bpm[index]


def _straight(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and last point of each straight stretch, as indices into the flattened rows.

    A device that holds its last value has a gap too, so flat stretches count as straight.
    """
    straight = np.zeros(rows.shape, bool)
    straight[:, 1:-1] = np.abs(np.diff(rows, 2)) < STRAIGHT_BPM
    begin, end = np.flatnonzero(np.diff(straight.ravel())).reshape(-1, 2).T
    long = end + 1 - begin >= MIN_STRAIGHT_S
    return begin[long], end[long] + 1


def _roughen(rows: np.ndarray) -> np.ndarray:
    """Add to each straight stretch a mirror image of its neighbour, less that one's own trend."""
    begin, end = _straight(rows)
    flat, width = rows.ravel(), rows.shape[1]
    room_before, room_after = begin % width, width - 1 - end % width
    # The signal comes from the side with more room, which keeps it inside the same row.
    anchor = np.where(room_before >= room_after, begin, end)
    outward = np.where(room_before >= room_after, -1, 1)
    length = np.minimum(end - begin, np.maximum(room_before, room_after))

    trend = (flat[anchor + outward * length] - flat[anchor]) / np.maximum(length, 1)
    anchors = np.repeat(anchor, length)
    distance = np.arange(len(anchors)) - np.repeat(np.cumsum(length) - length, length)
    step = np.repeat(outward, length) * distance
    texture = flat[anchors + step] - flat[anchors] - np.repeat(trend, length) * distance
    flat[anchors - step] += texture
    return flat.reshape(rows.shape)
