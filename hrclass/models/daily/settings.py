"""The settings of model=daily."""

from typing import Annotated, TypedDict

from hrclass.core.validation import Range


class Settings(TypedDict):
    version: Annotated[int, Range(1, 2)]
    baseline_days: Annotated[float, Range(0, 365)]
    reach_minutes: Annotated[int, Range(1, 300)]
    rhythm: bool
    smooth: bool
    doubt_short_wear: bool
    augment: bool
    copies: Annotated[int, Range(1, 100)]
    blind: bool
    networks: Annotated[int, Range(1, 32)]
    steps: Annotated[int, Range(1, 1_000_000)]
