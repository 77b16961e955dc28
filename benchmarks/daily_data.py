"""The data sets of the ready-trained model, under its four classes and two partial labels."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.options import option
from hrclass.data.cleaning import clean, renamed, samples
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import DAY_S, HOUR_S, Times
from hrclass.datasets import load_data

CLASSES = LIGHT, EXERCISE, SEDENTARY, SLEEP = ("light", "moderate_vigorous", "sedentary", "sleep")
AWAKE, STILL = "awake", "still"
# A partial label says only that the class is one of these.
PARTIAL = {AWAKE: (LIGHT, EXERCISE, SEDENTARY), STILL: (SEDENTARY, SLEEP)}
# The publisher has more wearers. The figures on the model card are from these four, and from
# those of fitabase_minutes.
FITBIT_WEARERS = ("2022484408", "2347167796", "4020332650", "7007744171")
HUPA_DAYS = 28  # two people have months
WALCH_DAYTIME_S = (12 * HOUR_S, 21 * HOUR_S)  # after bedtime
# Each source's classes as the model's. A class that is not named here is left unlabelled.
_RENAMED = {
    "walch": {"nrem": SLEEP, "rem": SLEEP, "wake": SEDENTARY},
    "noneeg": dict.fromkeys(("Relax", "CognitiveStress", "EmotionalStress"), SEDENTARY)
    | {"PhysicalStress": LIGHT},
    "gudb": {"sitting": SEDENTARY, "maths": SEDENTARY, "walking": LIGHT, "jogging": EXERCISE},
    "galaxyppg": {"rest": SEDENTARY, "typing": SEDENTARY, "walking": LIGHT, "running": EXERCISE},
}


def read(name: str, **settings: str) -> pd.DataFrame:
    """A data set's table. Each subject's name begins with the data set's."""
    folder = _home() / name
    data = option("data", "table" if name == "galaxyppg" else name) | settings
    if name == "galaxyppg":
        data["path"] = str(folder / "heart_rate.csv")
    elif folder.is_dir():
        data["path"] = str(folder)
    table = load_data(data).table
    if name == "fitabase":
        table = table[table["subject"].isin(FITBIT_WEARERS)]
    return table.assign(subject=renamed(table["subject"], lambda subject: f"{name}/{subject}"))


def joined(*tables: pd.DataFrame) -> pd.DataFrame:
    """One heart-rate table of several."""
    return clean(tables, ReadLog())


def data_sets() -> dict[str, pd.DataFrame]:
    """All that the ready-trained model is trained on."""
    minutes = _step_table("fitabase_minutes/minutes.csv", "fitabase")
    hupa = _step_table("hupa/heart_rate.csv", "hupa")
    first_s = hupa.groupby("subject")["time"].transform("min")
    hupa = hupa[hupa["time"] < first_s + HUPA_DAYS * DAY_S]
    fitabase = joined(read("fitabase"), _labelled(minutes, _fitbit_labels(minutes), 60))
    tables = {
        "fitabase": fitabase.assign(recording=pd.Categorical(["1"] * len(fitabase))),
        # Steps label MMASH as they label Fitabase. Its diaries call whole hours light.
        "mmash": read("mmash", labelled_by="steps"),
        "hupa": _labelled(hupa, _hupa_labels(hupa, minutes), 300),
    }
    for name, classes in _RENAMED.items():
        table = read(name)
        tables[name] = table.assign(activity=table["activity"].astype(str).map(classes).fillna(""))
    walch = tables["walch"]
    tables["walch"] = walch.assign(activity=walch["activity"].mask(walch_daytime(walch), AWAKE))
    return {name: joined(each.astype({"activity": "category"})) for name, each in tables.items()}


def walch_daytime(table: pd.DataFrame) -> pd.Series:
    """Walch's nights begin at time 0, so whole days before that are the usual bedtime."""
    return (table["time"] < 0) & (table["time"] % DAY_S).between(*WALCH_DAYTIME_S)


def _home() -> Path:
    return Path(os.environ.get("HRCLASS_DATA", ""))


def _step_table(file: str, name: str) -> pd.DataFrame:
    rows = pd.read_csv(_home() / file, dtype={"subject": str}, parse_dates=["time"])
    seconds = (rows["time"] - pd.Timestamp(0)).dt.total_seconds()
    rows = rows.assign(subject=f"{name}/" + rows["subject"], time=seconds)
    return rows.sort_values(["subject", "time"], ignore_index=True)


def _labelled(rows: pd.DataFrame, activity: np.ndarray, row_s: int) -> pd.DataFrame:
    middle = Times(rows["time"].to_numpy() + row_s / 2, Clock.LOCAL)
    subject, classes = pd.Categorical(rows["subject"]), pd.Categorical(activity)
    return samples(middle, rows["bpm"].to_numpy(float), subject, activity=classes)


def _by_steps(steps: pd.Series) -> np.ndarray:
    return np.select([steps >= 100, steps > 0], [EXERCISE, LIGHT], SEDENTARY)


def _fitbit_labels(minutes: pd.DataFrame) -> np.ndarray:
    """As data=fitabase labels its minutes."""
    by_day = (minutes["time"] % DAY_S).between(10 * HOUR_S, 20 * HOUR_S, inclusive="left")
    awake = (minutes["sleep"] == 0) | (minutes["steps"] > 0) | by_day
    return np.select([minutes["sleep"] == 1, awake], [SLEEP, _by_steps(minutes["steps"])], "")


def _hupa_labels(hupa: pd.DataFrame, minutes: pd.DataFrame) -> np.ndarray:
    """Five minutes get the class of a random Fitabase minute, from five with as many steps."""
    fives = minutes.groupby(["subject", minutes["time"] // 300])["steps"].transform("sum")
    order = np.argsort(fives.to_numpy(), kind="stable")
    steps = hupa["steps"].clip(upper=500)
    low = np.searchsorted(fives.iloc[order], np.ceil(0.9 * steps))
    high = np.searchsorted(fives.iloc[order], 1.1 * steps + 5 * (steps > 0), side="right")
    drawn = order[np.random.default_rng(0).integers(low, high)]
    rest = np.concatenate([rest_by_steps(own) for _, own in hupa.groupby("subject")])
    return np.where(rest == "", _by_steps(minutes["steps"])[drawn], rest)


def rest_by_steps(rows: pd.DataFrame) -> np.ndarray:
    """For one person's five-minute rows: sleep in their nights, and STILL where they may sleep.

    A night is at least four hours without steps, but for a few short walks, and holds 04:30.
    """
    time_s, steps = rows["time"].to_numpy(), rows["steps"].to_numpy()
    run = np.cumsum((steps > 0) | (np.diff(time_s, prepend=0) > HOUR_S / 2))
    runs = pd.Series(time_s[steps == 0]).groupby(run[steps == 0]).agg(["min", "max"])
    runs = runs[runs["max"] - runs["min"] >= 0.75 * HOUR_S]
    walked = np.interp(runs, time_s, steps.cumsum())
    between = walked[1:, 0] - walked[:-1, 1]
    apart = (runs["min"] - runs["max"].shift())[1:].gt(0.75 * HOUR_S) | (between > 60)
    spells = runs.groupby(np.r_[0, apart.cumsum()]).agg({"min": "min", "max": "max"})
    label = np.full(len(rows), "", object)
    for begin_s, end_s in spells.to_numpy():
        inside = (time_s >= begin_s) & (time_s <= end_s)
        at_night = (4.5 * HOUR_S - begin_s) % DAY_S < end_s - begin_s
        if end_s - begin_s >= 1.5 * HOUR_S or at_night:
            label[inside & (steps == 0)] = STILL
        if at_night and 4 * HOUR_S <= end_s - begin_s <= 12 * HOUR_S:
            label[inside] = SLEEP
    return label
