import argparse

import pytest
from hydra._internal.utils import get_args_parser

from hrclass.core.compatibility import allow_hydras_help


def test_hydra_starts_where_argparse_tests_each_help_text(monkeypatch):
    """On any version of Python, with a check like that of 3.14."""

    def check(parser, action):
        if not isinstance(action.help, str | None) or action.help == "%":
            raise ValueError("badly formed help string")

    container = argparse._ActionsContainer
    monkeypatch.setattr(container, "_check_help", check, raising=False)
    allow_hydras_help()
    parser = get_args_parser()
    for action in parser._actions:
        parser._check_help(action)
    assert any(not isinstance(action.help, str) for action in parser._actions)
    with pytest.raises(ValueError, match="badly formed"):
        parser._check_help(argparse.Action([], "own", help="%"))
