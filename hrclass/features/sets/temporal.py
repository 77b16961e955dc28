"""TSFEL's temporal features at 1 Hz, with its names and values, for many windows at once.

TSFEL gives no autocorrelation lag for a window that stays correlated up to a third of its length.
This set then gives the first lag beyond that third.
"""

from collections.abc import Iterator

import numpy as np

from hrclass.features.families import FAST, LEVEL, PEAKS, SLOW, TREND
from hrclass.features.inputs import Column
from hrclass.features.rowwise import count, dot, median_in_place, ratio, total

PEAK_REACH_S = 10


def columns(values: np.ndarray) -> Iterator[Column]:
    """14 features, in TSFEL's order."""
    size = values.shape[1]
    time_s = np.arange(size, dtype=float)
    # One scratch array serves each step in turn: fresh memory costs more than the arithmetic.
    scratch = values - total(values)[:, None] / size
    from_middle_s = time_s - time_s.mean()
    slope = dot(scratch, from_middle_s) / (from_middle_s @ from_middle_s)
    lag_s = _decay_lag(scratch)
    squared = np.square(values, out=scratch)
    centroid_s = ratio(dot(squared, time_s), total(squared))
    pairs = scratch.ravel()[: len(values) * (size - 1)].reshape(len(values), size - 1)
    area = total(np.abs(np.add(values[:, 1:], values[:, :-1], out=pairs), out=pairs)) / 2

    change = np.diff(values)
    rises, falls = change > 0, change < 0
    dips, tops = count(falls[:, :-1] & rises[:, 1:]), count(rises[:, :-1] & falls[:, 1:])
    length = total(np.sqrt(np.add(np.square(change, out=pairs), 1, out=pairs), out=pairs))
    travel = total(np.abs(change, out=pairs))
    usual_step, usual_change = median_in_place(pairs), median_in_place(change)
    lag_s[travel == 0] = 1
    trend = (values[:, -1] - values[:, 0]) / (size - 1)
    above, below = values > 0, values < 0
    crossings = count((above[:, 1:] != above[:, :-1]) | (below[:, 1:] != below[:, :-1]))

    yield Column(
        "0_Area under the curve",
        "Heart rate summed over the window; follows the level",
        area,
        LEVEL,
        "bpm·s",
    )
    yield Column(
        "0_Autocorrelation",
        "Seconds until the heart rate stops resembling itself",
        lag_s,
        SLOW,
        "s",
    )
    yield Column(
        "0_Centroid",
        "The window's balance point; later when heart rate rises",
        centroid_s,
        TREND,
        "s",
    )
    yield Column(
        "0_Mean absolute diff",
        "Average step per second, up or down",
        travel / (size - 1),
        FAST,
        "bpm/s",
    )
    yield Column(
        "0_Mean diff", "Average rise per second; negative for a fall", trend, TREND, "bpm/s"
    )
    yield Column(
        "0_Median absolute diff", "Typical step per second, up or down", usual_step, FAST, "bpm/s"
    )
    yield Column(
        "0_Median diff",
        "Typical rise per second; negative for a fall",
        usual_change,
        TREND,
        "bpm/s",
    )
    yield Column("0_Negative turning points", "How often a fall turns into a rise", dips, FAST)
    yield Column(
        "0_Neighbourhood peaks", "Peaks that top the 10 s on either side", _peaks(values), PEAKS
    )
    yield Column("0_Positive turning points", "How often a rise turns into a fall", tops, FAST)
    yield Column(
        "0_Signal distance",
        "Length of the heart-rate curve; longer when it is jagged",
        length,
        FAST,
    )
    yield Column("0_Slope", "Rise per second of the best straight line", slope, TREND, "bpm/s")
    yield Column(
        "0_Sum absolute diff", "All steps up and down, added together", travel, FAST, "bpm"
    )
    yield Column(
        "0_Zero crossing rate",
        "Crossings of zero: the person's mean, if z-scored",
        crossings,
        LEVEL,
    )


def _decay_lag(centred: np.ndarray) -> np.ndarray:
    """The first lag at which the unbiased autocorrelation falls below 1/e."""
    size = centred.shape[1]
    threshold = dot(centred, centred) / size / np.e
    lag_s = np.ones(len(centred))
    rows: np.ndarray = np.arange(len(centred))
    alike: np.ndarray = np.ones(len(centred), bool)
    for lag in range(1, size // 3 + 1):
        alike &= dot(centred[:, lag:], centred[:, :-lag]) >= threshold * (size - lag)
        lag_s[rows] += alike
        if 2 * np.count_nonzero(alike) <= len(rows):  # enough are done to pay for dropping them
            rows, centred, threshold, alike = (a[alike] for a in (rows, centred, threshold, alike))
            if not len(rows):
                break
    return lag_s


def _peaks(values: np.ndarray) -> np.ndarray:
    """The number of samples that are higher than all others within PEAK_REACH_S."""
    reach = PEAK_REACH_S
    # highest[i] is the maximum of `span` samples from i on; the span doubles with each pass. The
    # rows are laid end to end for speed, and no span that crosses two of them is read.
    highest, span = values.flatten(), 1
    while span < reach:
        shift = min(span, reach - span)
        highest[:-shift] = np.maximum(highest[:-shift], highest[shift:])
        span += shift
    table = highest.reshape(values.shape)
    inner = values[:, reach:-reach]
    width = inner.shape[1]
    return count((inner > table[:, :width]) & (inner > table[:, reach + 1 :][:, :width]))
