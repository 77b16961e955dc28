"""FIT's hr messages: the beats that a strap stores under water, and sends after the swim."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hrclass.data.table import ReadLog
from hrclass.data.timebase import usual_step

_TICKS_HZ = 1024
_HOLD_S = 5  # how long a beat's rate stands when no other follows, as in Garmin's SDK
_SPARSE_S = 10  # records that are further apart, such as one a pool length, would blur the beats


@dataclass
class StoredBeats:
    """The time and the heart rate of each beat so far."""

    beats: list[tuple[float, float]] = field(default_factory=list)
    anchor_s: float = np.nan  # a moment that is known on both FIT's clock and the strap's counter
    anchor_ticks: int = 0
    ticks: int = 0

    def add(self, message: dict[str, Any]) -> None:
        """Add the beats of one hr message, given as its raw fields."""
        counts = [count for count in _each(message.get("event_timestamp")) if count is not None]
        if counts and message.get("timestamp") is not None:
            self.anchor_s = (
                message["timestamp"] + (message.get("fractional_timestamp") or 0) / 2**15
            )
            self.anchor_ticks = counts[0]
        self.ticks = counts[-1] if counts else self.ticks
        # Most messages hold only the counter's lowest 12 bits, packed end to end.
        packed = bytes(message.get("event_timestamp_12") or ())
        bits, rates = int.from_bytes(packed, "little"), _each(message.get("filtered_bpm"))
        for at in range(min(len(packed) * 8 // 12, len(rates))):
            if rates[at] is not None:
                self.ticks += ((bits >> 12 * at) - self.ticks) % 2**12
            counts.append(self.ticks)
        self.beats += [
            (self.anchor_s + (count - self.anchor_ticks) % 2**32 / _TICKS_HZ, bpm)
            for count, bpm in zip(counts, rates, strict=False)
            if bpm and np.isfinite(self.anchor_s)
        ]

    def merged(
        self, time_s: np.ndarray, bpm: np.ndarray, log: ReadLog
    ) -> tuple[np.ndarray, np.ndarray]:
        """The records, each with the mean rate of the beats since the one before, if it has any."""
        if not self.beats:
            return time_s, bpm
        beats_s, beats_bpm = np.array(sorted(self.beats)).T
        if not usual_step(time_s) <= _SPARSE_S:
            added_s = np.setdiff1d(np.ceil(beats_s), time_s)
            time_s, bpm = np.r_[time_s, added_s], np.r_[bpm, np.full(len(added_s), np.nan)]
        order = np.argsort(time_s, kind="stable")
        time_s, bpm = time_s[order], bpm[order]
        # The record after a pause does not stand for the whole pause.
        since_s = time_s - np.diff(time_s, prepend=time_s[0] - 1).clip(1, _SPARSE_S)
        first, stop = (np.searchsorted(beats_s, edge, side="right") for edge in (since_s, time_s))
        known = (stop > 0) & (since_s - beats_s[stop - 1] < _HOLD_S)
        first, sums = np.minimum(first, stop - 1), np.r_[0, np.cumsum(beats_bpm)]
        if (known & (bpm > 0)).any():
            log.note(
                "Where a FIT file holds a strap's stored beats, they replace the watch's rate."
            )
        return time_s, np.where(known, (sums[stop] - sums[first]) / (stop - first), bpm)


def _each(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)
