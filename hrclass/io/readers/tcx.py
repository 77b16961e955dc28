"""Garmin's Training Center XML. Lap averages are not samples, and are passed over."""

from hrclass.core.data_config import DataConfig
from hrclass.data.table import ReadLog
from hrclass.io.files.markup import root_name, stream_xml
from hrclass.io.files.source import Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.readers._track import Tracks

FORMAT = "TCX"


def recognises(source: Source) -> bool:
    """The root element is TrainingCenterDatabase."""
    return root_name(source) == "TrainingCenterDatabase"


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read the time and the heart rate of each Trackpoint."""
    tracks = Tracks()

    def start(name: str, attributes: dict[str, str]) -> None:
        if name == "Activity":
            sport = attributes.get("Sport", "")
            tracks.sport = "cycling" if sport == "Biking" else sport  # as FIT and GPX call it

    def end(path: list[str], text: str) -> None:
        if path[-2:] == ["Trackpoint", "Time"]:
            tracks.time = text
        elif path[-3:] == ["Trackpoint", "HeartRateBpm", "Value"]:
            tracks.bpm = text
        elif path[-1] == "Trackpoint":
            tracks.end_point()
        elif path[-1] == "Activity":
            tracks.end_track()

    stream_xml(source, log, start, end)
    return tracks.parsed(source, log)
