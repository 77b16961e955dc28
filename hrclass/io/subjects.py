"""Who a file belongs to, and which of their recordings it is, when its rows do not say."""

from __future__ import annotations

import os.path
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.data.cleaning import person_key
from hrclass.data.summary import format_names
from hrclass.data.table import Clock, ReadLog
from hrclass.io.discovery import DiscoveredFile
from hrclass.io.tabular.values import to_names


@dataclass(frozen=True)
class Owner:
    """Files with equal owners belong to one person."""

    folder: Path  # absolute
    stem: str  # empty where the folder is the person
    kind: str  # tells ride.gpx from ride.tcx

    @property
    def parts(self) -> tuple[str, ...]:
        """Ever longer tails of this name the person, until one is unique."""
        folders = [re.sub(r"\.zip$", "", part, flags=re.I) for part in self.folder.parts[1:]]
        return (*folders, self.stem) if self.stem else tuple(folders) or ("subject",)


def file_owner(path: Path) -> Owner:
    """The owner of a file that stands for one person."""
    name = re.sub(r"\.gz$", "", path.name, flags=re.I)
    stem, dot, suffix = name.rpartition(".")
    stem = stem if dot and stem and not suffix.isdigit() else name
    return Owner(absolute(path.parent), stem, path.name[len(stem) :])


def folder_owner(path: Path, given: Path) -> Owner:
    """The person is the folder just inside the one that was given, whatever lies below it."""
    below = path.relative_to(given).parts
    return Owner(absolute(given / below[0] if len(below) > 1 else path.parent), "", "")


def absolute(path: Path) -> Path:
    """The path from the root, with links left under the names that the user gave them."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def owners_of(files: Sequence[DiscoveredFile], by_folder: bool) -> list[Owner]:
    """The files of one device's export share an owner."""
    shared = [_shared_owner(file, by_folder) for file in files]
    counts = Counter(shared)
    return [
        file_owner(file.source.path)
        if file.named and counts[owner] == 1 and not by_folder
        else owner
        for file, owner in zip(files, shared, strict=True)
    ]


def name_people(owners: Sequence[Owner], settings: DataConfig, log: ReadLog) -> dict[Owner, str]:
    """A different name for each owner, unless data.subject says that they are one person."""
    if settings["subject"] is not None:
        return dict.fromkeys(owners, _clean(str(settings["subject"])))
    names = unique_names(owners)
    changed = [name for owner, name in names.items() if name != _clean(owner.parts[-1])]
    if changed and not settings["studies"]:
        log.warn(
            "Files that share a name were kept apart as different people: "
            f"{format_names(changed)}. If that is wrong, set data.subject or "
            "data.subject_from=folder."
        )
    return names


def unique_names(owners: Sequence[Owner]) -> dict[Owner, str]:
    """Each owner's own name, with as much of its folder or suffix as tells it from the others."""
    alike: dict[str, list[Owner]] = {}
    for owner in dict.fromkeys(owners):
        alike.setdefault(_clean(owner.parts[-1]), []).append(owner)
    names = {}
    for name, group in alike.items():
        for owner, longer in zip(
            group, _told_apart(group) if len(group) > 1 else [name], strict=True
        ):
            names[owner] = longer
    taken: Counter[str] = Counter()
    for owner, name in names.items():
        taken[name] += 1
        names[owner] = name if taken[name] == 1 else f"{name} ({taken[name]})"
    return names


def warn_of_namesakes(subjects: Iterable[str], log: ReadLog) -> None:
    """One person under two spellings would be tested on a model that has seen them."""
    first: dict[str, str] = {}
    pairs = [(first.setdefault(person_key(name), name), name) for name in subjects]
    if alike := [f"{one!r} and {other!r}" for one, other in pairs if one != other]:
        log.warn(
            f"These subjects were read as different people: {format_names(alike, 3)}. If they are "
            "the same, spell them alike, or the scores will be too high."
        )


def name_recordings(
    parts: list[pd.DataFrame], files: list[str], log: ReadLog
) -> list[pd.DataFrame]:
    """Keep a person's files apart as recordings, unless they follow each other on one calendar."""
    spans = pd.concat([_spans(part).assign(file=at) for at, part in enumerate(parts)])
    apart: dict[int, set[tuple[str, str]]] = {}
    shared = spans[spans.duplicated(["subject", "recording"], keep=False)]
    for key, own in shared.sort_values("first").groupby(["subject", "recording"]):
        dated = own["clock"].nunique() == 1 and own["clock"].iloc[0] != Clock.ELAPSED
        # Daily files often repeat the sample at midnight.
        overlap = (own["first"].to_numpy()[1:] < own["last"].cummax().to_numpy()[:-1] - 60).any()
        overlap |= own["first"].duplicated().any()
        if dated and overlap:
            log.warn(
                f"Files of {key[0]} cover the same time, which therefore counts twice: "
                f"{format_names([files[at] for at in own['file']])}. Each became a recording."
            )
        for at in own["file"] if overlap or not dated else ():
            apart.setdefault(at, set()).add(key)
    return [
        _set_apart(part, apart[at], files[at]) if at in apart else part
        for at, part in enumerate(parts)
    ]


def _shared_owner(file: DiscoveredFile, by_folder: bool) -> Owner:
    own = file_owner(file.source.path)
    standard = getattr(file.reader, "STANDARD_NAME", None)
    root = file.export_root()
    if by_folder:
        return folder_owner(file.source.path, file.given)
    if root:
        return Owner(absolute(root if root == file.given else root.parent), "", "export")
    if standard and re.search(standard, own.stem, re.I):
        return Owner(own.folder, re.sub(standard, "", own.stem, flags=re.I).strip(" _-"), standard)
    return own


def _told_apart(group: list[Owner]) -> list[str]:
    suffixes = [owner.kind if re.fullmatch(r"[.\w]*", owner.kind) else "" for owner in group]
    same_place = len({owner.parts for owner in group}) < len(group)
    paths = [
        (*owner.parts[:-1], owner.parts[-1] + (suffix if same_place else ""))
        for owner, suffix in zip(group, suffixes, strict=True)
    ]
    depth = next(
        (
            n
            for n in range(1, max(map(len, paths)))
            if len({p[-n:] for p in paths}) == len(set(paths))
        ),
        0,
    )
    return [_clean("/".join(path[-depth:])) for path in paths]


def _clean(name: str) -> str:
    return str(to_names([name])[0]) or "subject"


def _spans(part: pd.DataFrame) -> pd.DataFrame:
    groups = part.groupby(["subject", "recording"], observed=True)
    spans = groups.agg(first=("time", "min"), last=("time", "max"), clock=("clock", "first"))
    return spans.reset_index().astype({"subject": object, "recording": object})


def _set_apart(part: pd.DataFrame, keys: set[tuple[str, str]], file: str) -> pd.DataFrame:
    subject, recording = part["subject"].cat, part["recording"].cat
    size = len(recording.categories)
    pairs, codes = np.unique(
        subject.codes.to_numpy(np.int64) * size + recording.codes, return_inverse=True
    )
    names = []
    for pair in pairs:
        key = subject.categories[pair // size], recording.categories[pair % size]
        names.append(f"{file} {key[1]}".strip() if key in keys else key[1])
    return part.assign(recording=pd.Categorical(names)[codes])
