"""Reads the subjects' attributes, such as age, from data.metadata and data.metadata_columns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.text import format_names, name_key
from hrclass.data.cleaning import NameIndex, column_named
from hrclass.data.table import LoadedData, ReadLog
from hrclass.io.discovery import given_paths, open_raw_tables
from hrclass.io.files.source import file_source
from hrclass.io.tabular.columns import listed, matching
from hrclass.io.tabular.raw_table import RawTable
from hrclass.io.tabular.values import to_numbers

STUDY = "study"
_MANY_VALUES = 10  # a column with this many numbers is numeric, and its words are missing


def with_metadata(loaded: LoadedData, settings: DataConfig) -> LoadedData:
    """Add the table that data.metadata names. Its values come before those of the data set."""
    subjects = list(loaded.table["subject"].cat.categories)
    known = merged(read_metadata(settings, subjects, loaded.log), loaded.metadata)
    columns = [] if known is None else list(known.columns)
    for name in settings.get("metadata_columns", ()):
        if known is None or column_named(known, name) is None:
            raise InputError(
                f"Neither the heart-rate table nor data.metadata has a column {str(name)!r}"
                f"{f', only {format_names(columns)}' if columns else ''}. Add it to one of them. "
                "If each file or folder is a study, data.studies=true makes the column 'study'."
            )
    if known is None or not columns:
        return replace(loaded, metadata=None)
    return replace(loaded, metadata=known.reindex(pd.Index(subjects, name="subject")))


def merged(first: pd.DataFrame | None, second: pd.DataFrame | None) -> pd.DataFrame | None:
    """The columns of both. Where they share one, the second only fills the first's gaps."""
    if first is None or second is None:
        return second if first is None else first
    both = first.reindex(first.index.union(second.index))
    for name, column in second.items():
        own = both.get(name)
        if own is None:
            both[name] = column
        elif (own.dtype.kind == "f") == (column.dtype.kind == "f"):
            both[name] = own.fillna(column)
    return both


def per_subject(rows: pd.DataFrame, place: str, log: ReadLog) -> pd.DataFrame:
    """Reduce rows of text, indexed by subject, to one row per subject with typed columns."""
    columns = {}
    for name, cells in rows.items():
        values = _typed(cells[cells.notna() & (cells != "")].astype(str), place, log)
        distinct = values[~pd.MultiIndex.from_arrays([values.index, values]).duplicated()]
        if distinct.index.has_duplicates:
            subject = distinct.index[distinct.index.duplicated()][0]
            one, other = distinct[subject].tolist()[:2]
            raise InputError(
                f"{place}: {subject} has both {one!r} and {other!r} as {name!r}, but a subject "
                "has one value. Correct it, or if these are two people, give them different names."
            )
        columns[name] = distinct
    return pd.DataFrame(columns, pd.Index(rows.index.unique(), name="subject"))


def _typed(cells: pd.Series, place: str, log: ReadLog) -> pd.Series:
    numbers = pd.Series(to_numbers(cells), cells.index)
    words = cells[numbers.isna().to_numpy()]
    if len(words) and (numbers.nunique() < _MANY_VALUES or len(words) > len(cells) / 4):
        return cells.groupby(cells.map(name_key).to_numpy()).transform("first").astype(object)
    if len(words):
        log.warn(
            f"{place}: {cells.name!r} holds numbers, so "
            f"{format_names(list(map(repr, words.unique())))} counts as missing."
        )
    return numbers.dropna()


def read_metadata(
    settings: DataConfig, subjects: Sequence[str], log: ReadLog
) -> pd.DataFrame | None:
    """The rows of these subjects in the table that data.metadata names, if it names one."""
    if settings.get("metadata") is None:
        return None
    paths = given_paths(settings["metadata"], "data.metadata")
    if len(paths) > 1:
        raise InputError("data.metadata names several files. Join them into one.")
    sheets = list(open_raw_tables(file_source(paths[0], settings.get("encoding"))).values())
    # A workbook may hold the heart rate and the diary too.
    of_people = [raw for raw in sheets if not matching(raw.header, "start")] or sheets
    raw = next((raw for raw in of_people if matching(raw.header, "subject")), of_people[0])
    if not any(raw.header):
        raise InputError(f"{raw.place} has no header. Add one, such as subject,age,site.")
    every = range(len(raw.header))
    cells = raw.load(every, every)
    index = NameIndex(subjects)
    key = _subject_column(raw, cells, index, subjects, log)
    rows = pd.DataFrame(index=pd.Index(np.asarray(raw.names(cells[key], log), object)))
    for at in (at for at in every if at != key and raw.header[at]):
        if raw.header[at] in rows:
            raise InputError(f"{raw.place} has two columns {raw.header[at]!r}. Rename one.")
        rows[raw.header[at]] = np.asarray(raw.names(cells[at], log, missing_words=True), object)
    if rows.columns.empty:
        raise InputError(f"{raw.place} holds only names. Add a column, such as age or site.")

    studies = next((rows[name] for name in rows if name_key(name) == STUDY), [""] * len(rows))
    found = [
        index.find(f"{study}/{name}") or index.find(name)
        for study, name in zip(studies, rows.index, strict=True)
    ]
    matched = np.array([name is not None for name in found], bool)
    if not matched.any():
        raise _no_match(raw, subjects)
    if strangers := [repr(name) for name in rows.index[~matched].unique()]:
        log.warn(f"{raw.place} names subjects who have no recording: {format_names(strangers)}.")
    if absent := sorted(set(subjects) - set(found)):
        log.warn(f"{raw.place} has no row for {format_names(absent)}.")
    return per_subject(rows.set_axis(pd.Index(found, object))[matched], raw.place, log)


def _subject_column(
    raw: RawTable, cells: pd.DataFrame, index: NameIndex, subjects: Sequence[str], log: ReadLog
) -> int:
    """The column that the header suggests, unless the subjects' names stand in another."""
    hits = [
        sum(map(index.knows, raw.names(cells[at], ReadLog()).categories))
        for at in range(len(raw.header))
    ]
    named = max(matching(raw.header, "subject"), key=hits.__getitem__, default=None)
    if named is not None and hits[named]:
        return named
    best = [at for at, count in enumerate(hits) if count == max(hits)]
    if len(best) > 1 or max(hits) <= min(len(subjects), len(cells)) / 2:
        raise _no_match(raw, subjects)
    log.note(f"The subjects of {raw.place} were taken from {raw.name(best[0])!r}.")
    return best[0]


def _no_match(raw: RawTable, subjects: Sequence[str]) -> InputError:
    return InputError(
        f"{raw.place} has no single column with the subjects' names, which are "
        f"{format_names(subjects)}. {listed(raw)}. Give it a column 'subject' with those names, "
        "or set data.subject_from=folder if the people are named after their folders or zips."
    )
