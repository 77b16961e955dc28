"""A waveform in a column of delimited text, with or without a column of times."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from hrclass.core.errors import InputError
from hrclass.io.datetimes.parse import TimeFormat
from hrclass.io.files.source import Source
from hrclass.io.tabular.columns import matching
from hrclass.io.tabular.dialect import Dialect
from hrclass.io.tabular.text import read_cells
from hrclass.io.tabular.values import first_unreadable, is_missing, to_numbers
from hrclass.io.tabular.vetting import trial_times
from hrclass.io.waveforms.sample_times import Timed, on_even_grid
from hrclass.io.waveforms.stated import Stated, stated_by
from hrclass.io.waveforms.waveform import CHANNEL, FS, Waveform, choose_channel, slicer

_BLANK_RUN = 5  # more empty lines in a row than this are missing samples, not spacing
_SLOW_HZ = 10  # no waveform's rate, but that of times in an unknown unit


def open_delimited(source: Source, kind: str, channel: str | None, fs_hz: float | None) -> Waveform:
    """One column of a table. Its rate is `fs_hz`, that of its times, or what the file states."""
    path, stated = source.path, stated_by(source)
    dialect = stated.dialect
    names = {at: name or str(at + 1) for at, name in enumerate(dialect.header)}
    clocks, days = (matching(dialect.header, role) for role in ("time", "date"))
    clocks, days = (clocks, days[:1]) if clocks else (days or _unnamed_clock(dialect), [])
    channels = {at: name for at, name in names.items() if at not in clocks + days}
    if channel is None:
        signals = stated.signals or [at for at in channels if _may_be_signal(dialect, at)]
        channels = {at: names[at] for at in sorted(signals)}
    at = choose_channel(path, channels, kind, channel)
    cells = read_cells(source, dialect, [at, *clocks, *days])
    if len(cells) and not clocks and _is_unit(str(cells[at].iloc[0])):
        cells = cells[1:]
    samples = to_numbers(cells[at])
    if not np.isfinite(samples).any():
        raise InputError(
            f"{path}: the column {names[at]!r} holds no numbers. Choose another with {CHANNEL}."
        )
    warnings = []
    if example := first_unreadable(cells[at], samples):
        warnings.append(f"{path}: cells that are not numbers count as gaps ({example}).")
    columns = [cells[clock].rename(names[clock]) for clock in clocks]
    timed = _timed(
        path, samples, columns, cells[days[0]] if days else None, fs_hz, stated, warnings
    )
    rate_is_given = fs_hz is not None and timed is None and stated.fs_hz is None
    timed = timed or _untimed(path, samples, cells.index.to_numpy(), fs_hz or stated.fs_hz)
    if stated.fs_hz and not _agree(stated.fs_hz, timed.fs_hz):
        warnings.append(f"{path} states {stated.fs_hz:g} Hz, but was read at {timed.fs_hz:g} Hz.")
    if timed.rows_without_time:
        warnings.append(f"{path}: rows left out for want of a time: {timed.rows_without_time:,}.")
    return Waveform(
        path,
        stated.format,
        names[at],
        timed.fs_hz,
        len(timed.samples),
        slicer(timed.samples),
        timed.start or stated.start,
        timed.origin_s or stated.origin_s,
        stated.sidecars,
        warnings,
        "setting" if rate_is_given else "text",
    )


def _unnamed_clock(dialect: Dialect) -> list[int]:
    """Without a header, the first column is the time if it rises in even steps of seconds."""
    if any(dialect.header) or len(dialect.header) < 2:
        return []
    cells = pd.Series([row[0] for row in dialect.rows], dtype=object)
    steps_s = np.diff(trial_times(cells, TimeFormat("", pattern="mm:ss")).seconds)
    even = len(steps_s) > 1 and steps_s.min() >= 0 and np.ptp(steps_s) < 3 * steps_s.mean()
    return [0] if even and steps_s.mean() < 1 / _SLOW_HZ else []


def _may_be_signal(dialect: Dialect, at: int) -> bool:
    """Whether a column's first cells could be samples, and not text, a counter or blanks."""
    cells = [row[at] for row in dialect.rows if at < len(row) and not is_missing(row[at])]
    if not cells:
        return bool(dialect.header[at]) or len(dialect.header) == 1
    numbers = to_numbers(cells)
    steps = np.diff(numbers)
    counts = len(dialect.header) > 1 and len(steps) > 1 and np.ptp(steps) < steps[0] / 1000
    return bool(np.isfinite(numbers).any() and not counts)


def _is_unit(cell: str) -> bool:
    """Whether the first cell under a header is its unit, or a dash for none. NaN is a sample."""
    if is_missing(cell):
        return not any(map(str.isalpha, cell))
    return bool(np.isnan(to_numbers([cell])[0]))


def _agree(one_hz: float, other_hz: float) -> bool:
    return abs(one_hz / other_hz - 1) < 0.02


def _timed(
    path: Path,
    samples: np.ndarray,
    columns: Sequence[pd.Series],
    dates: pd.Series | None,
    given_hz: float | None,
    stated: Stated,
    warnings: list[str],
) -> Timed | None:
    """Place the samples by the first usable column of times, unless a known rate contradicts it.

    A stated rate may be that before resampling, so it overrules only times that are too slow.
    """
    problems, fs_hz = [], given_hz or stated.fs_hz
    for column in columns:
        try:
            timed = on_even_grid(samples, column, dates)
        except InputError as error:
            problems.append(f"the column {column.name!r} {error}")
            continue
        if fs_hz is None or _agree(timed.fs_hz, fs_hz) or (not given_hz and timed.fs_hz > _SLOW_HZ):
            return timed
        problems.append(f"the column {column.name!r} suggests {timed.fs_hz:g} Hz")
    if problems and fs_hz is None:
        raise InputError(
            f"{path}: the sampling rate is unknown, since {problems[0]}. Repair the column, or "
            f"give the rate with {FS} to take the rows as evenly spaced."
        )
    if problems:
        warnings.append(f"{path}: rows were taken as evenly spaced at {fs_hz:g} Hz; {problems[0]}.")
    return None


def _untimed(path: Path, samples: np.ndarray, lines: np.ndarray, fs_hz: float | None) -> Timed:
    if fs_hz is None:
        raise InputError(
            f"{path} has no column of times, so its sampling rate is unknown. Give the samples a "
            f"second with {FS}."
        )
    # A file of one column can show a missing sample only as an empty line.
    blanks = np.diff(lines, prepend=lines[0] - 1) - 1
    places = np.arange(len(samples)) + np.cumsum(np.where(blanks > _BLANK_RUN, blanks, 0))
    spaced = np.full(places[-1] + 1, np.nan)
    spaced[places] = samples
    return Timed(spaced, fs_hz)
