"""Heart-rate tables to and from the pandas tables of users."""

from __future__ import annotations

import pandas as pd

from hrclass.core.settings import Config
from hrclass.data.classes import edit_classes
from hrclass.data.clock import Times, to_user_time
from hrclass.data.table import Reading, ReadLog
from hrclass.data.tidy import samples, tidy


def from_frame(frame: pd.DataFrame, settings: Config) -> Reading:
    """Read a pandas table as a file would be read, with the settings of data=table."""
    log = ReadLog(title="Table", formats=["pandas table"])
    names = {
        name: pd.Categorical(frame[name].astype(object).fillna("").astype(str))
        for name in ("subject", "recording", "activity")
        if name in frame
    }
    part = samples(
        Times(frame["time"].to_numpy(float)), frame["bpm"], **{"subject": "table", **names}
    )
    return edit_classes(Reading(tidy([part], log), log), settings)


def to_frame(reading: Reading) -> pd.DataFrame:
    """The five public columns, with times as the input had them."""
    table = reading.table
    time = to_user_time(table["time"], table["clock"], table["utc_offset_s"])
    return table[["subject", "recording", "time", "bpm", "activity"]].assign(time=time)
