"""An ensemble of small dense networks. It is trained with torch, and run with NumPy alone."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hrclass.features.inputs import chunks

LAYERS = 3
BATCH_ROWS = 256
LEARNING_RATE = 6e-3
WEIGHT_DECAY = 0.1
WARM_UP_STEPS = 30
RARE_EXPONENT = 0.5
MAX_DEVIATIONS = 5  # an input further from the training mean counts as this far
_CHUNK_ROWS = 2048


@dataclass(frozen=True)
class Ensemble:
    """Networks of one shape. The first axis of each weight and bias counts the networks."""

    centre: np.ndarray
    scale: np.ndarray
    weights: tuple[np.ndarray, ...]
    biases: tuple[np.ndarray, ...]

    def probability(self, values: np.ndarray) -> np.ndarray:
        """The networks' mean probabilities, windows by classes."""
        found = np.empty((len(values), self.weights[-1].shape[2]))
        for rows in chunks(len(values), _CHUNK_ROWS):
            units = _scaled(values[rows], self.centre, self.scale)
            for weight, bias in zip(self.weights[:-1], self.biases[:-1], strict=True):
                half = (units @ weight + bias) / 2
                units = half + half * np.tanh(half)  # SiLU, in a form that cannot overflow
            logits = (units @ self.weights[-1] + self.biases[-1]).astype(float)
            odds = np.exp(logits - logits.max(axis=2, keepdims=True))
            found[rows] = (odds / odds.sum(axis=2, keepdims=True)).mean(axis=0)
        return found

    def arrays(self, prefix: str = "") -> dict[str, np.ndarray]:
        """All that it holds, by name."""
        arrays = {"centre": self.centre, "scale": self.scale}
        for layer in range(LAYERS):
            arrays |= {f"weight{layer}": self.weights[layer], f"bias{layer}": self.biases[layer]}
        return {prefix + name: array for name, array in arrays.items()}

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray], prefix: str = "") -> Ensemble:
        """Undo `arrays`."""
        weights = tuple(arrays[f"{prefix}weight{layer}"] for layer in range(LAYERS))
        biases = tuple(arrays[f"{prefix}bias{layer}"] for layer in range(LAYERS))
        if (arrays[f"{prefix}scale"] <= 0).any():
            raise ValueError("the array 'scale' is not positive")
        return cls(arrays[f"{prefix}centre"], arrays[f"{prefix}scale"], weights, biases)

    @classmethod
    def untrained(
        cls, values: np.ndarray, shape: tuple[int, int, int], rng: np.random.Generator
    ) -> Ensemble:
        """Random weights, for inputs like `values`. `shape` is networks, width and classes."""
        networks, width, n_classes = shape
        sizes = list(pairwise([values.shape[1], *[width] * (LAYERS - 1), n_classes]))

        def drawn(inputs: int, *shape: int) -> np.ndarray:
            return (rng.uniform(-1, 1, (networks, *shape)) / np.sqrt(inputs)).astype(np.float32)

        return cls(
            centre=values.mean(axis=0, dtype=float).astype(np.float32),
            scale=np.array([column.std() for column in values.T]) + np.float32(1e-3),
            weights=tuple(drawn(inputs, inputs, outputs) for inputs, outputs in sizes),
            biases=tuple(drawn(inputs, 1, outputs) for inputs, outputs in sizes),
        )

    def with_classes(self, index: np.ndarray) -> Ensemble:
        """The outputs of these classes. A new class, with the index -1, starts as their mean."""
        last = (self.weights[-1], self.biases[-1])
        weight, bias = (np.dstack([each, each.mean(axis=2)])[..., index] for each in last)
        return replace(self, weights=(*self.weights[:-1], weight), biases=(*self.biases[:-1], bias))

    def halfway_to(self, other: Ensemble) -> Ensemble:
        """The mean of its weights and those of a copy that was trained further."""
        pairs = zip(self.weights + self.biases, other.weights + other.biases, strict=True)
        means = tuple((own + theirs) / 2 for own, theirs in pairs)
        return replace(self, weights=means[:LAYERS], biases=means[LAYERS:])


def fit_ensemble(
    start: Ensemble,
    values: np.ndarray,
    possible: np.ndarray,
    weight: np.ndarray,
    rng: np.random.Generator,
    *,
    steps: int,
    rate: float = LEARNING_RATE,
    noise: np.ndarray | float = 0,
    offset: np.ndarray | float = 0,
) -> tuple[Ensemble, list[float]]:
    """Maximize the probability of each row's `possible` classes. Also gives each step's loss.

    Rows are drawn in proportion to `weight`. `noise` is added to each scaled input. `offset` is
    added to the log odds in training only, so the networks gain nothing by learning what it says.
    """
    import torch
    from torch.nn.functional import silu

    from hrclass.models.network.base import one_thread

    weights = [torch.tensor(each, requires_grad=True) for each in start.weights]
    biases = [torch.tensor(each, requires_grad=True) for each in start.biases]
    optimizer = torch.optim.AdamW([*weights, *biases], weight_decay=WEIGHT_DECAY, fused=True)
    # Rare classes are drawn more often, and the log odds are corrected for that.
    exact = possible.sum(axis=1, keepdims=True) == 1
    boost = (weight @ (possible & exact)).clip(1e-6) ** -RARE_EXPONENT
    boost = np.where(exact, boost, boost.min())
    offset = (np.log(boost) + offset).astype(np.float32)
    shares = np.cumsum(weight * (boost * possible).max(axis=1))
    ruled_out = np.float32(-1e4) * ~possible
    # Drawing fresh noise at each step would take as long as the step.
    noises = (rng.standard_normal((8192, values.shape[1])) * noise).astype(np.float32)
    losses = []
    with one_thread(), torch.enable_grad():
        for step in range(steps):
            schedule = min((step + 1) / WARM_UP_STEPS, 1 - step / steps)
            optimizer.param_groups[0]["lr"] = rate * schedule
            rows = np.searchsorted(shares, rng.random((len(weights[0]), BATCH_ROWS)) * shares[-1])
            scaled = _scaled(values[rows], start.centre, start.scale)
            units = torch.from_numpy(scaled + noises[rng.integers(8192, size=rows.shape)])
            for at in range(LAYERS):
                units = torch.baddbmm(biases[at], silu(units) if at else units, weights[at])
            logits = (units + torch.from_numpy(offset[rows])).mT.contiguous()
            kept = logits + torch.from_numpy(ruled_out[rows]).mT
            loss = (logits.logsumexp(1) - kept.logsumexp(1)).mean()
            optimizer.zero_grad()
            loss.backward()
            optimizer.step()
            losses.append(loss.item())
    fitted = [tuple(each.detach().numpy() for each in group) for group in (weights, biases)]
    return replace(start, weights=fitted[0], biases=fitted[1]), losses


def _scaled(values: np.ndarray, centre: np.ndarray, scale: np.ndarray) -> np.ndarray:
    scaled = np.subtract(values, centre, dtype=np.float32, order="C")
    scaled /= scale
    return np.clip(scaled, -MAX_DEVIATIONS, MAX_DEVIATIONS, out=scaled)
