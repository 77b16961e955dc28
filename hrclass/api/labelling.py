"""Labelling new recordings with a trained model."""

import os
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hrclass.api.label_job import CohortLabels, job_key, label_cohort
from hrclass.api.label_person import LABELS, Job, Output
from hrclass.api.label_rows import (
    BOUTS,
    PREDICTIONS,
    TIME_COLUMNS,
    headers,
    joined_table,
    respell_times,
    row_texts,
)
from hrclass.api.sources import Source
from hrclass.core.checkpoint import Checkpoint, append, write_finished
from hrclass.core.config import Config
from hrclass.core.errors import warn
from hrclass.core.files import write_csv
from hrclass.core.folders import results_folder
from hrclass.core.text import format_names
from hrclass.data.activities import is_sleep
from hrclass.data.covariates import covariate_warnings
from hrclass.data.day_tables import (
    activity_table,
    day_table,
    night_table,
    subject_table,
    with_people_columns,
)
from hrclass.data.summary import summarize_facts
from hrclass.data.target import prediction_table
from hrclass.models.trained import TrainedModel
from hrclass.report.caution_text import caution_warnings
from hrclass.report.data_section import config_section, data_section, data_title
from hrclass.report.diagnostics import WORDING
from hrclass.report.page import Section, format_table, html_fragment, write_page
from hrclass.report.person_sections import predicted_section
from hrclass.report.predict_page import brief_sections, predict_sections, predict_text


class Labelling:
    """The labels of new recordings, as `Model.label` returns them.

    Print it for the minutes of each activity. A notebook shows it as a short report. The tables'
    columns are those of the files that `save` writes, with times in the input's own type.
    """

    def __init__(self, trained: TrainedModel, found: CohortLabels, source: Source) -> None:
        self._trained, self._found = trained, found
        self._people = [labels.summary for labels in found.people.values()]
        self._subject_type = _subject_type(source, list(found.people))
        self._diagnostics = _diagnostics(trained, found)
        self._target = trained.model.config["target"]
        warn(*self._diagnostics)
        if not self._target:  # these concern days and nights
            warn(*caution_warnings(self._people, trained.model.config["window"]))

    @cached_property
    def predictions(self) -> pd.DataFrame:
        """One row per window, with its class and probabilities, as in predictions.csv."""
        tables = [self._found.timelines[name].predictions() for name in self._found.people]
        return self._typed(joined_table(PREDICTIONS, tables))

    @cached_property
    def bouts(self) -> pd.DataFrame:
        """One row per unbroken run of an activity, with its seconds, as in bouts.csv."""
        tables = [self._found.timelines[name].bouts() for name in self._found.people]
        return self._typed(joined_table(BOUTS, tables))

    @cached_property
    def subjects(self) -> pd.DataFrame:
        """One row per person: averages and cautions, or their label, as in subjects.csv."""
        rows = {name: labels.metadata for name, labels in self._found.people.items()}
        metadata = pd.DataFrame(rows.values(), list(rows))
        if self._target:
            return self._typed(with_people_columns(self._predicted, metadata))
        return self._typed(subject_table(self._people, metadata))

    @cached_property
    def _predicted(self) -> pd.DataFrame:
        classes, people = self._trained.classes, self._found.people
        unknown = [np.nan] * len(classes)
        probability = np.array([each.probability or unknown for each in people.values()])
        return prediction_table(list(people), classes, probability)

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

    @cached_property
    def failures(self) -> pd.DataFrame:
        """One row per file or person that was skipped, with the cause, as in failures.csv."""
        return pd.DataFrame(self._found.log.failed.items(), columns=["input", "cause"], dtype=str)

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
        with results_folder(folder, "labels", overwrite=overwrite, remedy="overwrite=True") as out:
            self._write_summaries(out)
            self._write_headers(out)
            for name, labels in self._found.people.items():
                rows = row_texts(self._found.timelines[name])
                for file, lines in self._respelt(rows, labels.summary.milliseconds).items():
                    append(out, file, lines)
        return Path(folder).expanduser() / "report.html"

    def __repr__(self) -> str:
        if self._target:
            return format_table(self._predicted, max_rows=20)
        return predict_text(self._trained, self._people)

    def _repr_html_(self) -> str:
        sections = self._sections(brief_sections)
        return html_fragment(*self._titles, sections, simulated=self._found.log.simulated)

    def _sections(self, of_activities: Callable[..., list[Section]]) -> list[Section]:
        if self._target:
            return [predicted_section(self._predicted, self._cautions)]
        return of_activities(self._trained, self._people, self._cautions)

    def _write_summaries(self, out: Path) -> None:
        trained, log = self._trained, self._found.log
        write_csv(self.subjects, out / "subjects.csv")
        if not self._target:
            write_csv(self.days, out / "days.csv")
            write_csv(self.day_summary, out / "day_summary.csv")
        if any(is_sleep(trained.classes)) and not self._target:
            nights = night_table(self._people, text_time=True)
            write_csv(nights, out / "nights.csv", ("subject", "recording"))
        if log.failed:
            write_csv(self.failures, out / "failures.csv")
        facts = [labels.table_facts for labels in self._found.people.values()]
        sections = [
            *self._sections(predict_sections),
            data_section(summarize_facts(facts, log)),
            config_section(trained.model.config),
        ]
        write_page(out, *self._titles, sections, simulated=log.simulated)

    def _write_headers(self, out: Path) -> None:
        has_probability = any(person.probability_sum is not None for person in self._people)
        for name, header in headers(self._trained.classes, has_probability).items():
            append(out, name, header)

    def _respelt(self, contents: dict[str, bytes], milliseconds: bool) -> dict[str, bytes]:
        """A person's part of each file, with milliseconds if anyone's times have them."""
        if milliseconds == self._milliseconds:
            return contents
        return contents | {
            name: respell_times(name, contents[name], milliseconds=self._milliseconds)
            for name in contents.keys() & TIME_COLUMNS
        }

    @cached_property
    def _milliseconds(self) -> bool:
        return any(person.milliseconds for person in self._people)

    def _typed(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(subject=table["subject"].astype(self._subject_type))

    @property
    def _titles(self) -> tuple[str, str]:
        what = f"Predictions of “{self._target}” for" if self._target else "Activities in"
        return f"{what} {data_title(self._found.log)}", self._trained.describe()

    @property
    def _cautions(self) -> list[str]:
        log = self._found.log
        skipped = f"Skipped {format_names(list(log.failed))}. failures.csv gives the causes."
        return (
            [WORDING["simulated"]] * log.simulated
            + self._diagnostics
            + [skipped] * bool(log.failed)
        )


def label_in_memory(trained: TrainedModel, source: Source, config: Config) -> Labelling:
    """Label everyone, and keep their rows."""
    found = label_cohort(Job(trained, config["wear"], "timeline"), source, config)
    return Labelling(trained, found, source)


def label_into_folder(
    trained: TrainedModel, config: Config, folder: Path, *, resume: bool, summary_only: bool
) -> str:
    """Label everyone, with their rows going straight to disk. Returns the text for a terminal."""
    checkpoint = Checkpoint(folder, resume=resume)
    output: Output = "summary" if summary_only else "files"
    job = Job(trained, config["wear"], output, job_key(trained, config))
    found = label_cohort(job, (), config, checkpoint)
    labelling = Labelling(trained, found, ())
    files = [LABELS] if summary_only else [LABELS, PREDICTIONS, BOUTS]
    with results_folder(folder, "labels", overwrite=True, remedy="") as out:
        labelling._write_summaries(out)
        if not summary_only:
            labelling._write_headers(out)
        for name in found.people:
            entry = checkpoint.entries[name]
            contents = {file: checkpoint.read(name, file) for file in files}
            contents = labelling._respelt(contents, entry["milliseconds"])
            write_finished(out, {**entry, "milliseconds": labelling._milliseconds}, contents)
    counts = f"People: {len(found.people) - len(found.reused):,} labelled"
    counts += f", {len(found.reused):,} kept from before" * resume
    counts += f", {len(found.log.failed):,} skipped (see failures.csv)" * bool(found.log.failed)
    return f"{labelling}\n{counts}"


def _subject_type(source: Source, subjects: list[str]) -> Any:
    """The type of `subject` in the user's table, or in the one that `read` gives for their files.

    `merge_asof` joins only columns of one type, down to their categories.
    """
    read = pd.CategoricalDtype(subjects)
    own = source.dtypes.get("subject") if isinstance(source, pd.DataFrame) else read
    fits = isinstance(own, pd.CategoricalDtype) and read.categories.isin(own.categories).all()
    return own if fits else str


def _diagnostics(trained: TrainedModel, labels: CohortLabels) -> list[str]:
    people = labels.people.values()
    found = trained.model.input_warnings(pd.DataFrame([p.profile for p in people]), trained.facts)
    found += covariate_warnings(pd.DataFrame([p.missing for p in people], list(labels.people)))
    advised = [(person.n_seconds, person.advice[0]) for person in people if person.advice]
    if sum(seconds for seconds, _ in advised) >= sum(person.n_seconds for person in people) / 3:
        found.append(
            f"{max(advised)[1]} `hrclass predict daily` labels sleep and effort without training."
        )
    unlabelled = [name for name, person in labels.people.items() if not person.probability]
    if trained.model.config["target"] and unlabelled:
        found.append(
            f"{format_names(unlabelled)} got no label, since no stretch of their heart rate lasts "
            f"{trained.model.config['window']['size']} s."
        )
    if trained.facts.simulated:
        found.append("The model was trained on simulated data. Do not trust it on real people.")
    return found
