"""hrclass compare: paired differences between saved runs."""

import argparse
from pathlib import Path

from hrclass.core.errors import InputError
from hrclass.core.files import refuse_input_as_output
from hrclass.core.folders import INDEX, results_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "runs", nargs="+", metavar="DIR", help="the folders of runs, of scores or of sweeps"
    )
    parser.add_argument(
        "-o",
        "--out",
        metavar="DIR",
        help="also write a report there, and tables as CSV, LaTeX and Markdown",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace the results in DIR")
    parser.add_argument("--pdf", action="store_true", help="also save the figures as vector PDF")
    parser.epilog = "example:\n  hrclass compare runs/svm runs/context -o runs/comparison"


def execute(arguments: argparse.Namespace) -> None:
    """Print the table, and write the report if asked."""
    from hrclass.api.comparing import compare_runs
    from hrclass.report.compare_page import CAPTION, write_comparison
    from hrclass.report.diagnostics import major
    from hrclass.report.estimates import briefly
    from hrclass.report.page import format_table

    if arguments.pdf and not arguments.out:
        raise InputError("--pdf needs a folder for the figures. Add -o DIR.")
    found = compare_runs(arguments.runs, {})
    if arguments.out:
        folders = [Path(folder).expanduser() for folder in arguments.runs]
        sweeps = [each.parent for each in folders if (each.parent / INDEX).exists()]
        refuse_input_as_output(Path(arguments.out).expanduser(), folders + sweeps)
    print(format_table(briefly(found.table)), CAPTION, *major(found.diagnostics), sep="\n")
    if arguments.out:
        rules = {"overwrite": arguments.overwrite, "remedy": "--overwrite"}
        with results_folder(arguments.out, "comparison", **rules) as folder:
            write_comparison(
                found.metrics, found.table, found.diagnostics, folder, pdf=arguments.pdf
            )
        print(f"Report: {Path(arguments.out) / 'report.html'}")
