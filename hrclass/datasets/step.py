"""data=step: PhysioNet's BigIdeasLab_STEP, which its users must fetch themselves."""

from contextlib import ExitStack
from pathlib import Path

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.text import format_names
from hrclass.data.cleaning import clean_data
from hrclass.data.table import LoadedData, ReadLog
from hrclass.io.discovery import find_files, given_paths, open_raw_tables
from hrclass.io.files.source import NoHeartRateError
from hrclass.io.metadata import per_subject
from hrclass.io.tabular.raw_table import RawTable
from hrclass.io.tabular.step import is_step, read_step


def load(settings: DataConfig) -> LoadedData:
    """Read deidentified_data.csv, or the folder or zip that holds it."""
    if settings["path"] is None:
        raise InputError(
            "STEP is released under a data use agreement, so hrclass cannot download it. Sign in "
            "to PhysioNet, accept the agreement at https://doi.org/10.13026/cqfy-d860, download "
            "deidentified_data.csv, and set data.path to it. Until then, data=simulated follows "
            "the same protocol."
        )
    log = ReadLog(formats=["BigIdeasLab_STEP"])
    paths = given_paths(settings["path"])
    with ExitStack() as stack:
        raw_tables = [raw for path in paths for raw in _grids(path, stack)]
        suited = [raw for raw in raw_tables if is_step(raw.header)] or (
            raw_tables if len(raw_tables) == 1 else []
        )
        if len(suited) != 1:
            raise InputError(
                f"{format_names(paths)} holds {len(suited)} tables in STEP's layout. Set data.path "
                "to deidentified_data.csv itself."
            )
        parsed = read_step(suited[0], settings["device"], settings["clock"], log)
    name = "Simulated cohort in STEP's layout" if log.simulated else "STEP"
    log.title = f"{name} ({settings['device']})"
    tones = None if parsed.metadata is None else per_subject(parsed.metadata, name, log)
    return clean_data([parsed.samples], log, tones)


def _grids(path: Path, stack: ExitStack) -> list[RawTable]:
    def fail(path: Path, error: InputError) -> None:
        raise error

    raw_tables: list[RawTable] = []
    for file in find_files(path, None, stack, fail):
        try:
            if file.named or hasattr(file.reader, "raw_tables"):
                raw_tables += open_raw_tables(file.source).values()
        except NoHeartRateError:
            if file.named:
                raise
    return raw_tables
