"""Some exports hold heart rate twice. The second-choice files only fill gaps in the first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hrclass.data.cleaning import join
from hrclass.data.timebase import usual_step
from hrclass.io.parsed import ParsedFile

_SHORTEST_GAP_S = 30  # a shorter pause is bridged, which is better than mixing two sources
_UNUSED = "Not needed, since the same export has a better heart rate: {}."
_PARTLY_USED = "Used only where the same export has no better heart rate: {}."
_NOT_MIXED = (
    "Beat intervals are not mixed into a device's smoothed heart rate, though these cover time "
    "that it lacks: {}. To use such a file instead, name it alone."
)


@dataclass(frozen=True)
class Choice:
    """Which parts of one file are used."""

    parts: list[ParsedFile]  # to use in its place; none if the file is passed over
    covered: int = 0  # rows that a better file makes needless
    note: str = ""  # with {} for the names of such files


def choose(files: Sequence[ParsedFile], mix: bool) -> list[Choice]:
    """Decide for each of a person's files. Without `mix`, a file is used whole or not at all."""
    choices = {at: Choice([file]) for at, file in enumerate(files)}
    clocks = {at: f.samples["clock"].iloc[0] for at, f in enumerate(files) if len(f.samples)}
    for clock in set(clocks.values()):  # times on different clocks cannot be compared
        own = {at: files[at] for at in clocks if clocks[at] == clock}
        if len({file.spare for file in own.values()}) == 2:
            choices |= _fill_gaps(own, mix)
    return list(choices.values())


def _fill_gaps(files: dict[int, ParsedFile], mix: bool) -> dict[int, Choice]:
    """Merge second-choice rows into the gaps of first-choice files.

    Rows between two such files stay apart, cut into one part per gap. Otherwise the files would
    seem to overlap, and each would become a recording.
    """
    times = {at: file.samples["time"].to_numpy() for at, file in files.items()}
    better = sorted((at for at in files if not files[at].spare), key=lambda at: times[at].min())
    better_s = np.sort(np.concatenate([times[at] for at in better]))
    gap_s = np.fmax(_SHORTEST_GAP_S, 2 * usual_step(better_s))
    # An odd index into these edges is inside a first-choice file; an even one is between two.
    edges_s = np.maximum.accumulate([end(times[at]) for at in better for end in (np.min, np.max)])
    choices: dict[int, Choice] = {}
    fillers: dict[int, list[pd.DataFrame]] = {}
    for at, file in ((at, file) for at, file in files.items() if file.spare):
        needed = file.samples[_in_gaps(times[at], better_s, gap_s)]
        covered = len(file.samples) - len(needed)
        if needed.empty or (covered and not mix):
            choices[at] = Choice([], covered, _UNUSED if needed.empty else _NOT_MIXED)
            continue
        parts = []
        for place, part in needed.groupby(np.searchsorted(edges_s, needed["time"])):
            if place % 2:
                fillers.setdefault(better[place // 2], []).append(part)
            else:
                parts.append(replace(file, samples=part, start_s=part["time"].min()))
        emptied = replace(file, samples=needed[:0])
        choices[at] = Choice(parts or [emptied], covered, _PARTLY_USED if covered else "")
    for at, rows in fillers.items():
        filled = join([files[at].samples, *rows]).sort_values("time", kind="stable")
        choices[at] = Choice([replace(files[at], samples=filled)])
    return choices


def _in_gaps(time_s: np.ndarray, better_s: np.ndarray, gap_s: float) -> np.ndarray:
    """A mask of the times that lie in a gap of over `gap_s` in, before or after `better_s`."""
    after = np.searchsorted(better_s, time_s)
    starts_s = np.where(after > 0, better_s[after - 1], time_s.min())
    next_s = better_s[after.clip(max=len(better_s) - 1)]
    ends_s = np.where(after < len(better_s), next_s, time_s.max())
    return (ends_s - starts_s > gap_s) & (time_s != next_s)
