"""Writes the reference of commands and settings from the parsers and the comments in conf/.

python docs/generate.py
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

from hrclass.cli.main import COMMANDS, command_parser
from hrclass.core.options import default_options, option_names

DOCS = Path(__file__).parent
CONF = DOCS.parent / "conf"
NOTICE = "<!-- Written by docs/generate.py. Edit the source, and run that. -->"
_LINE = re.compile(r"( *)(\w+):(.*?)(?:  # (.*))?")
# A comment may open with the values that a key takes, and those keep their case.
_VALUES = re.compile(r"\w+(, \w+)*(:|,? or \w+(:|[.;,]|$))")
_STRUCTURE = ("name", "family", "defaults")  # they say which option this is


def commands_page() -> str:
    """Every command, with its arguments."""
    lines = [
        NOTICE,
        "# Commands",
        "",
        "Results go to standard output, and progress and warnings to standard error. Bad input",
        "ends a command with status 2. `KEY=VALUE` stands for [settings](config.md).",
    ]
    for name in COMMANDS:
        parser = command_parser(name)
        lines += ["", f"## hrclass {name}", "", str(parser.description), ""]
        lines += _table(["Argument", "Meaning"], list(_arguments(parser)))
        if examples := re.findall(r"^  (hrclass .*)", parser.epilog or "", re.MULTILINE):
            lines += ["", "```console", *(f"$ {each}" for each in examples), "```"]
    return "\n".join(lines) + "\n"


def config_page() -> str:
    """Every config key, with its default and its comment."""
    shared = list(_settings(CONF / "config.yaml", ""))
    groups = default_options()
    lines = [
        NOTICE,
        "# Settings",
        "",
        "`GROUP=OPTION` picks one option of a group, and `GROUP.KEY=VALUE` changes one of its",
        "settings. [Settings and config files](../guides/configs.md) shows how.",
        "",
        "## Outside the groups",
        "",
        *_settings_table([row for row in shared if row[0].partition(".")[0] not in groups]),
        "",
        "`experiment=` names [an experiment or a file](../guides/studies.md), whose own keys are",
        "under `study`. `model._target_` names any scikit-learn classifier. hrclass itself writes",
        "the key `composition` into a saved config, with what its variants and candidates need.",
    ]
    for group, default in groups.items():
        lines += ["", f"## {group}", "", f"The default is `{group}={default}`."]
        if own := [row for row in shared if row[0].startswith(f"{group}.")]:
            lines += ["Every option has these settings.", "", *_settings_table(own)]
        names = sorted(option_names(group), key=lambda name: name != default)
        for name in [*names, *(path.stem for path in (CONF / group).glob("_*.yaml"))]:
            path = CONF / group / f"{name}.yaml"
            title = f"Shared {name[1:]} settings" if name[0] == "_" else f"{group}={name}"
            lines += ["", f"### {title}", "", _introduction(path)]
            if own := list(_settings(path, f"{group}.")):
                lines += ["", *_settings_table(own)]
    return "\n".join(lines) + "\n"


PAGES = {DOCS / "reference/commands.md": commands_page, DOCS / "reference/config.md": config_page}


def _arguments(parser: argparse.ArgumentParser) -> Iterator[list[str]]:
    for action in parser._actions[1:]:  # the first is --help
        value = ",".join(action.choices) if action.choices else action.metavar
        flags = ", ".join(action.option_strings)
        shown = " ".join(filter(None, [flags, value if action.nargs != 0 else ""]))
        yield [f"`{shown}`", _sentence(str(action.help).replace("%%", "%"))]


def _introduction(path: Path) -> str:
    heading = re.match(r"(# .*\n)+", path.read_text("utf-8"))
    if not heading:
        raise ValueError(f"{path} does not begin with a comment")
    return " ".join(line[2:] for line in heading[0].splitlines())


def _settings(path: Path, prefix: str) -> Iterator[tuple[str, str, str]]:
    """Each key with its default, and the comment beside it or on the lines above it."""
    above, parent = [], ""
    for line in re.sub(r"\A(# .*\n)+", "", path.read_text("utf-8")).splitlines():
        if line.lstrip().startswith("# "):
            above.append(line.lstrip()[2:])
            continue
        if (found := _LINE.fullmatch(line)) and (found[1] or found[2] not in _STRUCTURE):
            indent, key, default, beside = found.groups("")
            parent = parent if indent else f"{key}."
            name, comment = prefix + (parent if indent else "") + key, " ".join([*above, beside])
            if default and not comment.strip():
                raise ValueError(f"{name} has no comment in {path}")
            if comment.strip():
                yield name, default.strip(), comment.strip()
        above = []


def _settings_table(rows: list[tuple[str, str, str]]) -> list[str]:
    cells = [[f"`{key}`", value and f"`{value}`", _meaning(text)] for key, value, text in rows]
    return _table(["Key", "Default", "Meaning"], cells)


def _meaning(comment: str) -> str:
    return _sentence(comment if _VALUES.match(comment) else comment[0].upper() + comment[1:])


def _sentence(text: str) -> str:
    text = re.sub(r"(?<![`\w])(\w+\.\*|_\w+_)(?!`)", r"`\1`", text).replace("|", "\\|")
    return text if text.endswith(".") else f"{text}."


def _table(header: list[str], rows: list[list[str]]) -> list[str]:
    return [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]


if __name__ == "__main__":
    for page, content in PAGES.items():
        page.write_text(content(), "utf-8")
