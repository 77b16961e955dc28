"""Running a detector block by block, and joining what it finds."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from hrclass.signals.beats import Beats, rate_beats
from hrclass.signals.samples import blocks, bridge

# Takes gap-filled samples and the filled spans. Returns the beats' sample positions and flags.
Detector = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]

SHORTEST_S = 1.0
_BOUNDARY_S = 0.15


def detect_in_blocks(
    waveform: ArrayLike | Iterator[ArrayLike], fs_hz: float, detector: Detector
) -> Beats:
    """The beats of an array or of its chunks, with one block in memory at a time."""
    chunks = waveform if isinstance(waveform, Iterator) else [waveform]
    places, flags, gaps = [np.empty(0)], [np.empty(0, int)], [np.empty((0, 2))]
    tolerance, last = _BOUNDARY_S * fs_hz, -np.inf
    for block in blocks(chunks, fs_hz):
        samples, bridged, lost = bridge(block.samples, fs_hz)
        if len(lost):
            lost = np.clip(lost + block.offset, block.begin, block.end)
            gaps.append(lost[lost[:, 1] > lost[:, 0]])
        if len(samples) < SHORTEST_S * fs_hz:
            continue
        place, flag = detector(samples, bridged)
        place = place + block.offset
        # Two blocks may put a beat on different sides of their boundary. It is taken once.
        own = (place > max(block.begin - tolerance, last + tolerance)) & (place < block.end)
        places.append(place[own])
        flags.append(flag[own])
        last = place[own].max(initial=last)
    # A gap that crosses a boundary has an edge there twice.
    edges, count = np.unique(np.concatenate(gaps), return_counts=True)
    gaps_s = edges[count == 1].reshape(-1, 2) / fs_hz
    return rate_beats(np.concatenate(places) / fs_hz, np.concatenate(flags), gaps_s)
