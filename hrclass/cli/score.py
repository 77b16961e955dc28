"""hrclass score: a trained model against labelled recordings."""

import argparse
from pathlib import Path

from hrclass.cli import predict
from hrclass.core.folders import check_free

EXAMPLES = """\
examples:
  hrclass score study.hrmodel other_study.csv -o runs/other
  hrclass score study.hrmodel data=gudb data.rename.jogging=running data.drop=maths -o runs/gudb
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments, which are most of those of `predict`."""
    predict.add_shared_arguments(parser)
    parser.epilog = EXAMPLES


def execute(arguments: argparse.Namespace) -> None:
    """Score the model, and write a run folder."""
    paths, settings = predict.label_settings(arguments)
    check_free(
        Path(arguments.out).expanduser(), overwrite=arguments.overwrite, remedy="--overwrite"
    )

    from hrclass.api.training import load

    model = load(arguments.model, module=settings.pop(predict.MODULE, None))
    evaluation = model.score(paths, **settings)
    report = evaluation.save(Path(arguments.out).expanduser(), overwrite=arguments.overwrite)
    print(f"{evaluation}\nReport: {report}")
