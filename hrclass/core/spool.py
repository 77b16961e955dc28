"""Data that is written once and read in parts, and moves to a temporary file when large."""

from __future__ import annotations

import pickle
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from hrclass.core.errors import InputError

MAX_IN_MEMORY_BYTES = 20_000_000


class Spool:
    """Bytes in a nameless temporary file, which not even a killed process leaves behind."""

    def __init__(self, purpose: str) -> None:
        self._purpose = purpose  # the subject of a sentence, for the error
        self._file = tempfile.SpooledTemporaryFile(MAX_IN_MEMORY_BYTES)  # noqa: SIM115
        self._lock = threading.Lock()  # tasks are handed to workers from another thread

    def write(self, data: bytes) -> int:
        """Append the bytes, and return their offset."""
        try:
            with self._lock:
                offset = self._file.seek(0, 2)
                self._file.write(data)
                self._file.flush()
        except OSError as error:
            raise InputError(
                f"{self._purpose} needs a temporary file in {tempfile.gettempdir()}, which could "
                f"not be written: {error.strerror or error}. Set TMPDIR to a folder with more room."
            ) from error
        return offset

    def read(self, offset: int, size: int) -> bytes:
        """Bytes that were written."""
        with self._lock:
            self._file.seek(offset)
            return self._file.read(size)

    def keep(self, value: object) -> Kept:
        """Move a value out of memory."""
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        return Kept(self, self.write(data), len(data))

    def close(self) -> None:
        """Delete the file."""
        with suppress(OSError):  # closing tries a failed write again
            self._file.close()


@dataclass(frozen=True)
class Kept:
    """A pickled value in a spool. A worker is sent its bytes, so no shared disk is needed."""

    content: Spool | bytes
    offset: int
    size_bytes: int

    def load(self) -> Any:
        """The value."""
        return pickle.loads(self._bytes())

    def __reduce__(self) -> tuple[type, tuple[bytes, int, int]]:
        return Kept, (self._bytes(), 0, self.size_bytes)

    def _bytes(self) -> bytes:
        if isinstance(self.content, bytes):
            return self.content
        return self.content.read(self.offset, self.size_bytes)


@dataclass(frozen=True)
class SpooledRows:
    """Rows of float32. A memory map would count as memory once it had been read through."""

    spool: Spool
    n_rows: int
    n_columns: int

    def __len__(self) -> int:
        return self.n_rows

    def __getitem__(self, rows: slice) -> np.ndarray:
        begin, end, _ = rows.indices(self.n_rows)
        row_bytes = self.n_columns * np.float32().nbytes
        data = self.spool.read(begin * row_bytes, (end - begin) * row_bytes)
        return np.frombuffer(data, np.float32).reshape(-1, self.n_columns)


@contextmanager
def spooled(blocks: Iterable[np.ndarray]) -> Iterator[SpooledRows]:
    """The rows of these blocks, end to end. The file goes when the block of code ends."""
    with closing(Spool("A long recording")) as spool:
        n_rows = n_columns = 0
        for block in blocks:
            spool.write(block.astype(np.float32, copy=False).tobytes())
            n_rows, n_columns = n_rows + len(block), block.shape[1]
        yield SpooledRows(spool, n_rows, n_columns)
