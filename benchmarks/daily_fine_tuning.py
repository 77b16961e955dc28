"""`init=daily` with three labelled days of each of three wearers, beside the two alternatives.

    HRCLASS_DATA=FOLDER python benchmarks/daily_fine_tuning.py

The starting model is the ready-trained model's recipe without any of the wearers who are used here.
"""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from common import print_table
from daily_data import SEDENTARY, SLEEP, STILL, data_sets, joined
from daily_ready import Recipe
from daily_scoring import Scored

import hrclass
from hrclass.data.timebase import DAY_S
from hrclass.models.trained import save_model

GROUP, LABELLED_DAYS, HUPA_WEARERS = 3, 3, 12


def new_wearers(tables):
    """All of Fitabase's wearers and half of HUPA's, from the first day with a labelled night."""
    hupa = tables["hupa"]
    hupa = hupa[hupa["subject"].isin(hupa["subject"].unique()[:HUPA_WEARERS])]
    hupa = hupa.assign(activity=hupa["activity"].mask(hupa["activity"] == STILL, SEDENTARY))
    for title, table in (("Fitabase", tables["fitabase"]), ("HUPA", hupa)):
        time, subject = table["time"], table["subject"]
        night_s = time.where(table["activity"] == SLEEP).groupby(subject).transform("min")
        day = time // DAY_S - night_s.fillna(time.groupby(subject).transform("min")) // DAY_S
        day = day.where(day >= 0).groupby(subject).rank(method="dense")
        yield title, table[day <= LABELLED_DAYS], table[day.between(LABELLED_DAYS + 1, 14)]


def scores(model, table):
    scored = Scored.of(table, table, lambda _: model._trained)
    seconds = scored.confusion[scored.confusion.any(axis=1)].sum(axis=1)
    right = scored.confusion.diagonal()[scored.confusion.any(axis=1)]
    return scored.kappa, np.mean(right / seconds)


def rows(wearers, file):
    for title, labelled, later in wearers:
        names, found = sorted(labelled["subject"].unique()), {}
        for first in range(len(names) // GROUP):
            group = names[first :: len(names) // GROUP]
            table = labelled[labelled["subject"].isin(group)]
            models = (
                hrclass.train(table, init=file),
                hrclass.load(file),
                hrclass.train(table, model="daily"),
            )
            own = later["subject"].isin(group)
            for scored_on, days in (("Their later days", later[own]), ("Others", later[~own])):
                found.setdefault(scored_on, []).append([scores(each, days) for each in models])
        for scored_on, values in found.items():
            yield title, scored_on, *(f"{k:.3f} ({b:.3f})" for k, b in np.mean(values, axis=0))


if __name__ == "__main__":
    warnings.simplefilter("ignore", hrclass.InputWarning)
    tables = data_sets()
    wearers = list(new_wearers(tables))
    unseen = pd.concat(labelled["subject"] for _, labelled, _ in wearers).unique()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "start.hrmodel")
        save_model(Recipe(joined(*tables.values())).train(list(unseen)), file)
        header = ["Data", "Scored on", "Fine-tuned", "Starting model", "From scratch"]
        print_table(header, rows(wearers, file))
