"""Heart rate on which labels cannot be trusted. docs/methods/days-and-nights.md gives the rules."""

import numpy as np

from hrclass.core.config import WearConfig
from hrclass.data.columns import Columns, quantiles
from hrclass.data.segments import Segments
from hrclass.data.timebase import DAY_S, HOUR_S

SPARSE, IRREGULAR, FLAT = "sparse_samples", "irregular_rate", "flat_rate"
OFF_BASELINE, IMPLAUSIBLE, POSSIBLE_NAP = "off_baseline", "implausible_sleep", "possible_nap"
SIGNAL_CODES = (SPARSE, IRREGULAR, FLAT, OFF_BASELINE)
DAY_CODES = (*SIGNAL_CODES, IMPLAUSIBLE)
NIGHT_CODES = (*DAY_CODES, POSSIBLE_NAP)
# These are of a whole person only.
NO_LABELS, FEW_DAYS, NO_NIGHT, FEW_NIGHTS = "no_labels", "few_days", "no_night", "few_nights"

JITTER = 1.25  # a device that aims at one interval is often a little late
SPIKE, MIN_SAMPLES = 0.1, 60
# The largest share of spikes. Samples that are minutes apart often differ for good reasons.
SPIKE_INTERVALS_S, SPIKE_SHARES = (30, 600), (0.2, 0.4)
# The least range of heart rate, as a share of its median. A few hours may well be all rest.
FLAT_HOURS, FLAT_RANGE = (6, 12, 20), (0.04, 0.12, 0.25)
OFF_BASELINE_BPM, MIN_BASELINE_DAYS, BASELINE_REACH_DAYS = 10, 3, 14
MIN_JUDGED_HOURS = 6
_PIECES_AT_ONCE = 20_000


def count_samples(segments: Segments, begin: np.ndarray) -> Columns:
    """The source's `samples` in each piece, and the `spikes` that differ from both neighbours."""
    counts = np.zeros((2, len(begin)), np.int64)
    edges = np.r_[begin, len(segments.bpm)]
    for first in range(0, len(begin), _PIECES_AT_ONCE):
        own = edges[first : first + _PIECES_AT_ONCE + 1]
        at = own[0] + np.flatnonzero(segments.sampled[own[0] : own[-1]])
        bpm = segments.bpm[at]
        change = np.diff(bpm) / bpm[1:]
        up, down = change > SPIKE, change < -SPIKE
        spikes = at[1:-1][(up[:-1] & down[1:]) | (down[:-1] & up[1:])]
        for row, found in zip(counts, (at, spikes), strict=True):
            row[first : first + _PIECES_AT_ONCE] = np.diff(np.searchsorted(found, own))
    return {"samples": counts[0], "spikes": counts[1]}


def sampling_intervals(pieces: Columns) -> np.ndarray:
    """For each of a wearer's pieces, the seconds between the samples around it."""
    first = np.union1d(0, np.flatnonzero(pieces["samples"]))
    span_s = np.diff(pieces["time_s"][first], append=(pieces["time_s"] + pieces["seconds"])[-1])
    interval_s = span_s / pieces["samples"][first].clip(1)
    return np.repeat(interval_s, np.diff(first, append=len(pieces["samples"])))


def is_sparse(pieces: Columns, rules: WearConfig) -> np.ndarray:
    """A mask of the pieces whose samples are too far apart."""
    return pieces["interval_s"] > JITTER * 60 * rules["max_interval_minutes"]


def signal_cautions(pieces: Columns, row: np.ndarray, n_days: int, rules: WearConfig) -> Columns:
    """A mask of days for each of SIGNAL_CODES. `row` is the day of each piece."""

    def total(values: np.ndarray) -> np.ndarray:
        return np.bincount(row, values, n_days)

    worn_s, samples = total(pieces["seconds"]), total(pieces["samples"])
    sparse = total(pieces["seconds"] * is_sparse(pieces, rules)) > worn_s / 2
    most_spikes = samples * np.interp(worn_s / samples.clip(1), SPIKE_INTERVALS_S, SPIKE_SHARES)
    spiky = (samples >= MIN_SAMPLES) & (total(pieces["spikes"]) > most_spikes)
    bpm, first = _mean_bpm(pieces, 300)
    low, median, high = quantiles(bpm, row[first], n_days, [0.05, 0.5, 0.95])
    least_bpm = median * np.interp(worn_s / HOUR_S, FLAT_HOURS, FLAT_RANGE, left=0)
    if np.average(high - low < least_bpm, weights=worn_s) <= 0.5:
        least_bpm /= 2  # anyone has a quiet day now and then
    return {
        SPARSE: sparse,
        IRREGULAR: spiky & ~sparse,
        FLAT: (high - low < least_bpm) & ~sparse,
        OFF_BASELINE: _off_baseline(pieces, row, n_days),
    }


def _off_baseline(pieces: Columns, row: np.ndarray, n_days: int) -> np.ndarray:
    """Days on which three quarters of the hours are far above, or far below, what is usual.

    An hour is compared with the same hour of other days, so the pattern of wear does not matter.
    """
    bpm, first = _mean_bpm(pieces, HOUR_S)
    hour, day = pieces["wall_s"][first] % DAY_S // HOUR_S, row[first]
    known = np.bincount(hour)[hour] >= MIN_BASELINE_DAYS
    above = bpm - quantiles(bpm, hour, 24, [0.5])[0][hour]
    low, median, high = quantiles(above[known], day[known], n_days, [0.25, 0.5, 0.75])
    judged = np.flatnonzero(np.bincount(day[known], minlength=n_days) >= MIN_JUDGED_HOURS)
    off = np.zeros(n_days, bool)
    for index in judged:
        # The model follows a level that changes over weeks, so that is no reason for doubt.
        level = np.median(median[judged[np.abs(judged - index) <= BASELINE_REACH_DAYS]])
        off[index] = max(low[index] - level, level - high[index]) > OFF_BASELINE_BPM
    return off


def _mean_bpm(pieces: Columns, period_s: int) -> tuple[np.ndarray, np.ndarray]:
    """The mean heart rate of each period on the wall clock, and the first piece in it."""
    first = np.r_[0, np.flatnonzero(np.diff(pieces["wall_s"] // period_s)) + 1]
    total = np.add.reduceat(pieces["bpm"] * pieces["seconds"], first)
    return total / np.add.reduceat(pieces["seconds"], first), first
