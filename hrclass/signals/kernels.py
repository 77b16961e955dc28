"""Compiled loops that the detectors spend their time in. Each is tested against SciPy or NumPy.

They avoid branches that depend on the data, which a processor cannot predict in a noisy signal.
"""

import numpy as np

from hrclass.signals.jit import jit

_TILE = 1024  # outputs that are computed together, within the fastest cache


@jit(fastmath=True)
def correlate_every(samples: np.ndarray, taps: np.ndarray, step: int) -> np.ndarray:
    """Every `step`-th value of the centred correlation, with the end samples repeated outwards."""
    result = np.zeros((len(samples) + step - 1) // step)
    # One phase of the samples at a time makes the inner loop contiguous, so it is vectorised.
    per_phase = (len(taps) + 4 * step - 1) // (4 * step) * 4
    padded = np.zeros(per_phase * step)
    for k in range(len(taps)):
        padded[k] = taps[k]
    buffer = np.empty(_TILE + per_phase)
    for begin in range(0, len(result), _TILE):
        tile = result[begin : begin + _TILE]
        for first in range(step):
            phase = _phase(samples, begin * step + first - len(taps) // 2, step, buffer)
            for k in range(0, per_phase, 4):
                a, b = padded[k * step + first], padded[(k + 1) * step + first]
                c, d = padded[(k + 2) * step + first], padded[(k + 3) * step + first]
                x = phase[k:]
                for i in range(len(tile)):
                    tile[i] += a * x[i] + b * x[i + 1] + c * x[i + 2] + d * x[i + 3]
    return result


@jit()
def _phase(samples: np.ndarray, start: int, step: int, buffer: np.ndarray) -> np.ndarray:
    if start < 0 or start + len(buffer) * step > len(samples):
        for i in range(len(buffer)):
            buffer[i] = samples[min(max(start + i * step, 0), len(samples) - 1)]
    elif step == 1:
        return samples[start:]
    else:
        for i in range(len(buffer)):
            buffer[i] = samples[np.uint64(start + i * step)]  # unsigned: no test for wrap-around
    return buffer


@jit()
def running_median(values: np.ndarray, reach: int) -> np.ndarray:
    """The median of each value and `reach` on either side. At the ends the window moves inwards."""
    size = min(2 * reach + 1, len(values))
    result, window = np.empty(len(values)), np.full(size + 1, np.inf)
    for i in range(len(values)):
        leaving = values[i - size] if i >= size else np.inf
        below = -np.inf
        # One sweep of the sorted window takes the old value out and puts the new one in.
        for k in range(size):
            staying = window[k] if window[k] < leaving else window[k + 1]
            window[k], below = max(below, min(staying, values[i])), staying
        result[max(i - reach, 0)] = (window[size // 2] + window[(size - 1) // 2]) / 2
    last = max(len(values) - 1 - reach, 0)
    for i in range(len(values)):
        if i < reach or i > last:
            result[i] = result[last if i > last or size == len(values) else reach]
    return result


@jit(fastmath=True)
def lower_quartile(values: np.ndarray) -> float:
    """The lower quartile of the magnitudes of a short array."""
    sizes, below = np.abs(values), np.zeros(len(values))
    for size in sizes:
        for k in range(len(sizes)):
            below[k] += size < sizes[k]
    quartile = 0.0
    for k in range(len(sizes)):
        quartile = max(quartile, sizes[k] * (below[k] <= len(sizes) // 4))
    return quartile


@jit(fastmath=True)
def local_maxima(values: np.ndarray, reach: int) -> np.ndarray:
    """The places of positive peaks that no value within `reach` exceeds."""
    found, count = np.empty(len(values) // 2 + 1, np.int64), 0
    for i in range(max(len(values) - 2, 0)):
        found[np.uint64(count)] = i + 1
        count += (values[i + 1] > max(values[i], 0.0)) & (values[i + 1] >= values[i + 2])
    kept = 0
    for peak in found[:count]:
        near, highest = values[max(peak - reach, 0) : peak + reach + 1], 0.0
        for k in range(len(near)):
            highest = max(highest, near[k])
        found[kept] = peak
        kept += values[peak] >= highest
    return found[:kept]
