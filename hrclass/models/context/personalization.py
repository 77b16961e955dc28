"""A person's profile, computed without labels, and their features relative to it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum
from functools import cache
from itertools import pairwise

import numpy as np

from hrclass.core.spool import SpooledRows
from hrclass.features.families import TRAITS
from hrclass.features.inputs import Inputs, Unit
from hrclass.models.context.features import (
    BPM,
    COMPRESSED_BPM,
    Feature,
    Kind,
    compress,
    feature_definitions,
)

RESTING_SHARE, HIGH_SHARE = 0.07, 0.95
QUANTILES = np.linspace(0.02, 0.98, 25)  # the quantiles that a percentile is read from
_SHARES = np.array([RESTING_SHARE, 0.5, HIGH_SHARE, *QUANTILES])
LEVEL_KNEE_BPM = 6
ABOVE_BPM = Unit("bpm", "asinh", LEVEL_KNEE_BPM)
RANGE_MARGIN_BPM = 10
HOUR_S = 3600
LONG_HOURS = 3  # a recording this long is profiled hour by hour


class Personalization(Enum):
    """How much is known of the person. Model files store the values."""

    NONE = "nothing"
    RESTING = "resting"  # their resting heart rate alone
    PROFILE = "profile"


_Block = tuple[tuple[Feature, ...], np.ndarray]  # features, and a column of values for each


@dataclass(frozen=True)
class Profile:
    """What is usual for a person. One row serves all windows, or each window has its own."""

    values: np.ndarray  # the resting, median and high rate, the quantiles, and features' medians

    @property
    def resting_bpm(self) -> np.ndarray:
        """As a column."""
        return self.values[:, :1]


def profile(
    features: np.ndarray | SpooledRows, stride_s: int, resting_bpm: float = np.nan
) -> Profile:
    """The profile of one person's windows. For a long recording, the median over its hours.

    The lowest levels of whole days are those of sleep, and against them sitting would look like
    exercise. The median over hours is that of a quiet hour awake, as in a lab session. The resting
    rate is estimated unless it is given.
    """
    hours = min(len(features) * stride_s // HOUR_S, len(features))
    n_parts = hours if hours >= LONG_HOURS else 1
    each, longer = divmod(len(features), n_parts)
    edges = [index * each + min(index, longer) for index in range(n_parts + 1)]
    parts = (features[begin:end] for begin, end in pairwise(edges))
    summary = _middle(np.sort([_summarise(part) for part in parts], axis=0))
    if not np.isnan(resting_bpm):
        summary[0] = resting_bpm
    return Profile(summary[None])


def personalize(
    features: np.ndarray, person: Profile, personalization: Personalization
) -> np.ndarray:
    """The context features relative to the profile, in the columns of `schema`."""
    blocks = [values for _, values in _blocks(features, person, personalization)]
    return np.concatenate(blocks, axis=1, dtype=np.float32)


@cache
def schema(personalization: Personalization) -> Inputs:
    """The description of the columns of `personalize`, with no rows."""
    blank = np.zeros((1, len(feature_definitions())))
    blocks = _blocks(blank[:0], profile(blank, 1), personalization)
    described = [(f.name, f.meaning, f.family, f.unit) for block, _ in blocks for f in block]
    names, meanings, families, units = zip(*described, strict=True)
    return Inputs(np.empty((0, len(names))), names, meanings, families=families, units=units)


def _summarise(features: np.ndarray) -> np.ndarray:
    """One sort is several times quicker than `np.quantile` and `np.median`, and as exact."""
    ordered, ranks = np.sort(features, axis=0), np.arange(len(features))
    levels = np.interp(_SHARES * ranks[-1], ranks, ordered[:, 0])
    return np.concatenate([levels, _middle(ordered)], dtype=np.float32)


def _middle(ordered: np.ndarray) -> np.ndarray:
    return np.asarray((ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2)


def _blocks(
    features: np.ndarray, person: Profile, personalization: Personalization
) -> Iterator[_Block]:
    adapted = personalization is Personalization.PROFILE
    kinds = (Kind.LEVEL, Kind.TREND, Kind.TEXTURE) if adapted else tuple(Kind)
    yield _labels(kinds), features[:, _columns(kinds)]
    if personalization is not Personalization.NONE:
        yield from _against_rest(features, person.resting_bpm)
    if adapted:
        yield from _against_profile(features, person)


def _against_rest(features: np.ndarray, resting_bpm: np.ndarray) -> Iterator[_Block]:
    kinds = (Kind.LEVEL, Kind.LOW)
    above = compress(features[:, _columns(kinds)] - resting_bpm, LEVEL_KNEE_BPM)
    yield _labels(kinds, " above rest", ", above the person's resting rate", ABOVE_BPM), above
    rate = np.full((len(features), 1), resting_bpm)
    yield _trait("resting rate", "Resting rate, given or estimated", BPM), rate


def _against_profile(features: np.ndarray, person: Profile) -> Iterator[_Block]:
    resting_bpm, median_bpm, high_bpm, quantiles_bpm, usual = np.split(
        person.values, [1, 2, 3, len(_SHARES)], axis=1
    )
    kinds = (Kind.TREND, Kind.SWING)
    unusual = (features - usual)[:, _columns(kinds)]
    yield _against_usual(kinds), unusual

    kinds = (Kind.LEVEL, Kind.HIGH)
    above = compress(features[:, _columns(kinds)] - median_bpm, LEVEL_KNEE_BPM)
    yield _labels(kinds, " above median", ", above the person's median", ABOVE_BPM), above

    # The margin keeps the range from being tiny.
    range_bpm = np.maximum(high_bpm - resting_bpm, 0) + RANGE_MARGIN_BPM
    levels = features[:, _columns((Kind.LEVEL,))]
    share = (levels - resting_bpm) / range_bpm
    unit = Unit("share of the range")
    yield _labels((Kind.LEVEL,), " in range", ", as a share of the person's range", unit), share
    rank = np.tanh((levels[..., None] - quantiles_bpm[:, None]) / 2).mean(axis=2)
    unit = Unit("%", "centred", 50)
    yield _labels((Kind.LEVEL,), " percentile", ", ranked in the person's recordings", unit), rank

    load, width = compress(median_bpm - resting_bpm), np.log(range_bpm)
    unit = Unit("bpm", "log", RANGE_MARGIN_BPM)
    yield (
        _trait("usual load", "How far their median lies above rest", COMPRESSED_BPM),
        np.full((len(features), 1), load),
    )
    yield (
        _trait("range", "How far their high heart rates lie above rest", unit),
        np.full((len(features), 1), width),
    )


@cache
def _columns(kinds: tuple[Kind, ...]) -> np.ndarray:
    return np.flatnonzero([feature.kind in kinds for feature in feature_definitions()])


@cache
def _labels(
    kinds: tuple[Kind, ...], name_end: str = "", meaning_end: str = "", unit: Unit | None = None
) -> tuple[Feature, ...]:
    chosen = [feature_definitions()[index] for index in _columns(kinds)]
    return tuple(
        replace(f, name=f.name + name_end, meaning=f.meaning + meaning_end, unit=unit or f.unit)
        for f in chosen
    )


@cache
def _against_usual(kinds: tuple[Kind, ...]) -> tuple[Feature, ...]:
    """The features of these kinds, described as differences from the person's median."""
    return tuple(
        replace(f, unit=Unit("times the usual", "log") if f.unit.scale == "log" else Unit())
        for f in _labels(kinds, " vs usual", ", against the person's usual")
    )


def _trait(name: str, meaning: str, unit: Unit) -> tuple[Feature, ...]:
    return (Feature(f"person's {name}", meaning, Kind.LEVEL, TRAITS, unit),)
