"""The data sets of installed packages."""

from typing import cast

import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.options import option, read_shipped
from hrclass.core.plugins import load_installed
from hrclass.data.table import LoadedData
from hrclass.io.channels import wanted_channels
from hrclass.io.frames import from_frame


def load(settings: DataConfig) -> LoadedData:
    """Call the plug-in with its own settings, and read its table as a user's would be."""
    name, ours = settings["name"], {"name", *read_shipped("config")["data"]}
    try:
        frame = load_installed("datasets", name)(
            **{key: value for key, value in settings.items() if key not in ours}
        )
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot load data={name}: {error}") from error
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"data={name} must return a pandas DataFrame, not {type(frame).__name__}.")
    as_table = option("data", "table") | {"channels": wanted_channels(settings)}
    loaded = from_frame(frame, cast(DataConfig, as_table))
    log, facts = loaded.log, frame.attrs
    log.title, log.credit = str(facts.get("title", name)), str(facts.get("credit", ""))
    log.simulated |= bool(facts.get("simulated"))
    log.formats = [f"the plug-in {name}"]
    return loaded
