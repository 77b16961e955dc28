"""Each person's results on disk as soon as they exist, so that a job can be resumed.

An index has a line of JSON per person. It says where their bytes lie, with checksums. While a job
runs they lie in UNFINISHED. Once it has finished they lie in the output files themselves, so
that no row is stored twice. Whatever is torn, edited or missing is computed again.
"""

import json
import shutil
import time
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from hrclass.core.files import writing
from hrclass.core.folders import UNFINISHED

FINISHED_INDEX = ".resume/index.jsonl"
_REMEDY = "Once that is put right, --resume goes on from here."


class Checkpoint:
    """The entries of one output folder, by subject. An entry has facts, and bytes by file name."""

    def __init__(self, folder: Path, *, resume: bool) -> None:
        self.folder = folder
        self.entries: dict[str, dict[str, Any]] = {}
        # Each attempt has its own files, so it never appends to a torn line.
        self._stem = f"{UNFINISHED}/{time.time_ns()}"
        self._stale = not resume
        indexes = [folder / FINISHED_INDEX, *sorted(folder.glob(f"{UNFINISHED}/*.jsonl"))]
        for index in filter(Path.is_file, indexes if resume else ()):
            for line in index.read_bytes().splitlines():
                with suppress(ValueError, LookupError, TypeError, OSError, AttributeError):
                    entry = json.loads(line)
                    for name in entry["spans"]:
                        self._read(entry, name)
                    self.entries[entry["subject"]] = entry

    def add(self, subject: str, facts: Mapping[str, Any], contents: Mapping[str, bytes]) -> None:
        """Keep a person's results."""
        with writing(f"the folder {self.folder}", _REMEDY):
            if self._stale:  # not before there is something to put in its place
                shutil.rmtree(self.folder / UNFINISHED, ignore_errors=True)
                self._stale = False
            (self.folder / UNFINISHED).mkdir(parents=True, exist_ok=True)
            spans = {
                name: append(self.folder, f"{self._stem}.bin", data)
                for name, data in contents.items()
            }
            self.entries[subject] = {"subject": subject, **facts, "spans": spans}
            append(self.folder, f"{self._stem}.jsonl", _line(self.entries[subject]))

    def read(self, subject: str, name: str) -> bytes:
        """A person's part of one file."""
        with writing(f"the folder {self.folder}", _REMEDY):
            return self._read(self.entries[subject], name)

    def _read(self, entry: Mapping[str, Any], name: str) -> bytes:
        path, offset, size, checksum = entry["spans"][name]
        if not (self.folder / path).resolve().is_relative_to(self.folder.resolve()):
            raise OSError(f"{path} is not in the folder")
        with (self.folder / path).open("rb") as file:
            file.seek(offset)
            data = file.read(size)
        if zlib.crc32(data) != checksum:
            raise OSError(f"{path} has been changed meanwhile")
        return data


def write_finished(folder: Path, entry: Mapping[str, Any], contents: Mapping[str, bytes]) -> None:
    """Append a person's bytes to the output files that they belong to, and index them there."""
    (folder / FINISHED_INDEX).parent.mkdir(exist_ok=True)
    spans = {name: append(folder, name, data) for name, data in contents.items()}
    append(folder, FINISHED_INDEX, _line({**entry, "spans": spans}))


def append(folder: Path, name: str, data: bytes) -> tuple[str, int, int, int]:
    """Add to a file. Returns the span: its name, and the bytes' offset, size and checksum."""
    with (folder / name).open("ab") as file:
        offset = file.tell()
        file.write(data)
    return name, offset, len(data), zlib.crc32(data)


def _line(entry: Mapping[str, Any]) -> bytes:
    return json.dumps(entry).encode() + b"\n"
