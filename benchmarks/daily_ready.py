"""The recipe of the ready-trained model. `python benchmarks/daily_card.py --write FILE` runs it.

It takes the steps of `DailyModel.fit` one by one, so that it can give partial labels, weigh the
data sets, and draw the altered copies once for all folds.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from daily_data import CLASSES, EXERCISE, PARTIAL, SLEEP, STILL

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
SETTINGS = {"name": "daily", "doubt_short_wear": True}
# These are not stored in the file, whose settings are the defaults for fine-tuning on a few people.
LONGER = {"model.copies": 23, "model.steps": 2400}
# MMASH has good labels, but a single day of each person. So its people count twice.
TWICE = "mmash/"
# So many people are not easily learned by heart, so slow features need less noise than usual.
PERSISTENCE_SHARE = 0.6
# The factors on the probabilities, in the order of CLASSES. Those that `fit` finds on the training
# people give too little sleep and light activity on others, so these were chosen on held-out folds.
FACTORS = (1.6, 2.6, 1.0, 1.45)
EFFORT_BPM = 130
# See `possible_classes` for the codes of partial labels.
_CODES = {name: index for index, name in enumerate(CLASSES)} | {
    name: ~sum(1 << CLASSES.index(each) for each in classes) for name, classes in PARTIAL.items()
}


def training_labels(table: pd.DataFrame) -> pd.DataFrame:
    """Two corrections for training. Scores use the labels without them.

    Steps miss cycling and lifting, so a minute of high heart rate is exercise unless asleep. And
    Fitabase labels only the steps of a night without a sleep log, which would make it seem active.
    """
    minute = [table["subject"], table["recording"], table["time"] // 60]
    high = table["bpm"].groupby(minute, observed=True).transform("median") >= EFFORT_BPM
    old = table["activity"]
    old = old.mask((old == "") & table["subject"].str.startswith("fitabase/"), STILL)
    return table.assign(activity=old.mask(high, EXERCISE).mask(high & (old == SLEEP), ""))


class Recipe:
    """The training rows of a table that has the labels of daily_data.py."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self.stored = model_settings(with_settings(default_config(), {"model": SETTINGS}))
        self.config = with_settings(self.stored, LONGER)
        segments = resample(training_labels(table), self.config["window"]["max_gap"])
        model = DailyModel(self.config, for_saving=True)
        batch = make_batch(segments, self.config, training=True, model=model)
        label = np.array([*map(_CODES.get, segments.classes), UNLABELLED])[batch.label]
        self.people = [person for _, person in model._people(batch.subject, batch.inputs, label)]
        self.subjects = np.array(segments.subjects)[np.unique(batch.subject)]
        bouts = bout_minutes(self.people, len(CLASSES))
        rng = np.random.default_rng(self.config["seed"])
        twice = np.flatnonzero(np.char.startswith(self.subjects, TWICE))
        drawn = np.r_[: len(self.people), twice]
        examples = training_set(
            [self.people[at] for at in drawn], self.config["model"], 0, bouts, rng
        )
        self.examples = replace(examples, person=drawn[examples.person])
        self.sampling = segments.sampling_interval_s, *segments.labelled_range_bpm()

    def train(self, held_out: Sequence[str] = ()) -> TrainedModel:
        """A model of everyone but the held-out subjects."""
        kept = ~np.isin(self.subjects, held_out)
        weight = self.examples.weight * kept[self.examples.person]
        people = [person for person, used in zip(self.people, kept, strict=True) if used]
        model, rng = DailyModel(self.config), np.random.default_rng(self.config["seed"])
        model._trained, model._factors = np.ones(len(CLASSES), bool), np.array(FACTORS)
        model._bout_minutes = bout_minutes(people, len(CLASSES))
        persistence = PERSISTENCE_SHARE * self.examples.persistence
        examples = replace(self.examples, weight=weight / weight.sum(), persistence=persistence)
        model._fit_classifier(examples, None, np.full(len(CLASSES), -1), rng)
        model.config = self.stored
        hashes = signature(self.table[~self.table["subject"].isin(held_out)])
        facts = TrainingFacts(TITLE, False, len(people), *self.sampling, hashes)
        return TrainedModel(model, CLASSES, facts)
