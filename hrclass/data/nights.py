"""Finds nights in the time that was labelled sleep, without using the time of day."""

from collections.abc import Sequence

import numpy as np

from hrclass.data.cautions import POSSIBLE_NAP
from hrclass.data.columns import Columns, select
from hrclass.data.timebase import DAY_S, HOUR_S

_JOINS = (
    (60, 15 * 60),  # runs: a moment's doze neither begins nor ends a night
    (45 * 60, HOUR_S),  # spells
    (3 * HOUR_S, 2 * HOUR_S),  # nights, which may be broken
)
MAX_NAP_S, NAP_WITHIN_S = 4 * HOUR_S, 10 * HOUR_S  # a short sleep near a longer one is a nap
MIN_EDGE_S, EDGE_S = 3 * 60, HOUR_S  # wear beside a night that confirms its edge
FULL_NIGHT_S = 6 * HOUR_S


def find_bouts(
    pieces: Columns, mask: np.ndarray, joins: Sequence[tuple[int, int]]
) -> tuple[np.ndarray, np.ndarray]:
    """The first and last piece of each bout of the masked pieces.

    Each of `joins` is (max_break_s, min_s). It joins the bouts so far across breaks of up to the
    first, and keeps those whose masked time adds up to the second.
    """
    begin_s, seconds = pieces["time_s"], pieces["seconds"]
    end_s, total_s = begin_s + seconds, np.r_[0, np.cumsum(seconds * mask)]
    first = last = np.flatnonzero(mask)
    for max_break_s, min_s in joins:
        starts = begin_s[first] - np.r_[-np.inf, end_s[last]][:-1] > max_break_s
        first, last = first[starts], last[np.roll(starts, -1)]
        kept = total_s[last + 1] - total_s[first] >= min_s
        first, last = first[kept], last[kept]
    return first, last


def find_nights(pieces: Columns, asleep: np.ndarray, min_worn_share: float) -> Columns:
    """A row per night of one wearer, from their pieces in time order and a mask of sleep.

    `first` and `last` are the night's rows in `pieces`. `unworn_around` marks a sleep beside which
    the device was off for long enough to have missed the real night.
    """
    begin_s, seconds = pieces["time_s"], pieces["seconds"]
    end_s, total_s = begin_s + seconds, np.r_[0, np.cumsum(seconds * asleep)]
    first, last = find_bouts(pieces, asleep, _JOINS)
    onset_s, waking_s, slept_s = begin_s[first], end_s[last], total_s[last + 1] - total_s[first]
    at_s, so_far_s = np.c_[begin_s, end_s].ravel(), np.repeat(np.r_[0, seconds.cumsum()], 2)[1:-1]

    def worn_s(from_s: np.ndarray, to_s: np.ndarray) -> np.ndarray:
        return np.interp(to_s, at_s, so_far_s) - np.interp(from_s, at_s, so_far_s)

    # Sleep next to time not worn may have begun earlier, or gone on for longer. But many people
    # charge their watch at bedtime or on waking, so a night of full length is taken as it is.
    edge_s = np.minimum(worn_s(onset_s - EDGE_S, onset_s), worn_s(waking_s, waking_s + EDGE_S))
    begins_inside = onset_s - begin_s[0] >= MIN_EDGE_S
    ends_known = (edge_s >= MIN_EDGE_S) | (begins_inside & (waking_s - onset_s >= FULL_NIGHT_S))
    worn_share = worn_s(onset_s, waking_s) / (waking_s - onset_s)
    # The doze of someone who wears the watch only by day has no longer sleep beside it to be seen.
    starts = (waking_s - DAY_S, (onset_s + waking_s - DAY_S) / 2, onset_s)
    around_s = np.max([worn_s(start, start + DAY_S) for start in starts], axis=0)
    unworn_around = DAY_S - around_s > FULL_NIGHT_S
    by_day = unworn_around & (edge_s >= MIN_EDGE_S) & (around_s > 2 * slept_s)
    nights = {
        "first": first,
        "last": last,
        "length_hours": (waking_s - onset_s) / HOUR_S,
        "hours_asleep": slept_s / HOUR_S,
        "enough_wear": ends_known & (worn_share >= min_worn_share),
        "unworn_around": unworn_around,
        POSSIBLE_NAP: by_day & (slept_s < FULL_NIGHT_S),
    }
    is_nap = (slept_s <= MAX_NAP_S) & (by_day | _beside_longer(onset_s, waking_s, slept_s))
    return select(nights, ~is_nap)


def _beside_longer(onset_s: np.ndarray, waking_s: np.ndarray, slept_s: np.ndarray) -> np.ndarray:
    near = onset_s[1:] - waking_s[:-1] < NAP_WITHIN_S
    found = np.zeros(len(onset_s), bool)
    found[1:] = near & (slept_s[1:] <= slept_s[:-1])
    found[:-1] |= near & (slept_s[:-1] < slept_s[1:])
    return found
