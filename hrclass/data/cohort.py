"""A cohort lists its people, and each of them can be loaded alone, in any process."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from hrclass.data.cleaning import as_names, without_unused_names
from hrclass.data.table import Channel, LoadedData, ReadLog, subject_rows

# Calls a function on each item, perhaps in workers, and yields (index, result) in any order.
# An item has `size_bytes`, and the `files` that a worker must be able to open.
Mapper: TypeAlias = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[tuple[int, Any]]]


@dataclass(frozen=True)
class Person:
    """One subject. It holds paths or that subject's own rows, so it is cheap to send to workers."""

    name: str
    load: Callable[[], LoadedData]  # their heart rate, channels and row of metadata
    digest: Callable[[], str]  # a hash of their input, which is quicker than loading it
    size_bytes: int
    files: tuple[Path, ...] = ()


@dataclass(frozen=True)
class Cohort:
    """People sorted by name. The log holds what concerns the whole input and no single person."""

    people: list[Person]
    log: ReadLog


def in_this_process(function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    """The `Mapper` without workers."""
    return enumerate(map(function, items))


def cohort_of(loaded: LoadedData) -> Cohort:
    """The people of data that is already in memory."""
    people = []
    channel_rows = {
        name: channel.rows.groupby("subject", observed=True).indices
        for name, channel in loaded.channels.items()
    }
    for subject, rows in subject_rows(loaded.table).items():
        table = without_unused_names(rows_of(loaded.table, rows, subject))
        channels = {
            name: Channel(
                rows_of(own.rows, channel_rows[name].get(subject, []), subject), own.is_count
            )
            for name, own in loaded.channels.items()
        }
        metadata = None if loaded.metadata is None else loaded.metadata.loc[[subject]]
        load = partial(LoadedData, table, ReadLog(), metadata, channels)
        tables = [table, metadata, *(each.rows for each in channels.values())]
        size_bytes = int(table.memory_usage().sum())
        people.append(Person(subject, load, partial(digest_tables, tables), size_bytes))
    return Cohort(people, loaded.log)


def rows_of(table: pd.DataFrame, rows: Any, subject: str) -> pd.DataFrame:
    """Some rows under one subject's name, without the categories of everyone else."""
    own = table.iloc[rows].reset_index(drop=True)
    recording = own["recording"].cat.remove_unused_categories()
    return own.assign(subject=as_names(subject, len(own)), recording=recording)


def digest_tables(tables: Iterable[pd.DataFrame | None]) -> str:
    """A hash of the tables' columns and values."""
    digest = hashlib.sha256()
    for table in (each for each in tables if each is not None and len(each.columns)):
        digest.update(repr(list(table)).encode())
        digest.update(pd.util.hash_pandas_object(table, index=False).to_numpy().data)
    return digest.hexdigest()
