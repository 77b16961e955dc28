"""Polar Flow's CSV: two lines about the session, then a table that counts from its start."""

from dataclasses import replace

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.text import name_key
from hrclass.data.cleaning import samples
from hrclass.data.table import ReadLog
from hrclass.data.timebase import DAY_S, Times
from hrclass.io.datetimes.order import follow_clock
from hrclass.io.datetimes.parse import TimeFormat, parse_stamps, parse_times
from hrclass.io.datetimes.zones import from_local_start
from hrclass.io.files.encoding import head_text
from hrclass.io.files.source import Source
from hrclass.io.parsed import ParsedFile, Workout
from hrclass.io.tabular.dialect import first_rows
from hrclass.io.tabular.text import read_cells, text_dialect
from hrclass.io.tabular.values import to_numbers

FORMAT = "Polar Flow CSV"


def recognises(source: Source) -> bool:
    """The two headers that Polar writes."""
    text = head_text(source)[:4000].lower()
    return all(name in text for name in ("sport", "start time", "sample rate", "hr (bpm)"))


def read(source: Source, settings: DataConfig, log: ReadLog) -> ParsedFile:
    """The start is local time, with the day first. The athlete's name is not read."""
    dialect = text_dialect(source)
    numbered = first_rows(head_text(source), dialect.delimiter, 20)
    names = [[name_key(cell) for cell in row] for _, row in numbered]
    try:
        top = next(at for at, row in enumerate(names) if "start time" in row)
        at = next(at for at, row in enumerate(names) if "hr (bpm)" in row)
        session = dict(zip(names[top], numbered[top + 1][1], strict=False))
        stamp = f"{session['date']} {session['start time']}"
        time_at, bpm_at = names[at].index("time"), names[at].index("hr (bpm)")
    except (StopIteration, LookupError, ValueError) as error:
        raise InputError(
            f"{source} looks like a Polar Flow export, but lacks its Date, Start time, Time or "
            "HR (bpm). Export the session again."
        ) from error
    # Polar writes dashes. Slashes mean that a spreadsheet rewrote the date in its own order.
    order = settings["date_order"] or (None if "/" in stamp else "dmy")
    start = parse_stamps([stamp], TimeFormat(str(source), date_order=order, log=log))
    dialect = replace(dialect, header=numbered[at][1], lines_above=numbered[at][0])
    cells = read_cells(source, dialect, [time_at, bpm_at])
    elapsed = parse_times(cells[time_at].rename("Time"), TimeFormat(str(source), log=log))
    found = samples(Times(elapsed.seconds), to_numbers(cells[bpm_at]))
    found = follow_clock(found, DAY_S, str(source), log)
    found = from_local_start(found, float(start.seconds[0]), settings["timezone"])
    sport = Workout(session.get("sport", ""), found["time"].min(), found["time"].max())
    return ParsedFile(found, [sport])
