"""Tables of time, type and value, in which heart rate is one type of row among others."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.text import format_names
from hrclass.data.cleaning import renamed
from hrclass.data.table import ReadLog
from hrclass.io.channels import wanted_channels
from hrclass.io.file_names import says_other_signal
from hrclass.io.files.source import NoHeartRateError
from hrclass.io.tabular.columns import RATE, matching, named, words_of
from hrclass.io.tabular.raw_table import RawTable
from hrclass.io.tabular.values import to_names, to_numbers

_MOST_TYPES, _MOST_COLUMNS = 500, 100
_HEALTHKIT_PREFIX = re.compile(r"^HK\w*TypeIdentifier")


def in_wide_form(raw: RawTable, settings: DataConfig, log: ReadLog) -> tuple[RawTable, DataConfig]:
    """Keep a long table's rows of heart rate and of channels, with a column for each type.

    Any other table is returned as it is. The settings come back with the heart rate's new column.
    """
    chosen = {role: settings["columns"][role] for role in ("bpm", "rr")}
    chosen = {role: str(name) for role, name in chosen.items() if name not in (None, False)}
    value = _value_column(raw, chosen)
    found = None if value is None else _heart_rate_type(raw, value, chosen, log)
    if value is None or found is None:
        return raw, settings
    at, types, rate = found
    names = tuple(name for name in types.categories if name)
    channels = [
        names[i] for own in wanted_channels(settings) if (i := named(names, own)) is not None
    ]
    keep = np.asarray(types.isin([rate, *channels]))
    log.note(f"The heart rate is in the rows whose {raw.name(at)!r} is {rate!r}.")
    log.leave_unused(name for name in names if name not in (rate, *channels))
    log.rows_read += int((~keep).sum())
    log.drop("of another type than heart rate", int((~keep).sum()))
    type_of = {value: rate} | dict(enumerate(channels, len(raw.header)))

    def load(positions: Sequence[int], as_text: Collection[int]) -> pd.DataFrame:
        cells = raw.load(sorted({value, *positions} - (type_of.keys() - {value})), as_text)[keep]
        values = cells[value]
        for own, name in type_of.items():
            cells[own] = values.where(types[keep] == name)
        return cells[list(positions)]

    header = [*raw.header, *channels]
    header[value], header[at] = rate, ""
    own = settings.copy()
    own["columns"] = settings["columns"] | dict.fromkeys(chosen, value + 1)
    return RawTable(raw.place, tuple(header), load, raw.text), own


def _value_column(raw: RawTable, chosen: dict[str, str]) -> int | None:
    """The column of values, unless the heart rate has a column of its own."""
    own = [at for role in ("bpm", "rr") for at in matching(raw.header, role)]
    for at in (named(raw.header, name) for name in chosen.values()):
        if at is not None:
            return None if at in own else at
    if (own and not chosen) or not any(raw.header):
        return None
    if len(raw.header) > _MOST_COLUMNS:
        return None
    taken = [at for role in ("time word", "subject") for at in matching(raw.header, role)]
    values = matching(raw.header, "value") or [
        at for at in range(len(raw.header)) if at not in taken and not _holds_words(raw, at)
    ]
    return values[0] if len(values) == 1 else None


def _heart_rate_type(
    raw: RawTable, value: int, chosen: dict[str, str], log: ReadLog
) -> tuple[int, pd.Categorical, str] | None:
    """The column of types, its cells, and the type that is heart rate."""
    likely = matching(raw.header, "type")
    others = [at for at in range(len(raw.header)) if at not in (value, *likely)]
    candidates = [at for at in likely + others if at != value and _holds_words(raw, at)]
    columns = {}
    with suppress(InputError):  # a table that cannot be parsed is reported when it is read
        cells = raw.load(sorted(candidates), candidates) if candidates else pd.DataFrame()
        columns = {at: _types(cells[at]) for at in candidates if cells[at].nunique() <= _MOST_TYPES}
    for at, types in columns.items():
        names = tuple(types.categories)
        suited = [i for name in chosen.values() if (i := named(names, name)) is not None]
        suited = suited or [i for i, own in enumerate(names) if re.fullmatch(RATE, words_of(own))]
        if at in likely:  # in a column such as Note or Device, "low HR" is no type
            suited = suited or matching(names, "bpm") or matching(names, "rr")
        if suited:
            return at, types, min((names[i] for i in suited), key=len)
    for at in (at for at in likely if at in columns):
        found = [repr(name) for name in columns[at].categories if name]
        if any(map(says_other_signal, found)):
            problem = f"{raw.place} has rows of {format_names(found, 15)} in {raw.name(at)!r}"
            if not chosen:
                raise NoHeartRateError(
                    f"{problem}. If one is heart rate, name it with data.columns.bpm."
                )
            log.warn(f"{problem}, and all were read as heart rate. Name one with data.columns.bpm.")
    return None


def _holds_words(raw: RawTable, at: int) -> bool:
    cells = [str(cell) for cell in raw.head(at).dropna().unique()[:20]]
    return any(cell[:1].isalpha() for cell in cells) and bool(np.isnan(to_numbers(cells)).all())


def _types(cells: pd.Series) -> pd.Categorical:
    return renamed(pd.Series(to_names(cells)), lambda name: _HEALTHKIT_PREFIX.sub("", name))
