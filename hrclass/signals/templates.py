"""Learns the shapes of a recording's beats, and scores how well each peak matches them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hrclass.signals.jit import jit

SAME_SHAPE = 0.8  # the cosine above which two shapes count as the same
CLOSE_MATCH = 0.9
_MOST_EXAMPLES = 64
_FEWEST_EXAMPLES = 3  # of a second shape


@dataclass(frozen=True)
class Snippets:
    """The signal around each peak, with a margin so that it can be shifted for alignment."""

    padded: np.ndarray
    starts: np.ndarray  # of each stretch, when shifted furthest to the left
    length: int
    shift: int

    @classmethod
    def around(
        cls, signal: np.ndarray, peaks: np.ndarray, before: int, after: int, shift: int
    ) -> Snippets:
        """From `before` samples before each peak to `after` samples after it."""
        padded = np.concatenate([np.zeros(before + shift), signal, np.zeros(after + shift + 1)])
        return cls(padded, peaks, before + after + 1, shift)

    def templates(self, examples: np.ndarray) -> list[np.ndarray]:
        """The mean shape of the largest cluster among these peaks, and of the next if any."""
        starts = self.starts[examples[:: len(examples) // _MOST_EXAMPLES + 1]] + self.shift
        shapes = self.padded[starts[:, None] + np.arange(self.length)]
        units = shapes / np.linalg.norm(shapes, axis=1, keepdims=True)
        cosine = units @ units.T
        weights = np.square(np.maximum(cosine, 0) ** 2)
        # A peak may be one sample off, so shapes are compared at their best shift.
        shifted = units[:, 1:] @ units[:, :-1].T
        cosine = np.maximum(cosine, np.maximum(shifted, shifted.T))
        found, free = [], np.ones(len(shapes), bool)
        for fewest in (1, _FEWEST_EXAMPLES):
            centre = (weights @ free * free).argmax()
            members = free & (cosine[centre] > SAME_SHAPE)
            if members.sum() >= fewest:
                mean = (weights[centre] * free) @ units
                sizes = np.sort(shapes[members] @ mean)
                found.append(mean * sizes[len(sizes) // 2] / (mean @ mean))
            free &= cosine[centre] < 0.7
            if free.sum() < _FEWEST_EXAMPLES:
                break
        return found

    def match(self, template: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each peak's cosine with the template, and its amplitude as a multiple of it."""
        return _match_all(self.padded, self.starts, template, self.shift)

    def match_neighbours(self, beats: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        """For each wanted beat that closely matches both neighbours, the lower cosine; else 0."""
        return _match_neighbours(self.padded, self.starts, beats, wanted, self.length, self.shift)


@jit(fastmath=True, error_model="numpy")
def _match(padded: np.ndarray, start: int, template: np.ndarray, shift: int) -> tuple[float, float]:
    """The cosine and the amplitude at the shift with the highest cosine, or zeros."""
    own_power = 1e-300
    for value in template:
        own_power += value * value
    best, best_product, left, right, last, top = 0.0, 0.0, 0.0, 0.0, 0.0, -2
    for offset in range(2 * shift + 1):
        piece = padded[start + offset : start + offset + len(template)]
        product, power = 0.0, 1e-300
        for k in range(len(template)):
            product += piece[k] * template[k]
            power += piece[k] * piece[k]
        scaled = product / np.sqrt(power)
        if scaled > best:
            best, best_product, left, top = scaled, product, last, offset
        elif offset == top + 1:
            right = scaled
        last = scaled
    # The true maximum lies between two shifts, at the vertex of a parabola.
    if 0 < top < 2 * shift:
        best += (left - right) ** 2 / (8 * (2 * best - left - right))
    return min(best / np.sqrt(own_power), 1.0), best_product / own_power


@jit()
def _match_all(
    padded: np.ndarray, starts: np.ndarray, template: np.ndarray, shift: int
) -> tuple[np.ndarray, np.ndarray]:
    cosine, amplitude = np.empty(len(starts)), np.empty(len(starts))
    for i, start in enumerate(starts):
        cosine[i], amplitude[i] = _match(padded, start, template, shift)
    return cosine, amplitude


@jit()
def _match_neighbours(
    padded: np.ndarray,
    starts: np.ndarray,
    beats: np.ndarray,
    wanted: np.ndarray,
    length: int,
    shift: int,
) -> np.ndarray:
    cosine = np.zeros(len(starts))
    for i in range(1, len(beats) - 1):
        if wanted[beats[i]]:
            own = padded[starts[beats[i]] + shift :][:length]
            both = _match(padded, starts[beats[i - 1]], own, shift)[0]
            if both > CLOSE_MATCH:
                both = min(both, _match(padded, starts[beats[i + 1]], own, shift)[0])
                cosine[beats[i]] = both * (both > CLOSE_MATCH)
    return cosine
