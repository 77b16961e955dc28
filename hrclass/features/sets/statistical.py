"""TSFEL's statistical features at 1 Hz, with its names and values, for many windows at once.

Where TSFEL gives no value, this set does:
- A flat window has a skewness and a kurtosis of 0.
- In a window of under 10 s, the missing ECDF columns are 1. In one of 4 s, the 20th percentile is
  the lowest value.
"""

from collections.abc import Iterator

import numpy as np

from hrclass.features.families import LEVEL, PEAKS, SLOW, TREND
from hrclass.features.inputs import Column
from hrclass.features.rowwise import count, dot, median_in_place, quantile, ratio, total

N_ECDF = 10
N_BINS = 10
FLAT = 1e-14  # a deviation below this share of the mean is rounding error


def columns(values: np.ndarray) -> Iterator[Column]:
    """31 features, in TSFEL's order."""
    size = values.shape[1]
    ordered = np.sort(values)
    low, high, middle = ordered[:, 0], ordered[:, -1], quantile(ordered, 0.5)
    energy, mean = dot(values, values), total(values) / size
    centred = values - mean[:, None]
    squared = centred * centred
    variance = total(squared) / size
    varying = np.where((low < high) & (variance > (FLAT * mean) ** 2), variance, 0)
    skewness = ratio(dot(squared, centred) / size, varying * np.sqrt(varying))
    kurtosis = ratio(dot(squared, squared) / size - 3 * varying**2, varying**2)
    quartile_gap = quantile(ordered, 0.75) - quantile(ordered, 0.25)
    from_mean = total(np.abs(centred, out=centred)) / size
    np.subtract(ordered, middle[:, None], out=centred)
    from_median = median_in_place(np.abs(centred, out=centred))

    yield Column(
        "0_Absolute energy", "Sum of squared heart rates; follows the level", energy, LEVEL, "bpm²"
    )
    yield Column(
        "0_Average power",
        "Squared heart rate per second; follows the level",
        energy / (size - 1),
        LEVEL,
        "bpm²",
    )
    yield from _ecdf(values, ordered)
    yield Column(
        "0_Entropy",
        "How many different values occur, from 0 (one) to 1 (all)",
        _entropy(ordered),
        SLOW,
    )
    yield Column(
        "0_Histogram mode", "The most common level of heart rate", _mode(ordered), LEVEL, "bpm"
    )
    yield Column(
        "0_Interquartile range",
        "Width of the middle half of the heart rates",
        quartile_gap,
        SLOW,
        "bpm",
    )
    yield Column(
        "0_Kurtosis", "How much of the spread comes from a few extreme seconds", kurtosis, PEAKS
    )
    yield Column("0_Max", "Highest heart rate in the window", high, LEVEL, "bpm")
    yield Column("0_Mean", "Average heart rate in the window", mean, LEVEL, "bpm")
    yield Column(
        "0_Mean absolute deviation",
        "Average distance from the average heart rate",
        from_mean,
        SLOW,
        "bpm",
    )
    yield Column("0_Median", "Middle heart rate of the window", middle, LEVEL, "bpm")
    yield Column(
        "0_Median absolute deviation",
        "Typical distance from the middle heart rate",
        from_median,
        SLOW,
        "bpm",
    )
    yield Column("0_Min", "Lowest heart rate in the window", low, LEVEL, "bpm")
    yield Column(
        "0_Peak to peak distance", "Highest minus lowest heart rate", high - low, SLOW, "bpm"
    )
    yield Column(
        "0_Root mean square",
        "Level of heart rate, favouring high values",
        np.sqrt(energy / size),
        LEVEL,
        "bpm",
    )
    yield Column(
        "0_Skewness", "Whether brief highs (positive) or brief lows stand out", skewness, PEAKS
    )
    yield Column(
        "0_Standard deviation",
        "How far heart rate strays from its average",
        np.sqrt(variance),
        SLOW,
        "bpm",
    )
    yield Column(
        "0_Variance", "Squared spread of heart rate around its average", variance, SLOW, "bpm²"
    )


def _ecdf(values: np.ndarray, ordered: np.ndarray) -> Iterator[Column]:
    n_windows, size = values.shape
    # TSFEL takes a window that ends on its first value to be flat, and then gives that value for
    # both the percentiles and their counts.
    returns, first = np.diff(values).sum(axis=1) == 0, values[:, 0]
    ranks = {percent: max(size * percent // 100, 1) for percent in (20, 80)}
    for index, (percent, rank) in enumerate(ranks.items()):
        meaning = f"Seconds in {percent} % of the window; its first value if it ends on that"
        yield Column(
            f"0_ECDF Percentile Count_{index}", meaning, np.where(returns, first, rank), TREND
        )
    for index, (percent, rank) in enumerate(ranks.items()):
        meaning = f"Heart rate that {percent} % of the window does not exceed"
        yield Column(
            f"0_ECDF Percentile_{index}",
            meaning,
            np.where(returns, first, ordered[:, rank - 1]),
            LEVEL,
            "bpm",
        )
    for index in range(N_ECDF):
        meaning = f"The share of the window that {index + 1} s make up; a constant"
        yield Column(
            f"0_ECDF_{index}", meaning, np.full(n_windows, min((index + 1) / size, 1)), LEVEL
        )


def _entropy(ordered: np.ndarray) -> np.ndarray:
    """The entropy of the distinct values, from the lengths of the runs of equal ones."""
    n_windows, size = ordered.shape
    # A false at each end of a row keeps runs from joining across rows.
    repeats = np.zeros((n_windows, size + 1), bool)
    np.equal(ordered[:, 1:], ordered[:, :-1], out=repeats[:, 1:-1])
    flat = repeats.ravel()
    begin, end = np.flatnonzero(flat[1:] != flat[:-1]).reshape(-1, 2).T
    length = end - begin + 1
    lost = np.bincount(begin // (size + 1), length * np.log(length), n_windows)
    return 1 - lost / (size * np.log(size))


def _mode(ordered: np.ndarray) -> np.ndarray:
    """The middle of the first fullest bin, with edges rounded as np.histogram rounds them."""
    n_windows, size = ordered.shape
    margin = 0.5 * (ordered[:, 0] == ordered[:, -1])
    low, high = ordered[:, 0] - margin, ordered[:, -1] + margin
    width = (high - low) / N_BINS
    below = np.zeros((N_BINS + 1, n_windows), np.int64)
    below[-1] = size
    for edge in range(1, N_BINS):
        below[edge] = count(ordered < (edge * width + low)[:, None])
    return low + (np.diff(below, axis=0).argmax(axis=0) + 0.5) * width
