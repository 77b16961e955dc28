"""Numbers and names from cells, however they were typed."""

from __future__ import annotations

import re
import unicodedata

import numpy as np
import pandas as pd

from hrclass.core.files import unescape_cell
from hrclass.data.tidy import renamed

MAX_NAME_CHARACTERS = 200
_MISSING = frozenset(
    ("", "na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "nan", "nat", "null", "\\n", "?", ".")
) | {"-", "--", "---", "\u2013", "\u2014"}
_AROUND_NUMBER = r"""^['"=]+|["\s'\u00a0\u202f\u2019]|(?i:bpm|ms|sec|s|/min)$"""


def is_missing(text: str) -> bool:
    """Whether a cell is one of the usual spellings of no value."""
    return text.strip().casefold() in _MISSING


def to_numbers(column: pd.Series) -> np.ndarray:
    """A column as floats, with NaN for what is not a finite number.

    Decimal commas, thousands separators and a trailing unit are understood.
    """
    if column.dtype.kind in "iuf":
        numbers = column.to_numpy(float, na_value=np.nan)
    else:
        codes, cells = pd.factorize(column)
        numbers = np.r_[_parse(pd.Series(cells.astype(str), dtype=object)), np.nan][codes]
    return np.where(np.abs(numbers) < 1e30, numbers, np.nan)


def to_names(column: pd.Series, *, missing_words: bool = False) -> pd.Categorical:
    """A column as trimmed text. With `missing_words`, NA and its like become empty."""
    codes, cells = pd.factorize(column)
    names = [_name(cell) for cell in cells]
    names = ["" if missing_words and is_missing(name) else name for name in names] + [""]
    numbered = pd.Categorical.from_codes(codes % len(names), range(len(names)))
    return renamed(pd.Series(numbered), names.__getitem__)  # type: ignore[arg-type]


def first_unreadable(column: pd.Series, values: np.ndarray) -> str | None:
    """The place and text of the first cell that holds something, yet gave no value."""
    failed = column[np.isnan(values)].dropna().drop_duplicates()
    for line, cell in failed.items():
        if not is_missing(str(cell)):
            return f"{column.index.name or 'row'} {line} has {str(cell)[:40]!r}"
    return None


def _name(cell: object) -> str:
    # A column of whole numbers turns into floats as soon as one of its cells is empty.
    text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
    text = re.sub(
        r"[\s\x00-\x1f\x7f-\x9f]+", " ", re.sub("[\ufeff\u200b]", "", unescape_cell(text))
    )
    text = unicodedata.normalize("NFC", text.strip()).encode(errors="replace").decode()
    return text[:MAX_NAME_CHARACTERS]


def _parse(cells: pd.Series) -> np.ndarray:
    numbers = np.array(pd.to_numeric(cells, errors="coerce"), float)
    if not any(re.search(r"\d", cell) for cell in cells[np.isnan(numbers)]):
        return numbers
    cells = cells.str.strip().str.replace(_AROUND_NUMBER, "", regex=True).str.replace("\u2212", "-")
    grouped = {
        mark: cells.str.fullmatch(rf"-?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?")
        for mark, other in (",.", ".,")
    }
    commas = cells.str.fullmatch(r"[-+\d.]*,[-+\d.,eE]*")
    # 1,250 alone is a decimal. Among 998 and 999, or beside 1,250.5, its comma groups thousands.
    sure = cells.str.fullmatch(r"\d{3}(\.\d*)?|[\d,]+,\d{3}[.,]\d*").any()
    if commas.any() and sure and grouped[","][commas].all():
        cells = cells.str.replace(",", "")
    else:
        dotted = cells.str.fullmatch(r"[-\d]*\.[\d.,]*")
        thousands = grouped["."] & (commas | grouped["."][dotted].all())
        cells = cells.mask(thousands, cells.str.replace(".", "")).str.replace(",", ".")
    return np.array(pd.to_numeric(cells, errors="coerce"), float)
