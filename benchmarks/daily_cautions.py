"""How many people get a caution from the ready-trained model, for days-and-nights.md.

    HRCLASS_DATA=FOLDER python benchmarks/daily_cautions.py

FOLDER must hold hupa/heart_rate.csv, fitabase, mmash, walch, nsr2db and chf2db.
"""

from __future__ import annotations

import os
import warnings
from pathlib import Path

import pandas as pd

import hrclass
from hrclass.data.cautions import DAY_CODES

# Each data set's place under FOLDER, and its option of `data`.
SOURCES = {
    "HUPA": ("hupa/heart_rate.csv", "table"),
    "Fitabase": ("fitabase", "fitabase"),
    "MMASH": ("mmash", "mmash"),
    "Walch": ("walch", "walch"),
    "Healthy Holter days": ("nsr2db", "table"),
    "Heart-failure days": ("chf2db", "table"),
}


def main() -> None:
    """Print a row per data set."""
    warnings.simplefilter("ignore", hrclass.InputWarning)
    model, rows = hrclass.load("daily"), {}
    for title, (place, data) in SOURCES.items():
        table = hrclass.read(Path(os.environ["HRCLASS_DATA"]) / place, data=data)
        people = model.label(table, compute={"workers": 1}).subjects
        codes = people["cautions"].str.split()
        rows[title] = {
            "people": len(people),
            "labels in doubt": codes.map(lambda own: any(c in DAY_CODES for c in own)).sum(),
            "any caution": codes.map(bool).sum(),
            "hours asleep": "{:.1f} to {:.1f}".format(*people["hours_asleep"].agg(["min", "max"])),
            "codes": codes.explode().value_counts().to_dict(),
        }
    print(pd.DataFrame(rows).T.to_string())


if __name__ == "__main__":
    main()
