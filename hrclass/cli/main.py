"""Parses the command line, runs one command, and turns its failure into a message."""

import argparse
import importlib
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence

from hrclass.core.errors import InputError, InputWarning, own_app_error
from hrclass.core.garbage import collect_less_often
from hrclass.core.shortage import shortage_error
from hrclass.core.version import __version__

# Each is a module here with add_arguments(parser) and execute(arguments). It imports what is slow
# inside execute, so that help and usage errors are immediate.
COMMANDS = {
    "run": "evaluate a config on unseen people, or run a sweep or an experiment",
    "compare": "compare runs, subject by subject",
    "train": "fit a model on all subjects and save it",
    "predict": "label new recordings with a saved model",
    "score": "score a trained model on labelled recordings",
    "convert": "read files into one heart-rate table and show what was found",
    "beats": "find heart beats in an ECG, impedance or pulse waveform",
    "aix": "measure the augmentation index of a pulse wave",
}
_FLAGS_OF_HYDRA_APPS = (
    *("--config-path", "-cp", "--package", "-p", "--info", "-i", "--run", "-r", "--hydra-help"),
    *("--shell-completion", "-sc", "--experimental-rerun"),
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run `hrclass` and return its exit status."""
    if argv is None:
        collect_less_often()
    words = list(sys.argv[1:] if argv is None else argv)
    name = _overview().parse_args(words[:1]).command
    command = importlib.import_module(f"hrclass.cli.{name}")
    parser = command_parser(name)
    for flag in (word.partition("=")[0] for word in words if name == "run"):
        if flag in _FLAGS_OF_HYDRA_APPS:
            print(f"hrclass run: error: {own_app_error(flag)}", file=sys.stderr)
            return 2
    if name in ("run", "train") and {"-o", "--out"} & set(words):
        print(f"hrclass {name}: error: Name the output as in out=PATH.", file=sys.stderr)
        return 2
    arguments = parser.parse_intermixed_args(words[1:])
    if argv is None:
        # A scheduler's SIGTERM should clean up workers and part files, as Ctrl-C does.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # names that the console cannot show
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = _show_warning
            command.execute(arguments)
            sys.stdout.flush()
    except InputError as error:
        print(f"hrclass {name}: error: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as with `| head`; Python would complain again when it flushes
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        if (shortage := shortage_error(error)) is None:
            raise
        print(f"hrclass {name}: error: {shortage}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"\nhrclass {name}: interrupted.", file=sys.stderr)
        return 130
    return 0


def command_parser(name: str) -> argparse.ArgumentParser:
    """The parser of one command."""
    summary = COMMANDS[name]
    parser = argparse.ArgumentParser(
        prog=f"hrclass {name}",
        description=f"{summary[0].upper()}{summary[1:]}.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    importlib.import_module(f"hrclass.cli.{name}").add_arguments(parser)
    return parser


def _overview() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hrclass",
        description="Tell what a person is doing from heart rate alone.",
        epilog="Start with `hrclass run`. `hrclass COMMAND --help` says more.",
    )
    parser.add_argument("--version", action="version", version=f"hrclass {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)
