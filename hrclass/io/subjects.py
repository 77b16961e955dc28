"""Names a file's subject and recording from its path, when its rows do not name them."""

import os.path
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.text import format_names
from hrclass.data.cleaning import person_key
from hrclass.data.table import Clock, ReadLog
from hrclass.io.discovery import DiscoveredFile
from hrclass.io.tabular.values import to_name


@dataclass(frozen=True)
class Owner:
    """Identifies a person by a place on disk. Files with equal owners belong to one person."""

    folder: Path  # absolute
    stem: str  # empty where the folder is the person
    kind: str  # tells ride.gpx from ride.tcx

    @property
    def parts(self) -> tuple[str, ...]:
        """The parts of the path. The last is the name, and others are added if it is not unique."""
        folders = [re.sub(r"\.zip$", "", part, flags=re.I) for part in self.folder.parts[1:]]
        return (*folders, self.stem) if self.stem else tuple(folders) or ("subject",)


def file_owner(path: Path) -> Owner:
    """The owner of a file that holds one person and is named after them."""
    name = re.sub(r"\.gz$", "", path.name, flags=re.I)
    stem, dot, suffix = name.rpartition(".")
    stem = stem if dot and stem and not suffix.isdigit() else name
    return Owner(absolute(path.parent), stem, path.name[len(stem) :])


def absolute(path: Path) -> Path:
    """The absolute path, without resolving symbolic links."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def owners_of(files: Sequence[DiscoveredFile]) -> list[Owner]:
    """The files of one device's export share an owner. Any other file has its own."""
    shared = [_shared_owner(file) for file in files]
    counts = Counter(shared)
    return [
        file_owner(file.source.path) if file.named and counts[owner] == 1 else owner
        for file, owner in zip(files, shared, strict=True)
    ]


def unique_names(owners: Sequence[Owner]) -> dict[Owner, str]:
    """Name each owner, adding folders or the file's suffix where two names would be equal."""
    alike: dict[str, list[Owner]] = {}
    for owner in dict.fromkeys(owners):
        alike.setdefault(clean_name(owner.parts[-1]), []).append(owner)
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
    """Warn of names such as P01 and p01, which may put one person in training and test."""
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
    """Make a person's files separate recordings, unless they are dated and do not overlap."""
    spans = pd.concat([_spans(part).assign(file=at) for at, part in enumerate(parts)])
    apart: dict[int, set[tuple[str, str]]] = {}
    shared = spans[spans.duplicated(["subject", "recording"], keep=False)]
    for key, own in shared.groupby(["subject", "recording"]):
        names = [files[at] for at in own["file"]]
        if _overlap(key[0], own.assign(name=names), log) or not _are_dated(own):
            for at in own["file"]:
                apart.setdefault(at, set()).add(key)
    return [
        _set_apart(part, apart[at], files[at]) if at in apart else part
        for at, part in enumerate(parts)
    ]


def warn_of_overlap(samples: pd.DataFrame, log: ReadLog) -> None:
    """Warn if a subject has two recordings of the same time, since they may be two people."""
    spans = _spans(samples[samples["bpm"] > 0])
    for subject, own in spans[spans.duplicated("subject", keep=False)].groupby("subject"):
        _overlap(subject or "one person", own.assign(name=own["recording"]), log)


def _are_dated(spans: pd.DataFrame) -> bool:
    return bool(spans["clock"].nunique() == 1 and spans["clock"].iloc[0] != Clock.ELAPSED)


def _overlap(subject: str, spans: pd.DataFrame, log: ReadLog) -> bool:
    """Whether dated spans cover the same time. If so, a warning names them."""
    spans = spans.sort_values("first")
    # Daily files often repeat the sample at midnight.
    early = spans["first"].to_numpy()[1:] < spans["last"].cummax().to_numpy()[:-1] - 60
    if not _are_dated(spans) or not (early.any() or spans["first"].duplicated().any()):
        return False
    log.warn(
        f"Recordings of {subject} cover the same time, which therefore counts twice: "
        f"{format_names(list(spans['name']))}. If they are of different people, check "
        "data.subject, data.subject_from and data.columns.subject."
    )
    return True


def _shared_owner(file: DiscoveredFile) -> Owner:
    own = file_owner(file.source.path)
    standard = getattr(file.reader, "STANDARD_NAME", None)
    root = file.export_root()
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
    return [clean_name("/".join(path[-depth:])) for path in paths]


def clean_name(name: str) -> str:
    """A file's name as a subject's name, which is never empty."""
    return to_name(name) or "subject"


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
