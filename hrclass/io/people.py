"""Decides from their paths which files belong to one person, and warns where that is in doubt."""

import os.path
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from hrclass.core.data_config import DataConfig
from hrclass.core.text import format_names
from hrclass.data.table import ReadLog
from hrclass.io.discovery import given_paths
from hrclass.io.file_names import identity, person_in
from hrclass.io.subjects import Owner, absolute, clean_name, unique_names

Key = TypeVar("Key", bound=Hashable)


def name_people(owners: Sequence[Owner], settings: DataConfig, log: ReadLog) -> dict[Owner, str]:
    """The subject of each owner of files whose rows name nobody."""
    if settings["subject"] is not None:
        return dict.fromkeys(owners, clean_name(str(settings["subject"])))
    given = {absolute(path) for path in given_paths(settings["path"])}
    by_folder = settings["subject_from"] == "folder"
    people = {owner: owner for owner in owners}
    # The files that the user named one by one have no folder to look into.
    for root, own in _groups(people, lambda owner: _root(owner, given)).items():
        if by_folder:
            people |= _by_folder(own, root, log)
        elif root:
            people |= _by_export(own, root, log)
    names = unique_names(list(people.values()))
    changed = [name for person, name in names.items() if name != clean_name(person.parts[-1])]
    if changed and not settings["studies"]:
        log.warn(
            "Files that share a name were kept apart as different people: "
            f"{format_names(changed)}. If that is wrong, set data.subject or "
            "data.subject_from=folder."
        )
    elif not by_folder and not settings["studies"]:
        _warn_of_split(names, log)
    return {owner: names[person] for owner, person in people.items()}


def _by_folder(owners: list[Owner], root: Path | None, log: ReadLog) -> dict[Owner, Owner]:
    """Each folder in `root` is a person. A single folder that wraps them all is looked through."""
    if root is None:
        return {owner: Owner(owner.folder, "", "") for owner in owners}
    common = Path(os.path.commonpath([owner.folder for owner in owners]))
    inner = {_below(owner, common) for owner in owners} - {common}
    if common != root and not person_in(common.name) and _are_named(inner):
        log.warn(
            f"data.subject_from=folder took the folders in {common.name} as the people. If they "
            "are all one person's, set data.subject."
        )
        root = common
    people = _groups(owners, lambda owner: _below(owner, root))
    inside = {folder: {_below(o, folder) for o in own} - {folder} for folder, own in people.items()}
    # Tasks and sessions recur in everyone's folder, whereas people's names do not.
    recurs = Counter(sub.name for subs in inside.values() for sub in subs)
    for folder, own in people.items():
        subs = {sub for sub in inside[folder] if recurs[sub.name] == 1 or person_in(sub.name)}
        numbers = {person_in(owner.stem) for owner in own} - {None}
        alone = len(people) == 1 and len({identity(o.stem, sessions=False) for o in own}) > 1
        if len(numbers) > 1 or (not person_in(folder.name) and (alone or _are_named(subs))):
            parts = sorted(sub.name for sub in subs) or [owner.stem for owner in own]
            log.warn(
                f"data.subject_from=folder made one person, {folder.name}, of "
                f"{format_names(parts)}. If those are different people, give the folders that hold "
                "them as data.path, and use data.subject_from=file if each has one file."
            )
    return {owner: Owner(folder, "", "") for folder, own in people.items() for owner in own}


def _by_export(owners: list[Owner], root: Path, log: ReadLog) -> dict[Owner, Owner]:
    """Files whose names give only a signal, a date or their folder's person are one person's."""
    people: dict[Owner, Owner] = {}
    for folder, own in _groups(owners, lambda owner: _named_folder(owner, root)).items():
        if folder and len({owner.parts for owner in own}) > 1:
            people |= dict.fromkeys(own, Owner(folder, "", ""))
    if people:
        person = next(iter(people.values()))
        files = [owner.stem for owner, own in people.items() if own == person]
        more = len(set(people.values())) > 1
        log.warn(
            f"Files such as {format_names(files, 3)} were read as one person, {person.parts[-1]}"
            f"{', and likewise in other folders' if more else ''}. To confirm that, set "
            "data.subject or data.subject_from=folder. To make each file a person, name the files "
            "themselves, as in data.path='folder/*.csv'."
        )
    return people


def _named_folder(owner: Owner, root: Path) -> Path | None:
    """The folder of the person whom a file belongs to, or None if the file's own name says who."""
    if not owner.kind.startswith("."):  # a device's export, which has its owner already
        return None
    folders = [own for own in (owner.folder, *owner.folder.parents) if own.is_relative_to(root)]
    if number := person_in(owner.stem):
        return next((own for own in reversed(folders) if person_in(own.name) == number), None)
    folder = next((own for own in folders if identity(own.name)), root)
    return folder if identity(owner.stem) in ("", identity(folder.name)) else None


def _warn_of_split(names: dict[Owner, str], log: ReadLog) -> None:
    def who(owner: Owner) -> str:
        return person_in(owner.parts[-1]) or identity(owner.parts[-1], sessions=False)

    if alike := [own for own in _groups(names, who).values() if len(own) > 1]:
        log.warn(
            "These were read as different people, though their names suggest one: "
            f"{format_names([names[owner] for owner in alike[0]], 4)}. Scores are too high if a "
            "person counts as several. Give each person a folder and set data.subject_from=folder, "
            "or set data.subject."
        )


def _root(owner: Owner, given: set[Path]) -> Path | None:
    return next((own for own in (owner.folder, *owner.folder.parents) if own in given), None)


def _below(owner: Owner, root: Path) -> Path:
    """The entry of `root` that holds an owner's files, or `root` itself if they lie there."""
    return root.joinpath(*owner.folder.relative_to(root).parts[:1])


def _are_named(folders: Iterable[Path]) -> bool:
    """Whether several folders differ by more than a date, a session or a signal."""
    return len({identity(folder.name, sessions=False) for folder in folders} - {""}) > 1


def _groups(owners: Iterable[Owner], key: Callable[[Owner], Key]) -> dict[Key, list[Owner]]:
    groups: dict[Key, list[Owner]] = {}
    for owner in owners:
        groups.setdefault(key(owner), []).append(owner)
    return groups
