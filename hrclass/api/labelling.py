"""Labelling new recordings with a trained model."""

from __future__ import annotations

import gc
import os
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.compute.backends import open_runner
from hrclass.compute.runner import Runner
from hrclass.core.config import Config, WearConfig
from hrclass.core.errors import warn
from hrclass.core.files import write_csv, write_csv_parts
from hrclass.core.folders import results_folder
from hrclass.data.activities import is_sleep
from hrclass.data.day_tables import activity_table, day_table, night_table, subject_table
from hrclass.data.person_summary import PersonSummary, summarize_people
from hrclass.data.segments import Segments, resample
from hrclass.data.table import LoadedData
from hrclass.data.timeline import Timeline
from hrclass.data.wear import suggest_daily
from hrclass.data.windows import Windows, cut_windows
from hrclass.features.inputs import chunks
from hrclass.models.base import Prediction
from hrclass.models.shift import input_profile
from hrclass.models.trained import TrainedModel
from hrclass.report.caution_text import caution_warnings
from hrclass.report.data_section import config_section, data_section, data_title
from hrclass.report.diagnostics import WORDING
from hrclass.report.page import html_fragment, write_page
from hrclass.report.predict_page import (
    MAX_SUBJECTS_DRAWN,
    brief_sections,
    predict_sections,
    predict_text,
)
from hrclass.results.data_summary import summarize_data

WINDOWS_PER_TASK = 20_000  # fewer are classified faster than a worker starts
LARGE_TABLE_ROWS = 1_000_000
ROWS_PER_WRITE = 100_000
_OWNERS = ("subject", "recording")


class Labelling:
    """The labels of new recordings, as `Model.label` returns them.

    Print it for the minutes of each activity. A notebook shows it as a short report. The tables'
    columns are those of the files that `save` writes, with times in the input's own type.
    """

    def __init__(
        self, trained: TrainedModel, loaded: LoadedData, timeline: Timeline, wear: WearConfig
    ) -> None:
        self._wear = wear
        self._trained, self._loaded, self._timeline = trained, loaded, timeline
        self._diagnostics = _diagnostics(trained, loaded, timeline.windows)

    @cached_property
    def predictions(self) -> pd.DataFrame:
        """One row per window, with its class and probabilities, as in predictions.csv."""
        return self._timeline.predictions()

    @cached_property
    def bouts(self) -> pd.DataFrame:
        """One row per unbroken run of an activity, with its seconds, as in bouts.csv."""
        return self._timeline.bouts()

    @cached_property
    def subjects(self) -> pd.DataFrame:
        """One row per person: averages, cautions and metadata, as in subjects.csv."""
        return self._typed(subject_table(self._people, self._loaded.metadata))

    @cached_property
    def days(self) -> pd.DataFrame:
        """Minutes per subject, day and activity, as in days.csv."""
        return self._typed(activity_table(self._people))

    @cached_property
    def day_summary(self) -> pd.DataFrame:
        """One row per day: hours worn, resting bpm and minutes per class, as in day_summary.csv."""
        return self._typed(day_table(self._people))

    @cached_property
    def nights(self) -> pd.DataFrame:
        """One row per night: onset, waking and hours, as in nights.csv. Needs a class of sleep."""
        return self._typed(night_table(self._people, text_time=False))

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the tables and the report.

        Parameters
        ----------
        folder : str or path
            Where to write. It is made if needed, and is written whole or not at all.
        overwrite : bool, default False
            Whether to replace earlier results in that folder.

        Returns
        -------
        pathlib.Path
            The path of report.html.

        Raises
        ------
        InputError
            If the folder cannot be written, or holds something and `overwrite` is not set.
        """
        trained, timeline, config = self._trained, self._timeline, self._trained.model.config
        sections = [
            *predict_sections(trained, self._people, self._cautions),
            data_section(
                summarize_data(self._loaded, timeline.windows.segments, config["window"]["max_gap"])
            ),
            config_section(config),
        ]
        parts = chunks(max(len(timeline.windows), 1), ROWS_PER_WRITE)
        predictions = (timeline.predictions(text_time=True, rows=rows) for rows in parts)
        with results_folder(folder, "labels", overwrite=overwrite, remedy="overwrite=True") as out:
            write_csv_parts(predictions, out / "predictions.csv", (*_OWNERS, "predicted"))
            write_csv(timeline.bouts(text_time=True), out / "bouts.csv", (*_OWNERS, "activity"))
            write_csv(self.subjects, out / "subjects.csv")
            write_csv(self.days, out / "days.csv")
            write_csv(self.day_summary, out / "day_summary.csv")
            if any(is_sleep(trained.classes)):
                nights = night_table(self._people, text_time=True)
                write_csv(nights, out / "nights.csv", _OWNERS)
            write_page(out, *self._titles, sections, simulated=self._loaded.log.simulated)
        return Path(folder) / "report.html"

    def __repr__(self) -> str:
        return predict_text(self._trained, self._people)

    def _repr_html_(self) -> str:
        sections = brief_sections(self._trained, self._people, self._cautions)
        return html_fragment(*self._titles, sections, simulated=self._loaded.log.simulated)

    @cached_property
    def _people(self) -> list[PersonSummary]:
        return summarize_people(self._timeline, self._wear, drawn=MAX_SUBJECTS_DRAWN)

    def _typed(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(subject=self._timeline.subject_column(table["subject"]))

    @property
    def _titles(self) -> tuple[str, str]:
        return f"Activities in {data_title(self._loaded.log)}", self._trained.describe()

    @property
    def _cautions(self) -> list[str]:
        log = self._loaded.log
        skipped = [f"Skipped {name}, which could not be read." for name in log.failed]
        return [WORDING["simulated"]] * log.simulated + self._diagnostics + skipped


def label_data(
    trained: TrainedModel, loaded: LoadedData, config: Config, source: object = None
) -> Labelling:
    """Classify every window, a few subjects at a time. `source` is what the user passed."""
    if len(loaded.table) > LARGE_TABLE_ROWS:
        gc.collect()  # reading leaves whole columns behind in reference cycles
    settings = trained.model.config["window"]
    segments = resample(loaded.table, settings["max_gap"])
    trained.model.check_subjects(segments.subjects)
    windows = cut_windows(segments, settings)
    with open_runner(config["compute"]) as runner:
        joined = predict_windows(trained, windows, runner)
    calls = (trained.classes, joined.label, joined.probability)
    timeline = Timeline(loaded.table, windows, *calls, _subject_type(source, loaded))
    labelling = Labelling(trained, loaded, timeline, config["wear"])
    warn(*labelling._diagnostics, *caution_warnings(labelling._people, settings))
    return labelling


def predict_windows(trained: TrainedModel, windows: Windows, runner: Runner) -> Prediction:
    """Classify the windows in the workers, a few subjects at a time."""
    parts = _in_parts(windows)
    results = dict(runner.map(TrainedModel.predict, runner.share("model", trained), parts))
    return _join([results.pop(index) for index in range(len(parts))])


def _subject_type(source: object, loaded: LoadedData) -> pd.CategoricalDtype | None:
    """The type of `subject` in the user's table, or in the one that `read` gives for their files.

    `merge_asof` joins only columns of one type, down to their categories.
    """
    read = loaded.table["subject"].dtype
    own = source.dtypes.get("subject") if isinstance(source, pd.DataFrame) else read
    fits = isinstance(own, pd.CategoricalDtype) and read.categories.isin(own.categories).all()
    return own if fits else None


def _in_parts(windows: Windows) -> list[Segments]:
    subjects, counts = np.unique(windows.subject, return_counts=True)
    task = (counts.cumsum() - counts) // WINDOWS_PER_TASK
    groups = (subjects[task == index] for index in np.unique(task))
    return [windows.segments.only(group[0], group[-1] + 1) for group in groups]


def _join(parts: list[Prediction]) -> Prediction:
    if len(parts) == 1:
        return parts[0]
    label = np.concatenate([np.empty(0, np.int64), *(part.label for part in parts)])
    known = [part.probability for part in parts if part.probability is not None]
    return Prediction(label, np.concatenate(known) if known else None)


def _diagnostics(trained: TrainedModel, loaded: LoadedData, windows: Windows) -> list[str]:
    found = trained.model.input_warnings(input_profile(loaded.table, trained.facts), trained.facts)
    config = trained.model.config
    if advice := suggest_daily(windows.segments, config["model"]):
        found.append(
            f"{advice[0]} `hrclass predict daily` labels sleep and effort without training."
        )
    if trained.facts.simulated:
        found.append("The model was trained on simulated data. Do not trust it on real people.")
    return found
