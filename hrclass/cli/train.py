"""hrclass train: fit on all subjects and write one model file."""

import argparse
from pathlib import Path

from hrclass.cli.compose import CommandLine, add_config_arguments
from hrclass.core.errors import InputError
from hrclass.core.files import check_new_file
from hrclass.models import check_savable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "settings", nargs="*", metavar="KEY=VALUE", help="as for `hrclass run`; out=FILE is needed"
    )
    add_config_arguments(parser)
    parser.epilog = "example:\n  hrclass train data=table data.path=study.csv out=study.hrmodel"


def execute(arguments: argparse.Namespace) -> None:
    """Fit and save."""
    [config] = CommandLine(arguments).configs()
    check_savable(config)
    if not config["out"]:
        raise InputError("Name the model file to write, as in out=study.hrmodel.")
    out = Path(str(config["out"])).expanduser()
    check_new_file(out, overwrite=config["overwrite"], remedy="overwrite=true")

    from hrclass.api.tracking import track_model
    from hrclass.api.training import train_on
    from hrclass.io.discovery import refuse_data_as_output

    refuse_data_as_output(out, config["data"])
    model = train_on((), config)
    model.save(out, overwrite=config["overwrite"])
    track_model(config, model.history, model.save)
    print(f"{model}\nSaved: {out}")
