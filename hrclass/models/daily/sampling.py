"""Thinning a recording, and finding out whether its sampling gives the classes away."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hrclass.models.daily.series import PARTS, Person

TELLING_RATIO = 2  # between the sampling intervals of two classes
# Thinned by this much more, the sparsest class too loses samples at random, as the others do.
_MARGIN = 1.5
_RANGE_S = (10, 900)  # denser sampling changes the features too little to call for thinning


def thinned(person: Person, interval_s: float, rng: np.random.Generator) -> Person:
    """Lines through some of the person's own samples, at uneven intervals around `interval_s`."""
    series, bpm, samples = person.series, person.parts_bpm.ravel(), person.samples.ravel()
    spacing = max(interval_s / series.stride_s * PARTS, 1)
    due = np.cumsum(rng.uniform(0.6, 1.4, int(len(bpm) / spacing / 0.6) + 1) * spacing)
    breaks = (np.flatnonzero(~series.joined) + 1) * PARTS
    ends = np.r_[0, breaks - 1, breaks, len(bpm) - 1]  # no line may cross a gap
    available = np.r_[np.flatnonzero(samples), len(bpm) - 1]
    kept = np.zeros_like(samples)
    kept[available[np.searchsorted(available, due[due < len(bpm) - 1])]] = kept[ends] = 1
    at = np.flatnonzero(kept)
    lines = np.interp(np.arange(len(bpm)), at, bpm[at]).astype(np.float32)
    return replace(person, parts_bpm=lines.reshape(-1, PARTS), samples=kept.reshape(-1, PARTS))


def averaged(person: Person, interval_s: float) -> Person:
    """Lines through the mean of each interval, as many exports of a watch give them."""
    series, bpm = person.series, person.parts_bpm.ravel()
    part, stretch = np.arange(len(bpm)), np.r_[0, np.cumsum(~series.joined)].repeat(PARTS)
    interval = stretch + part * series.stride_s // int(PARTS * interval_s)
    _, first, counts = np.unique(interval, return_index=True, return_counts=True)
    middle, place = first + counts // 2, part + 1e6 * stretch  # no line may cross a gap
    lines = np.interp(place, place[middle], np.add.reduceat(bpm, first) / counts).astype(np.float32)
    kept = np.isin(part, middle).astype(np.uint8)
    return replace(person, parts_bpm=lines.reshape(-1, PARTS), samples=kept.reshape(-1, PARTS))


def equalized(person: Person, interval_s: float, rng: np.random.Generator) -> Person:
    """Thinned, and then drawn again at other times, which hides when the device took samples."""
    sparse = thinned(person, interval_s, rng)
    redrawn = thinned(replace(sparse, samples=np.ones_like(sparse.samples)), interval_s, rng)
    return replace(redrawn, samples=sparse.samples)


def common_interval_s(people: Sequence[Person], n_classes: int) -> float:
    """The interval to thin everything to, if some class is sampled far more densely. Else 0.

    No other class is sampled this densely, so training could not learn to ignore the density.
    """
    own_s = np.concatenate([_intervals_s(person) for person in people])
    label = np.concatenate([person.label for person in people])
    usual_s = np.clip([np.median(own_s[label == index]) for index in range(n_classes)], *_RANGE_S)
    telling = usual_s.max() > TELLING_RATIO * usual_s.min()
    return float(_MARGIN * usual_s.max() if telling else 0)


def _intervals_s(person: Person) -> np.ndarray:
    """The time between the samples on either side of each window's middle."""
    at = np.r_[0, np.flatnonzero(person.samples), person.samples.size]
    after = np.searchsorted(at, np.arange(len(person.samples)) * PARTS + PARTS // 2, side="right")
    return np.asarray((at[after] - at[after - 1]) * person.series.stride_s / PARTS)
