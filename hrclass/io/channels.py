"""The channels that data.channels asks for: putting them on the heart rate's clock, and checks."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.text import format_names
from hrclass.data.channels import ANY_RECORDING
from hrclass.data.table import Clock, LoadedData, ReadLog


def wanted_channels(settings: DataConfig) -> list[str]:
    """The names in data.channels, each once."""
    return list(dict.fromkeys(map(str, settings.get("channels") or ())))


def beside_heart_rate(rows: pd.DataFrame, table: pd.DataFrame, log: ReadLog) -> pd.DataFrame:
    """Give rows that hold only channels the clock and the recordings of their subject in `table`.

    Values that name no recording with heart rate, as those of a file of their own, serve all.
    """
    time, recording = np.array(rows["time"]), np.array(rows["recording"], object)
    people = table.groupby("subject", observed=True).indices
    for subject, at in rows.groupby("subject", observed=True).indices.items():
        own, theirs = rows.iloc[at], table.iloc[people.get(subject, [])]
        names = list(theirs["recording"].unique())
        dated = (own["clock"] != Clock.ELAPSED).to_numpy()
        unplaced = ~own["recording"].isin(names).to_numpy()
        recording[at[unplaced & (dated | (len(names) == 1))]] = ANY_RECORDING
        if len(names) > 1 and (unplaced & ~dated).any():
            log.warn(
                f"Some channel values of {subject} were not used, since they have no dates and "
                f"name none of the recordings ({format_names(names)}). Add a recording column."
            )
        theirs = theirs[theirs["clock"] != Clock.ELAPSED]
        if len(theirs):
            time[at[dated]] = _on_clock_of(own[dated], theirs)
    if strangers := sorted(set(rows["subject"].unique()) - people.keys()):
        log.warn(
            f"Channels were read for {format_names(strangers)}, who have no heart rate. If these "
            "files belong to others, add a subject column, or set data.subject_from=folder."
        )
    return rows.assign(time=time, recording=pd.Categorical(recording))


def checked_channels(loaded: LoadedData, settings: DataConfig) -> LoadedData:
    """Refuse a channel that was not found, and say which columns were left unused."""
    wanted, log = wanted_channels(settings), loaded.log
    unused = format_names([repr(name) for name in log.unused_columns], 20)
    if missing := [name for name in wanted if name not in loaded.channels]:
        offer = f"It offers {unused}." if unused else "It offers no further channel."
        raise InputError(
            f"The channel {missing[0]!r} is needed (data.channels), but {log.title} has no numbers "
            f"under that name. {offer}"
        )
    if unused:
        to_metadata = ", and data.metadata_columns keeps one value per person"
        log.note(
            f"Not used: {unused}. data.channels reads a column as a further series"
            f"{to_metadata if 'metadata_columns' in settings else ''}."
        )
    subjects = loaded.table["subject"].cat.categories
    for name in wanted:
        if without := sorted(set(subjects) - set(loaded.channels[name].rows["subject"].unique())):
            log.warn(f"The channel {name!r} has no values for {format_names(without)}.")
    return replace(loaded, channels={name: loaded.channels[name].of(subjects) for name in wanted})


def _on_clock_of(rows: pd.DataFrame, table: pd.DataFrame) -> np.ndarray:
    """Match the wall clocks, unless both sides state their zone."""
    wall_s = (rows["time"] + rows["utc_offset_s"]).to_numpy()
    their_wall_s = (table["time"] + table["utc_offset_s"]).to_numpy()
    order = np.argsort(their_wall_s, kind="stable")
    before = order[(np.searchsorted(their_wall_s[order], wall_s, "right") - 1).clip(0)]
    zoned = (rows["clock"].to_numpy() == Clock.ZONED) & (
        table["clock"].to_numpy()[before] == Clock.ZONED
    )
    return np.where(zoned, rows["time"], wall_s - table["utc_offset_s"].to_numpy()[before])
