"""A channel of heart rate in an EDF file, as sleep laboratories and oximeters write it."""

from functools import partial

from hrclass.core.data_config import DataConfig
from hrclass.data.table import ReadLog
from hrclass.io.files.source import Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.readers._channel import read_channel
from hrclass.io.waveforms.records import is_edf, open_edf

FORMAT = "EDF"
recognises = is_edf


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read the channel of heart rate."""
    return read_channel(source.path, partial(open_edf, source), settings, log)
