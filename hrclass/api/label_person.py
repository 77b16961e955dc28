"""The work that `predict` does for one person: read, label and summarize. It runs in a worker."""

from __future__ import annotations

import hashlib
import zlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from hrclass.api.label_rows import row_texts
from hrclass.compute.people import attempt
from hrclass.core.config import WearConfig
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.errors import InputError
from hrclass.core.garbage import release_after_reading
from hrclass.core.plain import from_bytes, to_bytes
from hrclass.data.cohort import Person
from hrclass.data.person_summary import PersonSummary, summarize_people
from hrclass.data.summary import TableFacts, table_facts
from hrclass.data.table import ReadLog
from hrclass.data.timeline import Timeline
from hrclass.data.wear import suggest_daily
from hrclass.data.wearers import Wearer
from hrclass.data.windows import cut_windows
from hrclass.models.base import Prediction, own_settings
from hrclass.models.shift import input_profile
from hrclass.models.trained import TrainedModel

LABELS = ".resume/people.bin"
Output = Literal["timeline", "files", "summary"]  # for Python, a folder, or --summary-only


@dataclass(frozen=True)
class PersonLabels:
    """All that the report and the short tables need of one person. It is plain data."""

    summary: PersonSummary
    log: ReadLog
    metadata: dict[str, Any]
    table_facts: TableFacts
    profile: dict[str, Any]  # their row of `input_profile`
    n_seconds: int
    advice: list[str]  # to use model=daily
    missing: dict[str, bool]  # for each covariate of the model, whether they lack it
    probability: list[float]  # of each class, for a label per person; empty without a window

    @classmethod
    def from_bytes(cls, content: bytes) -> PersonLabels:
        """Read what a job has stored."""
        labels: PersonLabels = from_bytes(zlib.decompress(content), _STORED_TYPES)
        labels.log.dropped = Counter(labels.log.dropped)
        return labels


_STORED_TYPES = (PersonLabels, PersonSummary, Wearer, Diagnostic, ReadLog, TableFacts)


@dataclass(frozen=True)
class Job:
    """The model and the settings, which are the same for every person."""

    trained: TrainedModel
    wear: WearConfig
    output: Output
    key: str = ""  # a hash of the model, the settings and the code, if the job can be resumed


@dataclass(frozen=True)
class Task(Person):
    """One person of a job."""

    drawn: bool = False  # whether to keep the detail that the report's figures need
    stored_key: str = ""  # of their results from an earlier attempt


@dataclass(frozen=True)
class Outcome:
    """A person's results: with a timeline for Python, or with their bytes of each file."""

    labels: PersonLabels
    key: str
    timeline: Timeline | None = None
    contents: dict[str, bytes] = field(default_factory=dict)


def label_person(job: Job, task: Task) -> Outcome | None:
    """Label one person. Returns None if their results from an earlier attempt are still valid."""
    key = _key(job, task) if job.key else ""
    if key and key == task.stored_key:
        return None
    trained, loaded = job.trained, task.load()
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
        table_facts=table_facts(loaded, segments, config["window"]["max_gap"]),
        profile=input_profile(loaded.table, trained.facts).to_dict("records")[0],
        probability=[] if pooled is None else pooled[0].tolist(),
        n_seconds=segments.n_seconds,
        advice=suggest_daily(segments, config),
        missing={str(name): bool(own.isna().all()) for name, own in segments.covariates.items()},
    )
    # A copy of the segments lacks their cached arrays at 1 Hz.
    timeline = replace(timeline, windows=replace(windows, segments=replace(segments)))
    del segments, windows
    if job.output == "timeline":
        return Outcome(labels, key, timeline)
    rows = row_texts(timeline) if job.output == "files" else {}
    stored = zlib.compress(to_bytes(labels, _STORED_TYPES), 1)
    return Outcome(labels, key, contents={LABELS: stored, **rows})


def loaded_here(task: Task) -> Task:
    """Load the person in this process, for a worker that cannot open their files."""
    if isinstance(loaded := attempt(task.load), InputError):
        return replace(task, load=partial(_raise, loaded), digest=str)
    return replace(task, load=partial(replace, loaded), digest=partial(str, task.digest()))


def _raise(error: InputError) -> Any:
    raise error


def _key(job: Job, task: Task) -> str:
    """A hash of everything that this person's results depend on, and of nothing else."""
    model, name = job.trained.model, task.name
    given = (own_settings(model.config)[key] for key in model.subject_settings)
    own = [
        {str(subject): value for subject, value in setting.items()}.get(name)
        if isinstance(setting, Mapping)
        else setting
        for setting in given
    ]
    parts = (job.key, own, task.drawn, task.digest())
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:40]
