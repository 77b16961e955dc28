"""The types of the `data` settings, and the checks that a type cannot state."""

import re
import zoneinfo
from datetime import timedelta, timezone, tzinfo
from functools import cache
from typing import Annotated, Any, Literal, TypedDict

from hrclass.core.errors import InputError
from hrclass.core.validation import Range

Rate = Annotated[float, Range(0.001, 1_000_000)]
Name = Any  # of a file, a column or a person; YAML may have read it as a number


class DataConfig(TypedDict):
    """The keys of all options of `data`. A config has those of the chosen one."""

    name: str
    rename: dict[str, Name]
    drop: list[Name]
    metadata: Name
    channels: list[Name]
    path: Name
    # Data sets that are downloaded
    url: str
    # simulated
    subjects: Annotated[int, Range(1, 20_000)]
    seed: Annotated[int, Range(0)]
    # step
    clock: Literal["beats", "protocol"]
    # chf
    hours: Annotated[float, Range(0.01)] | None
    # mmash
    labelled_by: Literal["diary", "steps"]
    # table
    columns: dict[str, Name]
    subject: Name
    subject_from: Literal["file", "folder"]
    studies: bool | None
    metadata_columns: list[Name]
    time_unit: (
        Literal["s", "ms", "us", "ns", "min", "h", "excel"]
        | Annotated[float, Range(1e-12, 1e6)]
        | None
    )
    time_format: Name
    date_order: Literal["dmy", "mdy", "ymd"] | None
    timezone: Name
    interval: Rate | None
    keep_suspect: bool
    encoding: Name
    sheet: Name
    device: Name
    train_device: Name
    labels: Name
    label_columns: dict[str, Name]
    label_clock: Literal["elapsed", "day"] | None
    workouts: bool
    signal: Literal["ecg", "ipg", "dzdt", "pulse"] | None
    channel: Name
    fs: Rate | None


def check_data(settings: DataConfig) -> None:
    """Refuse settings that contradict each other, or that name no time zone or format."""
    for key in ("channel", "fs"):
        if settings.get(key) is not None and settings.get("signal") is None:
            raise InputError(
                f"data.{key} is for waveforms, so set data.signal too. For heart rate, name the "
                "column or the channel with data.columns.bpm, and give the seconds between rows "
                "with data.interval."
            )
    pattern = settings.get("time_format")
    if pattern not in (None, "mm:ss", "hh:mm") and "%" not in str(pattern):
        raise InputError(
            f"data.time_format must be mm:ss, hh:mm or a pattern such as %d.%m.%y %H.%M, "
            f"not {pattern!r}."
        )
    find_zone(settings.get("timezone"))


def find_zone(name: object) -> tzinfo | None:
    """The zone that `data.timezone` names, such as Europe/Paris or UTC+2."""
    if name is None:
        return None
    fixed = re.fullmatch(r"(?:UTC|GMT)?([-+])(1[0-4]|0?\d)(?::?([0-5]\d))?", str(name), re.I)
    if fixed:
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(-offset if fixed[1] == "-" else offset)
    known = _zone_names().get(str(name).casefold().replace(" ", "_"))
    if known is None:
        raise InputError(
            f"data.timezone={name} is not a time zone. Use a name such as Europe/Paris or "
            "America/New_York, or a fixed offset such as UTC+2."
        )
    return zoneinfo.ZoneInfo(known)


@cache
def _zone_names() -> dict[str, str]:
    return {name.casefold(): name for name in zoneinfo.available_timezones()}
