"""The diagnostic: a warning about a result, as data. `report/diagnostics.py` has the wording."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Diagnostic:
    """A short code, such as "few_subjects", and the facts behind it.

    The facts are plain values, since they are stored as JSON.
    """

    code: str
    facts: dict[str, Any] = field(default_factory=dict)
