"""The torch module that the trainer trains, how it wraps a user's module, and how it is reused."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import torch
from torch import Tensor, nn

from hrclass.core.errors import InputError
from hrclass.models.base import State
from hrclass.models.own_class import OwnClass
from hrclass.models.series import Shape
from hrclass.models.user_code import reporting_failure

CHUNK_ROWS = 512
_CHECKED_ROWS = 8
_TOLERANCE = 1e-3  # of a logit; single precision rounds differently in batches of other sizes


@contextmanager
def one_thread() -> Iterator[None]:
    """Run torch on one thread. Folds run in parallel instead, and threads change the rounding."""
    before = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(before)


class Network(nn.Module):
    """Classifies rows of samples and features, and holds the scaling of their columns.

    Model files store the weights under the names of the attributes, so none may be renamed.
    """

    mean: Tensor
    scale: Tensor

    def __init__(self, shape: Shape) -> None:
        super().__init__()
        self.shape = shape
        self.register_buffer("mean", torch.zeros(shape.n_samples + shape.n_features))
        self.register_buffer("scale", torch.ones(shape.n_samples + shape.n_features))

    def logits(self, scaled: Tensor) -> Tensor:
        """The output for rows that are already scaled."""
        raise NotImplementedError

    def check(self, scaled: Tensor) -> list[str]:
        """Raise an InputError if it misbehaves on these rows, and return notes on lesser faults."""
        return []

    @torch.no_grad()
    def predict_logits(self, rows: np.ndarray) -> np.ndarray:
        """The output for unscaled rows. A missing value counts as its column's mean."""
        with one_thread():
            scaled = torch.tensor(np.ascontiguousarray(rows, np.float32))
            scaled = scaled.sub_(self.mean).div_(self.scale).nan_to_num_()
            logits = torch.cat([self.logits(chunk) for chunk in scaled.split(CHUNK_ROWS)])
        if not logits.isfinite().all():
            raise InputError(
                "The network's output is NaN or infinite for some windows, where finite logits "
                "were expected. Check it for a division by zero, as on a flat window."
            )
        return logits.double().numpy()

    def arrays(self) -> State:
        """The weights and the scaling."""
        return {name: value.numpy() for name, value in self.state_dict().items()}

    def load_arrays(self, arrays: State) -> None:
        """Undo `arrays`, and get ready to predict."""
        weights = {name: torch.tensor(value) for name, value in arrays.items()}
        self.load_state_dict(weights, assign=self.mean.is_meta)
        self.eval()


class UserNetwork(Network):
    """Calls a user's module with windows (batch, channels, time), and checks what it returns."""

    def __init__(self, own: OwnClass, shape: Shape, seed: int) -> None:
        super().__init__(shape)
        self.module = own.build(shape, seed)
        self.name, self.n_arguments = own.kind.__name__, 1 + own.takes_features

    def logits(self, scaled: Tensor) -> Tensor:
        # Copies, so that a module may use `view`, or change its input in place.
        parts = self.shape.split(scaled)[: self.n_arguments]
        given = [part.clone(memory_format=torch.contiguous_format) for part in parts]
        call = f"windows of shape {tuple(given[0].shape)}, which is (batch, channels, time)"
        call += "".join(f", and features of shape {tuple(part.shape)}" for part in given[1:])
        with reporting_failure(f"{self.name} failed on {call}"):
            logits = self.module(*given)
        wanted = (len(scaled), self.shape.n_classes)
        if not isinstance(logits, Tensor) or logits.shape != wanted:
            found = f"a {type(logits).__name__}"
            found += f" of shape {tuple(logits.shape)}" if isinstance(logits, Tensor) else ""
            raise InputError(
                f"{self.name} returned {found}. Expected a Tensor of logits of shape {wanted}, "
                f"which is (batch, n_classes), for {call}."
            )
        return logits

    @torch.no_grad()
    def check(self, scaled: Tensor) -> list[str]:
        """A window's output must not depend on its batch, or scores and SHAP values are wrong."""
        rows = scaled[torch.linspace(0, len(scaled) - 1, _CHECKED_ROWS).long()]
        together = self.logits(rows)
        alone = torch.cat([self.logits(row) for row in rows.split(1)])
        if not torch.allclose(alone, together, _TOLERANCE, _TOLERANCE, equal_nan=True):
            raise InputError(
                f"{self.name} gives a window other logits alone than in a batch. In evaluation "
                "mode they must depend on that window only. Recurrent and attention layers need "
                "batch_first=True, and dropout must be off unless self.training is true."
            )
        if (together >= 0).all() and ((together.sum(dim=1) - 1).abs() < _TOLERANCE).all():
            return [f"{self.name} seems to return probabilities, not logits. Remove its softmax."]
        return []


def pretrained_network(
    new_network: Callable[[Shape], Network],
    shape: Shape,
    start: Network,
    outputs: np.ndarray,
    start_outputs: np.ndarray,
) -> Network:
    """A network with the start's weights. Its `outputs` are the classes of `start_outputs`.

    A weight belongs to the output layer if its shape depends on the number of classes. There, the
    classes that are new keep their random weights.
    """
    network = new_network(shape)
    wider = new_network(replace(shape, n_classes=shape.n_classes + 1))
    for each in (network, wider):
        if any(map(torch.nn.parameter.is_lazy, each.parameters())):
            each.eval().logits(torch.zeros(2, len(each.mean)))  # the first call makes the weights
    old, new, wide = start.state_dict(), network.state_dict(), wider.state_dict()
    if differing := old.keys() ^ new.keys():
        raise _mismatch(min(differing))
    for name, weight in new.items():
        axes = np.flatnonzero(np.not_equal(weight.shape, wide.get(name, weight).shape)).tolist()
        if np.delete(weight.shape, axes).tolist() != np.delete(old[name].shape, axes).tolist():
            raise _mismatch(name)
        if len(axes) == 1 and weight.shape[axes[0]] == shape.n_classes:
            weight.movedim(axes[0], 0)[outputs] = old[name].movedim(axes[0], 0)[start_outputs]
        elif weight.shape == old[name].shape:
            weight.copy_(old[name])
    return network


def _mismatch(name: str) -> InputError:
    return InputError(
        f"The starting model's weights do not fit this network: they differ at {name!r}. With "
        "init, leave the settings that shape the network as they are."
    )
