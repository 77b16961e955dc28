"""Heart-rate tables to and from the pandas tables of users."""

import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.cleaning import NAME_COLUMNS
from hrclass.data.table import LoadedData, ReadLog
from hrclass.data.timebase import to_text_time, to_user_time
from hrclass.io.assemble import NamedFile, assemble, usable_samples
from hrclass.io.channels import checked_channels
from hrclass.io.labels.classes import edit_classes
from hrclass.io.metadata import merged, with_metadata
from hrclass.io.tabular.heart_rate import read_raw_table
from hrclass.io.tabular.raw_table import frame_table

_PUBLIC_COLUMNS = ["subject", "recording", "time", "bpm", "activity"]

FRAME_TITLE = "Table"


def from_frame(
    frame: pd.DataFrame, settings: DataConfig, metadata: pd.DataFrame | None = None
) -> LoadedData:
    """Read a pandas table by the rules for files. `metadata` describes its subjects."""
    if settings["studies"]:
        raise InputError(
            "data.studies=true is for several files. In a pandas table, give each study's subjects "
            "names of their own, and add a column 'study'."
        )
    log, place = ReadLog(title=FRAME_TITLE, formats=["pandas table"]), "The table"
    parsed = usable_samples(read_raw_table(frame_table(frame, place), settings, log), place, log)
    subject = "subject" if settings["subject"] is None else str(settings["subject"])
    loaded = checked_channels(assemble([NamedFile(parsed, subject, "")], settings, log), settings)
    loaded.metadata = merged(loaded.metadata, metadata)
    return with_metadata(edit_classes(loaded, settings), settings)


def to_frame(loaded: LoadedData, *, text_times: bool = False) -> pd.DataFrame:
    """The public columns and the channels, with times as the input had them, or as CSV text."""
    table = _with_channels(loaded) if loaded.channels else loaded.table
    convert = to_text_time if text_times else to_user_time
    time = convert(table["time"], table["clock"], table["utc_offset_s"])
    return table[[*_PUBLIC_COLUMNS, *loaded.channels]].assign(time=time)


def _with_channels(loaded: LoadedData) -> pd.DataFrame:
    """The table with a column per channel, and further rows where only a channel has a value."""
    keys, table = ["subject", "recording", "time"], loaded.table
    for name, channel in loaded.channels.items():
        table = table.merge(channel.rows.rename(columns={"value": name}), "outer", keys)
    table = table.sort_values(["subject", "time"], kind="stable")
    for by in (keys[:2], keys[:1]):  # the new rows take the clock of their neighbours
        for fill in ("ffill", "bfill"):
            clocks = table.groupby(by, observed=True)[["clock", "utc_offset_s"]].transform(fill)
            table[["clock", "utc_offset_s"]] = clocks
    table["activity"] = table["activity"].astype(object).fillna("")
    table = table.sort_values(keys, ignore_index=True)
    return table.astype(dict.fromkeys(NAME_COLUMNS, "category"))
