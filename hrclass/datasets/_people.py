"""The people in the user's files, found without holding anyone's heart rate in memory.

A device's export is one person, so its files are only read when that person is loaded. A file that
may name its subjects has to be read to find them. Its rows then wait in a temporary file.
"""

import glob
import hashlib
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.spool import Kept, Spool
from hrclass.data.cohort import Cohort, Mapper, Person, digest_tables, rows_of
from hrclass.data.table import LoadedData, ReadLog
from hrclass.datasets._inputs import Input, find_inputs, read_input
from hrclass.datasets.table import Reading, best_of_each_export
from hrclass.io.assemble import NamedFile, assemble
from hrclass.io.channels import checked_channels
from hrclass.io.discovery import given_paths
from hrclass.io.files.source import file_source
from hrclass.io.metadata import STUDY, merged, read_metadata, with_metadata
from hrclass.io.parsed import ParsedFile
from hrclass.io.people import name_people
from hrclass.io.studies import in_study, studies_of, warn_of_shared_names
from hrclass.io.subjects import file_owner, unique_names, warn_of_namesakes
from hrclass.io.tabular.columns import ranked
from hrclass.io.tabular.heart_rate import holds_heart_rate
from hrclass.io.tabular.step import is_step
from hrclass.io.waveforms.records import wfdb_header


@dataclass(frozen=True)
class _Share:
    """One person's part of an input: the whole file, or their rows, which were already read."""

    input: Input
    subject: str = ""  # as the rows state it
    rows: Kept | None = None
    has_heart_rate: bool = True
    recording: str = ""  # the name that the file gives to its recording, if it needs one


def list_people(settings: DataConfig, stack: ExitStack, run: Mapper) -> Cohort:
    """Everyone in data.path. They can be loaded until `stack` closes."""
    reading = Reading.start(settings, keep_going=True)
    shares = _shares(
        find_inputs(settings, stack, reading.unreadable, run), settings, reading, stack, run
    )
    if not any(share.has_heart_rate for share in shares):
        raise reading.nothing_read(given_paths(settings["path"]))
    reading.report_passed_over([share.input for share in shares])

    log = reading.log
    owners = name_people(
        [share.input.owner for share in shares if not share.subject], settings, log
    )
    recordings = unique_names([file_owner(share.input.path) for share in shares])
    studies = studies_of([str(share.input.path) for share in shares], settings)
    if settings["studies"] is None:
        stated = ([share.subject] if share.subject else [] for share in shares)
        warn_of_shared_names(zip(studies, stated, strict=True), log)
    people: dict[str, list[_Share]] = {}
    study_of = {}
    for share, study in zip(shares, studies, strict=True):
        name = share.subject or owners[share.input.owner]
        if settings["studies"]:
            study_of[name := in_study(name, study)] = study
        recording = recordings[file_owner(share.input.path)]
        people.setdefault(name, []).append(replace(share, recording=recording))
    names = sorted(people)
    warn_of_namesakes(names, log)

    metadata = pd.DataFrame({STUDY: study_of}) if study_of else None
    metadata = merged(read_metadata(settings, names, log), metadata)
    # Labelling uses no labels, and what concerns the whole cohort is done.
    own = settings.copy()
    own.update({"path": None, "labels": None, "metadata": None, "studies": False})
    return Cohort([_person(name, people[name], metadata, own) for name in names], log)


def _shares(
    inputs: list[Input], settings: DataConfig, reading: Reading, stack: ExitStack, run: Mapper
) -> list[_Share]:
    spool = stack.enter_context(closing(Spool("A table that names its subjects")))
    unknown = [at for at, file in enumerate(inputs) if _may_name_subjects(file)]
    shares = {at: [_Share(file)] for at, file in enumerate(inputs)}
    logs: dict[int, ReadLog | InputError] = {}
    read = partial(_read_by_subject, {**settings, "path": None})
    for index, result in run(read, [inputs[at] for at in unknown]):
        if result is None:
            continue
        at = unknown[index]
        by_subject, logs[at] = ({}, result) if isinstance(result, InputError) else result
        shares[at] = []
        for subject, parsed in by_subject.items():
            rows = spool.keep(parsed)
            file = replace(
                inputs[at], read=partial(_unspool, rows), size_bytes=rows.size_bytes, files=()
            )
            shares[at].append(_Share(file, subject, rows, parsed.samples["bpm"].notna().any()))
    for at, log in sorted(logs.items()):  # whichever worker finished first
        if isinstance(log, InputError):
            reading.refuse(inputs[at], log)
        else:
            reading.log.absorb(log)
    return [share for own in shares.values() for share in own]


def _may_name_subjects(file: Input) -> bool:
    """False for a device's export or a waveform. An unknown file is tried, to learn the error."""
    if file.found is None:
        return False
    reader = file.found.reader
    return reader is None or hasattr(reader, "open_table") or hasattr(reader, "MAY_NAME_SUBJECTS")


def _is_table_of_one(file: Input, settings: DataConfig) -> bool:
    """Whether a table's header has a heart rate and no subject."""
    if file.found and file.found.reader and hasattr(file.found.reader, "open_table"):
        with suppress(InputError):
            raw = file.found.reader.open_table(file.found.source)
            chosen = settings["columns"]["subject"]
            named = ranked(raw.header, "subject") if chosen is None else chosen is not False
            return not named and not is_step(raw.header) and holds_heart_rate(raw, settings)
    return False


def _read_by_subject(
    settings: DataConfig, file: Input
) -> tuple[dict[str, ParsedFile], ReadLog] | InputError | None:
    """Read a file and split it by subject. Returns None if it can be read later."""
    if _is_table_of_one(file, settings):
        return None
    if isinstance(result := read_input(file), InputError):
        return result
    parsed, log = result
    samples, metadata, by_subject = parsed.samples, parsed.metadata, {}
    log.rows_read -= int(samples["bpm"].notna().sum())
    for subject, rows in samples.groupby("subject", observed=True).indices.items():
        known = None if metadata is None else metadata.loc[[subject]].rename({subject: ""})
        by_subject[subject] = replace(parsed, samples=rows_of(samples, rows, ""), metadata=known)
    for subject in samples["subject"].cat.categories:
        if subject and subject not in by_subject:
            log.failed[subject] = f"None of their rows in {file.path} has a usable heart rate."
    return by_subject or {"": parsed}, log


def _unspool(rows: Kept, log: ReadLog) -> ParsedFile:
    parsed: ParsedFile = rows.load()
    return parsed


def _person(
    name: str, shares: list[_Share], metadata: pd.DataFrame | None, settings: DataConfig
) -> Person:
    attributes = None if metadata is None else metadata.reindex([name])
    return Person(
        name,
        load=partial(_load, name, shares, attributes, settings),
        digest=partial(_digest, shares, attributes),
        size_bytes=sum(share.input.size_bytes for share in shares),
        files=tuple(path for share in shares for path in share.input.files),
    )


def _load(
    name: str, shares: list[_Share], attributes: pd.DataFrame | None, settings: DataConfig
) -> LoadedData:
    by_folder = settings["subject_from"] == "folder"
    reading = Reading(keep_going=True, log=ReadLog(title=name), by_folder=by_folder)
    files = reading.read_all([share.input for share in shares])
    if not any(len(file.parsed.samples) for file in files):
        raise reading.nothing_read([share.input.path for share in shares])
    reading.report_passed_over([file.input for file in files])
    recordings = {share.input.path: share.recording for share in shares}
    named = [
        NamedFile(file.parsed, name, recordings[file.input.path])
        for file in best_of_each_export(files, reading.log)
    ]
    loaded = checked_channels(assemble(named, settings, reading.log), settings)
    return with_metadata(replace(loaded, metadata=merged(attributes, loaded.metadata)), settings)


def _digest(shares: list[_Share], attributes: pd.DataFrame | None) -> str:
    parts = [digest_tables([attributes])]
    for share in shares:
        parts.append(share.recording)
        if share.rows:
            parsed = share.rows.load()
            parts.append(digest_tables([parsed.samples, parsed.metadata]))
        else:
            with suppress(InputError):  # loading reports the file
                parts += _file_digests(share.input)
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _file_digests(file: Input) -> list[str]:
    """A hash of the content, or of each file of a WFDB record."""
    if header := wfdb_header(file.files[0]):
        paths = sorted(header.parent.glob(f"{glob.escape(header.stem)}[._]*"))
        sources = list(map(file_source, paths))
    else:
        sources = [file.found.source if file.found else file_source(file.files[0])]
        sources += sources[0].attachments
    digests = []
    for source in sources:
        with source.open() as stream:
            digests.append(hashlib.file_digest(stream, "sha256").hexdigest())  # type: ignore[call-overload]
    return digests
