"""hrclass convert: read files into one heart-rate table and show what was found."""

from __future__ import annotations

import argparse
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from hrclass.core.errors import InputError, warn
from hrclass.core.files import write_csv

if TYPE_CHECKING:
    from hrclass.core.data_config import DataConfig
    from hrclass.data.table import LoadedData

_NOT_CSV = (".gz", ".json", ".parquet", ".tsv", ".xls", ".xlsx", ".zip")
_EXAMPLES = """examples:
  hrclass convert export.zip -o heart_rate.csv
  hrclass convert recordings/ data.labels=diary.csv data.timezone=Europe/Paris -o study.csv
  hrclass convert data=simulated data.subjects=53 --layout step -o step.csv"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.epilog = _EXAMPLES
    parser.add_argument(
        "inputs",
        nargs="+",
        metavar="INPUT",
        help="files, folders or zips, and data.KEY=VALUE settings",
    )
    parser.add_argument(
        "-o",
        "--out",
        metavar="FILE.csv",
        help="where to write the table; without it, only report",
    )
    parser.add_argument(
        "--layout",
        choices=("table", "step"),
        default="table",
        help="step writes data=simulated as STEP's file is laid out (default: table)",
    )


def execute(arguments: argparse.Namespace) -> None:
    """Read the inputs, write the table and print the summary."""
    from hrclass.data.cleaning import NAME_COLUMNS
    from hrclass.datasets import load_data
    from hrclass.io.discovery import refuse_data_as_output
    from hrclass.io.frames import to_frame

    settings = _data_settings(arguments.inputs)
    if arguments.out == "-" or (arguments.out or "").lower().endswith(_NOT_CSV):
        raise InputError(f"convert writes a CSV file, so name one: not -o {arguments.out}.")
    if arguments.layout == "step":
        _write_step_layout(settings, arguments.out)
        return
    if arguments.out:
        refuse_data_as_output(Path(arguments.out).expanduser(), settings)
    loaded = load_data(settings)
    if arguments.out:
        write_csv(to_frame(loaded, text_times=True), arguments.out, NAME_COLUMNS)
    _show(loaded)
    if arguments.out:
        print(f"\nWrote {arguments.out}")


def _data_settings(words: list[str]) -> DataConfig:
    from hrclass.api.checking import checked
    from hrclass.cli.overrides import split_words
    from hrclass.core.settings import default_config, with_settings

    paths, settings = split_words(words)
    if others := [key for key in settings if key.partition(".")[0] != "data"]:
        raise InputError(f"convert takes only data settings, and {others[0]} is not one.")
    if paths and "data.path" in settings:
        raise InputError("Name the inputs either directly or with data.path, not both ways.")
    changes = {"data": "table", **settings, **({"data.path": paths} if paths else {})}
    return checked(with_settings(default_config(), changes))["data"]


def _write_step_layout(settings: DataConfig, output: str | None) -> None:
    from hrclass.datasets.simulation.step_file import simulate_step_file

    if settings["name"] != "simulated" or not output or settings["rename"] or settings["drop"]:
        raise InputError(
            "--layout step writes the simulated cohort with STEP's own labels: "
            "hrclass convert data=simulated --layout step -o FILE.csv."
        )
    table = simulate_step_file(settings["subjects"], settings["seed"])
    write_csv(table, output)
    print(f"Wrote {output}: {len(table):,} rows of {settings['subjects']} simulated subjects.")


def _show(loaded: LoadedData) -> None:
    import pandas as pd

    from hrclass.data.summary import summarize_data

    log = loaded.log
    rows = [*summarize_data(loaded).rows, *([("Credit", log.credit)] if log.credit else [])]
    rows += [("Note", note) for note in log.notes]
    width = max(len(what) for what, _ in rows) + 2
    for what, value in rows:
        lines = textwrap.wrap(value, 100 - width, break_long_words=False, break_on_hyphens=False)
        print(f"{what:<{width}}" + f"\n{'':<{width}}".join(lines))
    for caption, table in log.tables.items():
        print(f"\n{caption}\n{pd.DataFrame(table).to_string(index=False)}")
    warn(*log.warnings)
