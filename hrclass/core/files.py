"""Writes files atomically, and CSV files that are safe to open in a spreadsheet."""

from __future__ import annotations

import os
import re
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from hrclass.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

# A spreadsheet runs text that starts like this as a formula. Apostrophes before it are matched
# too, so that `unescape_cell` can undo the escape exactly.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def cache_home() -> Path:
    """The folder for downloads and cached results: HRCLASS_CACHE, or the user's cache folder."""
    from platformdirs import user_cache_path

    return Path(os.environ.get("HRCLASS_CACHE") or user_cache_path("hrclass")).expanduser()


def scratch_beside(path: Path) -> Path:
    """An unused hidden name in the same folder, from where a rename to `path` is atomic."""
    return path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.part")


@contextmanager
def writing(what: object, remedy: str = "") -> Iterator[None]:
    """Turn a failure of the file system into an InputError that says what could not be written."""
    try:
        yield
    except OSError as error:
        message = f"Cannot write {what}: {error.strerror or error}. {remedy}"
        raise InputError(message.strip()) from error


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path, and move it to `path` if the block succeeds."""
    target = Path(path).expanduser().absolute()
    check_new_file(Path(path), overwrite=True, remedy="")
    scratch = scratch_beside(target)
    with writing(path):
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a file atomically."""
    with atomic_path(path) as scratch:
        scratch.write_bytes(content)


def check_new_file(path: Path, *, overwrite: bool, remedy: str) -> None:
    """Refuse a name that is taken, before any work is spent on its content."""
    if path.expanduser().is_dir():
        raise InputError(f"Cannot write {path}: it is a folder. Name a file.")
    if path.expanduser().exists() and not overwrite:
        raise InputError(f"{path} already exists. Name another file, or pass {remedy}.")


def refuse_input_as_output(output: Path, inputs: list[Path]) -> None:
    """Stop a command from replacing one of the files that it reads."""
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise InputError(f"{output} is one of the inputs and would be lost. Name another output.")


def escape_cell(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def unescape_cell(text: str) -> str:
    """Undo `escape_cell`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_csv(
    table: pd.DataFrame, path: str | os.PathLike[str], text_columns: Sequence[str] = ()
) -> None:
    """Write a table atomically as UTF-8, with its text kept as text in a spreadsheet.

    Naming the `text_columns` saves looking for a formula in each of millions of times.
    """
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        _escaped(table, text_columns).to_csv(file, index=False, lineterminator="\n")


def csv_lines(table: pd.DataFrame, text_columns: Sequence[str] = ()) -> bytes:
    """The rows as `write_csv` writes them, in less than half its time.

    Only the `text_columns` may hold commas or quotes, and only numbers may be missing.
    """
    columns = []
    for name, column in table.items():
        if name in text_columns:
            codes, texts = column.factorize()
            cells = map([_quoted(text) for text in texts].__getitem__, codes.tolist())
        elif column.dtype.kind == "f" and (column.dtype.itemsize < 8 or column.hasnans):
            cells = map(str, column.astype(str).where(column.notna(), "").tolist())
        else:
            cells = map(str, column.tolist())
        columns.append(cells)
    return "\n".join([*map(",".join, zip(*columns, strict=True)), ""]).encode()


def _quoted(text: str) -> str:
    safe = str(escape_cell(text))
    return '"' + safe.replace('"', '""') + '"' if re.search(r'[,"\r\n]', safe) else safe


def _escaped(table: pd.DataFrame, text_columns: Sequence[str]) -> pd.DataFrame:
    safe = table.copy(deep=False)
    for name in text_columns or table.columns:
        if table[name].dtype.kind == "O":
            risky = {v: escape_cell(v) for v in table[name].unique() if isinstance(v, str)}
            risky = {text: escaped for text, escaped in risky.items() if text != escaped}
            if risky:
                safe[name] = table[name].astype(object).replace(risky)
    safe.columns = [escape_cell(name) for name in table.columns]
    return safe
