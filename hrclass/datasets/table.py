"""data=table: the user's own files, in any format that a reader knows."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.text import format_names
from hrclass.data.cohort import in_this_process
from hrclass.data.table import LoadedData, ReadLog
from hrclass.datasets._inputs import Input, find_inputs, read_input
from hrclass.io.assemble import NamedFile, assemble
from hrclass.io.discovery import given_paths
from hrclass.io.file_names import says_other_signal
from hrclass.io.files.source import NoHeartRateError
from hrclass.io.parsed import ParsedFile
from hrclass.io.people import name_people
from hrclass.io.second_choice import choose
from hrclass.io.subjects import Owner, absolute, file_owner, unique_names

_TAR_SUFFIXES = (".tar", ".tar.gz", ".tgz")
_DATA_SUFFIXES = (".csv", ".tsv", ".gz", ".xlsx", ".parquet", ".hea", ".edf")


@dataclass(frozen=True)
class ReadFile:
    """An input with its samples."""

    input: Input
    parsed: ParsedFile
    log: ReadLog


@dataclass
class Reading:
    """Reads inputs, and records those that were skipped or could not be read."""

    keep_going: bool
    log: ReadLog
    passed_over: dict[Path, InputError] = field(default_factory=dict)
    has_workouts: bool = False
    given: Collection[Path] = ()
    by_folder: bool = False  # each folder is a person, so its other files are no lost subjects

    @classmethod
    def start(cls, settings: DataConfig, *, keep_going: bool) -> Reading:
        """With a log that is titled after data.path."""
        paths = given_paths(settings["path"])
        title = absolute(paths[0]).name if len(paths) == 1 else f"{len(paths):,} files"
        by_folder = settings["subject_from"] == "folder"
        return cls(keep_going, ReadLog(title=title), given=set(paths), by_folder=by_folder)

    def unreadable(self, path: Path, error: InputError) -> None:
        """Deal with a file whose format could not even be found."""
        if says_other_signal(path) and path not in self.given:
            self.passed_over[path] = error
        else:
            self.fail(path, error)

    def fail(self, path: Path, error: InputError) -> None:
        """Raise the error, or record it."""
        if not self.keep_going:
            raise error
        self.log.failed[str(path)] = str(error)

    def refuse(self, file: Input, error: InputError) -> None:
        """Skip a side file that was found in a folder. Any other file counts as failed."""
        path = Path(f"{file.path} (the rows of {file.rows_of})") if file.rows_of else file.path
        if not file.named and (isinstance(error, NoHeartRateError) or says_other_signal(path)):
            self.passed_over[path] = error
            if file.rows_of:
                self.log.warn(f"Left out the rows of {file.rows_of}: {error}")
        else:
            self.fail(path, error)

    def read_all(self, inputs: list[Input]) -> list[ReadFile]:
        """The inputs that could be read."""
        files = []
        for file in inputs:
            if isinstance(result := read_input(file), InputError):
                self.refuse(file, result)
            else:
                files.append(ReadFile(file, *result))
                self.has_workouts |= bool(result[0].workouts)
        return files

    def nothing_read(self, paths: list[Path]) -> InputError:
        """The error for paths that gave no heart rate at all."""
        failed = list(self.log.failed.values())
        if len(failed) == 1 and len(paths) == 1:
            return InputError(failed[0])
        # The error of a table helps more than that of a licence or a picture.
        passed = sorted(
            self.passed_over, key=lambda path: path.suffix.lower() not in _DATA_SUFFIXES
        )
        reasons = [*failed, *(str(self.passed_over[path]) for path in passed)]
        reason = reasons[0] if reasons else "Check the path, and that it holds recordings."
        if self.has_workouts:
            reason = "It holds workouts only. Export it again, with the heart rate."
        return InputError(f"No heart rate could be read from {format_names(paths)}. {reason}")

    def report_passed_over(self, used: list[Input]) -> None:
        """Log the skipped files. One that resembles a subject's file gives a warning."""
        kinds = {(file.path.suffix.lower(), file.owner.kind.startswith(".")) for file in used}
        known = {file.path.parent for file in used} if self.by_folder else set()
        suspect = [
            path
            for path in self.passed_over
            if ((path.suffix.lower(), True) in kinds and path.parent not in known)
            or path.name.lower().endswith(_TAR_SUFFIXES)
        ]
        # One reason is shown, and that of a file such as steps.csv is the least needed.
        suspect.sort(key=says_other_signal)
        said = "No heart rate was read from these files"
        if suspect:
            self.log.warn(f"{said}: {_short_paths(suspect)}. {self.passed_over[suspect[0]]}")
        if others := sorted(self.passed_over.keys() - suspect):
            self.log.note(f"{said}: {_short_paths(others)}.")


def _short_paths(paths: list[Path]) -> str:
    """The files' names, with as many of their folders as tell them apart."""
    depth = next(n for n in count(1) if len({path.parts[-n:] for path in paths}) == len(paths))
    return format_names(["/".join(path.parts[-depth:]) for path in paths])


def load(settings: DataConfig) -> LoadedData:
    """Read every file that data.path names."""
    reading = Reading.start(settings, keep_going=False)
    with ExitStack() as stack:
        files = reading.read_all(find_inputs(settings, stack, reading.unreadable, in_this_process))
    if not any(len(file.parsed.samples) for file in files):
        raise reading.nothing_read(given_paths(settings["path"]))
    reading.report_passed_over([file.input for file in files])

    files = best_of_each_export(files, reading.log)
    nameless = [f.input.owner for f in files if "" in f.parsed.samples["subject"].unique()]
    people = name_people(nameless, settings, reading.log)
    names = unique_names([file_owner(file.input.path) for file in files])
    named_files = [
        NamedFile(f.parsed, people.get(f.input.owner, ""), names[file_owner(f.input.path)])
        for f in files
    ]
    return assemble(named_files, settings, reading.log)


def best_of_each_export(files: list[ReadFile], log: ReadLog) -> list[ReadFile]:
    """The files to use, with their logs added. Second-choice ones only fill the others' gaps."""
    exports: dict[Owner, list[ReadFile]] = {}
    for file in files:
        exports.setdefault(file.input.owner, []).append(file)
    used: list[ReadFile] = []
    notes: dict[str, list[str]] = {}
    for own in exports.values():
        choices = choose([file.parsed for file in own], all(file.input.mixes for file in own))
        for file, choice in zip(own, choices, strict=True):
            notes.setdefault(choice.note, []).append(file.input.path.name)
            if choice.parts:
                log.absorb(file.log)
                log.drop("covered by a better file of the same export", choice.covered)
                used += [replace(file, parsed=part) for part in choice.parts]
    for note in filter(None, notes):
        log.note(note.format(format_names(notes[note])))
    return used
