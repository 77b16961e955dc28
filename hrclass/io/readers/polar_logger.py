"""The text files of Polar Sensor Logger: heart rate (HR), or beat intervals (RR and PPI)."""

from hrclass.core.data_config import DataConfig
from hrclass.core.text import name_key
from hrclass.data.beats import interval_bpm, with_beat_times
from hrclass.data.cleaning import NAME_COLUMNS, samples
from hrclass.data.table import ReadLog
from hrclass.io.datetimes.order import follow_clock
from hrclass.io.datetimes.parse import parse_times
from hrclass.io.files.encoding import head_text
from hrclass.io.files.source import NoHeartRateError, Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.columns import matching
from hrclass.io.tabular.heart_rate import WAVEFORM_HINT
from hrclass.io.tabular.raw_table import text_table
from hrclass.io.tabular.time_column import time_format_of
from hrclass.io.tabular.values import to_numbers

FORMAT = "Polar Sensor Logger"
STANDARD_NAME = r"_(HR|RR|PPI)$"
SPARE_IS_BEATS = True


def recognises(source: Source) -> bool:
    """The logger's header. With a subject or labels added, it is an ordinary table."""
    if "phone timestamp" not in head_text(source)[:2000].lower():
        return False
    header = text_table(source).header
    extended = any(matching(header, role) for role in NAME_COLUMNS)
    return "phone timestamp" in map(name_key, header) and not extended


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read heart rate or beat intervals. Intervals that the sensor marks as invalid are dropped."""
    raw = text_table(source)
    header = [name_key(name) for name in raw.header]
    intervals, rates = matching(raw.header, "rr"), matching(raw.header, "bpm")
    if not intervals and not rates:
        raise NoHeartRateError(f"{source} is not the logger's HR, RR or PPI file. {WAVEFORM_HINT}")
    roles = {"time": header.index("phone timestamp"), "value": (intervals or rates)[0]}
    cells = raw.columns(
        roles | ({"blocker": header.index("blocker")} if "blocker" in header else {})
    )
    times = parse_times(cells["time"], time_format_of(cells["time"], raw.place, log, settings))
    values = to_numbers(cells["value"])
    found = samples(times, interval_bpm(values / 1000) if intervals else values)
    if "blocker" in cells:
        blocked = to_numbers(cells["blocker"]) == 1
        found = log.without(found, blocked, "marked by the sensor as disturbed")
    found = follow_clock(found, times.period_s, raw.place, log)
    return ParsedFile(with_beat_times(found) if intervals else found, spare=bool(intervals))
