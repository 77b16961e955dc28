"""The arguments and outputs that `beats` and `aix` share."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from hrclass.core.errors import InputError, warn
from hrclass.core.files import refuse_input_as_output, write_csv

if TYPE_CHECKING:
    import pandas as pd

    from hrclass.io.waveforms.waveform import Waveform
    from hrclass.report.page import Chart

NOTICE = "This is research software, not a medical device."
_PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def add_waveform_arguments(parser: argparse.ArgumentParser, row: str, marks: str) -> None:
    """Add the input, its channel and rate, and the outputs."""
    parser.add_argument(
        "input", metavar="INPUT", help="a WFDB record, an EDF file, or delimited text (gzip too)"
    )
    parser.add_argument(
        "-o",
        "--out",
        metavar="FILE.csv",
        required=True,
        help=f"the file to write, with a row per {row}",
    )
    parser.add_argument(
        "--channel", metavar="NAME", help="a name, or a number from 1; needed if several could fit"
    )
    parser.add_argument(
        "--fs", metavar="HZ", type=float, help="the sampling rate, if the file does not state it"
    )
    parser.add_argument(
        "--plot",
        metavar="FILE",
        nargs="?",
        const="",
        help=f"draw the signal with its {marks} (.png, .svg or .pdf; by default a PNG beside -o)",
    )


def open_input(arguments: argparse.Namespace, kind: str) -> Waveform:
    """The chosen channel, once it is clear that no output would replace a file of the input."""
    from hrclass.io.waveforms.files import open_waveform, waveform_files

    outputs = _outputs(arguments)
    path = Path(arguments.input).expanduser()
    if path.is_dir():
        records = waveform_files(path)
        if len(records) != 1:
            raise InputError(
                f"{path} is a folder with {len(records):,} recordings. Name one; `hrclass convert` "
                "and `run` take folders of waveforms, with data.signal."
            )
        path = records[0]
    waveform = open_waveform(path, kind, arguments.channel, arguments.fs)
    for output in outputs:
        refuse_input_as_output(output, [path, waveform.path, *waveform.companions])
    return waveform


def finish(
    arguments: argparse.Namespace,
    waveform: Waveform,
    table: pd.DataFrame,
    chart: Callable[[], Chart],
    findings: dict[str, str],
) -> None:
    """Write the table and the plot, and print what was read and found."""
    from hrclass.core.text import duration
    from hrclass.report.page import save_chart
    from hrclass.report.style import shorten

    outputs = _outputs(arguments)
    write_csv(table, outputs[0])
    if outputs[1:]:
        save_chart(chart(), outputs[1])
    warn(*waveform.warnings)
    signal = (
        f"{shorten(waveform.channel, 40)} ({waveform.format}), "
        f"{duration(waveform.length / waveform.fs_hz)} at {waveform.fs_hz:g} Hz"
    )
    for name, text in {"Signal": signal, **findings, "Wrote": ", ".join(map(str, outputs))}.items():
        print(f"{name:<12}{text}")


def _outputs(arguments: argparse.Namespace) -> list[Path]:
    table = Path(arguments.out).expanduser()
    if table.is_dir():
        raise InputError(f"Cannot write {table}: it is a folder. Give -o the name of a file.")
    if arguments.plot is None:
        return [table]
    plot = Path(arguments.plot).expanduser() if arguments.plot else table.with_suffix(".png")
    if plot.suffix.lower() not in _PLOT_SUFFIXES or plot.resolve() == table.resolve():
        raise InputError(
            f"Cannot draw to {plot}. Give --plot a file other than that of -o, ending in "
            f"{', '.join(_PLOT_SUFFIXES)}."
        )
    return [table, plot]
