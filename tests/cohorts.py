"""Small made-up heart-rate tables, and shortcuts from them to a model's batch."""

import numpy as np
import pandas as pd

from hrclass.api.sources import make_config
from hrclass.data.segments import resample
from hrclass.io.frames import from_frame
from hrclass.models.build import build_model, make_batch

LEVELS = {"rest": 0, "walk": 25, "run": 60}
QUICK = {"split": {"name": "kfold", "folds": 3}, "explain": "none", "compute": {"workers": 1}}


def cohort(subjects=6, bout_s=200, seed=0, levels=LEVELS, shuffle=True):
    """Each subject does each activity once, at their own resting level."""
    rng, parts = np.random.default_rng(seed), []
    for index in range(subjects):
        order = rng.permutation(list(levels)) if shuffle else list(levels)
        activity = np.repeat(order, bout_s)
        bpm = rng.uniform(58, 72) + np.array([levels[name] for name in activity], float)
        bpm += rng.normal(0, 2, len(bpm))
        columns = {"time": np.arange(len(bpm)), "bpm": bpm.round(1), "activity": activity}
        parts.append(pd.DataFrame({"subject": f"s{index:02}", **columns}))
    return pd.concat(parts, ignore_index=True)


def people(subjects=16, seconds=600, seed=0, shift_bpm=25):
    """Every second person is `ill`, with a heart rate that is higher by `shift_bpm`."""
    table = cohort(subjects, seconds, seed, levels={"": 0}).drop(columns="activity")
    ill = table["subject"].str[1:].astype(int) % 2 == 1
    return table.assign(bpm=table["bpm"] + shift_bpm * ill, group=np.where(ill, "ill", "well"))


def prepare(table, **settings):
    """The config and the segments of a table."""
    config = make_config(table, settings)
    loaded = from_frame(table, config["data"])
    return config, resample(loaded.table, config["window"]["max_gap"])


def fitted(table, **settings):
    """A model fitted on the table, and the batch that it saw."""
    config, segments = prepare(table, **settings)
    model, batch = build_model(config), make_batch(segments, config, training=True)
    model.fit(batch)
    return model, batch
