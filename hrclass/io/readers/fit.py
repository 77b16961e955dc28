"""Garmin's FIT: the records of an activity with a strap's stored beats, or a day of monitoring."""

import io
from collections.abc import Iterator

import numpy as np

from hrclass.core.data_config import DataConfig
from hrclass.data.cleaning import samples
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import DAY_S, Times
from hrclass.io.files.source import Source
from hrclass.io.parsed import ParsedFile, Workout
from hrclass.io.readers._fit_beats import StoredBeats

FORMAT = "FIT"
_EPOCH_S = 631_065_600  # FIT counts from the last day of 1989
_FIRST_DATE = 0x10000000  # smaller timestamps count from when the device was switched on
_OUT_OF_ORDER_S = 600  # a sample that is logged a little late must not land 18 hours ahead
_FIELDS = (
    "timestamp",
    "timestamp_16",
    "local_timestamp",
    "heart_rate",
    "start_time",
    "total_elapsed_time",
)


def recognises(source: Source) -> bool:
    """The header holds .FIT at a fixed place."""
    return source.head[8:12] == b".FIT"


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read record, monitoring and hr messages. The activity message gives the offset from UTC."""
    rows, sessions, now, offset_s, strap = [], [], np.nan, 0, StoredBeats()
    for name, sport, values in _messages(source, strap, log):
        now = values.get("timestamp", now)
        if "timestamp_16" in values:  # the low bits of a time near the last full one
            now += (values["timestamp_16"] - now + _OUT_OF_ORDER_S) % 2**16 - _OUT_OF_ORDER_S
        if name == "record" or (name == "monitoring" and "heart_rate" in values):
            rows.append((now, values.get("heart_rate", np.nan)))
        elif name == "session" and sport and "start_time" in values:
            start = values["start_time"]
            sessions.append((sport, start, start + values.get("total_elapsed_time", now - start)))
        elif abs(values.get("local_timestamp", np.inf) - now) < DAY_S * 0.6:
            offset_s = round((values["local_timestamp"] - now) / 900) * 900
    time, bpm = np.array(rows, float).reshape(-1, 2).T
    time, bpm = strap.merged(time, bpm, log)
    dated = np.sum(time >= _FIRST_DATE) > len(time) / 2
    if dated:
        time = np.where((time >= _FIRST_DATE) & (time < 2**32), time, np.nan)
    shift = _EPOCH_S if dated else 0
    times = Times(time + shift, Clock.ZONED, offset_s) if dated else Times(time)
    workouts = [Workout(sport, start + shift, end + shift) for sport, start, end in sessions]
    return ParsedFile(samples(times, bpm), workouts)


def _messages(
    source: Source, strap: StoredBeats, log: ReadLog
) -> Iterator[tuple[str, str, dict[str, float]]]:
    """Each message's name, sport and numbers, up to the first damage. Beats go to `strap`."""
    import fitdecode

    content = io.BytesIO(source.read_bytes())
    checks = {
        "check_crc": fitdecode.CrcCheck.RAISE,
        "error_handling": fitdecode.ErrorHandling.IGNORE,
    }
    try:
        for frame in fitdecode.FitReader(content, processor=None, **checks):
            if isinstance(frame, fitdecode.FitDataMessage) and frame.name == "hr":
                # fitdecode's own expansion of the packed times ignores where their counter stood.
                strap.add({f.name: f.raw_value for f in frame.fields if not f.is_expanded})
            elif isinstance(frame, fitdecode.FitDataMessage):
                fields = {field.name: field.value for field in reversed(frame.fields)}
                numbers = {
                    name: float(fields[name])
                    for name in _FIELDS
                    if isinstance(fields.get(name), int | float)
                }
                yield frame.name, str(fields.get("sport") or ""), numbers
    except Exception as error:  # fitdecode lets assertions and struct errors through, too
        log.warn(
            f"{source} is cut short or damaged ({str(error)[:100] or 'bad message'}). What could "
            "be decoded was kept, and may hold wrong values."
        )
