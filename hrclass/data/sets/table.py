"""data=table: the user's own files."""

from __future__ import annotations

import pandas as pd

from hrclass.core.settings import Config
from hrclass.data.frames import from_frame
from hrclass.data.table import Reading


def load(settings: Config, keep_going: bool) -> Reading:
    """Read every file that data.path names."""
    paths = settings["path"] if isinstance(settings["path"], list) else [settings["path"]]
    frame = pd.concat([pd.read_csv(path, dtype={"subject": str}) for path in paths])
    return from_frame(frame, settings | {"rename": {}, "drop": []})
