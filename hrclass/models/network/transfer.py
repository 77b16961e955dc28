"""Starts a network from the weights of a trained one, which may have had other classes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import torch

from hrclass.core.errors import InputError
from hrclass.models.network.base import Network
from hrclass.models.series import Shape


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
