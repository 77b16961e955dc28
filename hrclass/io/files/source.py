"""Opens files on disk, gzipped or inside a zip. Nothing is unpacked to disk."""

from __future__ import annotations

import gzip
import io
import lzma
import os
import secrets
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import IO, Any

from hrclass.core.errors import InputError
from hrclass.core.folders import INDEX, listed_files

HEAD_BYTES = 2**17
MAX_UNPACKED_BYTES = 50 * 10**9
# Real exports shrink by a factor of 30 or so. Small files may exceed the ratio, since they are
# quick to read whatever they hold.
MAX_RATIO, ANY_RATIO_BYTES = 200, 50 * 10**6
MAX_IN_MEMORY_BYTES = 10**9
MAX_NESTING = 3
MAX_FILES = 200_000
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
# What zipfile raises, besides, for a password, an unknown method or a garbled directory.
_ZIP_DAMAGE = (*_DAMAGE, RuntimeError, ValueError)
_DAMAGED = "it is damaged, cut short or locked with a password"


class NoHeartRateError(InputError):
    """The file holds no series of heart rate. In a folder or zip, it is skipped."""


@dataclass(frozen=True, eq=False)
class Source:
    """One file's content. `path` goes through a zip as if that were a folder.

    A source holds no open file, so it can be sent to a worker.
    """

    path: Path
    opener: Callable[[], IO[bytes]]
    max_bytes: int  # the limit on its unpacked size
    encoding: str | None = None
    nesting: int = 0
    size_bytes: int = 0  # before any gunzipping
    file: Path | None = None  # the absolute path of what is on disk: the file or the outermost zip
    attachments: tuple[Source, ...] = ()  # files that this one refers to; see io/readers

    def __str__(self) -> str:
        return str(self.path)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The bytes, gunzipped if need be. A damaged or oversized file raises InputError."""
        with ExitStack() as stack:
            with blaming(self, _ZIP_DAMAGE):
                stream: Any = stack.enter_context(self.opener())
                gzipped = stream.read(2) == b"\x1f\x8b"
                stream.seek(0)
            if gzipped:
                stream = stack.enter_context(gzip.GzipFile(fileobj=stream))
            yield io.BufferedReader(_Guarded(stream, self), 2**16)

    @property
    def location(self) -> Path:
        """`path`, for libraries that open it themselves, whatever a worker's current folder is."""
        return self.path if self.nesting or self.file is None else self.file

    @property
    def head(self) -> bytes:
        """The first bytes, from which the format is recognised."""
        return _head(self)

    def read_bytes(self) -> bytes:
        """All bytes, for the formats that cannot be streamed."""
        with replace(self, max_bytes=min(self.max_bytes, MAX_IN_MEMORY_BYTES)).open() as stream:
            return stream.read()


def file_source(path: Path, encoding: str | None = None) -> Source:
    """The source for a file on disk."""
    try:
        size = path.stat().st_size
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path}: {reason}. Check the path.") from error
    if not path.is_file():
        raise InputError(f"{path} is not an ordinary file. Name a file that is saved on disk.")
    allowed = min(max(size * MAX_RATIO, ANY_RATIO_BYTES), max(size, MAX_UNPACKED_BYTES))
    file = path.absolute()
    return Source(path, partial(_open_file, file), allowed, encoding, size_bytes=size, file=file)


def _open_file(file: Path) -> IO[bytes]:
    return file.open("rb")


def text_source(path: Path, text: str) -> Source:
    """The source for a text that was made in memory. `path` is for messages."""
    data = text.encode("utf-8-sig", "replace")
    return Source(path, partial(io.BytesIO, data), len(data))


def folder_files(folder: Path) -> list[Path]:
    """The files in a folder and below it, sorted, without hidden ones and hrclass's results."""

    def refuse(error: OSError) -> None:
        raise InputError(f"Cannot list {error.filename}: {error.strerror}.") from error

    files: list[Path] = []
    visited, counted, earlier = set(), folder, 0
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        visited.add(Path(parent).resolve())
        folders[:] = [
            name
            for name in sorted(folders)
            if not _hidden(name) and Path(parent, name).resolve() not in visited
        ]
        if folder in (Path(parent), Path(parent).parent):  # each subfolder may be one person
            counted, earlier = Path(parent), len(files)
        files += [Path(parent, name) for name in names if not _hidden(name)]
        _check_count(counted, len(files) - earlier)
    results = set()
    for index in (file for file in files if file.name == INDEX):
        with suppress(InputError):
            results |= {index, *listed_files(index.parent).values()}
    return sorted(set(files) - results)


def is_zip(source: Source) -> bool:
    """Whether the content is a zip, as workbooks also are."""
    return source.head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_tar(source: Source) -> bool:
    """Whether the content is a tar archive, gzipped or not."""
    return source.head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in source.head[:257]


def is_container(source: Source) -> bool:
    """Whether the content is a zip, a tar archive or Parquet, which can resemble text."""
    return is_zip(source) or is_tar(source) or source.head.startswith(b"PAR1")


def zip_members(source: Source, stack: ExitStack) -> list[Source]:
    """The files in a zip. The last few zips that were read stay open until `stack` closes."""
    if source.nesting >= MAX_NESTING:
        raise InputError(
            f"{source} is a zip inside {MAX_NESTING} others, which is past the limit. Unpack it."
        )
    archive = _Zip(source, secrets.token_hex(8))
    stack.callback(_open_zip.cache_clear)
    entries = [entry for entry in _open_zip(archive).infolist() if not entry.filename.endswith("/")]
    _check_count(source.path, len(entries))
    total = sum(entry.file_size for entry in entries)
    if total > source.max_bytes:
        raise _too_large(source)
    members = []
    for entry in sorted(entries, key=lambda entry: entry.filename):
        parts = [p for p in entry.filename.replace("\\", "/").split("/") if p not in (".", "..")]
        if not any(map(_hidden, parts)):
            # Members share the allowance, so zips within zips cannot multiply it.
            share = source.max_bytes * entry.file_size // max(total, 1)
            member = replace(
                source,
                path=source.path.joinpath(*parts),
                opener=partial(archive.open, entry),
                max_bytes=share,
                nesting=source.nesting + 1,
                size_bytes=entry.file_size,
            )
            members.append(member)
    return members


@dataclass(frozen=True)
class _Zip:
    """A zip that is opened on demand, since a cohort may have more zips than can be open."""

    source: Source = field(compare=False)
    token: str  # lets a worker reuse the open zip for the next person

    def open(self, entry: zipfile.ZipInfo) -> IO[bytes]:
        return _open_zip(self).open(entry)


@lru_cache(maxsize=MAX_NESTING)
def _open_zip(archive: _Zip) -> zipfile.ZipFile:
    source = archive.source
    with blaming(source, _ZIP_DAMAGE):
        with source.opener() as stream:
            gzipped = stream.read(2) != b"PK"
        # A zip is read from its end, which a compressed stream can reach only by unpacking.
        if source.nesting or gzipped or source.file is None:
            return zipfile.ZipFile(io.BytesIO(source.read_bytes()))
        return zipfile.ZipFile(source.file)


class _Guarded(io.RawIOBase):
    """Counts the bytes that a stream gives, and turns its failures into InputError."""

    def __init__(self, stream: IO[bytes], source: Source) -> None:
        self._stream, self._source, self._count = stream, source, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with blaming(self._source, _DAMAGE):
            data = self._stream.read(len(buffer))
        self._count += len(data)
        if self._count > self._source.max_bytes:
            raise _too_large(self._source)
        buffer[: len(data)] = data
        return len(data)


@lru_cache(maxsize=2)
def _head(source: Source) -> bytes:
    with source.open() as stream:
        return stream.read(HEAD_BYTES)


@contextmanager
def blaming(
    place: object, errors: tuple[type[Exception], ...] = (Exception,), why: str = _DAMAGED
) -> Iterator[None]:
    """Turn a library's errors into an InputError that names the file and the likely cause."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except PermissionError as error:
        raise InputError(f"Cannot read {place}: {error.strerror}.") from error
    except errors as error:
        detail = " ".join(str(error).split())[:200]
        raise InputError(
            f"Cannot read {place}: {why} ({detail}). Copy or export it again."
        ) from error


def _too_large(source: Source) -> InputError:
    return InputError(
        f"{source} unpacks to more than {source.max_bytes / 1e6:,.0f} MB, the limit for a file of "
        "its kind and size. If you trust it, unpack it or split it, and name the files inside."
    )


def _check_count(path: Path, count: int) -> None:
    if count > MAX_FILES:
        raise InputError(f"{path} holds over {MAX_FILES:,} files, the limit. Name a part of it.")


def _hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name in ("__MACOSX", "Thumbs.db", "desktop.ini")
