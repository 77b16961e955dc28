"""Recognises sleep and levels of effort from the names of classes."""

import re
from collections.abc import Sequence

_SLEEP = re.compile(
    r"(light|deep|core|n?rem|slow wave)? ?(a?sleep|sleeping) ?(light|deep|core|n?rem)?"
    r"|(n|non )?rem|n[1-4]|sws"
)
_STAGE = re.compile(r"light|deep|core")  # sleep only beside another stage
# Each level with its place from 0, no effort, to 1.
_EFFORTS = {
    r"a?wake|sedentary|inactive|sb": 0.0,
    r"light(ly)?|lpa": 0.4,
    r"moderate(ly)?|fairly|mpa": 0.7,
    r"moderate (to |and |or )?vigorous|mvpa": 0.85,
    r"vigorous|very|vpa": 1.0,
}


def is_sleep(classes: Sequence[str]) -> list[bool]:
    """For each class, whether its name says that it is sleep or a stage of sleep."""
    names = [_words(name) for name in classes]
    staged = "rem" in names or "deep" in names
    staged &= not {"sedentary", "moderate", "vigorous"} & set(names)
    return [bool(_SLEEP.fullmatch(name) or (staged and _STAGE.fullmatch(name))) for name in names]


def effort_levels(classes: Sequence[str]) -> dict[int, float]:
    """The effort of each waking class, from 0 to 1. Empty unless all have distinct levels."""
    awake = [index for index, asleep in enumerate(is_sleep(classes)) if not asleep]
    levels = {
        index: level
        for index in awake
        for pattern, level in _EFFORTS.items()
        if re.fullmatch(f"({pattern})( activ(e|ity))?", _words(classes[index]))
    }
    return levels if len(set(levels.values())) == len(awake) else {}


def exercise_classes(classes: Sequence[str]) -> list[int]:
    """The classes of moderate or harder effort."""
    return [index for index, level in effort_levels(classes).items() if level > 0.5]


def sedentary_classes(classes: Sequence[str]) -> list[int]:
    """The sedentary class, unless it is the only waking class and so just means awake."""
    effort = effort_levels(classes)
    return [index for index, level in effort.items() if not level and len(effort) > 1]


def class_order(classes: Sequence[str]) -> list[int]:
    """The classes' indices in display order: sleep first, and then by rising effort."""
    asleep, effort = is_sleep(classes), effort_levels(classes)
    return sorted(range(len(classes)), key=lambda index: (not asleep[index], effort.get(index, 0)))


def _words(name: str) -> str:
    return re.sub(r"[\W_]+", " ", name).strip().lower()
