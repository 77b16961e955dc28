"""data=table: the user's own files, in any format that a reader knows."""

from __future__ import annotations

import os.path
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.summary import format_names
from hrclass.data.table import LoadedData, ReadLog
from hrclass.io.assemble import NamedFile, assemble, usable_samples
from hrclass.io.discovery import DiscoveredFile, find_files, given_paths, unrecognised
from hrclass.io.files.source import NoHeartRateError
from hrclass.io.parsed import ParsedFile
from hrclass.io.second_choice import choose
from hrclass.io.subjects import (
    Owner,
    absolute,
    file_owner,
    folder_owner,
    name_people,
    owners_of,
    unique_names,
)
from hrclass.io.waveforms.reader import read_waveform, waveform_paths

_TAR_SUFFIXES = (".tar", ".tar.gz", ".tgz")
_DATA_SUFFIXES = (".csv", ".tsv", ".gz", ".xlsx", ".parquet", ".hea", ".edf")


@dataclass(frozen=True)
class _File:
    path: Path
    owner: Owner
    parsed: ParsedFile
    log: ReadLog
    mixes: bool


@dataclass
class _Progress:
    """The files so far, and what becomes of one that cannot be read."""

    keep_going: bool
    log: ReadLog
    read: list[_File] = field(default_factory=list)
    passed_over: dict[Path, InputError] = field(default_factory=dict)

    def fail(self, path: Path, error: InputError) -> None:
        if not self.keep_going:
            raise error
        self.log.failed[str(path)] = str(error)

    def attempt(
        self,
        path: Path,
        owner: Owner,
        named: bool,
        read: Callable[[ReadLog], ParsedFile],
        mixes: bool = True,
    ) -> None:
        log = ReadLog()
        try:
            parsed = usable_samples(read(log), str(path), log)
            self.read.append(_File(path, owner, parsed, log, mixes))
        except InputError as error:
            if isinstance(error, NoHeartRateError) and not named:
                self.passed_over[path] = error
            else:
                self.fail(path, error)


def load(settings: DataConfig, keep_going: bool) -> LoadedData:
    """Read every file that data.path names."""
    paths = given_paths(settings["path"])
    title = absolute(paths[0]).name if len(paths) == 1 else f"{len(paths):,} files"
    progress = _Progress(keep_going, ReadLog(title=title))
    (_read_waveforms if settings["signal"] else _read_files)(paths, settings, progress)
    log, files = progress.log, progress.read
    if not any(len(file.parsed.samples) for file in files):
        raise _nothing_read(paths, progress)
    _report_passed_over(progress)

    files = _best_of_each_export(files, log)
    nameless = [file.owner for file in files if "" in file.parsed.samples["subject"].unique()]
    people = name_people(nameless, settings, log)
    names = unique_names([file_owner(file.path) for file in files])
    named_files = [
        NamedFile(f.parsed, people.get(f.owner, ""), names[file_owner(f.path)]) for f in files
    ]
    return assemble(named_files, settings, log)


def _best_of_each_export(files: list[_File], log: ReadLog) -> list[_File]:
    """The files to use, with their logs added. Second-choice ones only fill the others' gaps."""
    exports: dict[Owner, list[_File]] = {}
    for file in files:
        exports.setdefault(file.owner, []).append(file)
    used: list[_File] = []
    notes: dict[str, list[str]] = {}
    for own in exports.values():
        choices = choose([file.parsed for file in own], all(file.mixes for file in own))
        for file, choice in zip(own, choices, strict=True):
            notes.setdefault(choice.note, []).append(file.path.name)
            if choice.parts:
                log.absorb(file.log)
                log.drop("covered by a better file of the same export", choice.covered)
                used += [replace(file, parsed=part) for part in choice.parts]
    for note in filter(None, notes):
        log.note(note.format(format_names(notes[note])))
    return used


def _read_files(paths: list[Path], settings: DataConfig, progress: _Progress) -> None:
    encoding = None if settings["encoding"] is None else str(settings["encoding"])
    with ExitStack() as stack:
        found = [
            file for path in paths for file in find_files(path, encoding, stack, progress.fail)
        ]
        files = [found[at] for at in _wanted([(f.source.path, f.named) for f in found], settings)]
        for file, owner in zip(
            files, owners_of(files, settings["subject_from"] == "folder"), strict=True
        ):
            read = partial(_read, file, settings)
            mixes = not getattr(file.reader, "SPARE_IS_BEATS", False)
            progress.attempt(file.source.path, owner, file.named, read, mixes)


def _read_waveforms(paths: list[Path], settings: DataConfig, progress: _Progress) -> None:
    found = [(file, file == path, path) for path in paths for file in waveform_paths(path)]
    for at in _wanted([(file, named) for file, named, _ in found], settings):
        file, named, given = found[at]
        owner = (
            folder_owner(file, given) if settings["subject_from"] == "folder" else file_owner(file)
        )
        progress.attempt(file, owner, named, partial(read_waveform, file, settings))


def _wanted(files: list[tuple[Path, bool]], settings: DataConfig) -> list[int]:
    """Each file once, however often it was named, and no labels or metadata among the data."""
    others = {"data.labels": settings["labels"], "data.metadata": settings["metadata"]}
    skip = {
        os.path.realpath(path)
        for key, setting in others.items()
        for path in (() if setting is None else given_paths(setting, key))
    }
    first: dict[str, int] = {}
    for at, (path, named) in enumerate(files):
        real = os.path.realpath(path)
        if real not in skip or (named and len(files) == 1):
            first.setdefault(real, at)
    return list(first.values())


def _read(file: DiscoveredFile, settings: DataConfig, log: ReadLog) -> ParsedFile:
    if file.reader is None:
        raise unrecognised(file.source)
    parsed: ParsedFile = file.reader.read(file.source, settings, log)
    log.formats.append(file.reader.FORMAT + (" in STEP's layout" if log.step_layout else ""))
    return parsed


def _nothing_read(paths: list[Path], progress: _Progress) -> InputError:
    failed = list(progress.log.failed.values())
    if len(failed) == 1 and len(paths) == 1:
        return InputError(failed[0])
    # What is said of a table helps more than what is said of a licence or a picture.
    passed = [
        progress.passed_over[path]
        for path in sorted(
            progress.passed_over, key=lambda path: path.suffix.lower() not in _DATA_SUFFIXES
        )
    ]
    reason = next(map(str, [*failed, *passed]), "Check the path, and that it holds recordings.")
    if progress.read:
        reason = "It holds workouts only. Export it again, with the heart rate."
    return InputError(f"No heart rate could be read from {format_names(paths)}. {reason}")


def _report_passed_over(progress: _Progress) -> None:
    """Other files are expected in a device's export. Elsewhere, one may be a lost subject."""
    if not progress.passed_over:
        return
    kinds = {(file.path.suffix.lower(), file.owner.kind.startswith(".")) for file in progress.read}
    suspect = [
        path
        for path in progress.passed_over
        if (path.suffix.lower(), True) in kinds or path.name.lower().endswith(_TAR_SUFFIXES)
    ]
    if suspect:
        progress.log.warn(
            f"Passed over, as holding no heart rate: {format_names(suspect)}. "
            f"{progress.passed_over[suspect[0]]}"
        )
    if others := [path.name for path in progress.passed_over if path not in suspect]:
        progress.log.note(f"Passed over, as holding no heart rate: {format_names(others)}.")
