"""A large table of many people, in any row order, is read in parts that each hold whole people."""

from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.spool import Kept, Spool
from hrclass.data.table import ReadLog
from hrclass.io.datetimes.parse import TimeFormat, find_date_order
from hrclass.io.tabular.columns import matching
from hrclass.io.tabular.raw_table import RawTable
from hrclass.io.tabular.roles import Columns
from hrclass.io.tabular.values import to_names

PART_ROWS = 200_000


@dataclass(frozen=True)
class PartPlan:
    """How to divide a table, and what is decided once for all of its parts."""

    subject_column: int
    part_of: dict[str, int]  # by subject
    settings: DataConfig
    log: ReadLog


def plan_parts(raw: RawTable, settings: DataConfig) -> PartPlan | None:
    """Count the rows of each subject. None if the table is small, or is of one person."""
    assert raw.chunks is not None
    if settings["columns"]["subject"] is None and not matching(raw.header, "subject"):
        return None
    chunks = raw.chunks()
    if (first := next(chunks, None)) is None:
        return None
    roles = Columns(with_cells(raw, first), settings, ReadLog()).roles
    if "subject" not in roles:
        return None
    rows, dates = Counter[str](), []
    for chunk in chain([first], chunks):
        rows.update(to_names(chunk[roles["subject"]]).value_counts().to_dict())
        for cells in (chunk[roles[role]] for role in ("time", "date") if role in roles):
            if cells.dtype.kind == "O":
                dates.append(cells[~cells.astype(str).str[:10].duplicated()])
    names = sorted(name for name in rows if name)
    counts = np.array([rows[name] for name in names], np.int64)
    n_parts = counts.sum() // PART_ROWS + 1
    parts = pd.factorize((counts.cumsum() - counts) * n_parts // max(counts.sum(), 1))[0]
    if not parts.any():
        return None
    own, log = settings.copy(), ReadLog()
    own["columns"] = {**settings["columns"], "subject": roles["subject"] + 1}
    if dates and not settings["date_order"] and not settings["time_format"]:
        # The dates of a few people may not show whether the day or the month comes first.
        with suppress(InputError):  # each part then says what is wrong
            order = find_date_order(pd.concat(dates), TimeFormat(raw.place, log=log))
            own["date_order"] = order  # type: ignore[typeddict-item]
    return PartPlan(roles["subject"], dict(zip(names, parts.tolist(), strict=True)), own, log)


def spool_parts(raw: RawTable, plan: PartPlan, spool: Spool) -> list[list[Kept]]:
    """The cells of each part, in their own order. Rows without a subject go to the first."""
    assert raw.chunks is not None
    parts: list[list[Kept]] = [[] for _ in range(max(plan.part_of.values()) + 1)]
    for chunk in raw.chunks():
        names = to_names(chunk[plan.subject_column])
        part = np.array([plan.part_of.get(name, 0) for name in names.categories])[names.codes]
        for number, cells in chunk.groupby(part):
            parts[number].append(spool.keep(cells))
    return parts


def with_cells(raw: RawTable, cells: pd.DataFrame) -> RawTable:
    """The table with only these of its rows."""
    return replace(raw, load=partial(_columns, cells), first_rows=None, chunks=None)


def _columns(cells: pd.DataFrame, positions: Sequence[int], _: Collection[int]) -> pd.DataFrame:
    return cells[list(positions)]
