"""Tells everyday wear, for which model=daily is made, from short sessions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hrclass.core.text import interval_text
from hrclass.data.segments import Segments
from hrclass.data.timebase import HOUR_S

LONG_WEAR_S = 6 * HOUR_S
SPARSE_S = 30  # at longer intervals, other models' windows hold only a sample or two
MAX_STEP_S = 900  # a watch that is being worn takes a sample at least this often


def everyday_wear(segments: Segments) -> str:
    """A sentence on why the data looks like everyday wear, or "" if it does not."""
    if SPARSE_S < segments.sampling_interval_s <= MAX_STEP_S:
        return f"The samples are about {interval_text(segments.sampling_interval_s)} apart"
    # A watch that is dense in workouts and sparse between them is worn in those gaps too.
    gap_s = np.diff(segments.start_time) - segments.lengths[:-1]
    same = (np.diff(segments.subject) == 0) & (segments.recording[1:] == segments.recording[:-1])
    worn = np.r_[False, same & (gap_s <= MAX_STEP_S)]
    spell_s = np.bincount(np.cumsum(~worn) - 1, segments.lengths + np.r_[0, gap_s] * worn)
    if spell_s[spell_s >= LONG_WEAR_S].sum() >= spell_s.sum() / 3:
        return f"The heart rate runs for up to {spell_s.max() / HOUR_S:,.0f} hours on end"
    return ""


def suggest_daily(segments: Segments, config: Mapping[str, Any]) -> list[str]:
    """Advice for those who use another model for the activities of everyday wear."""
    if config["target"] or config["model"].get("family") == "daily":
        return []
    if not (reason := everyday_wear(segments)):
        return []
    return [f"{reason}. model=daily is made for such data, and is likely to do better."]
