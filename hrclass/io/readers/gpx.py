"""GPX tracks. Heart rate is an extension of each point, under a name that varies by app."""

from functools import lru_cache

from hrclass.core.data_config import DataConfig
from hrclass.data.table import ReadLog
from hrclass.io.files.markup import root_name, stream_xml
from hrclass.io.files.source import Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.readers._track import Tracks
from hrclass.io.tabular.columns import matching

FORMAT = "GPX"


def recognises(source: Source) -> bool:
    """The root element is gpx."""
    return root_name(source) == "gpx"


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read the time and the heart rate of each trkpt."""
    tracks = Tracks()

    def end(path: list[str], text: str) -> None:
        if path[-2:] == ["trkpt", "time"]:
            tracks.time = text
        elif text and "trkpt" in path and _is_heart_rate(*path[-2:]):
            tracks.bpm = text
        elif path[-1] == "trkpt":
            tracks.end_point()
        elif path[-2:] == ["trk", "type"]:
            tracks.sport = text
        elif path[-1] == "trk":
            tracks.end_track()

    stream_xml(source, log, lambda name, attributes: None, end)
    return tracks.parsed(source, log)


@lru_cache
def _is_heart_rate(parent: str, name: str) -> bool:
    """Apps name the element as they would name a column, and some put a Value inside it."""
    return bool(matching((parent if name.lower() == "value" else name,), "bpm"))
