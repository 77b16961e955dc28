"""The error and the warning that hrclass raises for a user's input."""

import difflib
import importlib
import inspect
import traceback
import warnings
from collections.abc import Iterable
from types import ModuleType


class InputError(ValueError):
    """A file or setting cannot be used. The message gives the place, the cause and the remedy."""


class InputWarning(UserWarning):
    """The input was used, but something about it may change how the result should be read."""


def warn(*messages: str) -> None:
    """Issue each message as an InputWarning, from the user's line that called hrclass."""
    frames = traceback.walk_stack(inspect.currentframe())
    modules = [frame.f_globals.get("__name__", "") for frame, _ in frames]
    inside = next((i for i, name in enumerate(modules) if not name.startswith("hrclass.")), 0)
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=inside + 1)


def unknown(what: str, given: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the known ones, with the nearest as a hint."""
    names = sorted(map(str, known))
    nearest = difflib.get_close_matches(str(given), names, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return InputError(f"Unknown {what} {given!r}.{hint} Choose from: {', '.join(names)}.")


def own_app_error(feature: str) -> InputError:
    """The error for a feature of Hydra that the command line does not have."""
    return InputError(
        f"This command does not take {feature}. Launchers, sweepers and Hydra's other settings "
        "work in a Hydra app of your own that calls hrclass.run(config). See 'Your own Hydra app' "
        "in docs/guides/configs.md."
    )


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra provides it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the package {module!r}, which is not installed. Install hrclass "
            f"with its {extra!r} extra: pip install '.[{extra}]' in the hrclass folder."
        ) from error
