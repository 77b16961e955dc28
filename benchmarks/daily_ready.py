"""The recipe of the ready-trained model. `python benchmarks/daily_card.py --write FILE` runs it.

It takes the steps of `DailyModel.fit` one by one, so that it can give partial labels, weigh the
data sets, and draw the altered copies once for all folds.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from daily_data import CLASSES, EXERCISE, PARTIAL, SLEEP

from hrclass.core.settings import default_config, with_settings
from hrclass.data.segments import UNLABELLED, resample
from hrclass.evaluation.copies import signature
from hrclass.models.build import make_batch, model_settings
from hrclass.models.daily.decision import bout_minutes
from hrclass.models.daily.model import DailyModel
from hrclass.models.daily.training_set import training_set
from hrclass.models.shift import TrainingFacts
from hrclass.models.trained import TrainedModel

TITLE = "Fitabase, MMASH, HUPA, Walch, Non-EEG, GUDB and GalaxyPPG"
SETTINGS = {"name": "daily", "doubt_short_wear": True, "copies": 23, "steps": 1200}
# Factors on the usual weight of a person. MMASH has a single day of each, but good labels.
WEIGHTS = {"mmash": 1.7, "hupa": 0.9}
EFFORT_BPM = 130
# See `possible_classes` for the codes of partial labels.
_CODES = {name: index for index, name in enumerate(CLASSES)} | {
    name: ~sum(1 << CLASSES.index(each) for each in classes) for name, classes in PARTIAL.items()
}


def with_stepless_effort(table: pd.DataFrame) -> pd.DataFrame:
    """Steps miss cycling and lifting, so a minute of high heart rate is exercise unless asleep."""
    minute = [table["subject"], table["recording"], table["time"] // 60]
    high = table["bpm"].groupby(minute, observed=True).transform("median") >= EFFORT_BPM
    old = table["activity"]
    return table.assign(activity=old.mask(high, EXERCISE).mask(high & (old == SLEEP), ""))


class Recipe:
    """The training rows of a table that has the labels of daily_data.py."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self.config = model_settings(with_settings(default_config(), {"model": SETTINGS}))
        segments = resample(with_stepless_effort(table), self.config["window"]["max_gap"])
        model = DailyModel(self.config, for_saving=True)
        batch = make_batch(segments, self.config, training=True, model=model)
        label = np.array([*map(_CODES.get, segments.classes), UNLABELLED])[batch.label]
        self.people = [person for _, person in model._people(batch.subject, batch.inputs, label)]
        self.subjects = np.array(segments.subjects)[np.unique(batch.subject)]
        self.inputs, self.bouts = batch.inputs, bout_minutes(self.people, len(CLASSES))
        rng = np.random.default_rng(self.config["seed"])
        self.examples = training_set(self.people, self.config["model"], 0, self.bouts, rng)
        self.sampling = segments.sampling_interval_s, *segments.labelled_range_bpm()

    def train(self, held_out: Sequence[str] = ()) -> TrainedModel:
        """A model of everyone but the held-out subjects."""
        kept = ~np.isin(self.subjects, held_out)
        factor = kept * [WEIGHTS.get(name.partition("/")[0], 1) for name in self.subjects]
        weight = self.examples.weight * factor[self.examples.person]
        people = [person for person, used in zip(self.people, kept, strict=True) if used]
        model, rng = DailyModel(self.config), np.random.default_rng(self.config["seed"])
        model._trained = np.ones(len(CLASSES), bool)
        model._bout_minutes = bout_minutes(people, len(CLASSES))
        examples = replace(self.examples, weight=weight / weight.sum())
        model._fit_classifier(examples, None, np.full(len(CLASSES), -1), rng)
        model._factors = model._fit_factors(people, self.inputs, rng)
        hashes = signature(self.table[~self.table["subject"].isin(held_out)])
        facts = TrainingFacts(TITLE, False, len(people), *self.sampling, hashes)
        return TrainedModel(model, CLASSES, facts)
