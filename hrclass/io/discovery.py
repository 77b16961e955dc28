"""Finds the files behind the paths that a user gives, and the reader of each."""

import glob
import os.path
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from types import ModuleType

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.files import refuse_input_as_output
from hrclass.core.plugins import load_plugin, plugin_names
from hrclass.io.files.json_text import is_json
from hrclass.io.files.source import (
    NoHeartRateError,
    Source,
    file_source,
    folder_files,
    is_tar,
    is_zip,
    zip_members,
)
from hrclass.io.plugin_readers import plugin_readers
from hrclass.io.tabular.raw_table import RawTable
from hrclass.io.waveforms.records import one_per_record, wfdb_header

_PACKAGE = "hrclass.io.readers"


@dataclass(frozen=True)
class DiscoveredFile:
    """A file, its reader if it has one, and the path that the user gave for it."""

    source: Source
    reader: ModuleType | None
    given: Path

    @property
    def named(self) -> bool:
        """Whether the user named this very file, and not a folder or zip that holds it."""
        return self.source.path == self.given

    def export_root(self) -> Path | None:
        """The top folder that the device's export created around this file, if there is one."""
        pattern = getattr(self.reader, "EXPORT_FOLDERS", None)
        if pattern is None:
            return None
        for folder in reversed(self.source.path.parents):
            from_here = self.source.path.relative_to(folder.parent).as_posix()
            if folder.is_relative_to(self.given) and re.match(f"({pattern})/", from_here, re.I):
                return folder
        return None


def given_paths(setting: object, key: str = "data.path") -> list[Path]:
    """The paths of a setting. A pattern such as hr/*.csv is expanded if no file has that name."""
    paths = []
    for entry in setting if isinstance(setting, list | tuple) else [setting]:
        if entry is None or not str(entry).strip():
            raise InputError(f"{key} is not set. Give a file or a folder: {key}=recordings.")
        path = Path(os.path.expanduser(str(entry)))  # noqa: PTH111 (Path's raises for a stranger)
        literal = os.path.lexists(path) or not re.search(r"[*?]", str(path))
        matches = [] if literal else sorted(glob.glob(str(path)))  # noqa: PTH207
        paths += [Path(match) for match in matches] or [path]
    if not paths:
        raise InputError(f"{key} is an empty list. Give a file or a folder.")
    return paths


def refuse_data_as_output(output: Path, settings: DataConfig) -> None:
    """Stop a command from replacing one of the files that the `data` settings name."""
    for key in ("path", "labels", "metadata") if output.exists() else ():
        for path in given_paths(settings[key]) if settings.get(key) else ():
            refuse_input_as_output(output, list(folder_files(path)) if path.is_dir() else [path])


def find_files(
    given: Path,
    encoding: str | None,
    stack: ExitStack,
    on_error: Callable[[Path, InputError], None],
) -> list[DiscoveredFile]:
    """List every file at a path, also in folders and zips, except an export's side files."""

    def expand(path: Path, source: Source | None = None) -> Iterator[DiscoveredFile]:
        try:
            if source is None and os.path.isdir(path):  # noqa: PTH112
                for file in one_per_record(filter(Path.is_file, folder_files(path))):
                    yield from expand(file)
                return
            source = source or file_source(path, encoding)
            reader = find_reader(source)
            if reader is None and is_zip(source):
                for member in zip_members(source, stack):
                    yield from expand(member.path, member)
            else:
                yield DiscoveredFile(source, reader, given)
        except InputError as error:
            on_error(path, error)

    given = wfdb_header(given) or given
    files = list(expand(given))
    return _without_companions([_with_attachments(file, files) for file in files])


def _with_attachments(file: DiscoveredFile, files: list[DiscoveredFile]) -> DiscoveredFile:
    if file.reader is None or not hasattr(file.reader, "attachments"):
        return file
    attachments = file.reader.attachments(file.source, (own.source for own in files))
    return replace(file, source=replace(file.source, attachments=attachments))


def _without_companions(files: list[DiscoveredFile]) -> list[DiscoveredFile]:
    """Leave out the files of a device's export that its reader does not read."""
    exports: dict[Path, set[ModuleType | None]] = {}
    beside: dict[Path, ModuleType] = {}
    for file in files:
        if root := file.export_root():
            exports.setdefault(root, set()).add(file.reader)
        if file.reader and hasattr(file.reader, "COMPANIONS"):
            beside[file.source.path.parent] = file.reader

    def accompanies(file: DiscoveredFile, folder: Path) -> bool:
        reader = beside.get(folder)
        if reader and reader is not file.reader:
            inside = file.source.path.relative_to(folder).as_posix()
            if re.fullmatch(reader.COMPANIONS, inside):
                return True
        return file.reader not in exports.get(folder, [file.reader])

    return [f for f in files if not any(accompanies(f, own) for own in f.source.path.parents)]


def find_reader(source: Source) -> ModuleType | None:
    """The reader that recognises the content."""
    for reader in _readers():
        # A file that cannot be parsed as a table is reported later, by the general reader.
        with suppress(NoHeartRateError):
            if reader.recognises(source):
                return reader
    return None


def open_raw_tables(source: Source) -> dict[str, RawTable]:
    """Open a file of labels or metadata. Returns its tables by the name of their sheet."""
    for reader in _readers():
        if hasattr(reader, "raw_tables") and reader.recognises(source):
            return dict(reader.raw_tables(source))
    raise InputError(f"{source} is not a table. Give delimited text, Parquet or an xlsx workbook.")


def unrecognised(source: Source) -> NoHeartRateError:
    """The error for a file that no reader recognises."""
    if len(source.head) < 8 and not source.head.strip(b" \t\r\n\xef\xbb\xbf\xff\xfe"):
        return NoHeartRateError(f"{source} is empty. Check that it is the file you meant.")
    if source.head.startswith(b"\xd0\xcf\x11\xe0"):
        return NoHeartRateError(
            f"{source} is an old or locked Office file. Save it as xlsx or CSV."
        )
    if not source.head[:512].strip(b"\0"):
        return NoHeartRateError(f"{source} is damaged: it begins with zeros. Copy it again.")
    if is_tar(source):
        return NoHeartRateError(f"{source} is a tar archive. Unpack it, and give the folder.")
    names = ", ".join(reader.FORMAT for reader in _readers())
    return NoHeartRateError(
        f"{source} is {'JSON, but ' * is_json(source)}in none of the formats that hrclass reads: "
        f"{names}. Save it as CSV with the columns time and bpm."
    )


@cache
def _readers() -> list[ModuleType]:
    readers = [load_plugin(_PACKAGE, name, "format") for name in plugin_names(_PACKAGE)]
    return sorted([*readers, *plugin_readers()], key=lambda reader: hasattr(reader, "raw_tables"))
