"""Smooths class scores over time, without learning the order of the activities.

It is a hidden Markov model in which every switch is as likely as any other. Each window draws
only on the windows of its own segment within REACH_S.
"""

from dataclasses import dataclass

import numpy as np

HOP_S = 10  # closer windows say the same thing, so a finer stride adds no evidence
MAX_EVIDENCE_S = 40  # one window counts as evidence for at most this long
REACH_S = 300
CHANGE_GAIN = 1.5
MAX_CHANGE = 8  # limits the change score's effect on the log rate of switching


@dataclass(frozen=True)
class Smoother:
    """The settings of the smoothing, which are the same for every class."""

    emission_weight: float  # the weight of the class scores of HOP_S seconds
    bout_s: float  # the prior mean time between switches of activity; 0 for no smoothing
    change_gain: float  # how much a high change score raises the rate of switching

    def __call__(self, outputs: np.ndarray, segment: np.ndarray, stride_s: int) -> np.ndarray:
        """Log odds, up to a constant per row, from the kernel's outputs."""
        hop = _hop(stride_s)
        hop_s = hop * stride_s
        scores = self.emission_weight * min(hop_s, MAX_EVIDENCE_S) / HOP_S * outputs[:, :-1]
        if not self.bout_s or len(scores) <= hop:
            return scores
        change = self.change_gain * (outputs[hop:, -1] + outputs[:-hop, -1]) / 2
        rate = np.exp(np.clip(change, -MAX_CHANGE, MAX_CHANGE)) / self.bout_s
        switch = np.where(segment[hop:] == segment[:-hop], -np.expm1(-rate * hop_s), 1)
        evidence = np.exp(scores - scores.max(axis=1, keepdims=True)).T
        past = _forward_messages(evidence, switch, hop, REACH_S // hop_s)
        future = _forward_messages(evidence[:, ::-1], switch[::-1], hop, REACH_S // hop_s)[:, ::-1]
        return scores + np.log(past * future).T


def near_change(label: np.ndarray, segment: np.ndarray, stride_s: int) -> np.ndarray:
    """A mask of the windows whose label differs from that of a window one hop away."""
    hop = _hop(stride_s)
    differs = (label[hop:] != label[:-hop]) & (segment[hop:] == segment[:-hop])
    near = np.zeros(len(label), bool)
    near[hop:] = differs
    near[:-hop] |= differs
    return near


def reach_rows(stride_s: int) -> int:
    """The number of rows on either side that can affect a smoothed window."""
    return max(REACH_S // stride_s, _hop(stride_s))


def _hop(stride_s: int) -> int:
    return max(round(HOP_S / stride_s), 1)


def _forward_messages(
    evidence: np.ndarray, switch: np.ndarray, hop: int, n_hops: int
) -> np.ndarray:
    """The forward messages from the `n_hops` windows before each one; classes by windows.

    Each pass moves the messages on by one hop, so nothing further away has any effect.
    """
    evidence = np.ascontiguousarray(evidence[:, :-hop])
    stay, enter = 1 - switch, switch / len(evidence)
    message = np.full((len(evidence), len(switch) + hop), 1 / len(evidence))
    belief = np.empty_like(evidence)
    for _ in range(n_hops):
        np.multiply(message[:, :-hop], evidence, out=belief)
        belief *= stay / belief.sum(axis=0)
        np.add(belief, enter, out=message[:, hop:])
    return message
