"""Reading back the tables and the times that hrclass wrote as CSV."""

import io
from collections.abc import Sequence

import numpy as np
import pandas as pd

from hrclass.core.files import escape_cell, unescape_cell
from hrclass.data.table import Clock
from hrclass.data.timebase import to_user_time

_ISO_TIME = r"^(\d{4}-\d\d-\d\dT[\d:.]+)(?:([+-])(\d\d):(\d\d))?$"


def parse_table(content: bytes, text_columns: Sequence[str]) -> pd.DataFrame:
    """Undo `write_csv`. The `text_columns` stay text, even where they read "007" or "NA"."""
    text_columns = [str(escape_cell(name)) for name in text_columns]
    table = pd.read_csv(
        io.BytesIO(content),
        dtype=dict.fromkeys(text_columns, str),
        index_col=False,  # or a comma at the end of each row would shift the columns
        keep_default_na=False,
        na_values=[""],
    )
    table = table.fillna({name: "" for name in text_columns if table[name].hasnans})
    for name in table.columns[[dtype.kind == "O" for dtype in table.dtypes]]:
        escaped = [v for v in table[name].unique() if isinstance(v, str) and v.startswith("'")]
        if escaped:
            table[name] = table[name].replace({text: unescape_cell(text) for text in escaped})
    return table.rename(columns=unescape_cell)


def parse_times(text: pd.Series) -> pd.Series:
    """Undo `to_text_time`."""
    if text.dtype.kind in "iuf":
        return text.astype(float)
    wall, sign, hours, minutes = (part for _, part in text.str.extract(_ISO_TIME).items())
    dated = wall.notna().to_numpy()
    offset_s = (hours.astype(float) * 3600 + minutes.astype(float) * 60).fillna(0)
    offset_s = offset_s.mask(sign == "-", -offset_s).to_numpy()
    seconds = np.empty(len(text))
    seconds[~dated] = text[~dated].astype(float)
    seconds[dated] = wall[dated].to_numpy("datetime64[ms]").astype(np.int64) / 1000
    clock = np.select([sign.notna(), dated], [Clock.ZONED, Clock.LOCAL], Clock.ELAPSED)
    return to_user_time(seconds - offset_s, clock, offset_s)
