"""WFDB records and EDF files, whose headers name their channels and sampling rates."""

import os.path
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import numpy as np

from hrclass.core.errors import InputError, import_extra
from hrclass.io.files.source import Source, blaming
from hrclass.io.waveforms.annotations import ANNOTATION_SUFFIXES, beat_times_s
from hrclass.io.waveforms.waveform import Waveform, slicer, stated_rate

Chooser = Callable[[dict[int, str], Sequence[str]], int]  # a position, from the names and units
_EDF_START = re.compile(rb"0 {7}.{160}\d\d\D\d\d\D..\d\d\D\d\d\D\d\d", re.DOTALL)
_WFDB_START = "%H:%M:%S.%f %d/%m/%Y"


@contextmanager
def using_wfdb(path: Path) -> Iterator[ModuleType]:
    """The wfdb package, without its warnings about pandas, and with its errors as InputError."""
    with _blaming(path, "WFDB"):
        import wfdb

        # wfdb takes a header only from its file, so the first line is mended on its way in.
        parse = wfdb.io.header.parse_header_content

        def parse_mended(content: str) -> tuple[list[str], list[str]]:
            lines, comments = parse(content)
            return [*map(_with_usual_start, lines[:1]), *lines[1:]], comments

        wfdb.io.header.parse_header_content = parse_mended
        try:
            yield wfdb
        finally:
            wfdb.io.header.parse_header_content = parse


def _with_usual_start(line: str) -> str:
    """Rewrite a header's start time in WFDB's format, or drop it if it is unreadable."""
    fields, start = line.split()[:4], line.split()[4:]
    for order in (start, start[::-1]):
        with suppress(ValueError):
            return f"{' '.join(fields)} {datetime.fromisoformat(' '.join(order)):{_WFDB_START}}"
    with suppress(ValueError):
        datetime.strptime(" ".join(start[1:]), "%d/%m/%Y")
        return line
    return " ".join(fields)


def wfdb_header(path: Path) -> Path | None:
    """The .hea file of the record that is named by any of its files, or without a suffix."""
    if path.suffix == ".hea":
        header = path
    elif path.suffix in (".dat", ".mat", *ANNOTATION_SUFFIXES):
        header = path.with_suffix(".hea")
    elif path.name and not os.path.lexists(path):
        header = path.with_name(f"{path.name}.hea")
    else:
        return None
    return header if os.path.isfile(header) else None  # noqa: PTH113 (Path's can raise)


def one_per_record(paths: Iterable[Path]) -> list[Path]:
    """The files, without the samples and the segments that belong to a WFDB header among them."""
    paths = list(paths)
    segments = {part for path in paths if path.suffix == ".hea" for part in _segments(path)}
    return [path for path in paths if path not in segments and wfdb_header(path) in (None, path)]


def _segments(header: Path) -> list[Path]:
    """The headers that are parts of this multi-segment record, and not records of their own."""
    lines = []
    with suppress(OSError):  # reading the record will say what is wrong
        lines = header.read_text("latin-1").splitlines()
    names = [line.split()[0] for line in lines if line.strip() and line.strip()[0] != "#"]
    return (
        [header.parent / f"{name}.hea" for name in names[1:]] if "/" in "".join(names[:1]) else []
    )


def is_edf(source: Source) -> bool:
    """Whether a file starts as EDF does."""
    return bool(_EDF_START.match(source.head))


def open_wfdb(header: Path, choose: Chooser, fs_hz: float | None = None) -> Waveform:
    """One channel of a WFDB record, at its own rate where the channels have several."""
    record = str(header.absolute().with_suffix(""))
    with using_wfdb(header) as wfdb:
        whole = wfdb.rdheader(record, rd_segments=True)
        parts = [part for part in getattr(whole, "segments", [whole]) if part is not None]
        names = {at: name or str(at + 1) for at, name in enumerate(parts[0].sig_name or [])}
        at = choose(names, parts[0].units or [])
        per_frame = parts[0].samps_per_frame[at] or 1
        files = {header.with_name(name) for part in parts for name in part.file_name}

    def frames(first: int, last: int | None) -> np.ndarray:
        with using_wfdb(header) as wfdb:
            return wfdb.rdrecord(record, first, last, [at], smooth_frames=False).e_p_signal[0]

    def read(begin: int, end: int) -> np.ndarray:
        return frames(begin // per_frame, -(-end // per_frame))[begin % per_frame :][: end - begin]

    # A header may leave the length out, and wfdb then reads only the whole.
    in_memory = frames(0, None) if whole.sig_len is None else None
    return Waveform(
        header,
        "WFDB",
        names[at],
        stated_rate(header, whole.fs * per_frame, fs_hz),
        whole.sig_len * per_frame if in_memory is None else len(in_memory),
        read if in_memory is None else slicer(in_memory),
        start=whole.base_datetime,
        companions=tuple(sorted(files)),
    )


class AnnotatedRecord(NamedTuple):
    """The beats that an annotation file marks, and what the record's header says."""

    path: Path
    beats_s: np.ndarray
    start: datetime | None
    comments: list[str]


def read_annotations(header: Path) -> AnnotatedRecord | None:
    """The first annotation file beside a header that marks beats. The signals need not be there."""
    with using_wfdb(header) as wfdb:
        record = wfdb.rdheader(str(header.absolute().with_suffix("")))
    signal_files = getattr(record, "file_name", None) or ()
    for path in map(header.with_suffix, ANNOTATION_SUFFIXES):
        if path.is_file() and path.name not in signal_files:
            beats_s = beat_times_s(path, stated_rate(header, record.fs, None))
            if len(beats_s) > 1:
                return AnnotatedRecord(path, beats_s, record.base_datetime, record.comments)
    return None


def annotated_beats(header: Path) -> np.ndarray:
    """The times in seconds of a record's annotated beats."""
    if record := read_annotations(header):
        return record.beats_s
    raise InputError(
        f"{header} has no annotated beats. Put their file, such as {header.stem}.atr, beside it."
    )


def open_edf(source: Source, choose: Chooser, fs_hz: float | None = None) -> Waveform:
    """One channel of an EDF or continuous EDF+ file."""
    path = source.path
    edfio = import_extra("edfio", "edf", f"Reading {path}")
    with source.opener() as stream:
        packed = source.nesting or stream.read(1) != b"0"
    with _blaming(path, "EDF") as caught:
        edf = edfio.read_edf(
            source.read_bytes() if packed else source.location, header_encoding="latin-1"
        )
        units = [signal.physical_dimension for signal in edf.signals]
        signal = edf.signals[choose(dict(enumerate(edf.labels)), units)]
        if edf.reserved.startswith("EDF+D") and not edf.is_continuous:
            raise InputError(
                f"{path} is an interrupted recording (EDF+D), so its samples are not evenly "
                "spaced. Export it as continuous EDF+, or as one file for each part."
            )
        rate_hz = stated_rate(path, signal.sampling_frequency, fs_hz)
        length = edf.num_data_records * signal.samples_per_data_record
        start = None
        with suppress(ValueError):  # the date of an anonymised file
            start = edf.startdatetime

    def read(begin: int, end: int) -> np.ndarray:
        with _blaming(path, "EDF"):
            return signal.get_data_slice(begin / rate_hz, end / rate_hz)

    said = [f"{path}: {warning.message}" for warning in caught]
    return Waveform(path, "EDF", signal.label, rate_hz, length, read, start, warnings=said)


@contextmanager
def _blaming(path: Path, name: str) -> Iterator[list[warnings.WarningMessage]]:
    why = "it is damaged or cut short, or one of its files is missing"
    with blaming(f"{path} as {name}", why=why), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")  # only a UserWarning is meant for users
        warnings.simplefilter("always", UserWarning)
        yield caught
