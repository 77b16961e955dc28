"""The work that `predict` does for one person: read, label and summarize. It runs in a worker."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np

from hrclass.api.label_rows import row_texts
from hrclass.compute.people import attempt
from hrclass.core.config import WearConfig
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.errors import InputError
from hrclass.core.garbage import release_after_reading
from hrclass.core.plain import from_bytes, to_bytes
from hrclass.data.cohort import Person, person_in_memory
from hrclass.data.person_summary import PersonSummary, summarize_people
from hrclass.data.summary import TableFacts
from hrclass.data.table import ReadLog
from hrclass.data.timeline import Timeline
from hrclass.data.wear import suggest_daily
from hrclass.data.wearers import Wearer
from hrclass.data.windows import cut_windows
from hrclass.models.base import Prediction, own_settings
from hrclass.models.shift import input_profile
from hrclass.models.trained import TrainedModel
from hrclass.results.data_summary import DataFacts, data_facts

LABELS = ".resume/people.bin"
Output = Literal["timeline", "files", "summary"]  # for Python, a folder, or --summary-only


@dataclass(frozen=True)
class PersonLabels:
    """All that the report and the short tables need of one person. It is plain data."""

    summary: PersonSummary
    log: ReadLog
    metadata: dict[str, Any]
    data_facts: DataFacts
    profile: dict[str, Any]  # their row of `input_profile`
    advice: list[str]  # to use model=daily
    missing: dict[str, bool]  # for each covariate of the model, whether they lack it
    probability: list[float]  # of each class, for a label per person; empty without a window

    @classmethod
    def from_bytes(cls, content: bytes) -> PersonLabels:
        """Read what a job has stored."""
        labels: PersonLabels = from_bytes(content, _STORED_TYPES)
        labels.log.dropped = Counter(labels.log.dropped)
        return labels


_STORED_TYPES = (PersonLabels, PersonSummary, Wearer, Diagnostic, ReadLog, DataFacts, TableFacts)


@dataclass(frozen=True)
class Job:
    """What is the same for everyone."""

    trained: TrainedModel
    wear: WearConfig
    output: Output
    key: str = ""  # a hash of the model, the settings and the code, if the job can be resumed


@dataclass(frozen=True)
class Task:
    """One person of a job."""

    person: Person
    drawn: bool  # whether to keep the detail that the report's figures need
    stored_key: str = ""  # of their results from an earlier attempt

    @property
    def size_bytes(self) -> int:
        """The size of their input."""
        return self.person.size_bytes

    @property
    def files(self) -> tuple[Path, ...]:
        """The files that a worker must be able to open."""
        return self.person.files


@dataclass(frozen=True)
class Outcome:
    """A person's labels, with the timeline or with their part of each file, as the job asks."""

    labels: PersonLabels
    key: str
    timeline: Timeline | None = None
    contents: dict[str, bytes] = field(default_factory=dict)


def label_person(job: Job, task: Task) -> Outcome | None:
    """Label one person. None if their stored results still hold."""
    key = _key(job, task) if job.key else ""
    if key and key == task.stored_key:
        return None
    trained, loaded = job.trained, task.person.load()
    release_after_reading(len(loaded.table))
    config = trained.model.config
    segments = trained.segments(loaded)
    windows = cut_windows(segments, config["window"])
    prediction = trained.predict(segments) if len(windows) else Prediction(np.empty(0, np.int64))
    timeline = Timeline(
        loaded.table, windows, trained.classes, prediction.label, prediction.probability
    )
    pooled = prediction.probability if config["target"] else None
    labels = PersonLabels(
        summary=summarize_people(timeline, job.wear, drawn=int(task.drawn))[0],
        log=loaded.log,
        metadata={} if loaded.metadata is None else loaded.metadata.to_dict("records")[0],
        data_facts=data_facts(loaded, segments, config["window"]["max_gap"]),
        profile=input_profile(loaded.table, trained.facts).to_dict("records")[0],
        probability=[] if pooled is None else pooled[0].tolist(),
        advice=suggest_daily(segments, config),
        missing={str(name): bool(own.isna().all()) for name, own in segments.covariates.items()},
    )
    # A copy of the segments lacks their cached arrays at 1 Hz.
    timeline = replace(timeline, windows=replace(windows, segments=replace(segments)))
    del segments, windows
    if job.output == "timeline":
        return Outcome(labels, key, timeline)
    rows = row_texts(timeline) if job.output == "files" else {}
    return Outcome(labels, key, contents={LABELS: to_bytes(labels, _STORED_TYPES), **rows})


def loaded_here(task: Task) -> Task:
    """The task with the person's rows in it, for a worker that cannot open their files."""
    person, loaded = task.person, attempt(task.person.load)
    if isinstance(loaded, InputError):
        return replace(task, person=Person(person.name, partial(_raise, loaded), str, 0))
    sent = replace(person_in_memory(person.name, loaded), digest=partial(str, person.digest()))
    return replace(task, person=sent)


def _raise(error: InputError) -> Any:
    raise error


def _key(job: Job, task: Task) -> str:
    """Covers all that the person's results depend on, and nothing that concerns others only."""
    model, name = job.trained.model, task.person.name
    given = (own_settings(model.config)[key] for key in model.subject_settings)
    own = [
        {str(subject): value for subject, value in setting.items()}.get(name)
        if isinstance(setting, Mapping)
        else setting
        for setting in given
    ]
    parts = (job.key, own, task.drawn, task.person.digest())
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:40]
