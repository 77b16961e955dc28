"""Made-up days of wear with known labels, as a model would have labelled them."""

import numpy as np
import pandas as pd

from hrclass.core.options import option
from hrclass.core.settings import default_config
from hrclass.data.person_summary import summarize_people
from hrclass.data.segments import resample
from hrclass.data.timeline import Timeline
from hrclass.data.windows import cut_windows, label_windows
from hrclass.io.frames import from_frame

BPM = {"sleep": 50, "sedentary": 65, "light": 90, "moderate_vigorous": 140}


def worn(*spells, start="2024-03-04", subject="ana", tz=None):
    """A sample a minute from (activity, hours) in turn. None is time without the watch."""
    activity = np.concatenate([np.full(round(h * 60), name, object) for name, h in spells])
    minute = np.arange(len(activity))
    time = pd.date_range(start, periods=len(minute), freq="min", tz=tz) if start else minute * 60
    bpm = [BPM.get(name, 70) + at % 2 for at, name in enumerate(activity)]
    table = pd.DataFrame({"subject": subject, "time": time, "bpm": bpm, "activity": activity})
    return table[table["activity"].notna()]


def labelled(*tables, max_gap=90):
    """The data, and a timeline that predicts its own labels."""
    loaded = from_frame(pd.concat(tables, ignore_index=True), option("data", "table"))
    windows = cut_windows(resample(loaded.table, max_gap), {"size": 30, "stride": 60})
    predicted = label_windows(windows, "centre")
    return loaded, Timeline(loaded.table, windows, windows.segments.classes, predicted, None)


def summaries(timeline, drawn=6, **rules):
    return summarize_people(timeline, default_config()["wear"] | rules, drawn)
