"""Splits dates and times written as text into their fields, a whole column at once.

Cells that differ only in their digits share a shape. Each shape meets the regular expression once,
and numpy reads the digits of all its rows. That is several times as fast as pandas' parser, keeps
each row's own offset, and shows when day and month cannot be told apart.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from pandas.api.extensions import ExtensionArray

Cells: TypeAlias = np.ndarray | ExtensionArray
_MAX_CHARACTERS = 64
_CHUNK_ROWS = 50_000
_MONTHS = (  # the first letters in English, German, French, Spanish, Italian and Dutch
    *("jan|ene|gen", "feb|fev", "mar|mrz|mrt|maa", "apr|avr|abr", "may|mai|mag|mei"),
    *(
        "jun|juin|giu",
        "jul|juil|lug",
        "aug|aou|ago",
        "sep|set",
        "oct|okt|ott",
        "nov",
        "dec|dez|dic",
    ),
)
# CST, IST and the like name several zones, so they are left unread.
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2}
_ZONE_HOURS |= {"eet": 2, "eest": 3, "est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8}
_ZONE_HOURS |= {"pdt": -7, "jst": 9, "aest": 10, "aedt": 11}
_WORD = r"[^\W\d_]{3,10}"
_DATES = (
    r"(?P<year>\d{4})[-/.\u5e74] ?(?P<month>\d\d?)[-/.\u6708] ?(?P<day>\d\d?)[.\u65e5]?",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?(?P<year>\d{4}|\d\d(?!\d))",
    rf"(?P<day>\d\d?)(st|nd|rd|th|\.)?[- /]?(?P<name>{_WORD})\.?[- /,]*"
    rf"(?P<year>\d{{4}}|\d\d(?!\d))",
    rf"(?P<name>{_WORD})\.?[- ](?P<day>\d\d?)(st|nd|rd|th)?[-, ]+(?P<year>\d{{4}})",
    rf"(?P<year>\d{{4}})[- ](?P<name>{_WORD})[- ](?P<day>\d\d?)",
)
_FRACTION = r"([.,:](?P<fraction>\d{1,9})\d*)?"
_TAIL = (
    r"\s*((?P<half>[ap])\.? ?m\.?)?\s*"
    rf"(?P<zone>{'|'.join(_ZONE_HOURS)})?\s*"
    r"((?P<sign>[-+])(?P<zone_h>\d\d?)(:?(?P<zone_m>\d\d))?)?(\[[\w/+-]+\]| \([\w ]*\)?)?"
)
_AFTER_DATE = (
    r"(?:t|_|,?\s+|\s+(?:at|-)\s+|:)(?P<h>\d\d?)[-:.h](?P<m>\d\d)"
    rf"([-:.](?P<s>\d\d){_FRACTION})?{_TAIL}",
    rf"[t_ ]?(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d){_FRACTION}{_TAIL}",
    "",
)
_TIME = rf"(?P<h>\d\d?):(?P<m>\d\d)(:(?P<s>\d\d){_FRACTION})?"
_PATTERNS = (
    rf"(?P<minus>-)?((?P<days>\d{{1,4}}) days?,? )?(?P<h>\d{{1,5}}):(?P<m>\d\d?)"
    rf"(:(?P<s>\d\d?))?{_FRACTION}{_TAIL}",
    *(rf"({_WORD}\.?,? )??{date}{time}" for date in _DATES for time in _AFTER_DATE),
    *(rf"{_TIME}{_TAIL},? {date}" for date in _DATES),
    rf"{_WORD} (?P<name>{_WORD}) +(?P<day>\d\d?) {_TIME}{_TAIL} (?P<year>\d{{4}})",  # C's ctime
)


@dataclass(frozen=True)
class Shape:
    """A group of rows whose cells have the same format, and differ only in their digits."""

    rows: np.ndarray
    match: re.Match[str]
    characters: np.ndarray  # a row of code points for each

    def has(self, field: str) -> bool:
        """Whether this spelling holds the field."""
        return self.match.groupdict().get(field) is not None

    def number(self, field: str) -> np.ndarray:
        """The field's value in each row, or 0 where the spelling lacks it."""
        value = np.zeros(len(self.rows), np.int64)
        for position in range(*self.match.span(field)) if self.has(field) else ():
            value = value * 10 + self.characters[:, position] - ord("0")
        return value

    def time_of_day_s(self, *, minutes_first: bool = False) -> np.ndarray:
        """The seconds that the time stands for. `minutes_first` reads 05:30 as mm:ss."""
        hour, minute, second = (self.number(field) for field in "hms")
        valid = (minute < 60) & (second <= 60)
        if self.has("half"):
            valid &= hour <= 12
            hour = hour % 12 + 12 * (self.match["half"].lower() == "p")
        if self.has("year"):
            valid &= hour <= 24
        whole = hour * 60 + minute if minutes_first else hour * 3600 + minute * 60 + second
        digits = len(self.match["fraction"]) if self.has("fraction") else 0
        total = whole + self.number("fraction") / 10**digits + 86_400 * self.number("days")
        return np.where(valid, -total if self.has("minus") else total, np.nan)

    def midnight_s(self, date_order: str | None) -> np.ndarray:
        """The start of each row's day in seconds since 1970, or NaN for a day that never was."""
        year, month, day = (self.number(field) for field in ("year", "month", "day"))
        if self.has("name"):
            month = month + _month_number(self.match["name"])
        elif self.has("first"):
            first, second = self.number("first"), self.number("second")
            orders = {"mdy": (year, first, second), "ymd": (first, second, year)}
            year, month, day = orders.get(date_order or "", (year, second, first))
        year = np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)
        months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
        days = months.astype("datetime64[D]") + (day - 1)
        valid = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
        return np.where(valid, days.astype(np.int64) * 86_400.0, np.nan)

    def utc_offset_s(self) -> np.ndarray | None:
        """Each row's offset from UTC, if the spelling gives one."""
        if self.has("sign"):
            offset = self.number("zone_h") * 3600 + self.number("zone_m") * 60
            return -offset if self.match["sign"] == "-" else offset
        if self.has("zone"):
            return np.full(len(self.rows), 3600 * _ZONE_HOURS[self.match["zone"].casefold()])
        return None


def shapes(cells: Cells) -> Iterator[Shape]:
    """Group the cells by spelling. Those that are not a date or a time are in no group."""
    matches: dict[str, re.Match[str] | None] = {}
    for start in range(0, len(cells), _CHUNK_ROWS):
        chunk = np.asarray(cells[start : start + _CHUNK_ROWS], object).astype(f"U{_MAX_CHARACTERS}")
        width = max(int(np.char.str_len(chunk).max()), 1)
        characters = chunk.astype(f"U{width}").view(np.uint32).reshape(-1, width)
        blanked = np.where(characters - ord("0") < 10, np.uint32(ord("0")), characters)
        for rows in _equal_rows(blanked):
            time_format = str(blanked[rows[0]].view(f"U{width}")[0])
            if time_format not in matches:
                matches[time_format] = _match(time_format)
            if match := matches[time_format]:
                own = characters if len(rows) == len(chunk) else characters[rows]
                yield Shape(start + rows, match, own)


def _equal_rows(matrix: np.ndarray) -> list[np.ndarray]:
    if (matrix == matrix[0]).all():
        return [np.arange(len(matrix))]
    groups: dict[bytes, list[int]] = {}
    for index, row in enumerate(matrix.view(f"V{matrix.shape[1] * 4}").ravel().tolist()):
        groups.setdefault(row, []).append(index)
    return [np.array(rows) for rows in groups.values()]


def _match(time_format: str) -> re.Match[str] | None:
    # Digits of other scripts were not blanked, and must not be taken for ours.
    if "0" not in time_format or re.search(r"[^\D0]", time_format):
        return None
    for pattern in _PATTERNS:
        match = re.fullmatch(rf"""[\s'"=\[]*{pattern}[\s'"\]]*""", time_format, re.IGNORECASE)
        zone = match and match.groupdict().get("zone")
        if match and (not zone or zone.casefold() in _ZONE_HOURS):
            return match
    return None


def _month_number(name: str) -> int:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return next((at for at, starts in enumerate(_MONTHS, 1) if re.match(starts, plain)), 0)
