"""Google Fit's Takeout: a JSON file of data points for each type of data and each source."""

from hrclass.core.data_config import DataConfig
from hrclass.data.cleaning import samples
from hrclass.data.table import Clock, ReadLog
from hrclass.data.timebase import Times
from hrclass.io.files.encoding import head_text
from hrclass.io.files.json_text import dig, dig_list, json_keys, load_json
from hrclass.io.files.source import NoHeartRateError, Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.values import to_numbers

FORMAT = "Google Fit"
STANDARD_NAME = r"(raw|derived)_com\.google\..*"
EXPORT_FOLDERS = "Takeout|(Fit/)?All Data"


def recognises(source: Source) -> bool:
    """JSON with a data source and its points."""
    return json_keys(source) >= {"Data Source", "Data Points"}


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read one source. Google's merge of all sources is first choice, and each of them second."""
    content = load_json(source) if "com.google.heart_rate.bpm" in head_text(source) else {}
    points, origin = dig_list(content, "Data Points"), dig(content, "Data Source")
    if not points or "resting" in origin:
        raise NoHeartRateError(
            f"{source} is from Google Fit, but holds no heart-rate samples. Give the folder, or "
            "the file whose name ends in merge_heart_rate_bpm."
        )
    time_s = to_numbers([dig(point, "startTimeNanos") for point in points]) / 1e9
    values = [next(iter(dig_list(point, "fitValue")), None) for point in points]
    bpm = to_numbers([dig(value, "value", "fpVal") for value in values])
    return ParsedFile(samples(Times(time_s, Clock.ZONED), bpm), spare="merge" not in origin)
