"""hrclass predict: label new recordings with a saved model."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from hrclass.cli.overrides import split_words
from hrclass.core.errors import InputError
from hrclass.core.folders import check_free

MODULE = "model.module._target_"  # names the class of a network or model of the user's own
EXAMPLES = """\
examples:
  hrclass predict daily export.zip -o labels
  hrclass predict study.hrmodel ride.fit -o ride
  hrclass predict study.hrmodel exports/ --resting-bpm 58 data.timezone=Europe/Paris -o labelled
  hrclass predict gru.hrmodel ride.fit model.module._target_=nets.GRU -o ride
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "model",
        metavar="MODEL",
        help="daily, the ready-trained model of sleep and effort, or a file from `hrclass train`",
    )
    parser.add_argument(
        "inputs",
        nargs="+",
        metavar="INPUT",
        help="files and folders, and data.*, wear.*, compute.* or window.max_gap as KEY=VALUE",
    )
    parser.add_argument("-o", "--out", required=True, metavar="DIR", help="the folder to write")
    parser.add_argument("--overwrite", action="store_true", help="replace the results in DIR")
    parser.add_argument(
        "--resting-bpm",
        action="append",
        type=_resting_rate,
        metavar="[SUBJECT=]BPM",
        help="a known resting heart rate, of everyone or, repeated, of each subject",
    )
    parser.add_argument(
        "--no-adapt", action="store_true", help="do not judge people against their own range"
    )
    parser.epilog = EXAMPLES


def execute(arguments: argparse.Namespace) -> None:
    """Label the inputs and write the folder."""
    paths, settings = label_settings(arguments)
    if not paths:
        raise InputError("Name at least one file or folder to label.")

    from hrclass.api.training import load

    model = load(arguments.model, module=settings.pop(MODULE, None))
    labelling = model.label(paths, **settings)
    report = labelling.save(Path(arguments.out).expanduser(), overwrite=arguments.overwrite)
    print(f"{labelling}\nReport: {report}")


def label_settings(arguments: argparse.Namespace) -> tuple[list[str], dict[str, Any]]:
    """The paths, and the keywords for `Model.label`. The output folder must be free."""
    paths, settings = split_words(arguments.inputs)
    for key in settings.keys() & {"resting_bpm", "adapt"}:
        raise InputError(f"{key} is not a setting here. Use --resting-bpm or --no-adapt.")
    rates = dict(arguments.resting_bpm or [])
    if "" in rates and len(rates) > 1:
        raise InputError("Give --resting-bpm either once for everyone, or as SUBJECT=BPM for each.")
    check_free(
        Path(arguments.out).expanduser(), overwrite=arguments.overwrite, remedy="--overwrite"
    )
    adapt = False if arguments.no_adapt else None
    return paths, {"resting_bpm": rates.get("", rates or None), "adapt": adapt, **settings}


def _resting_rate(text: str) -> tuple[str, float]:
    subject, _, bpm = text.rpartition("=")
    try:
        return subject, float(bpm)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected 58 or SUBJECT=58, not {text!r}") from None
