"""Names, counts and lengths of time as text. This needs no large library."""

import re
import unicodedata
from collections.abc import Mapping, Sequence


def name_key(name: object) -> str:
    """Normalise a name's case and spacing for comparison. 1.0 becomes 1."""
    key = " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())
    return re.sub(r"^(-?\d+)[.,]0$", r"\1", key)


def format_names(names: Sequence[object], limit: int = 6) -> str:
    """Join the first few names for a message. A long name keeps its start and its end."""
    texts = map(str, names[:limit])
    shown = ", ".join(text if len(text) <= 90 else f"{text[:17]}...{text[-70:]}" for text in texts)
    return shown if len(names) <= limit else f"{shown} and {len(names) - limit:,} more"


def as_cells(settings: Mapping[str, object]) -> dict[str, object]:
    """Settings as a row of a table, in which a list or a mapping is text."""
    return {key: str(v) if isinstance(v, list | dict) else v for key, v in settings.items()}


def duration(seconds: float) -> str:
    """A length of time in the unit that suits it."""
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds:.0f} s"


def interval_text(seconds: float) -> str:
    """A sampling interval, such as 0.5 s or 60 min."""
    return f"{seconds:.3g} s" if seconds < 120 else f"{round(seconds / 60, 1):,g} min"


def counted(number: int, noun: str) -> str:
    """Such as "1 night" or "3 nights"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
