"""Converts cells to numbers and names, whatever their locale and spelling."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd

from hrclass.core.files import unescape_cell
from hrclass.data.cleaning import renamed

MAX_NAME_CHARACTERS = 200
_MISSING = frozenset(
    ("", "na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "nan", "nat", "null", "\\n", "?", ".")
) | {"-", "--", "---", "\u2013", "\u2014"}
_AROUND_NUMBER = r"""^['"=]+|["\s'\u00a0\u202f\u2019]|(?i:bpm|ms|sec|s|/min)$"""


def is_missing(text: str) -> bool:
    """Whether a cell is one of the usual spellings of no value."""
    return text.strip().casefold() in _MISSING


def to_numbers(column: pd.Series | Sequence[object]) -> np.ndarray:
    """A column as floats, with NaN for what is not a finite number.

    Decimal commas, thousands separators and a trailing unit are understood.
    """
    column = _as_series(column)
    if column.dtype.kind in "iuf":
        numbers = column.to_numpy(float, na_value=np.nan)
    else:
        codes, cells = pd.factorize(column)
        numbers = np.r_[_parse(pd.Series(cells.astype(str), dtype=object)), np.nan][codes]
    return np.where((numbers > -1e30) & (numbers < 1e30), numbers, np.nan)


def may_hide_thousands(numbers: np.ndarray) -> bool:
    """Whether numbers that were read with decimal points could be 998, 999, 1.000, 1.001."""
    known = numbers[np.isfinite(numbers)]
    if not len(known) or not 300 <= known.max() < 1000:
        return False
    whole = known == known.round()
    return bool((known[whole] >= 300).any() and (~whole).any() and (known[~whole] > 1).all())


def to_names(
    column: pd.Series | Sequence[object], *, missing_words: bool = False
) -> pd.Categorical:
    """A column as trimmed text. With `missing_words`, NA and its like become empty."""
    codes, cells = pd.factorize(_as_series(column))
    names = [to_name(cell) for cell in cells]
    names = ["" if missing_words and is_missing(name) else name for name in names] + [""]
    numbered = pd.Categorical.from_codes(codes % len(names), range(len(names)))
    return renamed(pd.Series(numbered), names.__getitem__)  # type: ignore[arg-type]


def first_unreadable(column: pd.Series, values: np.ndarray) -> str | None:
    """Describe the first cell that is not empty but could not be parsed, if there is one."""
    failed = column[np.isnan(values)].dropna().drop_duplicates()
    for line, cell in failed.items():
        if not is_missing(str(cell)):
            return f"{column.index.name or 'row'} {line} has {str(cell)[:40]!r}"
    return None


def _as_series(column: pd.Series | Sequence[object]) -> pd.Series:
    return column if isinstance(column, pd.Series) else pd.Series(column, dtype=object)


def to_name(cell: object) -> str:
    """One cell as trimmed text."""
    # A column of whole numbers turns into floats as soon as one of its cells is empty.
    text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
    text = re.sub(
        r"[\s\x00-\x1f\x7f-\x9f]+", " ", re.sub("[\ufeff\u200b]", "", unescape_cell(text))
    )
    text = unicodedata.normalize("NFC", text.strip()).encode(errors="replace").decode()
    return text[:MAX_NAME_CHARACTERS]


def _parse(cells: pd.Series) -> np.ndarray:
    numbers = np.array(pd.to_numeric(cells, errors="coerce"), float)
    cells = cells.str.strip().str[:64]  # the patterns below are slow on endless digits
    if not any(re.search(r"\d", cell) for cell in cells[np.isnan(numbers)]):
        return (
            _plain(cells, ".") if may_hide_thousands(numbers) and _groups(cells, ".") else numbers
        )
    cells = cells.str.normalize("NFKC").str.replace(_AROUND_NUMBER, "", regex=True)
    cells = cells.str.replace("\u2212", "-")
    return _plain(cells, next((mark for mark in ",." if _groups(cells, mark)), ""))


def _groups(cells: pd.Series, mark: str) -> bool:
    """Whether a mark separates thousands. 1,250 is a decimal, unless beside 999 or 1,250.5."""
    numbers = cells[cells.str.fullmatch(r"-?[\d.,]*\d[\d.,]*")]
    marked = numbers[numbers.str.contains(mark, regex=False)]
    other = ",.".replace(mark, "")
    grouped = marked.str.fullmatch(rf"-?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{other}]\d*)?")
    proof = numbers.str.fullmatch(rf"[3-9]\d\d|.*[{other}].*|.*[{mark}].*[{mark}].*")
    return bool(len(marked) and grouped.all() and proof.any())


def _plain(cells: pd.Series, thousands: str) -> np.ndarray:
    cells = cells.str.replace(thousands, "") if thousands else cells
    return np.array(pd.to_numeric(cells.str.replace(",", "."), errors="coerce"), float)
