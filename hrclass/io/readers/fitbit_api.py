"""A response of Fitbit's Web API for intraday heart rate. Its times are local."""

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.data.cleaning import samples
from hrclass.data.table import ReadLog
from hrclass.data.timebase import DAY_S
from hrclass.io.datetimes.order import follow_clock
from hrclass.io.datetimes.parse import TimeFormat, parse_stamps
from hrclass.io.files.json_text import dig, json_keys, load_json
from hrclass.io.files.source import Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.tabular.values import to_numbers

FORMAT = "Fitbit Web API"
STANDARD_NAME = r"\d{4}-\d\d-\d\d"


def recognises(source: Source) -> bool:
    """JSON with the key activities-heart."""
    return any(key.startswith("activities-heart") for key in json_keys(source))


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read one response, or a list of them. The summary has the date, and the samples the time."""
    content = load_json(source)
    stamps, values = [], []
    for response in content if isinstance(content, list) else [content]:
        try:
            day = dig(response["activities-heart"][0], "dateTime")
            points = list(response["activities-heart-intraday"]["dataset"])
        except (LookupError, TypeError) as error:
            raise InputError(
                f"{source} lacks the date or the intraday samples of a Fitbit response. Request "
                "one day's heart rate with the detail level 1sec or 1min."
            ) from error
        if day == "today":
            log.warn(f"{source} gives its date as 'today', so only the time of day was read.")
        stamps += [f"{day} {dig(point, 'time')}".removeprefix("today ") for point in points]
        values += [dig(point, "value") for point in points]
    times = parse_stamps(stamps, TimeFormat(str(source), log=log))
    found = samples(times, to_numbers(values))
    # A request may span midnight, and still has one date.
    return ParsedFile(
        follow_clock(found, None if isinstance(content, list) else DAY_S, str(source), log)
    )
