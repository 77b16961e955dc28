"""Reads a text waveform's sampling rate, channel names and start from its title or sidecar."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

import numpy as np

from hrclass.core.errors import InputError
from hrclass.io.files.encoding import head_text
from hrclass.io.files.json_text import dig, dig_list, load_json
from hrclass.io.files.source import Source, file_source
from hrclass.io.readers.empatica import opening
from hrclass.io.tabular.dialect import MAX_LINES, Dialect, split
from hrclass.io.tabular.text import text_dialect
from hrclass.io.tabular.values import to_numbers

_RATE = re.compile(
    r"(sampl\w*[ _]?(rate|freq\w*)|\bfs)\W*?(?P<unit>\(k?hz\))?[\s\"':=,;|]+"
    r"(?P<rate>\d+([.,]\d+)?)\s*(?P<after>[^\W\d]*)",
    re.IGNORECASE,
)
_HERTZ = {"": 1, "hz": 1, "hertz": 1, "sps": 1, "samples": 1, "khz": 1000}
# Apple translates the words, but not the layout.
_APPLE_UNIT = re.compile(r'\A[^,;\t]+[,;\t] ?"?(\u00c2?\u00b5|\u03bc|u)V\W*\Z')
_APPLE_RATE = re.compile(r'^[^,;\t]+[,;\t] ?"?(\d{3}([.,]\d+)?)\s*[^\W\d]+\W*$', re.MULTILINE)
_APPLE_START = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d [-+]\d{4}")
_BIDS_LEVELS = 4  # the data set, the subject, the session and the kind of data


@dataclass(frozen=True)
class Stated:
    """The layout of a text waveform, and the facts that the file states about it."""

    dialect: Dialect
    format: str = "text"
    fs_hz: float | None = None
    start: datetime | None = None
    origin_s: float = 0.0
    signals: tuple[int, ...] = ()  # the columns that are signals, if the file tells them apart
    sidecars: tuple[Path, ...] = ()


def stated_by(source: Source) -> Stated:
    """Read what a file states about itself. An impossible sampling rate is ignored."""
    found = (read(source) for read in (_apple_watch, _open_signals, _bids, _empatica, _title))
    stated = next(filter(None, found))
    return stated if 0.001 <= (stated.fs_hz or 0) <= 1e9 else replace(stated, fs_hz=None)


def described_file(path: Path) -> Path:
    """The samples that a BIDS sidecar describes, or else the path itself."""
    tables = (path.with_suffix(end) for end in (".tsv.gz", ".tsv") if path.suffix == ".json")
    return next(filter(Path.is_file, tables), path)


def _apple_watch(source: Source) -> Stated | None:
    """An Apple Watch ECG: rows of name and value up to the lead and unit, then samples."""
    lines = head_text(source).split("\n", MAX_LINES)[:MAX_LINES]
    unit = next((at for at, line in enumerate(lines) if _APPLE_UNIT.match(line)), 0)
    above = [line for line in lines[:unit] if line.strip(' \t,;"')]
    rate, start = (pattern.search("\n".join(above)) for pattern in (_APPLE_RATE, _APPLE_START))
    if not (rate and start):
        return None
    lead = re.split("[,;\t]", above[-1])[1:2]
    # Only a spreadsheet that saved the file again puts a delimiter after each number.
    delimiter = next((mark for mark in ",\t" if lines[-2].endswith(mark)), ";")
    dialect = Dialect(delimiter, ("".join(lead).strip(' "'),), unit + 1, (), ())
    stated = Stated(dialect, "Apple Watch ECG", _number(rate[1]))
    with suppress(ValueError):
        return replace(stated, start=datetime.strptime(start[0], "%Y-%m-%d %H:%M:%S %z"))
    return stated


def _open_signals(source: Source) -> Stated | None:
    """A comment with JSON for each device. Their columns stand side by side, signals last."""
    text = head_text(source)
    header = re.search(r'^# ?(\{.*"sampling rate".*\})\s*^#\s*EndOfHeader', text, re.M | re.S)
    if not header:
        return None
    try:
        devices = list(json.loads(header[1]).values())
    except (ValueError, RecursionError):
        return None
    devices.sort(key=lambda device: _number(dig(device, "position") or "0"))
    names: list[str] = []
    signals = []
    for device in devices:
        names += map(dig, dig_list(device, "column"))
        for at, sensor in enumerate(reversed(dig_list(device, "sensor")[: len(names)]), 1):
            names[-at] += f" {dig(sensor)}"
            signals.append(len(names) - at)
    first_row = re.search(r'^[ "]*\d+\b[ ",;\t]', text[header.end() :], re.MULTILINE)
    above = text.count("\n", 0, header.end() + (first_row.start() if first_row else len(text)))
    body = [line for line in text.split("\n", above + 20)[above:-1] if line.strip()]
    delimiter = next((mark for mark in "\t;," if mark in "".join(body)), " ")
    dialect = Dialect(delimiter, tuple(names), above, (), tuple(split(r, delimiter) for r in body))
    rate_hz = _number(dig(devices[0], "sampling rate"))
    stated = Stated(dialect, "OpenSignals", rate_hz, signals=tuple(signals))
    with suppress(ValueError):
        stamp = f"{dig(devices[0], 'date')} {dig(devices[0], 'time')}"
        pattern = "%Y-%m-%d %H:%M:%S" + ".%f" * ("." in stamp)
        stated = replace(stated, start=datetime.strptime(stamp, pattern))
    return stated if names else None


def _bids(source: Source) -> Stated | None:
    """A sidecar applies to the files at or below it whose names have all the parts of its own."""
    stem, is_table, _ = source.path.name.partition(".tsv")
    parts, sidecars = stem.split("_"), []
    for folder in islice(source.path.absolute().parents, _BIDS_LEVELS if is_table else 0):
        own = (path for path in folder.glob("*.json") if path.stem.split("_")[-1] == parts[-1])
        applying = [path for path in own if set(path.stem.split("_")) <= set(parts)]
        sidecars += sorted(applying, key=lambda path: -len(path.name))
        if parts[-1] != "physio" or (folder / "dataset_description.json").exists():
            break
    said: dict[str, object] = {}
    for content in (load_json(file_source(path)) for path in reversed(sidecars)):
        said |= content if isinstance(content, dict) else {}
    if "SamplingFrequency" not in said:
        return None
    dialect, names = text_dialect(source), tuple(map(dig, dig_list(said, "Columns")))
    if names and not any(dialect.header):
        if len(names) != len(dialect.header):
            raise InputError(
                f"{source} has {len(dialect.header)} columns, but {sidecars[0].name} names "
                f"{len(names)}. Repair its Columns."
            )
        dialect = replace(dialect, header=names)
    rate_hz, origin_s = (_number(dig(said, key)) for key in ("SamplingFrequency", "StartTime"))
    return Stated(dialect, "BIDS", rate_hz, None, np.nan_to_num(origin_s), (), tuple(sidecars))


def _empatica(source: Source) -> Stated | None:
    start_s, rate_hz, lines = opening(source) or (0, None, 0)
    if rate_hz != 64:  # the E4's pulse wave
        return None
    dialect = replace(text_dialect(source), header=("BVP",), lines_above=lines, rows=())
    return Stated(dialect, "Empatica E4", rate_hz, datetime.fromtimestamp(start_s, UTC))


def _title(source: Source) -> Stated:
    """Any other file may say something like "Sampling rate: 250 Hz" above its samples."""
    dialect = text_dialect(source)
    lines = head_text(source).split("\n", dialect.lines_above)[: dialect.lines_above]
    rates_hz = {
        _number(match["rate"]) * _HERTZ.get(unit.strip("()").lower(), 0)
        for match in filter(None, map(_RATE.search, lines))
        for unit in [match["unit"] or match["after"]]
    }
    return Stated(dialect, fs_hz=rates_hz.pop() if len(rates_hz) == 1 else None)


def _number(text: str) -> float:
    return float(to_numbers([text])[0])
