"""The config of a command line, and the flags that say where its files are."""

import argparse
import textwrap

from hrclass.api.checking import checked, job_config, problem_with
from hrclass.cli.overrides import parse_settings
from hrclass.core.config import Config
from hrclass.core.options import EXPERIMENT, Settings, default_options, option_names
from hrclass.core.settings import build_config


def add_config_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags that say where the user's configs are."""
    parser.add_argument(
        "--config-dir",
        "-cd",
        action="append",
        default=[],
        metavar="DIR",
        help="a folder of your own options and experiments",
    )
    parser.add_argument(
        "--config-name", "-cn", metavar="NAME", help="start from NAME.yaml in that folder"
    )


def settings_help() -> str:
    """Each config group with its options, for --help."""
    groups = {
        group: [default, *(name for name in option_names(group) if name != default)]
        for group, default in default_options().items()
        if len(option_names(group)) > 1
    }
    groups[EXPERIMENT] = [*option_names(EXPERIMENT), "FILE.yaml"]
    lines = [
        textwrap.fill(
            " ".join(names), 79, initial_indent=f"  {group + '=':12}", subsequent_indent=" " * 14
        )
        for group, names in groups.items()
    ]
    return "\n".join(["options of each group, the default first:", *lines, ""])


class CommandLine:
    """The configs that a command's KEY=VALUE arguments describe: one, or those of a sweep."""

    def __init__(self, arguments: argparse.Namespace, *, sweep: bool = False) -> None:
        from hrclass.core.config_files import ConfigFiles, folder_place

        places = [folder_place(folder) for folder in arguments.config_dir]
        self._files = ConfigFiles(places, arguments.config_name)
        words = arguments.settings
        self._added = {word.lstrip("+").partition("=")[0] for word in words if word[:1] == "+"}
        self.runs = parse_settings(words, sweep=sweep, options=self._files.names)

    def trees(self) -> list[Config]:
        """Each run's config with its interpolations as they are written."""
        return [build_config(each, files=self._files, resolve=False) for each in self._settings()]

    def configs(self) -> list[Config]:
        """Each run's config. It is an error if none of them can work."""
        configs = [job_config(each, files=self._files) for each in self._settings()]
        if all(map(problem_with, configs)):
            checked(configs[0])
        return configs

    def _settings(self) -> list[Settings]:
        return [{"+" * (k in self._added) + k: v for k, v in run.items()} for run in self.runs]
