"""One module per option of `data`, each with `load(settings) -> LoadedData`."""

from contextlib import ExitStack

from hrclass.core.data_config import DataConfig
from hrclass.core.options import is_option, shipped_names
from hrclass.core.plugins import load_plugin
from hrclass.data.cohort import Cohort, Mapper, cohort_of
from hrclass.data.table import LoadedData
from hrclass.datasets import _people, _plugin
from hrclass.io.channels import checked_channels
from hrclass.io.labels.classes import edit_classes
from hrclass.io.metadata import with_metadata


def load_data(settings: DataConfig) -> LoadedData:
    """Read the data set that `settings` (config["data"]) describes. Nothing is printed."""
    name = settings["name"]
    from_plugin = name not in shipped_names("data") and is_option("data", name)
    load = _plugin.load if from_plugin else load_plugin(__name__, name, "data").load
    loaded = checked_channels(load(settings), settings)
    return with_metadata(edit_classes(loaded, settings), settings)


def list_people(settings: DataConfig, stack: ExitStack, run: Mapper) -> Cohort:
    """The people of a data set, who can each be loaded alone until `stack` closes.

    A published data set has a known, small size, so its samples are read at once.
    """
    if settings["name"] == "table":
        return _people.list_people(settings, stack, run)
    return cohort_of(load_data(settings))
