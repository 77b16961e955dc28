"""Choosing the beats among the peaks of a detection signal, for ECG and pulse waves alike.

A first pass goes by height. It gives the usual shape and spacing of a beat, and a second pass adds
those as evidence. Shape and rhythm count for little where the signal is clean, so that ectopic
beats are kept, and for much where it is noisy. Each pass finds the best whole sequence.
"""

from __future__ import annotations

from dataclasses import dataclass

import numba
import numpy as np

from hrclass.signals.kernels import local_maxima, lower_quartile, running_median
from hrclass.signals.samples import overlaps

BIN_S = 1.5  # nearly every stretch of this length holds a beat
LOOK_BACK_S = 3.0
_CLEAN, _NOISY = 0.06, 0.25  # the noise levels between which doubt rises from 0 to 1
_ALIKE = 0.8  # the cosine above which two shapes count as the same


@dataclass(frozen=True)
class Wave:
    """What a beat is like in one kind of signal."""

    refractory_s: float  # no two beats are closer
    echo_s: float  # a much lower peak this near a beat is its P, T or dicrotic wave
    before_s: float  # the shape that is compared starts this long before the peak
    after_s: float
    least_height: float  # the threshold in a clean signal, as a share of the usual height


@dataclass(frozen=True)
class Track:
    """The chosen peaks, with one value each in every array."""

    index: np.ndarray
    fit: np.ndarray  # the cosine with the usual shape
    likeness: np.ndarray  # the same, or with both neighbours in a run of another shape
    noise: np.ndarray  # the level between beats, as a share of the usual height


def track_beats(
    slope: np.ndarray, strength: np.ndarray, fs_hz: float, bridged: np.ndarray, wave: Wave
) -> Track:
    """Find the beats. `strength` peaks at each, `slope` has their shape, `bridged` holds spans."""
    peaks = local_maxima(strength, round(0.06 * fs_hz))
    peaks = peaks[strength[peaks] > 1e-100]  # no unit is this small, and its squares would vanish
    if len(bridged):
        peaks = peaks[~overlaps(peaks, peaks, bridged)]
    if not len(peaks):
        return Track(peaks, np.empty(0), np.empty(0), np.empty(0))
    usual, floor = _levels(strength, peaks, round(BIN_S * fs_hz))
    height, noise = strength[peaks] / usual, floor / usual
    kept = height > 0.5 * wave.least_height
    peaks, height, noise = peaks[kept], height[kept], noise[kept]
    time_s, log_height = peaks / fs_hz, np.log(height)
    doubt = np.clip((noise - _CLEAN) / (_NOISY - _CLEAN), 0, 1)

    def best(score: np.ndarray, period_s: np.ndarray, rhythm: np.ndarray) -> np.ndarray:
        return _best_sequence(
            time_s, score, log_height, period_s, rhythm, wave.refractory_s, wave.echo_s
        )

    # Height above the usual is no further evidence: artefacts are tall too.
    tall = np.minimum(log_height, 0)
    first = best(tall - np.log(0.45), np.ones(len(peaks)), np.zeros(len(peaks)))

    before, after = round(wave.before_s * fs_hz), round(wave.after_s * fs_hz)
    shift = round(0.025 * fs_hz)
    padded = np.concatenate([np.zeros(before + shift), slope, np.zeros(after + shift + 1)])
    shape = _usual_shape(padded, peaks[first] + shift, noise[first], before + after + 1)
    fit = _fit_to_shape(padded, peaks, shape, shift)
    likeness = _fit_within_runs(padded, peaks, first, fit, len(shape), shift)

    score = tall - np.log(np.clip(3 * noise, wave.least_height, 0.5))
    score += (0.3 + 2 * doubt) * (likeness - 0.65)
    if len(bridged):
        # The edge of a gap can be steep, and a beat lost in it leaves its other waves outside.
        near = overlaps(peaks - wave.echo_s * fs_hz, peaks + wave.refractory_s * fs_hz, bridged)
        score[near & ((fit < _ALIKE) | (height < 0.5))] = -np.inf
    period_s = _period(time_s, first, (likeness > _ALIKE) | (doubt < 0.5))
    chosen = best(score, period_s, 0.4 + 1.5 * doubt)
    return Track(peaks[chosen], fit[chosen], likeness[chosen], noise[chosen])


@numba.njit(cache=True)
def _levels(strength: np.ndarray, peaks: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """At each peak, the usual height of a beat and the level between beats, from bins of `size`.

    Bins without a peak lie in a gap. They are left out, and so do not pull the levels down.
    """
    top, low = np.zeros(len(peaks)), np.empty(len(peaks))
    place, count, end = np.empty(len(peaks), np.int64), 0, 0
    for i, peak in enumerate(peaks):
        if peak >= end:
            end = min((peak // size + 1) * size, len(strength))
            low[count] = lower_quartile(strength[max(end - size, 0) : end : 6])
            count += 1
        top[count - 1], place[i] = max(top[count - 1], strength[peak]), count - 1
    return running_median(top[:count], 3)[place], running_median(low[:count], 1)[place]


def _usual_shape(
    padded: np.ndarray, starts: np.ndarray, noise: np.ndarray, length: int
) -> np.ndarray:
    """The mean of the largest family of alike beats among the cleaner half, with norm one."""
    clean = starts[noise <= np.sort(noise)[len(noise) // 2]]
    shapes = padded[clean[:: len(clean) // 48 + 1, None] + np.arange(length)]
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True)
    likeness = np.square(np.maximum(shapes @ shapes.T, 0) ** 2)
    shape = likeness[likeness.sum(axis=1).argmax()] @ shapes
    return shape / np.linalg.norm(shape)


def _period(time_s: np.ndarray, beats: np.ndarray, sure: np.ndarray) -> np.ndarray:
    """The usual interval at each time, from neighbouring beats that are both beyond doubt."""
    interval_s = np.diff(time_s[beats])
    good = sure[beats[1:]] & sure[beats[:-1]]
    if good.sum() < 3:
        good[:] = True
    if not good.any():
        return np.ones(len(time_s))
    return np.interp(time_s, time_s[beats[1:]][good], running_median(interval_s[good], 5))


@numba.njit(cache=True, fastmath=True, error_model="numpy")
def _cosine(padded: np.ndarray, start: int, shape: np.ndarray, reach: int) -> float:
    """The highest cosine between the shape and the signal, over a few shifts from the start."""
    best, own_power = 0.0, 1e-300
    for value in shape:
        own_power += value * value
    for shift in range(2 * reach + 1):
        piece = padded[start + shift : start + shift + len(shape)]
        product, power = 0.0, 1e-300
        for k in range(len(shape)):
            product += piece[k] * shape[k]
            power += piece[k] * piece[k]
        best = max(best, product * abs(product) / power)
    return np.sqrt(best / own_power)


@numba.njit(cache=True)
def _fit_to_shape(
    padded: np.ndarray, peaks: np.ndarray, shape: np.ndarray, shift: int
) -> np.ndarray:
    fit = np.empty(len(peaks))
    for i, peak in enumerate(peaks):
        fit[i] = _cosine(padded, peak, shape, shift)
    return fit


@numba.njit(cache=True)
def _fit_within_runs(
    padded: np.ndarray,
    peaks: np.ndarray,
    beats: np.ndarray,
    fit: np.ndarray,
    length: int,
    shift: int,
) -> np.ndarray:
    """Raise the fit of beats that closely match both neighbours, as in a run of tachycardia."""
    likeness = fit.copy()
    for i in range(1, len(beats) - 1):
        if fit[beats[i]] < 0.9:
            own = padded[peaks[beats[i]] + shift :][:length]
            before = _cosine(padded, peaks[beats[i - 1]], own, shift)
            both = min(before, _cosine(padded, peaks[beats[i + 1]], own, shift))
            if both > 0.9:
                likeness[beats[i]] = both
    return likeness


@numba.njit(cache=True, error_model="numpy")
def _best_sequence(
    time_s: np.ndarray,
    score: np.ndarray,
    log_height: np.ndarray,
    period_s: np.ndarray,
    rhythm: np.ndarray,
    refractory_s: float,
    echo_s: float,
) -> np.ndarray:
    """The peaks whose scores, less the costs of the intervals between them, have the top sum."""
    n = len(time_s)
    total, previous = np.empty(n), np.empty(n, np.int64)
    old, best_old, best_old_total = 0, -1, 0.0
    for i in range(n):
        while time_s[i] - time_s[old] > LOOK_BACK_S:
            if total[old] > best_old_total:
                best_old, best_old_total = old, total[old]
            old += 1
        # A pause costs no more than one missed beat, so that a long one is not filled with noise.
        previous[i], best = best_old, best_old_total - 0.5 * rhythm[i]
        for j in range(i - 1, old - 1, -1):
            interval_s = time_s[i] - time_s[j]
            if interval_s < refractory_s or total[j] <= best:
                continue
            ratio = min(interval_s / period_s[i], 2.0)
            cost = rhythm[i] * (ratio - 1) ** 2 / ratio
            if interval_s < echo_s:
                cost += 1.5 * max(abs(log_height[i] - log_height[j]) - 0.3, 0)
            if total[j] - cost > best:
                previous[i], best = j, total[j] - cost
        total[i] = best + score[i]
    for j in range(old, n):
        if total[j] > best_old_total:
            best_old, best_old_total = j, total[j]
    chosen, place = np.empty(n, np.int64), n
    while best_old >= 0:
        place -= 1
        chosen[place], best_old = best_old, previous[best_old]
    return chosen[place:]
