"""hrclass run: evaluate a config, a sweep or an experiment."""

import argparse
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import yaml

from hrclass.cli.compose import CommandLine, add_config_arguments, settings_help
from hrclass.core.errors import own_app_error
from hrclass.jobs import run_config, run_sweep

EXAMPLES = """\
examples:
  hrclass run
  hrclass run data=table data.path=study.csv split=kfold out=runs/first
  hrclass run -m model=svm,cnn_late window.size=50,80
  hrclass run model._target_=sklearn.ensemble.RandomForestClassifier model.max_depth=8
  hrclass run experiment=paper data=step data.path=deidentified_data.csv
  hrclass run --config-dir lab data=pilot
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "settings", nargs="*", metavar="KEY=VALUE", help="settings that override the defaults"
    )
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="run every combination of KEY=A,B,..."
    )
    add_config_arguments(parser)
    parser.add_argument("--show", action="store_true", help="print the whole config and stop")
    parser.add_argument(
        "--cfg", "-c", metavar="job", help="as --show, but with interpolations as they are written"
    )
    parser.add_argument("--resolve", action="store_true", help="with --cfg job: resolve them")
    parser.epilog = f"{settings_help()}\n{EXAMPLES}"


def execute(arguments: argparse.Namespace) -> None:
    """Check the config and the output folder, and only then load the libraries and run."""
    if arguments.cfg not in (None, "job"):
        raise own_app_error(f"--cfg {arguments.cfg}")
    line = CommandLine(arguments, sweep=arguments.multirun)
    if arguments.show or arguments.resolve:
        _print(line.configs())
    elif arguments.cfg:
        _print(line.trees())
    elif arguments.multirun:
        run_sweep(line.runs, line.configs())
    else:
        run_config(line.configs()[0])


def _print(configs: Sequence[Mapping[str, Any]]) -> None:
    unicode = "utf" in str(sys.stdout.encoding).lower()  # or else YAML's own escapes
    print(yaml.safe_dump_all(configs, sort_keys=False, allow_unicode=unicode), end="")
