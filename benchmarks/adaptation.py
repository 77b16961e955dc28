"""Whether adapting to a person survives a recording that is unlike the lab protocol.

Held-out GalaxyPPG subjects are cut to their quiet start, and to their running alone. A model that
only ranked heart rates within a person would find a run in the first and a rest in the second.

    python benchmarks/adaptation.py $HRCLASS_DATA/galaxyppg/heart_rate.csv
"""

from __future__ import annotations

import argparse
from pathlib import Path

import pandas as pd

import hrclass

FOLDS = 5
MOVING = ("walking", "running")


def before_standing(table: pd.DataFrame) -> pd.DataFrame:
    """Each subject's samples up to when they first stand."""
    stood = (table["activity"] == "standing").groupby(table["subject"], observed=True).cummax()
    return table[~stood]


def running_alone(table: pd.DataFrame) -> pd.DataFrame:
    """Each subject's samples while they run."""
    return table[table["activity"] == "running"]


def measure(path: Path, *, adapt: bool = True, augment: bool = True) -> dict[str, float]:
    """The share of windows called moving in the quiet cut, and running in the running cut."""
    table = hrclass.read(path)
    subjects = sorted(table["subject"].unique())
    quiet, running = [], []
    for fold in range(FOLDS):
        held_out = table["subject"].isin(subjects[fold::FOLDS])
        model = hrclass.train(table[~held_out], model={"adapt": adapt, "augment": augment})
        for cut, found in ((before_standing, quiet), (running_alone, running)):
            unlabelled = cut(table[held_out]).drop(columns="activity")
            found.append(model.predict(unlabelled, compute={"workers": 1})["predicted"])
    return {
        "quiet_called_moving": float(pd.concat(quiet).isin(MOVING).mean()),
        "running_called_running": float((pd.concat(running) == "running").mean()),
    }


def main() -> None:
    """Print both shares for the default, and without each safeguard."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("path", type=Path, help="the GalaxyPPG heart-rate table")
    path = parser.parse_args().path
    shares = {
        "default": measure(path),
        "model.augment=false": measure(path, augment=False),
        "model.adapt=false": measure(path, adapt=False),
    }
    print(pd.DataFrame(shares).T.to_string(float_format="{:.1%}".format))


if __name__ == "__main__":
    main()
