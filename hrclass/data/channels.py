"""Series that are recorded beside heart rate, such as steps or skin temperature.

While a source is read, each channel is a further column of its samples. The columns are then
moved into `Channel`s, so that the heart-rate table is the same with or without them.
"""

import re

import numpy as np
import pandas as pd

from hrclass.data.table import Channel, ReadLog

PREFIX = "channel:"  # of a channel's column among the samples
ANY_RECORDING = "*"  # marks values that serve every recording of their subject
_COUNT = re.compile(
    r"step|count|calor|kcal|kalor|energy|distan|floors|flights|schritt|stappen|"
    r"\b(pas|pasos|passi|passos)\b"
)
_RATE = re.compile(r"rate|cadence|freq|length|speed|\bper\b|/")


def channel_columns(samples: pd.DataFrame) -> list[str]:
    """The names of the columns that hold channels."""
    return [name for name in samples.columns if name.startswith(PREFIX)]


def has_channel_value(samples: pd.DataFrame) -> np.ndarray:
    """A mask of the rows that have a value in any channel."""
    found = np.zeros(len(samples), bool)
    for name in channel_columns(samples):
        found |= ~np.isnan(samples[name].to_numpy())
    return found


def is_count(name: str) -> bool:
    """Whether a channel's values are sums over an interval, as steps are.

    Only the name decides, so a channel has the same unit for every person and every input.
    """
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).casefold()
    return bool(_COUNT.search(words)) and not _RATE.search(words)


def collect_channels(samples: pd.DataFrame, log: ReadLog) -> dict[str, Channel]:
    """A `Channel` for each channel column that has values. Rows of one time are averaged."""
    keys, channels = ["subject", "recording", "time"], {}
    for column in channel_columns(samples):
        name = column.removeprefix(PREFIX)
        own = samples.loc[samples[column].notna(), [*keys, column]]
        rows = own.groupby(keys, observed=True)[column].mean().rename("value").reset_index()
        if rows.empty:
            continue
        if is_count(name):
            rows = _without_running_totals(rows, name, log)
            log.note(f"The channel {name!r} is a count: each value is the sum until the next row.")
        channels[name] = Channel(rows, is_count(name))
    return channels


def per_second(
    channel: Channel, recordings: np.ndarray, start_times: np.ndarray, lengths: np.ndarray
) -> np.ndarray:
    """One person's channel in each second of their segments, and NaN where it has no value.

    The arrays have one entry per segment. A count becomes a rate per minute.
    """
    groups = channel.rows.groupby("recording", observed=True).indices
    time, value = channel.rows["time"].to_numpy(), channel.rows["value"].to_numpy()
    bounds = np.r_[0, np.cumsum(lengths)]
    first_s = np.repeat(start_times - bounds[:-1], lengths)
    result = np.full(bounds[-1], np.nan, np.float32)
    for recording, own in pd.Series(lengths).groupby(recordings).indices.items():
        found = [groups.get(name, ()) for name in (recording, ANY_RECORDING)]
        rows = np.concatenate(found).astype(np.int64)
        rows = rows[np.unique(time[rows], return_index=True)[1]]
        if len(rows):
            at = np.concatenate([np.arange(bounds[i], bounds[i + 1]) for i in own])
            result[at] = _resampled(time[rows], value[rows], first_s[at] + at, channel.is_count)
    return result


def _resampled(time: np.ndarray, value: np.ndarray, seconds: np.ndarray, count: bool) -> np.ndarray:
    """The mean over each second. Only levels with decimals are interpolated between rows."""
    time, seconds = (time - time[0]).round(3), (seconds - time[0]).round(3)
    span_s = _spans_s(time)
    edges = np.column_stack([time, time + span_s]).ravel().round(3)

    def within_each_second(amounts: np.ndarray) -> np.ndarray:
        totals = np.r_[0, np.cumsum(amounts)].repeat(2)[1:-1]
        return np.asarray(np.interp(seconds + 1, edges, totals) - np.interp(seconds, edges, totals))

    covered_s = within_each_second(span_s)
    if count and value.all():  # an export without a single zero has left them out
        return 60 * within_each_second(value)
    covered_s[covered_s < 1e-4] = np.nan
    if count:
        return np.asarray(60 * within_each_second(value) / covered_s)
    if np.median(span_s) > 1 and (value % 1).any():
        return np.where(np.isnan(covered_s), np.nan, np.interp(seconds, time, value))
    return np.asarray(within_each_second(value * span_s) / covered_s)


def _spans_s(time: np.ndarray) -> np.ndarray:
    """How long each value holds: until the next row, or for the usual interval before a gap."""
    steps = np.diff(time).round(3)
    if not len(steps):
        return np.ones(1)
    usual_s = np.quantile(steps, 0.25, method="lower")
    on_grid = np.mean(np.abs(steps - usual_s * np.round(steps / usual_s)) < 0.05 * usual_s) > 0.9
    if not on_grid:
        usual_s = np.median(steps)
    return np.r_[np.where(steps <= (1.5 if on_grid else 4) * usual_s, steps, usual_s), usual_s]


def _without_running_totals(rows: pd.DataFrame, name: str, log: ReadLog) -> pd.DataFrame:
    """Turn a counter that only rises, apart from resets, into the count of each interval."""
    keys = [rows["subject"], rows["recording"]]
    following = rows["value"].groupby(keys, observed=True).shift(-1)
    change = following - rows["value"]
    rises, falls = (
        moves.groupby(keys, observed=True).transform("sum") for moves in (change > 0, change < 0)
    )
    running = rises >= 10 * (falls + 1)
    if not running.any():
        return rows
    log.note(f"The channel {name!r} is a running total, so its increments were taken.")
    increments = change.where(change >= 0, following)
    return rows.assign(value=increments.where(running, rows["value"])).dropna(ignore_index=True)
