"""Recognises JSON, and loads it within limits."""

import json
import re
from functools import lru_cache
from typing import Any

from hrclass.core.errors import InputError
from hrclass.io.files.encoding import head_text, open_text
from hrclass.io.files.source import Source

MAX_CHARACTERS = 200_000_000  # a day of heart rate takes about two million
_SKIPPED = r"(?>\s+|(?://|#)[^\n]*|/\*.*?\*/)*+"  # comments too, so that load_json can name them
_START = re.compile(rf'{_SKIPPED}(\{{{_SKIPPED}["}}]|\[{_SKIPPED}[\[\]{{])', re.DOTALL)


def is_json(source: Source) -> bool:
    """Whether the text opens as a JSON object, or as a list of objects or lists."""
    return bool(_START.match(head_text(source)))


@lru_cache(maxsize=2)
def json_keys(source: Source) -> frozenset[str]:
    """The keys near the start of a file, at any depth. A file that is not JSON has none."""
    return frozenset(
        re.findall(r'"([\w .()/-]+)"\s*:', head_text(source)) if is_json(source) else ()
    )


def load_json(source: Source) -> Any:
    """The file's content."""
    with open_text(source) as stream:
        text = stream.read(MAX_CHARACTERS + 1)
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{source} is JSON of over 200 MB, the limit. Split it by day.")
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if re.match(r"\{.*\}\s*\n\{", text):  # JSON Lines
        text = f"[{','.join(filter(str.strip, text.splitlines()))}]"
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        if isinstance(error, json.JSONDecodeError) and error.doc.startswith(
            ("//", "/*", "#"), error.pos
        ):
            raise InputError(
                f"{source} has a comment on line {error.lineno:,}, which JSON does not allow. "
                "Remove the file's comments."
            ) from error
        raise InputError(f"{source} is damaged JSON: {error}. Export it again.") from error


def dig(item: Any, *keys: str) -> str:
    """The value under nested keys as text, or "" if it is missing or is not a scalar."""
    item = _under(item, keys)
    text = str(item) if isinstance(item, str | int | float) else ""
    return text.encode(errors="replace").decode()  # JSON can spell half a surrogate pair


def dig_list(item: Any, *keys: str) -> list[Any]:
    """The list under nested keys, or an empty list if there is none."""
    item = _under(item, keys)
    return item if isinstance(item, list) else []


def _under(item: Any, keys: tuple[str, ...]) -> Any:
    for key in keys:
        item = item.get(key) if isinstance(item, dict) else None
    return item
