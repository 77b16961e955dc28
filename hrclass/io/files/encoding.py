"""Bytes to text: the one place that decides how a file is encoded."""

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import IO, Any

import numpy as np

from hrclass.core.errors import InputError
from hrclass.data.table import ReadLog
from hrclass.io.files.source import HEAD_BYTES, Source, is_container

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_IS_CONTROL = bytes(bool(_CONTROL.match(chr(byte))) for byte in range(256))
_DAMAGE_BYTES, _DAMAGE_SPAN = 16, 200  # so many control bytes within so many are no text
_WESTERN = "hrclass-western"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# The first byte that is not UTF-8 may come after a million rows, so it is handled where it falls.
codecs.register_error(_WESTERN, _as_western)


@contextmanager
def open_text(
    source: Source, on_damage: Callable[[str], None] | None = None
) -> Iterator[io.TextIOWrapper]:
    """The text of a file, with every kind of line end as a newline.

    A byte-order mark or the zeros of UTF-16 decide, then `source.encoding`, then an XML
    declaration. Otherwise the text is UTF-8, and any byte that cannot be is Windows-1252.
    A block of bytes that are not text raises InputError, or is reported to `on_damage`.
    """
    encoding, errors = _codec(source)
    with source.open() as stream:
        checked = _CheckedText(stream, source, on_damage)
        yield io.TextIOWrapper(io.BufferedReader(checked, 2**16), encoding, errors)


class _CheckedText(io.RawIOBase):
    """Passes bytes on, and watches for the zeros or noise that a failed write leaves in a file."""

    def __init__(
        self, stream: IO[bytes], source: Source, on_damage: Callable[[str], None] | None
    ) -> None:
        self._stream, self._source, self._on_damage = stream, source, on_damage
        self._wide, self._lines = _is_wide(source), 0
        self._padding = b""  # zeros are harmless at a file's end, so they wait for what follows

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(len(buffer))
        block = self._padding + data
        text = block.rstrip(b"\0\x1a")
        if (at := _damage_at(text, self._wide)) >= 0:
            line = self._lines + text.count(b"\n", 0, at) + 1
            message = (
                f"{self._source} is damaged on line {line:,}: a block of bytes there is not text, "
                "as after a crash or a failed copy. Export it again, or delete that line."
            )
            if self._on_damage is None:
                raise InputError(message)
            self._on_damage(message)
        self._lines += data.count(b"\n")
        self._padding = block[len(text) :][:_DAMAGE_SPAN]
        buffer[: len(data)] = data
        return len(data)


def _damage_at(data: bytes, wide: bool) -> int:
    """The position of the first dense block of control bytes, or -1. Wide text has many zeros."""
    if wide:
        return data.find(bytes(2 * _DAMAGE_BYTES))
    at = np.flatnonzero(np.frombuffer(data.translate(_IS_CONTROL), bool))
    spans = at[_DAMAGE_BYTES:] - at[: max(len(at) - _DAMAGE_BYTES, 0)]
    return int(next(iter(at[np.flatnonzero(spans <= _DAMAGE_SPAN)]), -1))


def _is_wide(source: Source) -> bool:
    return _codec(source)[0].startswith(("utf-16", "utf-32"))


@lru_cache(maxsize=2)
def head_text(source: Source) -> str:
    """The start of the text, in whole lines and up to any damage. A binary file gives none."""
    if is_container(source):
        return ""
    damage = _damage_at(source.head.rstrip(b"\0\x1a"), _is_wide(source))
    head = source.head if damage < 0 else source.head[:damage]
    text = head.decode(*_codec(source)).replace("\r\n", "\n").replace("\r", "\n")
    whole, _, cut = text.rpartition("\n")
    # A long line stays, since XML or JSON may have all of its content on it.
    if damage >= 0 or (len(head) == HEAD_BYTES and len(cut) < len(text) / 8):
        text = whole
    text = text.rstrip("\0\x1a")
    return "" if len(_CONTROL.findall(text)) > len(text) / 50 else text.lstrip("\ufeff")


def warn_of_code_page(source: Source, names: Iterable[str], log: ReadLog) -> None:
    """Warn if names with accents were decoded as Windows-1252, which is a guess."""
    accented = next((name for name in names if not name.isascii()), None)
    if accented and _codec(source)[1] == _WESTERN and not _is_utf8(source):
        log.warn(
            f"{source} is not Unicode, and was read as Windows-1252. If {accented!r} looks wrong, "
            "set data.encoding (cp1250, cp1251, mac-roman...)."
        )


@lru_cache(maxsize=1)
def _is_utf8(source: Source) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with source.open() as stream:
        try:
            while block := stream.read(2**20):
                decoder.decode(block)
        except UnicodeDecodeError:
            return False
    return True


def _codec(source: Source) -> tuple[str, str]:
    head = source.head
    for mark, name in (*_MARKS, (codecs.BOM_UTF8, "utf-8-sig")):
        if head.startswith(mark):
            return name, "replace"
    start = head[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be", "replace"
    if source.encoding:
        if not _is_code_page(source.encoding):
            raise InputError(
                f"data.encoding={source.encoding} is not a code page. Use a name such as cp1250, "
                "cp1251, mac-roman or shift-jis. Unicode is recognised without the setting."
            )
        return source.encoding, "replace"
    declared = _DECLARED.match(head)
    if declared and _is_code_page(declared[1].decode()):
        return declared[1].decode(), "replace"
    return "utf-8", _WESTERN


def _is_code_page(name: str) -> bool:
    try:
        return b"a,1\n".decode(name, "replace") == "a,1\n" and "escape" not in name
    except (LookupError, ValueError):
        return False
