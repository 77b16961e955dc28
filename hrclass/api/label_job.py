"""Labelling a cohort: hand its people to the workers, and collect what comes back."""

import secrets
import sys
from collections import Counter
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import partial

import pandas as pd
from tqdm import tqdm

from hrclass.api.label_person import LABELS, Job, PersonLabels, Task, label_person, loaded_here
from hrclass.api.label_rows import PREDICTIONS
from hrclass.api.sources import Source, load_source, read_warnings
from hrclass.compute.cache import content_key
from hrclass.compute.people import map_items
from hrclass.compute.runner import Runner, open_runner
from hrclass.core.checkpoint import Checkpoint
from hrclass.core.config import Config
from hrclass.core.errors import InputError, warn
from hrclass.data.cohort import Cohort, cohort_of
from hrclass.data.person_summary import is_long
from hrclass.data.table import ReadLog
from hrclass.data.timeline import Timeline
from hrclass.datasets import list_people
from hrclass.models.base import own_settings
from hrclass.models.trained import TrainedModel
from hrclass.models.user_code import code_key
from hrclass.report.predict_page import MAX_SUBJECTS_DRAWN

LOGGED_FROM_PEOPLE = 50  # from this size on, progress is also written to a log file


@dataclass
class CohortLabels:
    """The results of a job. Each dict is keyed by subject, and `people` is sorted by name."""

    log: ReadLog
    people: dict[str, PersonLabels] = field(default_factory=dict)
    timelines: dict[str, Timeline] = field(default_factory=dict)
    failures: dict[str, InputError] = field(default_factory=dict)
    reused: set[str] = field(default_factory=set)


def label_cohort(
    job: Job, source: Source, config: Config, checkpoint: Checkpoint | None = None
) -> CohortLabels:
    """Label everyone who can be labelled. A checkpoint gets each person's results at once."""
    with open_runner(config["compute"]) as runner, ExitStack() as stack:
        if isinstance(source, pd.DataFrame):
            cohort = cohort_of(load_source(source, config["data"]))
            said = read_warnings(cohort.log)
        else:
            cohort = list_people(
                config["data"], stack, partial(map_items, runner, config["compute"])
            )
            warn(*(said := read_warnings(replace(cohort.log, dropped=Counter()))))
        job.trained.model.check_subjects([person.name for person in cohort.people])
        found, stored = CohortLabels(cohort.log), checkpoint.entries if checkpoint else {}
        label = partial(_label, job, runner, config, cohort, checkpoint, found)
        guess = {
            person.name: stored.get(person.name, {}).get("drawn", at < MAX_SUBJECTS_DRAWN)
            for at, person in enumerate(cohort.people)
        }
        label(guess)
        # Who is drawn depends on everyone's kind of recording, so a wrong guess is put right.
        drawn = _drawn(found.people)
        label({name: not guess[name] for name in found.people if guess[name] != (name in drawn)})
    if not found.people:
        raise _nobody_labelled(found)
    found.people = dict(sorted(found.people.items()))
    for labels in found.people.values():
        found.log.absorb(labels.log)
    found.log.failed |= {name: str(error) for name, error in sorted(found.failures.items())}
    warn(*(message for message in read_warnings(found.log) if message not in said))
    return found


def job_key(trained: TrainedModel, config: Config) -> str:
    """A hash of the model, the settings and the code. Inputs are hashed by person."""
    model = trained.model
    settings = {
        k: v for k, v in own_settings(model.config).items() if k not in model.subject_settings
    }
    data = {k: v for k, v in config["data"].items() if k not in ("path", "metadata", "labels")}
    code = code_key(model.config["model"])
    return content_key(
        trained.weights_hash(),
        secrets.token_hex() if code is None else code,  # no hash covers it, so nothing is reused
        {**model.config, "model": settings},
        trained.classes,
        trained.facts,
        data,
        config["wear"],
    )


def _label(
    job: Job,
    runner: Runner,
    config: Config,
    cohort: Cohort,
    checkpoint: Checkpoint | None,
    found: CohortLabels,
    drawn: dict[str, bool],
) -> None:
    """Label the people named in `drawn`, whose values say whether the report draws them."""
    needed = PREDICTIONS if job.output == "files" else LABELS
    entries = checkpoint.entries if checkpoint else {}
    keys = {
        name: entry.get("key", "") for name, entry in entries.items() if needed in entry["spans"]
    }
    tasks = [
        Task(**vars(person), drawn=drawn[person.name], stored_key=keys.get(person.name, ""))
        for person in cohort.people
        if person.name in drawn
    ]
    outcomes = map_items(runner, config["compute"], partial(label_person, job), tasks, loaded_here)
    with closing(outcomes), _progress(len(tasks)) as bar:
        for index, outcome in outcomes:
            name = tasks[index].name
            found.reused.discard(name)
            if isinstance(outcome, InputError):
                found.failures[name] = outcome
                found.people.pop(name, None)
            elif checkpoint is None:
                found.people[name], found.timelines[name] = outcome.labels, outcome.timeline
            elif outcome is None:
                found.people[name] = PersonLabels.from_bytes(checkpoint.read(name, LABELS))
                found.reused.add(name)
            else:
                found.people[name] = outcome.labels
                facts = {"key": outcome.key, "drawn": drawn[name]}
                facts["milliseconds"] = outcome.labels.summary.milliseconds
                checkpoint.add(name, facts, outcome.contents)
            bar.update()


def _progress(n_people: int) -> tqdm:
    on_screen = sys.stderr.isatty()
    return tqdm(
        total=n_people,
        unit=" people",
        file=sys.stderr,
        disable=n_people < (2 if on_screen else LOGGED_FROM_PEOPLE),
        leave=not on_screen,
        mininterval=0.1 if on_screen else 30,
        maxinterval=30,
    )


def _drawn(people: dict[str, PersonLabels]) -> set[str]:
    """Whom the report draws: the first few people with long recordings, and with short ones."""
    kinds = {name: set(map(is_long, people[name].summary.wearers)) for name in sorted(people)}
    by_kind = ([name for name in kinds if long in kinds[name]] for long in (True, False))
    return {name for names in by_kind for name in names[:MAX_SUBJECTS_DRAWN]}


def _nobody_labelled(found: CohortLabels) -> InputError:
    name = min(found.failures)
    if len(found.failures) == 1:
        return found.failures[name]
    error = InputError(
        f"None of the {len(found.failures):,} people could be labelled. The first is {name}: "
        f"{found.failures[name]}"
    )
    error.__cause__ = found.failures[name].__cause__
    return error
