"""The heart rate around a window: level, trend, swings and variability.

These features know nothing of the person. Differences in bpm are compressed, and spreads are on a
log scale, so that a run does not dwarf the small signs that tell quiet activities apart.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from itertools import pairwise

import numpy as np

from hrclass.features.families import FAST, LEVEL, PEAKS, SLOW, TREND
from hrclass.features.inputs import Unit, chunks
from hrclass.features.rowwise import dot, quantile, total
from hrclass.models.context.windows import (
    CHUNK_ROWS,
    OFFSETS_S,
    REACH_S,
    ContextWindows,
    context_signal,
)

Span = tuple[int, int]  # seconds from the window's centre

NOW: Span = (-20, 20)
NEAR: Span = (-40, 40)
WIDE: Span = (-50, 50)
BEFORE: Span = (-REACH_S, 0)
AFTER: Span = (0, REACH_S)
WHOLE: Span = (-REACH_S, REACH_S)
MINUTES: tuple[Span, ...] = ((-60, 0), (0, 60))
STEP_EDGES_S = (-120, -90, -60, -40, -20, -10, 0, 10, 20, 40, 60, 90, 120)
# A band is the difference between two Gaussian blurs, and is named for its peak period.
BLURS_S = (1, 2, 4, 8, 16)
BANDS = ("3 s", "7 s", "13 s", "26 s", "52 s")
FAST_BANDS = BANDS[:2]  # about the high-frequency band of heart-rate variability
KNEE_BPM = 3
SPREAD_FLOOR_BPM, WAVE_FLOOR_BPM = 0.3, 0.03  # keep the logarithm of a flat stretch finite
BPM, COMPRESSED_BPM = Unit("bpm"), Unit("bpm", "asinh", KNEE_BPM)


class Kind(Enum):
    """What a feature measures, which decides how it is compared with a person's profile."""

    LEVEL = auto()  # in bpm, like the next two
    LOW = auto()
    HIGH = auto()
    TREND = auto()
    SWING = auto()
    TEXTURE = auto()


@dataclass(frozen=True)
class Feature:
    """One context feature."""

    name: str
    meaning: str
    kind: Kind
    family: str
    unit: Unit


_Measured = Iterator[tuple[Feature, np.ndarray]]


def context_features(context: ContextWindows) -> np.ndarray:
    """A matrix of windows by `feature_definitions()`, from the `context_signal` of each."""
    matrix = np.empty((len(context), len(feature_definitions())), np.float32)
    for rows in chunks(len(context), CHUNK_ROWS):
        around = context_signal(context.take(rows))
        matrix[rows] = np.array([values for _, values in _measure(around)]).T
    return matrix


@cache
def feature_definitions() -> tuple[Feature, ...]:
    """The columns of `context_features`. A person's profile is made of the first."""
    return tuple(feature for feature, _ in _measure(np.empty((0, len(OFFSETS_S)))))


def compress(difference_bpm: np.ndarray, knee_bpm: float = KNEE_BPM) -> np.ndarray:
    """Linear up to about `knee_bpm`, and logarithmic beyond."""
    return np.arcsinh(difference_bpm / knee_bpm)


def _measure(bpm: np.ndarray) -> _Measured:
    level = _mean(_part(bpm, NOW))
    # Single precision is twice as quick, and exact enough once the level is taken out.
    moves = (bpm - level[:, None]).astype(np.float32)
    blurred = [moves @ _blur(sigma_s) for sigma_s in BLURS_S]
    for span in (NEAR, (-10, 10), *MINUTES, WHOLE):
        feature = _named("level", "Average heart rate", span, Kind.LEVEL, LEVEL, BPM)
        yield feature, _mean(_part(bpm, span))
    for span in pairwise(STEP_EDGES_S):
        feature = _named("offset", "Heart rate, relative to now,", span, Kind.TREND, TREND)
        yield feature, compress(_mean(_part(moves, span)))
    for span in (NOW, NEAR, *MINUTES, BEFORE, AFTER, WHOLE):
        yield from _outline(_part(blurred[1], span), span, level)
    for span in (BEFORE, AFTER, (-60, 60)):
        yield from _kinetics(_part(blurred[1], span), span, 6)
        yield from _kinetics(_part(blurred[2], span), span, 24)
    for period, (fine, coarse) in zip(BANDS, pairwise([moves, *blurred]), strict=True):
        yield from _variability(fine - coarse, period)


def _outline(moves: np.ndarray, span: Span, level: np.ndarray) -> _Measured:
    ordered, ramp = np.sort(moves), np.linspace(-0.5, 0.5, moves.shape[1], dtype=np.float32)
    centred = moves - _mean(moves)[:, None]
    rise, spread = dot(moves, ramp) / (ramp @ ramp), np.sqrt(_mean(centred * centred))
    yield _named("trend", "Rise of the heart rate", span, Kind.TREND, TREND), compress(rise)
    unit = Unit("bpm", "log", SPREAD_FLOOR_BPM)
    feature = _named("spread", "Spread of the heart rate", span, Kind.SWING, SLOW, unit)
    yield feature, np.log(spread + SPREAD_FLOOR_BPM)
    for name, meaning, family, values in (
        ("peak", "Highest", PEAKS, ordered[:, -1]),
        ("trough", "Lowest", PEAKS, ordered[:, 0]),
        ("median", "Middle", TREND, quantile(ordered, 0.5)),
    ):
        feature = _named(name, f"{meaning} heart rate, relative to now,", span, Kind.SWING, family)
        yield feature, compress(values)
    if span in (NEAR, BEFORE, AFTER):
        low, high = level + quantile(ordered, 0.1), level + quantile(ordered, 0.9)
        yield _named("low level", "10th percentile of heart rate", span, Kind.LOW, LEVEL, BPM), low
        feature = _named("high level", "90th percentile of heart rate", span, Kind.HIGH, LEVEL, BPM)
        yield feature, high


def _kinetics(moves: np.ndarray, span: Span, lag_s: int) -> _Measured:
    change = moves[:, lag_s:] - moves[:, :-lag_s]
    for way, size in (("rise", change.max(axis=1)), ("fall", -change.min(axis=1))):
        meaning = f"Steepest {way} of the heart rate within {lag_s} s,"
        yield _named(f"{lag_s} s {way}", meaning, span, Kind.SWING, PEAKS), compress(size)


def _variability(band: np.ndarray, period: str) -> _Measured:
    waves, size = f"waves of about {period}", np.abs(band)
    family, unit = FAST if period in FAST_BANDS else SLOW, Unit("bpm", "log", WAVE_FLOOR_BPM)
    for span in (NOW, WIDE, WHOLE):
        feature = _named(f"{period} waves", f"Size of the {waves}", span, Kind.SWING, family, unit)
        yield feature, np.log(_mean(_part(size, span)) + WAVE_FLOOR_BPM)
    if period == BANDS[-1]:  # too few of the slowest waves fit in reach to have a shape
        return
    for span in (WIDE, WHOLE):
        part = _part(band, span)
        squared = part * part
        spread = np.sqrt(_mean(squared) + 1e-3)
        meaning = f"Whether the {waves} are steady or come in bursts,"
        feature = _named(f"{period} steadiness", meaning, span, Kind.TEXTURE, family, Unit())
        yield feature, _mean(_part(size, span)) / spread
        meaning = f"Whether the {waves} are spikes (positive) or dips,"
        feature = _named(
            f"{period} skew", meaning, span, Kind.TEXTURE, family, Unit("", "asinh", 1)
        )
        yield feature, np.arcsinh(_mean(squared * part) / spread**3)


@cache
def _named(
    name: str, meaning: str, span: Span, kind: Kind, family: str, unit: Unit = COMPRESSED_BPM
) -> Feature:
    begin, end = span
    if begin == -end:
        label, words = f"±{end} s", f"within {end} s of now"
    else:
        near, far = sorted((abs(begin), abs(end)))
        label = f"{near}-{far} s {'before' if begin < 0 else 'after'}"
        words = f"{near} to {far} s {'earlier' if begin < 0 else 'later'}"
    return Feature(f"{name} {label}", f"{meaning} {words}", kind, family, unit)


def _part(rows: np.ndarray, span: Span) -> np.ndarray:
    return rows[:, REACH_S + span[0] : REACH_S + span[1]]


def _mean(rows: np.ndarray) -> np.ndarray:
    return total(rows) / rows.shape[1]


@cache
def _blur(sigma_s: float) -> np.ndarray:
    """A Gaussian blur as a matrix, which is quicker than a filter on rows this short."""
    distance = (OFFSETS_S[:, None] - OFFSETS_S) / sigma_s
    weights = np.where(np.abs(distance) <= 4, np.exp(-0.5 * distance**2), 0)
    return (weights / weights.sum(axis=0)).astype(np.float32)
