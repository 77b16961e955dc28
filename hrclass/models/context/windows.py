"""The heart rate around each window's centre, and a description of where it was missing.

In a lab, recordings start, stop and drop out when the activity changes. A model that could see an
edge or a bridged gap would learn the protocol from it. So edges are mirrored, and straight
stretches are filled with variability copied from the neighbouring signal. Faint traces remain, so
the missingness is also described, for a fit to discount it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hrclass.data.windows import Windows
from hrclass.features.inputs import chunks
from hrclass.models.context.settings import REACH_S

OFFSETS_S = np.arange(-REACH_S, REACH_S)
MIN_STRAIGHT_S = 4  # shorter lines are ordinary in whole-numbered heart rate
MIN_HELD_S = 12  # a steady heart seldom shows one value for longer
LONG_STRAIGHT_S = 20  # from here on, a line is surely a gap
STRAIGHT_BPM = 1e-7  # a smaller bend is rounding error
EXTENT_STEPS_S = (50, 70, 90, REACH_S)
GAP_STEP_S = 20
CHUNK_ROWS = 512


@dataclass(frozen=True)
class ContextWindows:
    """The windows' centres, and how many seconds may be read on either side of each."""

    bpm: np.ndarray
    centre: np.ndarray  # an index into `bpm`
    extent: np.ndarray  # the seconds that are read: before the centre, and from it
    gap_donors: ContextWindows | None = None  # for each window, another whose gaps are added to it

    def __len__(self) -> int:
        return len(self.centre)

    def take(self, rows: np.ndarray | slice) -> ContextWindows:
        """Only these windows."""
        gap_donors = None if self.gap_donors is None else self.gap_donors.take(rows)
        return ContextWindows(self.bpm, self.centre[rows], self.extent[rows], gap_donors)


def context_windows(windows: Windows, reach_s: int) -> ContextWindows:
    """Each window's context: up to `reach_s` on either side of its centre, in its segment."""
    bounds, centre = windows.segments.bounds, windows.centre
    before, after = centre - bounds[windows.segment], bounds[windows.segment + 1] - centre
    return ContextWindows(windows.segments.bpm, centre, np.minimum(np.c_[before, after], reach_s))


def context_signal(context: ContextWindows) -> np.ndarray:
    """A row per window and a column per second of OFFSETS_S."""
    return _impute_variability(_read(context))


def missingness(context: ContextWindows) -> np.ndarray:
    """A row per window that says where its edges and gaps are. It must never be a feature."""
    n_steps = len(EXTENT_STEPS_S) + 1
    before, after = np.digitize(context.extent, EXTENT_STEPS_S).T
    return np.c_[np.eye(n_steps**2, dtype=np.float32)[before * n_steps + after], gaps(context)]


def gaps(context: ContextWindows) -> np.ndarray:
    """For each window, the share of every GAP_STEP_S seconds that seems to be a gap."""
    shares = np.empty((len(context), len(OFFSETS_S) // GAP_STEP_S), np.float32)
    for rows in chunks(len(context), CHUNK_ROWS):
        around = _read(context.take(rows))
        begin, end = _straight(around)
        sureness, marks = np.minimum((end - begin) / LONG_STRAIGHT_S, 1), np.zeros(around.size)
        marks[begin] += sureness
        marks[end] -= sureness
        shares[rows] = marks.cumsum().reshape(len(around), -1, GAP_STEP_S).mean(axis=2)
    return shares


def _read(context: ContextWindows) -> np.ndarray:
    rows = _mirrored(context)
    # A held value ends in a jump, which would give the gap away. So it becomes a line too.
    begin, end = _straight(rows)
    held = (end - begin >= MIN_HELD_S) & (rows.flat[begin] == rows.flat[end])
    held &= (end + 1) % rows.shape[1] > 0
    _bridge(rows, begin[held], end[held] + 1)
    if context.gap_donors is not None:
        _bridge(rows, *_straight(_read(context.gap_donors)))
    return rows


def _bridge(rows: np.ndarray, begin: np.ndarray, end: np.ndarray) -> None:
    """Draw a line from each `begin` to its `end`, which are indices into the flattened rows."""
    flat, length = rows.ravel(), end - begin
    starts, distance = np.repeat(begin, length), _count_up(length)
    slope = np.repeat((flat[end] - flat[begin]) / length, length)
    flat[starts + distance] = flat[starts] + slope * distance


def _count_up(lengths: np.ndarray) -> np.ndarray:
    """`arange` of each length, end to end."""
    return np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)


def _mirrored(context: ContextWindows) -> np.ndarray:
    centre, extent = context.centre, context.extent
    index = centre[:, None] + OFFSETS_S
    cut = extent.min(axis=1) < REACH_S
    first, span = (centre - extent[:, 0])[cut, None], extent[cut].sum(axis=1, keepdims=True) - 1
    index[cut] = first + span - np.abs((index[cut] - first) % (2 * span) - span)
    return context.bpm[index]


def _straight(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and last point of each straight stretch, as indices into the flattened rows.

    A device that holds its last value has a gap too, so flat stretches count as straight.
    """
    straight = np.zeros(rows.shape, bool)
    straight[:, 1:-1] = np.abs(np.diff(rows, 2)) < STRAIGHT_BPM
    begin, end = np.flatnonzero(np.diff(straight.ravel())).reshape(-1, 2).T
    long = end + 1 - begin >= MIN_STRAIGHT_S
    return begin[long], end[long] + 1


def _impute_variability(rows: np.ndarray) -> np.ndarray:
    """Fill each straight stretch with the mirrored, detrended signal that lies next to it."""
    begin, end = _straight(rows)
    flat, width = rows.ravel(), rows.shape[1]
    room_before, room_after = begin % width, width - 1 - end % width
    # The signal comes from the side with more room, which keeps it inside the same row.
    anchor = np.where(room_before >= room_after, begin, end)
    outward = np.where(room_before >= room_after, -1, 1)
    length = np.minimum(end - begin, np.maximum(room_before, room_after))

    trend = (flat[anchor + outward * length] - flat[anchor]) / np.maximum(length, 1)
    anchors = np.repeat(anchor, length)
    distance = _count_up(length)
    step = np.repeat(outward, length) * distance
    texture = flat[anchors + step] - flat[anchors] - np.repeat(trend, length) * distance
    flat[anchors - step] += texture
    return flat.reshape(rows.shape)
