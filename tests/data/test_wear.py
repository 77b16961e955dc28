import numpy as np
import pandas as pd
import pytest

from hrclass.data.wear import suggest_daily
from tests.cohorts import prepare


@pytest.mark.parametrize(
    ("time", "reason"),
    [
        (np.arange(0, 3600, 300), "about 5 min apart"),
        (np.arange(0, 8 * 3600, 10), "8 hours on end"),
        (np.r_[0:1800:5, 1800:36_001:300], "10 hours on end"),
        (np.arange(0, 3600, 5), None),
        (np.add.outer(np.arange(20) * 86_400, np.arange(0, 3600, 10)).ravel(), None),
    ],
)
def test_daily_is_suggested_for_everyday_wear_and_not_for_sessions(time, reason):
    _, segments = prepare(pd.DataFrame({"time": time, "bpm": 60 + np.arange(len(time)) % 7}))
    advice = suggest_daily(segments, {"model": {"family": "context"}, "target": None})
    assert [reason in text for text in advice] == [True] if reason else not advice
    assert not suggest_daily(segments, {"model": {"family": "daily"}, "target": None})
