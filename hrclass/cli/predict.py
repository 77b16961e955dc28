"""hrclass predict: label new recordings with a saved model."""

import argparse
from pathlib import Path
from typing import Any

from hrclass.cli.overrides import split_words
from hrclass.core.errors import InputError
from hrclass.core.folders import INDEX, can_resume, check_free

MODULE = "model.module._target_"  # names the class of a network or model of the user's own
EXAMPLES = """\
examples:
  hrclass predict daily export.zip -o labels
  hrclass predict daily cohort/ -o labels --summary-only --resume
  hrclass predict study.hrmodel ride.fit -o ride
  hrclass predict study.hrmodel exports/ --resting-bpm 58 data.timezone=Europe/Paris -o labelled
  hrclass predict gru.hrmodel ride.fit model.module._target_=nets.GRU -o ride
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_shared_arguments(parser)
    parser.add_argument(
        "--resume",
        action="store_true",
        help="keep the people in DIR whose input, model and settings are unchanged",
    )
    parser.add_argument(
        "--summary-only", action="store_true", help="leave out predictions.csv and bouts.csv"
    )
    parser.epilog = EXAMPLES


def add_shared_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments that `score` has too."""
    parser.add_argument(
        "model",
        metavar="MODEL",
        help="daily, the ready-trained model of sleep and effort, or a file from `hrclass train`",
    )
    parser.add_argument(
        "inputs",
        nargs="+",
        metavar="INPUT",
        help="files and folders, and KEY=VALUE for data, wear, compute or window.max_gap",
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


def execute(arguments: argparse.Namespace) -> None:
    """Label the inputs and write the folder."""
    out = Path(arguments.out).expanduser()
    if not (arguments.resume and can_resume(out)):
        remedy = "--overwrite" + ", or --resume" * (can_resume(out) and (out / INDEX).exists())
        check_free(out, overwrite=arguments.overwrite, remedy=remedy)
    paths, settings = label_settings(arguments)

    from hrclass.api.labelling import label_into_folder
    from hrclass.api.training import load

    model = load(arguments.model, module=settings.pop(MODULE, None))
    resting_bpm, adapt = settings.pop("resting_bpm"), settings.pop("adapt")
    trained, config = model._for_new_data(paths, resting_bpm, adapt, settings)
    text = label_into_folder(
        trained, config, out, resume=arguments.resume, summary_only=arguments.summary_only
    )
    print(f"{text}\nReport: {out / 'report.html'}")


def label_settings(arguments: argparse.Namespace) -> tuple[list[str], dict[str, Any]]:
    """The paths, and the keywords for `Model.label` or `Model.score`."""
    paths, settings = split_words(arguments.inputs)
    for key in settings.keys() & {"resting_bpm", "adapt"}:
        raise InputError(f"{key} is not a setting here. Use --resting-bpm or --no-adapt.")
    rates = dict(arguments.resting_bpm or [])
    if "" in rates and len(rates) > 1:
        raise InputError("Give --resting-bpm either once for everyone, or as SUBJECT=BPM for each.")
    if not paths and settings.keys().isdisjoint({"data", "data.path"}):
        raise InputError("Name the recordings: files, folders, or a data set as data=NAME.")
    adapt = False if arguments.no_adapt else None
    return paths, {"resting_bpm": rates.get("", rates or None), "adapt": adapt, **settings}


def _resting_rate(text: str) -> tuple[str, float]:
    subject, _, bpm = text.rpartition("=")
    try:
        return subject, float(bpm)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected 58 or SUBJECT=58, not {text!r}") from None
