"""One model per group of similar subjects."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hrclass.clustering.profiles import activity_inputs, routing_features
from hrclass.clustering.routing import Router, group_subjects
from hrclass.core.archive import nest, unnest
from hrclass.core.config import FitConfig
from hrclass.data.windows import Windows
from hrclass.features.inputs import Inputs
from hrclass.models.base import BaseModel, Batch, Prediction, State, Wrapper


@dataclass
class GroupedModel(Wrapper):
    """Groups the training subjects, fits a model to each group, and routes unseen windows.

    A group that is too small, lacks a class or fails to fit uses a model of all training subjects.
    """

    build_member: Callable[[FitConfig], BaseModel] = field(kw_only=True)

    @property
    def adapts(self) -> bool:
        return self.inner.adapts or self.config["grouping"]["name"] == "per_subject"

    def input_settings(self) -> object:
        return self.inner.input_settings(), self.config["grouping"]["profile"]

    def featurize(self, windows: Windows, *, training: bool) -> Inputs:
        inputs = self.inner.featurize(windows, training=training)
        extras = {"routing": routing_features(windows, self.config["grouping"]).values}
        if training:
            extras["activity"] = activity_inputs(windows)
        return replace(inputs, extras=inputs.extras | extras)

    def fit(self, batch: Batch) -> None:
        batch = batch.take(np.isin(batch.subject, batch.subject[batch.labelled]))
        extras = batch.inputs.extras
        grouping = group_subjects(
            extras["routing"],
            extras["activity"],
            batch.label,
            batch.subject,
            settings=self.config["grouping"],
            seed=self.config["seed"],
        )
        self.router = grouping.router
        own = [
            self._fit_group(batch, grouping.subjects[grouping.groups.member_of == group])
            for group in range(len(self.router.centres))
        ]
        self.members = [model for model in own if model]
        has_own = np.array([model is not None for model in own])
        self.member_of = np.where(has_own, has_own.cumsum() - 1, len(self.members))
        if not all(own):
            self.members.append(self._new_member())
            self.members[-1].fit(batch)
        inner = [note for member in self.members for note in member.notes]
        self.notes = list(dict.fromkeys([*grouping.notes, *self.notes, *inner]))
        if self.members[0].history is not None:
            curves = {index: member.history for index, member in enumerate(self.members)}
            self.history = pd.concat(curves, names=["group"]).reset_index("group")
            self.history = self.history.reset_index(drop=True)

    def _new_member(self) -> BaseModel:
        member = self.build_member(self.config)
        member.for_saving = self.for_saving
        return member

    def _fit_group(self, everyone: Batch, subjects: np.ndarray) -> BaseModel | None:
        batch = everyone.take(np.isin(everyone.subject, subjects))
        least = self.config["grouping"]["min_subjects"]
        if len(subjects) < least:
            cause = f"had fewer than {least} subjects"
        elif not np.isin(everyone.label[everyone.labelled], batch.label).all():
            cause = "lacked a class"
        else:
            model = self._new_member()
            try:
                model.fit(batch)
            except (ValueError, ArithmeticError) as error:
                cause = f"could not be fitted ({error})"
            else:
                return model
        self.notes.append(f"A group {cause}, so it used the model of all training subjects.")
        return None

    def submodels(self, batch: Batch) -> list[tuple[BaseModel, np.ndarray]]:
        features = batch.inputs.extras["routing"]
        chosen = self.member_of[self.router.route(features, batch.subject, self.config["grouping"])]
        return [(self.members[index], chosen == index) for index in np.unique(chosen)]

    def predict(self, batch: Batch) -> Prediction:
        label, probability = np.empty(len(batch), np.int64), None
        for member, rows in self.submodels(batch):
            # A member that smooths over time needs whole segments, not scattered windows.
            whole = np.isin(batch.segment, batch.segment[rows])
            part = member.predict(batch.take(whole))
            label[rows] = part.label[rows[whole]]
            if part.probability is not None:
                if probability is None:
                    probability = np.zeros((len(batch), part.probability.shape[1]))
                probability[rows] = part.probability[rows[whole]]
        return Prediction(label, probability)

    def scores(self, values: np.ndarray) -> np.ndarray:
        raise TypeError("A row alone does not say which group decides it; use `submodels`.")

    def state(self) -> State:
        router = {name: getattr(self.router, name) for name in ("mean", "scale", "centres")}
        state = {"member_of": self.member_of, **nest("router", router)}
        for index, member in enumerate(self.members):
            state |= nest(f"member{index}", member.state())
        return state

    def restore(self, state: State) -> None:
        self.router = Router(**unnest("router", state))
        self.member_of = state["member_of"]
        indices = np.unique(self.member_of)
        if len(self.member_of) != len(self.router.centres) or indices[-1] != len(indices) - 1:
            raise ValueError("the groups and their models do not match")
        self.members = [self.build_member(self.config) for _ in indices]
        for index, member in enumerate(self.members):
            member.restore(unnest(f"member{index}", state))
