"""A WFDB record: its channel of heart rate, as from a bedside monitor, or its annotated beats."""

from functools import partial

from hrclass.core.data_config import DataConfig
from hrclass.data.beats import beat_samples
from hrclass.data.table import ReadLog
from hrclass.io.files.source import NoHeartRateError, Source
from hrclass.io.parsed import ParsedFile
from hrclass.io.readers._channel import read_channel
from hrclass.io.waveforms.reader import from_start
from hrclass.io.waveforms.records import open_wfdb, read_annotations

FORMAT = "WFDB"


def recognises(source: Source) -> bool:
    """A header. WFDB finds a record's files by their names, so the name decides."""
    return source.path.suffix == ".hea"


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """Read the channel of heart rate or, if there is none, the annotated beats."""
    if source.nesting:
        raise NoHeartRateError(
            f"{source} is a WFDB record, which cannot be read in a zip. Unpack it."
        )
    try:
        return read_channel(source.path, partial(open_wfdb, source.location), settings, log)
    except NoHeartRateError:
        record = read_annotations(source.location) if settings["columns"]["bpm"] is None else None
        if record is None:
            raise
    log.note(f"Heart rate comes from the beats that the {record.path.suffix} files mark.")
    return from_start(beat_samples(record.beats_s), record.start, settings)
