"""Writes result folders atomically, and replaces earlier results only on request."""

import json
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from hrclass.core.errors import InputError
from hrclass.core.files import scratch_beside, writing

FOLDER_FORMAT = 1
INDEX = "hrclass.json"
UNFINISHED = ".unfinished"  # where a job that can be resumed keeps its work
_SCRATCH = ".results.*.part"


def fresh_folder(label: str) -> Path:
    """An unused name under runs/."""
    return Path("runs") / f"{time.strftime('%Y%m%d-%H%M%S')}-{label}-{secrets.token_hex(2)}"


def check_free(out: str | os.PathLike[str], *, overwrite: bool, remedy: str) -> None:
    """Refuse a folder that cannot be written or already holds something."""
    folder = Path(out).expanduser().absolute()
    with writing(f"the folder {out}"):
        existing = next(path for path in (folder, *folder.parents) if path.exists())
        if not existing.is_dir():
            raise InputError(f"Cannot write the folder {out}: {existing} is a file.")
        if not os.access(existing, os.W_OK):
            raise InputError(f"Cannot write the folder {out}: no permission for {existing}.")
        if existing != folder or overwrite:
            return
        if (folder / UNFINISHED).exists():
            raise InputError(
                f"{out} holds a job of `hrclass predict` that has not finished. Go on with it by "
                f"adding --resume to its command, or start again with {remedy}."
            )
        if any(not path.match(_SCRATCH) for path in folder.iterdir()):
            raise InputError(f"{out} is not empty. Name another folder, or pass {remedy}.")


@contextmanager
def results_folder(
    out: str | os.PathLike[str], kind: str, *, overwrite: bool, remedy: str
) -> Iterator[Path]:
    """Yield a scratch folder, whose files become `out` if the block succeeds.

    Overwriting removes the files of the earlier results, and leaves the user's own.
    """
    check_free(out, overwrite=overwrite, remedy=remedy)
    target = Path(out).expanduser().resolve()
    merge = target.exists()
    scratch = scratch_beside(target / "results" if merge else target)
    with writing(f"the folder {out}"), ExitStack() as stack:
        stack.callback(shutil.rmtree, scratch, ignore_errors=True)
        scratch.mkdir(parents=True)
        yield scratch
        files = write_index(scratch, kind)
        if not merge:
            scratch.rename(target)
        elif overwrite or not (target / INDEX).exists():
            _merge(scratch, target, [*files, INDEX])
            for left in (target / UNFINISHED, *target.glob(_SCRATCH)):  # by jobs that were killed
                shutil.rmtree(left, ignore_errors=True)
        else:
            raise InputError(f"Another job has written {out} meanwhile. Name another folder.")


def can_resume(folder: Path) -> bool:
    """Whether the folder holds a job of labelling, finished or not."""
    with suppress(InputError):
        return (folder / UNFINISHED).is_dir() or read_index(folder).get("kind") == "labels"
    return False


def write_index(folder: Path, kind: str) -> list[str]:
    """Mark a folder as results of this kind, and return the files that it lists."""
    files = sorted(path.relative_to(folder).as_posix() for path in _files_in(folder))
    index = {"format_version": FOLDER_FORMAT, "kind": kind, "files": files}
    (folder / INDEX).write_text(json.dumps(index, indent=1) + "\n", encoding="utf-8")
    return files


def read_index(folder: Path) -> dict[str, object]:
    """The index of a result folder that this version can read."""
    try:
        index = dict(json.loads((folder / INDEX).read_text(encoding="utf-8")))
        version = int(index["format_version"])
    except (OSError, ValueError, TypeError, KeyError) as error:
        raise InputError(
            f"{folder} is not a folder of hrclass results: it has no readable {INDEX}."
        ) from error
    if version > FOLDER_FORMAT:
        raise InputError(f"{folder} was written by a newer hrclass. Upgrade to read it.")
    return index


def listed_files(folder: Path) -> dict[str, Path]:
    """The files of a result folder that its index lists and that are there, by name."""
    listed = read_index(folder).get("files")
    names = set(map(str, listed)) if isinstance(listed, list) else set()
    # Walking the folder, rather than the index, keeps every path inside it.
    found = {path.relative_to(folder).as_posix(): path for path in sorted(_files_in(folder))}
    return {name: path for name, path in found.items() if name in names}


def _files_in(folder: Path) -> list[Path]:
    return [path for path in folder.rglob("*") if path.is_file()]


def _merge(scratch: Path, target: Path, files: list[str]) -> None:
    """Swap the earlier results for the new ones, or else leave every file as it was."""
    earlier = {}
    with suppress(InputError):
        earlier = listed_files(target)
    aside = scratch_beside(target / "results")
    old = [name for name in dict.fromkeys([*earlier, *files]) if (target / name).is_file()]
    # On Windows, a file that Excel has open cannot be moved, so it is found before anything is new.
    moves = [(target / name, aside / name) for name in old]
    moves += [(scratch / name, target / name) for name in files]
    done = []
    try:
        for source, destination in moves:
            destination.parent.mkdir(parents=True, exist_ok=True)
            source.replace(destination)
            done.append((source, destination))
    except BaseException as error:
        for before, after in reversed(done):
            after.replace(before)
        shutil.rmtree(aside, ignore_errors=True)
        if not isinstance(error, OSError):
            raise
        raise InputError(
            f"Cannot replace {source if len(done) < len(old) else destination}: {error.strerror}. "
            f"If a program such as Excel has it open, close it. {target} is unchanged."
            + _keep_beside(scratch, target)
        ) from error
    shutil.rmtree(aside, ignore_errors=True)
    for name in earlier.keys() - files:
        with suppress(OSError):
            os.removedirs(earlier[name].parent)


def _keep_beside(scratch: Path, target: Path) -> str:
    """Save results that could not take their place, and say where they are."""
    with suppress(OSError):
        kept = scratch.rename(target.with_name(f"{target.name}-new-{secrets.token_hex(2)}"))
        return f" The new results are in {kept}."
    return ""
