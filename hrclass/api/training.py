"""Fitting a model on everyone, and keeping it for later."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from hrclass.api.labelling import Labelling, label_in_memory
from hrclass.api.results import Evaluation
from hrclass.api.run_result import run_result
from hrclass.api.scoring import score_model
from hrclass.api.session import Session
from hrclass.api.sources import Source, data_settings, make_config
from hrclass.api.tracking import track_model
from hrclass.compute.runner import on_one_thread
from hrclass.core.config import Config, channels_of
from hrclass.core.errors import InputError, unknown, warn
from hrclass.core.files import check_new_file
from hrclass.core.options import option, option_names
from hrclass.core.settings import with_settings
from hrclass.data.covariates import covariate_warnings
from hrclass.data.table import LoadedData
from hrclass.data.wear import suggest_daily
from hrclass.evaluation.copies import signature
from hrclass.evaluation.cross_validation import tune_on_everyone
from hrclass.evaluation.diagnostics import hidden_level
from hrclass.evaluation.tuning import Choice, describe_settings
from hrclass.models.build import idle_settings
from hrclass.models.ready import open_model
from hrclass.models.trained import TrainedModel, fit_model, save_model
from hrclass.report.data_section import data_title
from hrclass.report.diagnostics import describe

_SETTINGS_FOR_NEW_DATA = ("data", "compute", "wear", "target", "window.max_gap")


class Model:
    """A trained model, from `train` or `load`."""

    def __init__(self, trained: TrainedModel, tuned: dict[str, Any] | None = None) -> None:
        self._trained, self._tuned = trained, tuned

    @property
    def classes(self) -> list[str]:
        """The classes that it knows, in sorted order."""
        return list(self._trained.classes)

    @property
    def history(self) -> pd.DataFrame | None:
        """A network's losses by epoch, just after `train`. A model file does not keep them."""
        return self._trained.model.history

    def predict(self, source: Source, /, **settings: Any) -> pd.DataFrame:
        """Classify every window, or every person.

        Parameters
        ----------
        source : pandas.DataFrame, path or list of paths
            A table with `time` and `bpm`, or the files to read it from.
        **settings
            As for `label`.

        Returns
        -------
        pandas.DataFrame
            A row per window: `subject`, `recording`, `time` (its centre), `predicted`, and
            `p_<class>` if the model gives probabilities. A model of a `target` gives a row per
            person, with `subject`, `predicted` and `p_<class>`.
        """
        labelling = self.label(source, **settings)
        return labelling.subjects if self._trained.model.config["target"] else labelling.predictions

    def label(
        self,
        source: Source,
        /,
        *,
        resting_bpm: float | Mapping[str, float] | None = None,
        adapt: bool | None = None,
        **settings: Any,
    ) -> Labelling:
        """Label recordings, as windows, bouts, days and nights.

        Parameters
        ----------
        source : pandas.DataFrame, path or list of paths
            A table with `time` and `bpm`, or the files to read it from. A file or a person that
            fails is warned of and listed in `failures`, and the others are labelled.
        resting_bpm : float or mapping of subject to float, optional
            A known resting heart rate in bpm, for a model that takes one.
        adapt : bool, optional
            False stops a model from judging people against their own range.
        **settings
            The `data`, `compute` and `wear` settings, and `window={"max_gap": SECONDS}`.

        Returns
        -------
        Labelling
            The labels, with their tables and report.
        """
        trained, config = self._for_new_data(source, resting_bpm, adapt, settings)
        return label_in_memory(trained, source, config)

    def score(
        self,
        source: Source,
        /,
        *,
        resting_bpm: float | Mapping[str, float] | None = None,
        adapt: bool | None = None,
        **settings: Any,
    ) -> Evaluation:
        """Score the model on labelled recordings, such as those of another study or device.

        Parameters
        ----------
        source : pandas.DataFrame, path or list of paths
            A table with `subject`, `time`, `bpm` and `activity`, or the files to read it from.
        resting_bpm : float or mapping of subject to float, optional
            As for `label`.
        adapt : bool, optional
            As for `label`.
        **settings
            As for `label`. `data={"rename": {OLD: NEW}}` renames a class of the recordings, of the
            model or of both. For a label per person, `target` names another column that holds it.

        Returns
        -------
        Evaluation
            The scores and predictions. A class that the model lacks counts as wrong.
        """
        trained, config = self._for_new_data(source, resting_bpm, adapt, settings)
        with Session(config, source) as session:
            return Evaluation(run_result(score_model(trained, config, session)))

    def _for_new_data(
        self, source: Source, resting_bpm: object, adapt: bool | None, settings: dict[str, Any]
    ) -> tuple[TrainedModel, Config]:
        if isinstance(settings.get("window"), Mapping):
            settings |= {f"window.{key}": value for key, value in settings.pop("window").items()}
        for key in settings:
            if {key, key.partition(".")[0]}.isdisjoint(_SETTINGS_FOR_NEW_DATA):
                raise unknown("setting for new recordings", key, _SETTINGS_FOR_NEW_DATA)
        if settings.get("target") and not self._trained.model.config["target"]:
            raise InputError(
                "This model labels activities, so it takes no target. Train one with target=COLUMN."
            )
        trained = _with_prediction_settings(
            self._trained, {"resting_bpm": resting_bpm, "adapt": adapt}
        )
        if "window.max_gap" in settings:
            trained = trained.with_settings({"window.max_gap": settings["window.max_gap"]})
        config = make_config(source, settings)
        config["covariates"] = trained.model.config["covariates"]
        config["data"] = data_settings({**config, "target": None})  # only `score` reads labels
        config["data"]["channels"] = channels_of(trained.model.config)
        return trained, config

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the model to one file, which holds plain arrays and no code.

        Parameters
        ----------
        path : path
            The file to write, by custom with the suffix .hrmodel.
        overwrite : bool
            Whether an existing file may be replaced.
        """
        check_new_file(Path(path), overwrite=overwrite, remedy="overwrite=True")
        save_model(self._trained, path)

    def __repr__(self) -> str:
        tuned = f"\nTuning chose: {describe_settings(self._tuned)}" if self._tuned else ""
        return f"{self._trained.describe()}\nClasses: {', '.join(self.classes)}{tuned}"


def train(source: Source, /, **settings: Any) -> Model:
    """Fit a model on every subject. It gives no score, so use `evaluate` first.

    Parameters
    ----------
    source : pandas.DataFrame, path or list of paths
        A table with `subject`, `time`, `bpm` and `activity`, or the files to read it from.
    **settings
        Config keys, as for `evaluate`. Settings under `tune` are chosen on folds by subject.

    Returns
    -------
    Model
        The trained model.
    """
    config = make_config(source, settings)
    model = train_on(source, config)
    track_model(config, model.history, model.save)
    return model


def load(path: str | os.PathLike[str], *, module: type | str | None = None) -> Model:
    """Open a model file, or a ready-trained model. No code in a file is run.

    Parameters
    ----------
    path : path or str
        A file from `Model.save` or `hrclass train`, or "daily" for the newest ready-trained model
        of days and nights. A numbered name such as "daily-1" always gives the same weights. A file
        of that name comes first.
    module : class or str, optional
        For a network or a model of your own: its class, or the dotted name to import it by. It is
        not needed if an installed package offers the class through an entry point.

    Returns
    -------
    Model
        The trained model.
    """
    return Model(open_model(path, module))


def train_on(source: Source | LoadedData, config: Config) -> Model:
    """Fit on every subject of the data."""
    if config["data"].get("train_device"):
        raise InputError("data.train_device is for `run`. To train on a device, set data.device.")
    if config["split"]["name"] != "recording":  # tuning's folds are by subject, whatever `split`
        config = with_settings(config, {"split": "loso"})
    with Session(config, source) as session:
        plan = session.plan(config)
        tuned = len(plan.candidates) > 1
        choice = tune_on_everyone(plan, session.engine) if tuned else Choice(plan.candidates[0])
    config, splitter = choice.candidate.config, choice.candidate.splitter
    log, start = splitter.loaded.log, choice.candidate.start
    segments = splitter.windows.segments
    trained: TrainedModel = on_one_thread(
        fit_model, segments, config, data_title(log), log.simulated, start and start.fit
    )
    facts = replace(trained.facts, signature=signature(splitter.loaded.table, log.step_layout))
    facts = start.inherited_by(facts) if start else facts
    absent = [name for index, name in enumerate(segments.classes) if index not in splitter.label]
    warn(*(f"No window is labelled {name!r}, so it will never be predicted." for name in absent))
    warn(*plan.notes, *choice.notes, *idle_settings(config), *trained.model.notes)
    warn(*suggest_daily(segments, config), *covariate_warnings(segments.covariates.isna()))
    warn(*map(describe, hidden_level(config)))
    return Model(replace(trained, facts=facts), choice.candidate.settings)


def _with_prediction_settings(trained: TrainedModel, options: dict[str, Any]) -> TrainedModel:
    given = {key: value for key, value in options.items() if value is not None}
    for key in sorted(given.keys() - set(trained.model.prediction_settings)):
        owners = [name for name in option_names("model") if key in option("model", name)]
        raise InputError(
            f"This model is {trained.model.config['model']['name']}, which does not take {key}. "
            f"Only model={' or '.join(owners)} does."
        )
    return trained.with_settings({f"model.{key}": value for key, value in given.items()})
