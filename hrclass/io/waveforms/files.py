"""Finding waveform files, and opening one whatever its format."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from hrclass.core.errors import InputError
from hrclass.core.validation import check_range
from hrclass.io.files.source import file_source, folder_files, is_container
from hrclass.io.waveforms.delimited import open_delimited
from hrclass.io.waveforms.records import (
    is_edf,
    one_per_record,
    open_edf,
    open_wfdb,
    wfdb_header,
)
from hrclass.io.waveforms.stated import described_file
from hrclass.io.waveforms.waveform import (
    CHANNEL,
    FS,
    Waveform,
    choose_channel,
    is_heart_rate_name,
    may_be_bpm,
)

_SUFFIXES = (".hea", ".edf", ".rec", ".csv", ".tsv", ".txt")
_NOT_RECORDS = ("readme", "license", "licence", "sha256sums", "records", "annotators")


def open_waveform(
    path: Path, kind: str, channel: str | None = None, fs_hz: float | None = None
) -> Waveform:
    """The channel of a file that holds this kind of signal. Heart rate in bpm is refused."""
    if fs_hz is not None:
        check_range(FS, fs_hz, 0.001, 1e9)
    channel = None if channel is None else str(channel).strip()

    def choose(names: dict[int, str], units: Sequence[str]) -> int:
        return choose_channel(path, names, kind, channel)

    if header := wfdb_header(path):
        waveform = open_wfdb(header, choose, fs_hz)
    elif is_edf(source := file_source(described_file(path))):
        waveform = open_edf(source, choose, fs_hz)
    elif is_container(source):
        raise InputError(
            f"{path} is an archive, a workbook or Parquet, but waveforms are read only from WFDB, "
            "EDF and delimited text. Unpack it, or save it as CSV."
        )
    else:
        waveform = open_delimited(source, kind, channel, fs_hz)
    if waveform.length <= 0:
        raise InputError(f"{path} holds no samples. Check that it is the file you meant.")
    if is_heart_rate_name(waveform.channel):
        if may_be_bpm(waveform):
            raise _heart_rate_given(waveform, f"the channel {waveform.channel!r} holds")
        waveform.warnings.append(
            f"{path}: the channel {waveform.channel!r} is called heart rate, but its values are "
            "not those of one, so it was read as a waveform."
        )
    first = waveform.read(0, min(waveform.length, 100_000))
    changes_hz = np.count_nonzero(np.diff(first[np.isfinite(first)])) * waveform.fs_hz / len(first)
    # A monitor renews its heart rate a few times a second at most, however fast it is logged.
    if changes_hz <= 10 and (waveform.fs_hz <= 10 or changes_hz > 0.05):
        refuse_bpm(waveform)
    return waveform


def refuse_bpm(waveform: Waveform) -> None:
    """Raise InputError if a channel that yields no beats has the values of a heart rate."""
    values = waveform.first_values()
    low, high = np.percentile(values, (1, 99)) if len(values) else (0, 0)
    # A rate that the user gave may be far too high, and then any heart rate seems to swing.
    if 25 <= low < high - 2 <= 240 and (waveform.rate_from == "setting" or may_be_bpm(waveform)):
        raise _heart_rate_given(waveform, f"the values ({low:.0f} to {high:.0f}) look like")


def _heart_rate_given(waveform: Waveform, evidence: str) -> InputError:
    """The error for heart rate that was given in place of a waveform."""
    return InputError(
        f"{waveform.path}: {evidence} heart rate in bpm, not a waveform. Heart rate needs no beat "
        "detection: give the file to `hrclass convert`, `run` or `predict` with "
        f'data.columns.bpm="{waveform.channel}", and without data.signal, data.channel and '
        f"data.fs. If it also holds a waveform, name that with {CHANNEL}."
    )


@contextmanager
def blaming_rate(waveform: Waveform) -> Iterator[None]:
    """Add the file and the remedy to the error for a sampling rate that a method cannot use."""
    from hrclass.signals.samples import RateError

    try:
        yield
    except RateError as error:
        raise InputError(
            f"{waveform.path}: {error} If that rate is wrong, give the right one "
            f"{waveform.rate_remedy}."
        ) from error


def waveform_files(folder: Path) -> list[Path]:
    """One path for each record in a folder and below it, in order."""
    found = [
        path
        for path in one_per_record(folder_files(folder))
        if path.name.lower().removesuffix(".gz").endswith(_SUFFIXES)
        and path.name.lower().split(".")[0] not in _NOT_RECORDS
    ]
    if any("_physio.tsv" in path.name for path in found):
        # The other tables of a BIDS data set hold participants, events and the like.
        return [path for path in found if "_physio.tsv" in path.name or ".tsv" not in path.name]
    return found
