"""How errors depend on the time since the activity changed."""

from __future__ import annotations

import numpy as np
import pandas as pd

from hrclass.data.segments import UNLABELLED
from hrclass.data.timeline import Timeline

SINCE_CHANGE_S = np.array([0, 10, 20, 30, 45, 60, 90, 120, 180, 300])


def errors_since_change(timeline: Timeline) -> pd.DataFrame:
    """Per subject (rows) and time since the label changed (columns), the share that is wrong."""
    segments = timeline.windows.segments
    at = np.arange(len(segments.label))
    changed = np.diff(segments.label, prepend=UNLABELLED) != 0
    changed[segments.bounds[:-1]] = False
    last_change = np.maximum.accumulate(np.where(changed, at, -1))
    # A change that fell in a gap has no known time.
    seen = last_change >= np.repeat(segments.bounds[:-1], segments.lengths)
    used = seen & (segments.label != UNLABELLED) & (timeline.per_second != UNLABELLED)
    since = SINCE_CHANGE_S[np.searchsorted(SINCE_CHANGE_S, (at - last_change)[used], "right") - 1]
    wrong = pd.Series((segments.label != timeline.per_second)[used], dtype=float)
    subject = np.repeat(segments.subject, segments.lengths)[used]
    return wrong.groupby([subject, since]).mean().unstack()
