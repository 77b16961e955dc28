"""Columns for the inputs beside heart rate: each channel's features, and each covariate."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from hrclass.data.channels import is_count
from hrclass.data.windows import Windows
from hrclass.features.inputs import Column, Inputs, Unit, join_inputs, stack_columns

AROUND_WINDOWS = 2  # how far before and after a window a channel is also averaged
_COUNT_UNIT = Unit("per minute", "asinh", 5)  # a few steps more matter at rest, and not in a run


def side_columns(windows: Windows, *, channels: bool, per_person: bool) -> Inputs:
    """A row per window, with NaN for what is unknown. A category is given as its number.

    With `per_person`, a channel is described over the whole recording, and not the window.
    """
    describe = _over_recording if per_person else _over_windows
    parts = []
    for _, own in windows.by_subject():
        columns = []
        for name in own.segments.channels if channels else ():
            series, unit = _series(own, name)
            for measure, meaning, values in describe(own, series):
                scale = replace(unit, symbol="", scale="linear") if measure in _RELATIVE else unit
                columns.append(Column(f"{name} {measure}", meaning, values, name, scale))
        columns += [_covariate(each, len(own)) for _, each in own.segments.covariates.items()]
        parts.append(stack_columns(columns))
    return replace(parts[0], values=np.vstack([part.values for part in parts]))


def with_channel_samples(samples: Inputs, windows: Windows) -> Inputs:
    """The windows' samples of heart rate, followed by those of each channel."""
    parts, seconds = [samples], range(windows.size_s)
    for name in windows.segments.channels:
        series, unit = _series(windows, name)
        meaning = "The channel's value at second {} of the window"
        columns = zip(seconds, windows.values(series).T, strict=True)
        parts.append(
            stack_columns(
                (f"{name} at {at} s", meaning.format(at), values, name, unit)
                for at, values in columns
            )
        )
    return replace(join_inputs(parts), n_series=len(parts))


def _series(windows: Windows, name: str) -> tuple[np.ndarray, Unit]:
    series = windows.segments.channel(name).astype(float)
    if is_count(name):
        return np.arcsinh(series / _COUNT_UNIT.constant), _COUNT_UNIT
    return series, Unit()


_RELATIVE = ("deviation", "change")  # differences on a count's scale have no unit
_Measures = Iterator[tuple[str, str, np.ndarray]]


def _over_windows(windows: Windows, series: np.ndarray) -> _Measures:
    known, bounds = np.isfinite(series), windows.segments.bounds
    total, count = (np.r_[0, np.cumsum(each)] for each in (np.where(known, series, 0), known))

    def mean(begin: float, end: float) -> np.ndarray:
        """Over a span that is given in windows from each window's start, within its segment."""
        limits = bounds[windows.segment], bounds[windows.segment + 1]
        low = np.clip(windows.start + int(begin * windows.size_s), *limits)
        high = np.clip(windows.start + int(end * windows.size_s), *limits)
        seconds = count[high] - count[low]
        return np.asarray((total[high] - total[low]) / np.where(seconds > 0, seconds, np.nan))

    rolling = pd.Series(series).rolling(windows.size_s, min_periods=1)
    last = windows.start + windows.size_s - 1
    yield "mean", "The channel's mean in the window", mean(0, 1)
    yield "deviation", "Its standard deviation there", rolling.std(ddof=0).to_numpy()[last]
    yield "minimum", "Its lowest value there", rolling.min().to_numpy()[last]
    yield "maximum", "Its highest value there", rolling.max().to_numpy()[last]
    yield "change", "Its mean in the second half, minus the first", mean(0.5, 1) - mean(0, 0.5)
    yield "before", "Its mean over this and the two windows before", mean(-AROUND_WINDOWS, 1)
    yield "after", "Its mean over this and the two windows after", mean(0, 1 + AROUND_WINDOWS)


def _over_recording(windows: Windows, series: np.ndarray) -> _Measures:
    known, rows = pd.Series(series).dropna(), np.ones(len(windows))
    yield "mean", "The channel's mean over the recording", known.mean() * rows
    yield "deviation", "Its standard deviation there", known.std(ddof=0) * rows
    for percent in (5, 50, 95):
        yield f"p{percent}", f"Its {percent}th percentile", known.quantile(percent / 100) * rows


def _covariate(column: pd.Series, n_windows: int) -> Column:
    name = str(column.name)
    meaning, unit = f"The person's {name}", Unit()
    if isinstance(column.dtype, pd.CategoricalDtype):
        meaning += ": " + ", ".join(f"{i} is {c}" for i, c in enumerate(column.cat.categories))
        column, unit = column.cat.codes.where(column.notna()), Unit(scale="category")
    return Column(name, meaning, np.full(n_windows, column.iloc[0], float), name, unit)
