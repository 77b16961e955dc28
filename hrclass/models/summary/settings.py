"""The settings of model=summary."""

from typing import Annotated, Literal, TypedDict

from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError
from hrclass.core.validation import Range


class Settings(TypedDict):
    hours: Literal["auto", "all"] | Annotated[float, Range(0.001)]
    C: Annotated[float, Range(1e-6, 1e6)]
    gamma: Annotated[float, Range(1e-6, 1e3)]


def check(config: FitConfig) -> None:
    """Refuse labels that change over time."""
    if config["target"] is None:
        raise InputError(
            "model=summary gives one label to each person. Name the column of the table of people "
            "that holds it with target=COLUMN, or use model=context to tell activities apart."
        )
