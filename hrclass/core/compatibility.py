"""Works around a fault that Hydra has on one version of Python."""

import argparse
from typing import Any


def allow_hydras_help() -> None:
    """Let `@hydra.main` start on Python 3.14, where it raises "badly formed help string".

    The argparse of 3.14 tests each help text, and Hydra 1.3 gives it an object that is not a
    string. Hydra builds its parser before it loads any plug-in, so only an import can mend this.
    """
    container: Any = argparse._ActionsContainer
    check = container._check_help

    def check_all_but_hydras(parser: Any, action: argparse.Action) -> None:
        if type(action.help).__name__ != "LazyCompletionHelp":
            check(parser, action)

    container._check_help = check_all_but_hydras
