"""Inputs that are separate studies, in which one name may stand for two people."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from hrclass.core.data_config import DataConfig
from hrclass.core.text import format_names
from hrclass.data.table import ReadLog
from hrclass.io.discovery import given_paths
from hrclass.io.file_names import identity
from hrclass.io.subjects import Owner, absolute, file_owner, unique_names


def studies_of(files: Sequence[str], settings: DataConfig) -> list[str]:
    """The study of each file: its path in data.path, or its entry in a single given folder."""
    given = set() if settings["path"] is None else set(given_paths(settings["path"]))
    owners = []
    for path in map(Path, files):
        chain = [path, *path.parents]
        depth = next((at for at, part in enumerate(chain) if part in given), 0)
        root = chain[depth if len(given) > 1 else max(depth - 1, 0)]
        owners.append(file_owner(root) if root == path else Owner(absolute(root), "", ""))
    names = unique_names(owners)
    return [names[owner] for owner in owners]


def in_study(subject: str, study: str) -> str:
    """Prefix a subject's name with their study's."""
    return subject if subject.startswith(f"{study}/") else f"{study}/{subject}"


def warn_of_shared_names(people: Iterable[tuple[str, Iterable[str]]], log: ReadLog) -> None:
    """Warn if two studies use the same subject names. `people` holds (study, names)."""
    members: dict[str, set[str]] = {}
    for study, subjects in people:
        if identity(study, sessions=False):  # days and visits are not studies
            members.setdefault(study, set()).update(subjects)
    found_in: dict[str, list[str]] = {}
    for study, subjects in sorted(members.items()):
        for subject in subjects if len(subjects) > 1 else ():
            found_in.setdefault(subject, []).append(study)
    if shared := sorted(subject for subject, studies in found_in.items() if len(studies) > 1):
        log.warn(
            f"The same subject names ({format_names(shared)}) are in "
            f"{format_names(found_in[shared[0]])}, and each name was read as one person. If these "
            "are separate studies, set data.studies=true to keep their people apart. If they are "
            "the same people, set data.studies=false."
        )
