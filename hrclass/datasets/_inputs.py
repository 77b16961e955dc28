"""The files behind data.path, each as an input that any worker can read."""

import os.path
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.spool import Kept, Spool
from hrclass.core.text import format_names
from hrclass.data.cohort import Mapper
from hrclass.data.table import ReadLog
from hrclass.io.assemble import usable_samples
from hrclass.io.discovery import DiscoveredFile, find_files, given_paths, unrecognised
from hrclass.io.parsed import ParsedFile
from hrclass.io.subjects import Owner, file_owner, owners_of
from hrclass.io.tabular.parts import PartPlan, plan_parts, spool_parts, with_cells
from hrclass.io.tabular.step import is_step
from hrclass.io.waveforms.reader import read_waveform, waveform_paths

LARGE_TABLE_BYTES = 16_000_000  # as plain text
_PACKED_RATIO = 8  # about how much smaller a table is in gzip or Parquet
OnError = Callable[[Path, InputError], None]


@dataclass(frozen=True)
class Input:
    """A file, or some people's rows of a table."""

    path: Path
    owner: Owner
    named: bool  # by the user, so it is an error if it holds no heart rate
    read: Callable[[ReadLog], ParsedFile]
    size_bytes: int
    files: tuple[Path, ...]  # on disk, absolute
    found: DiscoveredFile | None = None  # None for a waveform
    rows_of: str = ""  # whose rows, if it is a part

    @property
    def mixes(self) -> bool:
        """Whether its export's second-choice files may fill gaps in the better ones."""
        return not (self.found and getattr(self.found.reader, "SPARE_IS_BEATS", False))


def read_input(file: Input) -> tuple[ParsedFile, ReadLog] | InputError:
    """The usable samples and their log, or the reason why there are none."""
    log = ReadLog()
    try:
        parsed = usable_samples(file.read(log), str(file.path), log)
    except InputError as error:
        return error
    return replace(parsed, start_s=None) if file.rows_of else parsed, log


def find_inputs(
    settings: DataConfig, stack: ExitStack, on_error: OnError, run: Mapper
) -> list[Input]:
    """Every input, with large tables divided by subject. They can be read until `stack` closes."""
    paths, own = given_paths(settings["path"]), settings.copy()
    own["path"] = None  # every task carries these settings, and there may be thousands of paths
    if settings["signal"]:
        return _waveforms(paths, own)
    encoding = None if settings["encoding"] is None else str(settings["encoding"])
    found = [file for path in paths for file in find_files(path, encoding, stack, on_error)]
    found = [found[at] for at in _wanted([(f.source.path, f.named) for f in found], settings)]
    inputs = []
    for file, owner in zip(found, owners_of(found), strict=True):
        source, read = file.source, partial(_read, file, own)
        files = () if source.file is None else (source.file,)
        inputs.append(Input(source.path, owner, file.named, read, source.size_bytes, files, file))
    large = [file for file in inputs if _is_large_table(file)]
    # A table that cannot be divided is read whole, which says what is wrong with it.
    planned = run(partial(_plan, own), large)
    plans = {large[at].path: plan for at, plan in planned if isinstance(plan, PartPlan)}
    spool = stack.enter_context(closing(Spool("A large table")))
    return [part for file in inputs for part in _parts(file, plans.get(file.path), spool)]


def _waveforms(paths: list[Path], settings: DataConfig) -> list[Input]:
    found = [(file, file == path) for path in paths for file in waveform_paths(path)]
    inputs = []
    for file, named in (found[at] for at in _wanted(found, settings)):
        owner = file_owner(file)
        read = partial(read_waveform, file.absolute(), settings)
        # Finding beats is slow whatever the file's size, so it counts as large.
        inputs.append(Input(file, owner, named, read, LARGE_TABLE_BYTES, (file.absolute(),)))
    return inputs


def _wanted(files: list[tuple[Path, bool]], settings: DataConfig) -> list[int]:
    """The indices of the files to read: each once, and without the labels and the metadata."""
    others = {"data.labels": settings["labels"], "data.metadata": settings["metadata"]}
    skip = {
        os.path.realpath(path)
        for key, setting in others.items()
        for path in (() if setting is None else given_paths(setting, key))
    }
    first: dict[str, int] = {}
    for at, (path, named) in enumerate(files):
        real = os.path.realpath(path)
        if real not in skip or (named and len(files) == 1):
            first.setdefault(real, at)
    return list(first.values())


def _read(file: DiscoveredFile, settings: DataConfig, log: ReadLog) -> ParsedFile:
    if file.reader is None:
        raise unrecognised(file.source)
    parsed: ParsedFile = file.reader.read(file.source, settings, log)
    log.formats.append(file.reader.FORMAT + (" in STEP's layout" if log.step_layout else ""))
    return parsed


def _is_large_table(file: Input) -> bool:
    ratio = _PACKED_RATIO if file.path.suffix.lower() in (".gz", ".parquet", ".pq") else 1
    is_table = file.found is not None and hasattr(file.found.reader, "open_table")
    return is_table and file.size_bytes * ratio > LARGE_TABLE_BYTES


def _plan(settings: DataConfig, file: Input) -> PartPlan | None:
    assert file.found and file.found.reader
    with suppress(InputError):
        raw = file.found.reader.open_table(file.found.source)
        return None if is_step(raw.header) else plan_parts(raw, settings)
    return None


def _parts(file: Input, plan: PartPlan | None, spool: Spool) -> list[Input]:
    if plan is None:
        return [file]
    assert file.found and file.found.reader
    cells = spool_parts(file.found.reader.open_table(file.found.source), plan, spool)
    subjects = pd.Series(plan.part_of).groupby(plan.part_of).groups
    plan = replace(plan, part_of={})
    return [
        replace(
            file,
            named=False,  # one part may hold only people who never wore the device
            read=partial(_read_part, file.found, plan, own),
            size_bytes=sum(each.size_bytes for each in own),
            rows_of=format_names(list(subjects[number])),
        )
        for number, own in enumerate(cells)
    ]


def _read_part(file: DiscoveredFile, plan: PartPlan, cells: list[Kept], log: ReadLog) -> ParsedFile:
    assert file.reader
    raw = with_cells(file.reader.open_table(file.source), pd.concat([own.load() for own in cells]))
    log.absorb(plan.log)
    log.formats.append(file.reader.FORMAT)
    parsed: ParsedFile = file.reader.read_table(raw, plan.settings, log)
    return parsed
