"""Choosing the beats among the peaks of an envelope, for ECG and pulse waves alike.

A first pass goes by height. It gives the usual shapes and spacing of the beats, and a second pass
adds those as evidence. Shape and rhythm count for little where the signal is clean, so that ectopic
beats are kept, and for much where it is noisy. Each pass finds the best whole sequence.
"""

from dataclasses import dataclass

import numpy as np

from hrclass.signals.jit import jit
from hrclass.signals.kernels import local_maxima, lower_quartile, running_median
from hrclass.signals.samples import overlaps
from hrclass.signals.templates import SAME_SHAPE, Snippets

BIN_S = 1.5  # nearly every stretch of this length holds a beat
LOOK_BACK_S = 3.0
_CLEAN, _NOISY = 0.03, 0.16  # the noise levels between which noisiness rises from 0 to 1
_SHIFT_S = 0.045  # how far noise can move a peak from the middle of its beat
_SECOND_SHAPE_COST = 0.12


@dataclass(frozen=True)
class BeatModel:
    """The timing and height that beats are expected to have in one kind of signal."""

    refractory_s: float  # no two beats are closer
    after_wave_s: float  # a much lower peak this near a beat is its P, T or dicrotic wave
    before_s: float  # the shape that is compared starts this long before the peak
    after_s: float
    threshold: float  # the least height in a clean signal, as a share of the usual height


@dataclass(frozen=True)
class Track:
    """The chosen peaks, with one value each in every array."""

    index: np.ndarray
    correlation: np.ndarray  # the cosine with the most common shape
    similarity: np.ndarray  # the same, or with both neighbours in a run of another shape
    noise: np.ndarray  # the level between beats, as a share of the usual height


def find_candidates(envelope: np.ndarray, fs_hz: float, bridged: np.ndarray) -> np.ndarray:
    """The places of the envelope's peaks outside the bridged spans."""
    peaks = local_maxima(envelope, round(0.06 * fs_hz))
    peaks = peaks[envelope[peaks] > 1e-100]  # no unit is this small, and its squares would vanish
    return peaks[~overlaps(peaks, peaks, bridged)] if len(bridged) else peaks


def relative_height(heights: np.ndarray, peaks: np.ndarray, fs_hz: float) -> np.ndarray:
    """Each peak's height as a share of the usual height of the beats around it."""
    return heights / _usual_height(heights, peaks, round(BIN_S * fs_hz))


def track_beats(
    signal: np.ndarray,
    envelope: np.ndarray,
    peaks: np.ndarray,
    fs_hz: float,
    bridged: np.ndarray,
    model: BeatModel,
    least_height: np.ndarray | float = 0.0,
) -> Track:
    """Choose the beats among `peaks` of `envelope`. `signal` has their shape.

    `bridged` holds spans without signal. `least_height` is a relative height that each peak is
    granted on other evidence.
    """
    if not len(peaks):
        return Track(peaks, np.empty(0), np.empty(0), np.empty(0))
    size = round(BIN_S * fs_hz)
    usual = _usual_height(envelope[peaks], peaks, size)
    height = np.maximum(envelope[peaks] / usual, least_height)
    noise = _noise_floor(envelope, peaks, size) / usual
    kept = height > 0.5 * model.threshold
    peaks, height, noise = peaks[kept], height[kept], noise[kept]
    time_s, log_height = peaks / fs_hz, np.log(height)
    noisiness = np.clip((noise - _CLEAN) / (_NOISY - _CLEAN), 0, 1)

    def best(score: np.ndarray, period_s: np.ndarray, rhythm_weight: np.ndarray) -> np.ndarray:
        return _best_sequence(
            time_s,
            score,
            log_height,
            period_s,
            rhythm_weight,
            model.refractory_s,
            model.after_wave_s,
        )

    # Height above the usual is no further evidence: artefacts are tall too.
    height_score = np.minimum(log_height, 0)
    first = best(height_score - np.log(0.45), np.ones(len(peaks)), np.zeros(len(peaks)))

    spans = (round(span_s * fs_hz) for span_s in (model.before_s, model.after_s, _SHIFT_S))
    correlation, similarity, shape_score = _compare_shapes(
        Snippets.around(signal, peaks, *spans), first, noise
    )
    # The threshold rises with the noise, up to half of the usual height.
    score = height_score - np.log(np.clip(3.5 * noise, model.threshold, 0.5))
    score += (0.3 + 2.5 * noisiness) * (shape_score - 0.4)
    if len(bridged):
        # The edge of a gap can be steep, and a beat lost in it leaves its other waves outside.
        reach = model.after_wave_s * fs_hz, model.refractory_s * fs_hz
        near = overlaps(peaks - reach[0], peaks + reach[1], bridged)
        score[near & ((correlation < SAME_SHAPE) | (height < 0.5))] = -np.inf
    period_s, irregularity = _rhythm(time_s, first, (similarity > SAME_SHAPE) | (noise < 0.15))
    # Rhythm is weak evidence in atrial fibrillation, or among many ectopic beats.
    chosen = best(score, period_s, (0.3 + 2.5 * noisiness) / (1 + 20 * irregularity))
    return Track(peaks[chosen], correlation[chosen], similarity[chosen], noise[chosen])


@jit()
def _usual_height(heights: np.ndarray, peaks: np.ndarray, size: int) -> np.ndarray:
    """At each peak, the running median of the highest in each bin of `size` samples.

    Bins without a peak lie in a gap. They are left out, and so do not pull the level down.
    """
    top, place, count, end = np.zeros(len(peaks)), np.empty(len(peaks), np.int64), 0, 0
    for i, peak in enumerate(peaks):
        if peak >= end:
            end, count = (peak // size + 1) * size, count + 1
        top[count - 1], place[i] = max(top[count - 1], heights[i]), count - 1
    return running_median(top[:count], 3)[place]


@jit()
def _noise_floor(envelope: np.ndarray, peaks: np.ndarray, size: int) -> np.ndarray:
    """At each peak, the envelope's level between beats, from the same bins."""
    low, place, count, end = np.empty(len(peaks)), np.empty(len(peaks), np.int64), 0, 0
    for i, peak in enumerate(peaks):
        if peak >= end:
            end = min((peak // size + 1) * size, len(envelope))
            low[count] = lower_quartile(envelope[max(end - size, 0) : end : 6])
            count += 1
        place[i] = count - 1
    return running_median(low[:count], 1)[place]


def _compare_shapes(
    snippets: Snippets, beats: np.ndarray, noise: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each peak's `correlation` and `similarity` as in `Track`, and a score that adds its size."""
    cleaner_half = beats[noise[beats] <= np.sort(noise[beats])[len(beats) // 2]]
    common, *others = snippets.templates(cleaner_half)
    correlation, amplitude = snippets.match(common)
    # The size of the beats changes with posture, so it is taken from those nearby.
    typical = beats[correlation[beats] > SAME_SHAPE]
    if len(typical):
        places = snippets.starts
        amplitude /= np.interp(places, places[typical], running_median(amplitude[typical], 10))
    score = _match_score(correlation, amplitude)
    for template in others:
        score = np.maximum(score, _match_score(*snippets.match(template)) - _SECOND_SHAPE_COST)
    # In a run of tachycardia, beats of a rare shape match each other.
    within_run = snippets.match_neighbours(beats, correlation < SAME_SHAPE)
    score = np.where(within_run > 0, within_run, score)
    return correlation, np.maximum(correlation, within_run), score


def _match_score(correlation: np.ndarray, amplitude: np.ndarray) -> np.ndarray:
    """1 for a copy of the template, and less for another shape or another size."""
    return correlation - 0.4 * np.abs(np.log(np.clip(amplitude, 1 / np.e, np.e)))


def _rhythm(time_s: np.ndarray, beats: np.ndarray, sure: np.ndarray) -> tuple[np.ndarray, float]:
    """The local beat interval at each time, and the rhythm's irregularity from 0 to 0.1."""
    interval_s = np.diff(time_s[beats])
    good = sure[beats[1:]] & sure[beats[:-1]]
    if good.sum() < 3:
        good[:] = True
    if not good.any():
        return np.ones(len(time_s)), 0.1
    usual_s = running_median(interval_s[good], 5)
    ratio = interval_s[good] / usual_s
    irregularity = np.minimum((ratio - 1) ** 2 / ratio, 0.1).mean()
    return np.interp(time_s, time_s[beats[1:]][good], usual_s), irregularity


@jit(error_model="numpy")
def _best_sequence(
    time_s: np.ndarray,
    score: np.ndarray,
    log_height: np.ndarray,
    period_s: np.ndarray,
    rhythm_weight: np.ndarray,
    refractory_s: float,
    after_wave_s: float,
) -> np.ndarray:
    """The sequence of peaks with the highest total score, less penalties for odd intervals."""
    n = len(time_s)
    total, previous = np.empty(n), np.empty(n, np.int64)
    old, best_old, best_old_total = 0, -1, 0.0
    for i in range(n):
        while time_s[i] - time_s[old] > LOOK_BACK_S:
            if total[old] > best_old_total:
                best_old, best_old_total = old, total[old]
            old += 1
        # A pause costs no more than one missed beat, so that a long one is not filled with noise.
        previous[i], best = best_old, best_old_total - 0.5 * rhythm_weight[i]
        for j in range(i - 1, old - 1, -1):
            interval_s = time_s[i] - time_s[j]
            if interval_s < refractory_s or total[j] <= best:
                continue
            ratio = min(interval_s / period_s[i], 2.0)
            cost = rhythm_weight[i] * (ratio - 1) ** 2 / ratio
            if interval_s < after_wave_s:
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
