"""data.train_device: each fold trains on one device, and scores unseen people on another."""

import pandas as pd

from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.data.table import LoadedData
from hrclass.evaluation.splits import TRAINING_COPY, WITHIN_SUBJECTS


def training_device(config: Config) -> Config | None:
    """The config that reads data.train_device, or None if that is the scored device."""
    data = config["data"]
    if data.get("train_device") in (None, data.get("device")):
        return None
    if config["tune"] or config["split"]["name"] in WITHIN_SUBJECTS:
        raise InputError("data.train_device needs folds by subject, and does not work with tune.")
    return {**config, "data": {**data, "device": data["train_device"]}}


def with_training_copies(scored: LoadedData, trained: LoadedData) -> LoadedData:
    """Append each person's data from the training device, as a further subject."""
    if {*scored.table["activity"].unique(), ""} != {*trained.table["activity"].unique(), ""}:
        raise InputError("The two devices do not have the same classes. Use data.drop.")
    renamed = trained.table["subject"].cat.rename_categories(TRAINING_COPY.format)
    table = pd.concat([scored.table, trained.table.assign(subject=renamed)], ignore_index=True)
    table = table.astype(dict.fromkeys(("subject", "recording", "activity"), "category"))
    people = None
    if trained.metadata is not None:
        people = pd.concat([scored.metadata, trained.metadata.rename(TRAINING_COPY.format)])
    return LoadedData(table, scored.log, people)
