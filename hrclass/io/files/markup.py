"""Streams XML safely: no entities, no network, and bounded memory."""

import re
from collections.abc import Callable
from xml.parsers.expat import ErrorString, ExpatError

from hrclass.core.errors import InputError
from hrclass.data.table import ReadLog
from hrclass.io.files.encoding import head_text, open_text
from hrclass.io.files.source import HEAD_BYTES, Source

MAX_DEPTH = 100
MAX_TAG_BYTES = 10**7
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)")
# The root's start, and the comments in which a look-alike could stand.
_ROOT_OR_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)|<(?=[A-Za-z_])", re.DOTALL)
# XML forbids most control characters, yet apps write them into their names and notes.
_WITHOUT_CONTROLS = bytes(32 if byte < 32 and byte not in b"\t\n" else byte for byte in range(256))


def root_name(source: Source) -> str | None:
    """The name of the outermost element, or None if the file is not XML."""
    text = head_text(source)
    root = _ROOT.match(text, _root_start(text)) if text.lstrip().startswith("<") else None
    return root[1] if root else None


def stream_xml(
    source: Source,
    log: ReadLog,
    on_start: Callable[[str, dict[str, str]], None],
    on_end: Callable[[list[str], str], None] | None = None,
    repair: Callable[[str], str] = str,
) -> None:
    """Call `on_start(name, attributes)` and `on_end(path, text)` for each element.

    The names in `path` have no prefix. Damage ends the stream with a warning.
    """
    from defusedxml.ElementTree import DefusedXMLParser

    path: list[str] = []
    text = ""

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal text
        text = ""
        path.append(name.rpartition("}")[2])
        if len(path) > MAX_DEPTH:
            raise InputError(f"{source} nests elements over {MAX_DEPTH} deep, which is the limit.")
        on_start(path[-1], attributes)

    def end(name: str) -> None:
        if on_end:
            on_end(path, text.strip())
        path.pop()

    def characters(more: str) -> None:
        nonlocal text
        text = (text + more).lstrip()[:200]

    # The library's guards stay on its expat parser, whose events come here and build no tree.
    parser = DefusedXMLParser(forbid_dtd=True, target=object()).parser
    parser.DefaultHandlerExpand, parser.ordered_attributes = None, False
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters if on_end else None
    with open_text(source, log.warn) as stream:
        block, fed = _without_prologue(stream.read(HEAD_BYTES), source), 0
        try:
            while block := block + stream.readline(HEAD_BYTES):
                data = repair(block).encode(errors="replace").translate(_WITHOUT_CONTROLS)
                parser.Parse(data, False)
                fed += len(data)
                # Expat's index is a C long, which on Windows wraps at 2 GiB.
                if (fed - parser.CurrentByteIndex) % 2**32 > MAX_TAG_BYTES:
                    raise InputError(f"{source} has a tag of over 10 MB, which is the limit.")
                block = stream.read(2**20)
            parser.Parse(b"", True)
        except ExpatError as error:
            log.warn(
                f"{source} is cut short or damaged at line {error.lineno:,} "
                f"({ErrorString(error.code)}). Only what comes before that was read."
            )


def _root_start(text: str) -> int:
    starts = (match.start() for match in _ROOT_OR_COMMENT.finditer(text) if match[0] == "<")
    return next(starts, len(text))


def _without_prologue(text: str, source: Source) -> str:
    """Drop the text before the root, keeping line numbers. iOS 16 writes a bad DTD there."""
    start = _root_start(text)
    if "<!ENTITY" in text[:start]:
        raise InputError(
            f"{source} declares XML entities, which are never expanded and which no device writes. "
            "Export the file again."
        )
    return "\n" * text.count("\n", 0, start) + text[start:]
