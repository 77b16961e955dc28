"""Polar's .hrm: sections in brackets. [Params] has the start and the interval of [HRData]."""

import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.beats import beat_lengths_s, interval_bpm, interval_unit_s
from hrclass.data.cleaning import samples
from hrclass.data.table import ReadLog
from hrclass.data.timebase import Times
from hrclass.io.datetimes.zones import from_local_start
from hrclass.io.files.encoding import head_text, open_text
from hrclass.io.files.source import NoHeartRateError, Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.values import to_numbers

FORMAT = "Polar HRM"
_BEATS, _LAPS_ONLY = 238, 204  # codes that stand in place of the interval's seconds
_SIGN = re.compile(r'^[ \t"]*(\[HRData\]|SMode=\d)', re.IGNORECASE | re.MULTILINE)


def recognises(source: Source) -> bool:
    """The section of samples, or a parameter that only Polar has."""
    text = head_text(source)
    return "[" in text[:2000] and bool(_SIGN.search(text))


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """The first column is heart rate, or else beat intervals in ms. The start is local time."""
    parameters, values = _content(source)
    interval_s, delay_ms = to_numbers([parameters.get(key) for key in ("interval", "startdelay")])
    if interval_s == _LAPS_ONLY or not len(values):
        raise NoHeartRateError(
            f"{source} is a Polar file without samples: it holds only laps or a summary."
        )
    # Some programs write beat intervals under the interval of the heart rate.
    if interval_s == _BEATS or interval_unit_s(values) == 0.001:
        intervals_s = values / 1000
        time_s = beat_lengths_s(intervals_s).cumsum() + np.fmax(delay_ms, 0) / 1000
        found = samples(Times(time_s), interval_bpm(intervals_s))
    elif step_s := interval_s if interval_s > 0 else settings["interval"]:
        found = samples(Times(np.arange(len(values)) * float(step_s)), values)
    else:
        raise InputError(
            f"{source} states no Interval. Give the seconds between its rows with data.interval."
        )
    start_s = _start_s(parameters)
    if start_s is None:
        log.warn(f"{source} has no readable Date and StartTime, so its times count from its start.")
        return ParsedFile(found, start_s=0.0)
    dated = from_local_start(found, start_s, settings["timezone"])
    return ParsedFile(dated, start_s=dated["time"].iloc[0] - found["time"].iloc[0])


def _content(source: Source) -> tuple[dict[str, str], np.ndarray]:
    """The parameters by their names in lower case, and the first number of each sample."""
    section, parameters, cells = "", {}, []
    with open_text(source) as stream:
        while line := stream.readline(10_000):
            line = line.strip(' \t\n",;\0\x1a\ufeff')
            if line.startswith("["):
                section = line.lower()
            elif section == "[params]":
                name, _, value = line.partition("=")
                parameters[name.strip().lower()] = value.strip()
            elif section == "[hrdata]" and line:
                cells.append(re.split(r'[\s,;"]', line, maxsplit=1)[0])
    return parameters, to_numbers(cells)


def _start_s(parameters: dict[str, str]) -> float | None:
    stamp = f"{parameters.get('date')} {parameters.get('starttime')}"
    for pattern in ("%Y%m%d %H:%M:%S.%f", "%Y%m%d %H:%M:%S"):
        with suppress(ValueError):
            start = datetime.strptime(stamp, pattern).replace(tzinfo=UTC)
            return start.timestamp() if 1970 <= start.year < 2200 else None
    return None
