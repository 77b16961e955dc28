"""Remakes the ready-trained model, hrclass/models/daily/daily-2.hrmodel.

    HRCLASS_DATA=FOLDER python benchmarks/daily_ready.py

FOLDER must hold galaxyppg/heart_rate.csv. Any other data set that it lacks is downloaded.
"""

from __future__ import annotations

import argparse
import os
from pathlib import Path

import pandas as pd

import hrclass
from hrclass.api.training import train_on
from hrclass.core.options import option
from hrclass.core.settings import default_config, with_settings
from hrclass.data.cleaning import clean, renamed
from hrclass.data.table import LoadedData, ReadLog
from hrclass.datasets import load_data

TARGET = Path(hrclass.__file__).parent / "models" / "daily" / "daily-2.hrmodel"
TITLE = "Fitabase, MMASH, Walch, Non-EEG, GUDB and GalaxyPPG"
SETTINGS = {"model": "daily", "model.networks": 8, "model.doubt_short_wear": True}
EFFORT_BPM = 130
# The publisher has more wearers. The figures on the model card are from these four.
FITBIT_WEARERS = ("2022484408", "2347167796", "4020332650", "7007744171")
# Each source's classes as the model's. A class that is not named here is left unlabelled.
CLASSES = {
    "fitabase": None,
    "mmash": None,
    "walch": {"nrem": "sleep", "rem": "sleep", "wake": "sedentary"},
    "noneeg": dict.fromkeys(("Relax", "CognitiveStress", "EmotionalStress"), "sedentary")
    | {"PhysicalStress": "light"},
    "gudb": dict.fromkeys(("sitting", "maths"), "sedentary")
    | {"walking": "light", "jogging": "moderate_vigorous"},
    "galaxyppg": dict.fromkeys(("rest", "typing"), "sedentary")
    | {"walking": "light", "running": "moderate_vigorous"},
}


def read(name: str, **settings: str) -> pd.DataFrame:
    """A data set's table. Each subject's name begins with the data set's."""
    folder = Path(os.environ.get("HRCLASS_DATA", "")) / name
    data = option("data", "table" if name == "galaxyppg" else name) | settings
    if name == "galaxyppg":
        data["path"] = str(folder / "heart_rate.csv")
    elif folder.is_dir():
        data["path"] = str(folder)
    table = load_data(data).table
    if name == "fitabase":
        table = table[table["subject"].isin(FITBIT_WEARERS)]
    return table.assign(subject=renamed(table["subject"], lambda subject: f"{name}/{subject}"))


def in_four_classes(table: pd.DataFrame, classes: dict[str, str] | None) -> pd.DataFrame:
    """The table under the ready-trained model's classes."""
    if classes is None:
        return table
    return table.assign(activity=renamed(table["activity"], lambda name: classes.get(name, "")))


def training_tables() -> dict[str, pd.DataFrame]:
    """All that the model is trained on, by data set."""
    # Steps label MMASH as they label Fitabase. Its diaries call whole hours light.
    settings = {"mmash": {"labelled_by": "steps"}}
    tables = {name: read(name, **settings.get(name, {})) for name in CLASSES}
    return {name: in_four_classes(table, CLASSES[name]) for name, table in tables.items()}


def with_stepless_effort(table: pd.DataFrame) -> pd.DataFrame:
    """Steps miss cycling and lifting, so a minute of high heart rate is exercise unless asleep."""
    minute = [table["subject"], table["recording"], table["time"] // 60]
    high = table["bpm"].groupby(minute, observed=True).transform("median") >= EFFORT_BPM
    old = table["activity"]
    new = old.mask(high, "moderate_vigorous").mask(high & (old == "sleep"), "")
    return table.assign(activity=new)


def train(tables: list[pd.DataFrame], settings: dict[str, object]) -> hrclass.Model:
    """One model of all these tables."""
    log = ReadLog(title=TITLE)
    return train_on(
        LoadedData(with_stepless_effort(clean(tables, log)), log),
        with_settings(default_config(), settings),
    )


def main() -> None:
    """Train, and write the file."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("out", type=Path, nargs="?", default=TARGET, help="the file to write")
    out = parser.parse_args().out
    model = train(list(training_tables().values()), SETTINGS)
    model.save(out, overwrite=True)
    print(f"{model}\nWrote {out} ({out.stat().st_size / 1e3:.0f} kB)")


if __name__ == "__main__":
    main()
