"""Finds a table's delimiter and header from its first lines."""

import csv
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from hrclass.io.tabular.values import is_missing

MAX_LINES = 400  # of which a title may take up half
_DELIMITERS = ("\t", ";", "|", ",", " ")  # a tie goes to the first: commas also mark decimals
_VALUE = re.compile(r"""['"=\s]*[-+\u2212]?[.,]?\d|.*\d:\d\d""")
_CLEAN_VALUE = re.compile(r"[-+]?\d[\d:/.TZ+-]*([ ,][\d:/.+-]+)?( [-+]\d\d:?\d\d)?([eE][-+]?\d+)?")
_UNIT = re.compile(
    r"[mun\u03bc]?s|(.*_)?(milli|m)?sec(ond)?s?|min(ute)?s?|h|[bsr]pm|hz|[mu\u03bc]?v|ohms?|mmhg|"
    r"[ck]?m|met(er|re)s?|mi(les)?|ft|[km]ph|w|watts?|k?cal|kj|[mk]?g|mets?|counts?|steps|%|"
    r"(\u00b0|deg) ?[cf]?|a\.?u\.?|[^\W\d]{1,5}/(\d+|s|s2|h|min|kg|l)|1/min|h*:?mm:ss.*"
)
_NO_UNIT = re.compile("hr|heart|puls|time", re.IGNORECASE)  # these make secs,km,hr a header
_UNIT_AFTER_NUMBER = re.compile(r"(?<=\d) (m?s|sec|bpm)\s*$", re.IGNORECASE)


@dataclass(frozen=True)
class Dialect:
    """The delimiter and header of a delimited text, and where its values begin."""

    delimiter: str
    header: tuple[str, ...]  # empty names where the file has none
    lines_above: int  # before the first row of values
    title: tuple[tuple[str, ...], ...]  # the rows above the header
    rows: tuple[tuple[str, ...], ...]  # the first rows of values


def find_dialect(text: str) -> Dialect:
    """The dialect of a text that begins like this."""
    lines = _whole_rows(text.split("\n", MAX_LINES)[:MAX_LINES])
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE)
    if declared and declared[1] in _DELIMITERS:
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _delimiter([line for line in lines if line.strip() and line[0] != "#"])
    numbered = [(n, row) for n, line in enumerate(lines) if any(row := split(line, delimiter))]
    rows = [row for _, row in numbered]
    at, first = _header_and_first_row(rows)
    if at is not None and _is_title(at, numbered):
        first = at + 1
        at = None
    if at is None:
        above = numbered[first][0] if first < len(rows) else len(lines)
        width = max(
            (i + 1 for row in rows[first:] for i, cell in enumerate(row) if cell), default=0
        )
        return Dialect(delimiter, ("",) * width, above, tuple(rows[:first]), tuple(rows[first:]))
    header, top = rows[at], at
    if at and len(rows[at - 1]) == len(header) and _are_units(header, rows[at - 1]):
        top = at - 1
        header = tuple(
            f"{name} ({unit.strip('()[]')})" if unit.strip("'-") else name
            for name, unit in zip(rows[top], (unit.strip("'") for unit in header), strict=True)
        )
    header = (header[0].lstrip("#% \ufeff"), *header[1:])
    if delimiter == " " and not header[0] and rows[top][0]:
        header = header[1:]
    body = tuple(rows[at + 1 :])
    if body and _has_row_names(header, body, lines[numbered[at + 1][0]], delimiter):
        header = ("", *header)
    return Dialect(delimiter, header, numbered[at][0] + 1, tuple(rows[:top]), body)


def split(line: str, delimiter: str) -> tuple[str, ...]:
    """The trimmed cells of one line."""
    line = line.replace("\t", " ").strip() if delimiter == " " else line
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except (csv.Error, ValueError):
        cells = line.split(delimiter)
    return tuple(cell.strip() for cell in cells)


def is_unit(text: str) -> bool:
    """Whether a text is a usual unit of measurement."""
    return bool(_UNIT.fullmatch(text.casefold()))


def first_rows(text: str, delimiter: str, count: int) -> list[tuple[int, tuple[str, ...]]]:
    """The first rows that hold anything, each with the number of the line on which it ends."""
    reader = csv.reader(
        text.split("\n", MAX_LINES)[:MAX_LINES], delimiter=delimiter, skipinitialspace=True
    )
    rows: list[tuple[int, tuple[str, ...]]] = []
    with suppress(csv.Error):
        for cells in reader:
            if any(row := tuple(cell.strip() for cell in cells)):
                rows.append((reader.line_num, row))
    return rows[:count]


def _whole_rows(lines: list[str]) -> list[str]:
    """Join the lines of a row whose quoted cell has line breaks, keeping the line numbers."""
    odd = [at for at, line in enumerate(lines) if line.count('"') % 2]
    for first, last in zip(odd[::2], odd[1::2], strict=False):
        if last - first <= 10 and re.search(r'(^|[,;\t|])"[^"]*$', lines[first]):
            lines[first : last + 1] = [*[""] * (last - first), " ".join(lines[first : last + 1])]
    return lines


def _delimiter(lines: list[str]) -> str:
    """The delimiter that splits most lines and leaves the largest share of clean values."""
    body = lines[len(lines) // 2 :][-40:]
    scores = {}
    for delimiter in (own for own in _DELIMITERS if not _is_stray(own, lines)):
        # The space in 812 ms parts a number from its unit, and not two cells.
        rows = [split(_UNIT_AFTER_NUMBER.sub("", line), delimiter) for line in body]
        cells = [cell for row in rows for cell in row if cell]
        if cells and sum(len(row) > 1 for row in rows) >= len(rows) / 2:
            scores[delimiter] = sum(bool(_CLEAN_VALUE.fullmatch(c)) for c in cells) / len(cells)
    # Spaces also stand inside dates and names, so they delimit only if nothing else can.
    if scores.keys() - {" "} and not (
        scores.keys() == {",", " "} and scores[" "] == 1 > scores[","]
    ):
        scores.pop(" ", None)
    best = max(scores, key=scores.__getitem__, default=";")
    return ";" if best == "," and _commas_are_decimal(lines) else best


def _is_stray(delimiter: str, lines: list[str]) -> bool:
    """Whether a character is only in some cells: the header lacks it, and has another delimiter."""
    return delimiter not in "".join(lines[:1]) and any(
        len(widths := {len(split(line, other)) for line in lines[:40]}) == 1 and min(widths) > 1
        for other in _DELIMITERS[:-1]
        # A title may hold a comma by chance, above rows with decimal commas.
        if other != "," or not all(re.search(r"\d,\d+\s*($|[;\t|])", own) for own in lines[1:40])
    )


def _commas_are_decimal(lines: list[str]) -> bool:
    """Whether lines such as 0,812 are one number each. Of two columns, one would rise."""
    numbers = [line.strip() for line in lines if re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line)]
    above = lines[: len(lines) - len(numbers)]
    if len(above) > len(lines) / 2 or (above and "," in above[-1]):
        return False
    pairs = [[float(part) for part in number.split(",")] for number in numbers if "," in number]
    for column in zip(*pairs, strict=True):
        steps = {(b > a) - (b < a) for a, b in pairwise(column)}
        if len(steps - {0}) == 1 and len(set(column)) > max(2, len(column) / 2):
            return False
    return True


def _header_and_first_row(rows: list[tuple[str, ...]]) -> tuple[int | None, int]:
    """The header is the last row with words where the table's body has values."""
    body = rows[len(rows) // 2 :]
    width = max(map(len, body), default=0)
    kinds = [[_kind(cell) for cell in row[:width]] + [""] * (width - len(row)) for row in rows]
    counts = [sum(row[i] == "value" for row in kinds[len(rows) // 2 :]) for i in range(width)]
    columns = [i for i, count in enumerate(counts) if count and count >= max(counts) / 2]
    if not columns:
        filled = [sum(map(bool, row)) for row in rows]
        return (filled.index(max(filled)) if rows else None), 0

    def mostly(kind: str) -> list[bool]:
        return [sum(row[i] == kind for i in columns) > len(columns) / 2 for row in kinds]

    data, words = mostly("value"), mostly("word")
    # An index column has values under an empty name.
    words = [
        is_words
        or ("word" in (own := [row[i] for i in columns]) and "value" not in own and not row[0])
        for is_words, row in zip(words, kinds, strict=True)
    ]
    starts = [i for i, is_data in enumerate(data) if is_data] or [len(rows) - 1]
    start = next((i for i in starts if data[i : i + 3] == [True] * 3), starts[-1])
    # A row with a word in place of a number is still a row if it has a name such as P7.
    others = [i for i in range(width) if i not in columns]
    below = [row for row, is_data in zip(rows, data, strict=True) if is_data]
    usual = set().union(*(_name_shapes(row, others) for row in below[-20:]))
    above = [i for i in range(start) if words[i]]
    above = [i for i in above if not _name_shapes(rows[i], others) & usual] or above
    full = [i for i in above if sum(map(bool, rows[i])) >= len(columns)] or above
    return (rows.index(rows[full[-1]]) if full else None), starts[0]


def _name_shapes(row: tuple[str, ...], columns: list[int]) -> set[tuple[int, str]]:
    shapes = {(i, re.sub(r"\d+", "0", row[i])) for i in columns if i < len(row)}
    return {(i, shape) for i, shape in shapes if "0" in shape}


def _is_title(at: int, numbered: list[tuple[int, tuple[str, ...]]]) -> bool:
    """Whether the text above a single column is a title: it has a colon or a blank line below."""
    lines = [line for line, _ in numbered[at : at + 3]]
    alone = all(not any(row[1:]) for _, row in numbered[at:])
    apart = len(lines) == 3 and lines[1] - lines[0] > lines[2] - lines[1]
    return alone and (apart or ": " in numbered[at][1][0])


def _kind(cell: str) -> str:
    return "" if is_missing(cell) else "value" if _VALUE.match(cell) else "word"


def _are_units(row: tuple[str, ...], names: tuple[str, ...]) -> bool:
    """Whether a row holds the units of the names above it. A few may be unknown."""
    stated = [cell.strip("'") for cell in row if cell.strip("'-")]
    known = sum(is_unit(cell) or cell[0] + cell[-1] in ("()", "[]") for cell in stated)
    likely = known > len(stated) / 2 and not any(map(_NO_UNIT.match, stated))
    units = known == len(stated) or (likely and "value" not in map(_kind, names))
    return units and all(name or not unit for name, unit in zip(names, row, strict=True))


def _has_row_names(
    header: tuple[str, ...], body: tuple[tuple[str, ...], ...], first_line: str, delimiter: str
) -> bool:
    """R's write.table numbers the rows, and leaves that column out of the header."""
    longer = all(len(row) == len(header) + 1 for row in body) and any(row[-1] for row in body)
    return longer and body[0][0] == "1" and (delimiter != "," or first_line.startswith('"'))
