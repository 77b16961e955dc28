"""The trainer of all networks: a class-weighted loss, and early stopping on held-back subjects."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd
import torch
from torch import Tensor, optim
from torch.nn.functional import cross_entropy
from torch.nn.modules.batchnorm import _BatchNorm
from torch.optim import lr_scheduler

from hrclass.core.errors import InputError
from hrclass.models.network.base import CHUNK_ROWS, Network, one_thread
from hrclass.models.network.settings import TrainerSettings
from hrclass.models.series import Shape
from hrclass.models.user_code import reporting_failure

SGD_MOMENTUM = 0.9
HISTORY_COLUMNS = ("epoch", "training_loss", "validation_loss", "learning_rate")
_GLOBAL_GENERATOR = threading.Lock()  # a Dask worker may run several fits in threads

Scaling = tuple[np.ndarray, np.ndarray]  # each column's mean and scale


@dataclass(frozen=True)
class Fit:
    """A trained network, on the CPU, and how its training went."""

    network: Network
    history: pd.DataFrame
    notes: list[str]


def fit_network(
    build: Callable[[], Network],
    rows: np.ndarray,
    labels: np.ndarray,
    subjects: np.ndarray | None,
    *,
    scaling: Scaling,
    settings: TrainerSettings,
    seed: int,
    pretrained: bool = False,
) -> Fit:
    """Train the network that `build` makes. A `pretrained` one may keep its first weights."""
    device, held, notes = choose_device(settings["device"]), np.zeros(len(labels), bool), []
    if subjects is not None and settings["patience"] and settings["validation"]:
        held = hold_back(labels, subjects, settings["validation"], seed)
        if not held.any():
            notes.append("No subject could be held back, so training did not stop early.")
    mean, scale = scaling
    arrays = (np.nan_to_num((rows - mean) / scale).astype(np.float32), labels, held)
    scaled, y, mask = (torch.from_numpy(array).to(device) for array in arrays)
    with seeded(seed, device), one_thread(), reporting_failure("The network could not be trained"):
        network = build()
        network.mean, network.scale = torch.tensor(mean).float(), torch.tensor(scale).float()
        network.to(device).eval().check(scaled)
        history = _train(network, scaled, y, mask, settings, first_epoch=int(not pretrained))
        notes += network.check(scaled)
    # Predicting on the CPU makes a saved model answer the same with or without a GPU.
    return Fit(network.cpu(), history, notes)


def column_scaling(
    rows: np.ndarray, shape: Shape, *, samples: bool = True, features: bool = True
) -> Scaling:
    """A z-score for each feature, and one for each channel, so that windows keep their shape."""
    from sklearn.preprocessing import StandardScaler

    mean, scale = np.zeros(rows.shape[1]), np.ones(rows.shape[1])
    for first in range(0, shape.n_samples, shape.n_times) if samples else ():
        channel = slice(first, first + shape.n_times)
        mean[channel] = np.nanmean(rows[:, channel])
        scale[channel] = np.nanstd(rows[:, channel]) or 1
    if features and shape.n_features:
        scaler = StandardScaler().fit(rows[:, shape.n_samples :])
        mean[shape.n_samples :], scale[shape.n_samples :] = scaler.mean_, scaler.scale_
    return mean, scale


@contextmanager
def seeded(seed: int, device: torch.device) -> Iterator[None]:
    """Seed the generator that torch's layers draw from, and give the user's state back after."""
    devices = [] if device.type == "cpu" else [device]
    with _GLOBAL_GENERATOR, torch.random.fork_rng(devices, device_type=device.type):
        torch.manual_seed(seed)
        yield


def choose_device(name: str) -> torch.device:
    """The device that model.device names."""
    if name == "auto":
        name = "cuda" if torch.cuda.is_available() else "mps" if torch.mps.is_available() else "cpu"
    try:
        return torch.zeros(1, device=name).device
    except (RuntimeError, AssertionError) as error:
        raise InputError(f"torch cannot use model.device={name} here. Try cpu.") from error


def hold_back(y: np.ndarray, groups: np.ndarray, share: float, seed: int) -> np.ndarray:
    """A mask of whole subjects for early stopping, chosen so that training keeps every class."""
    subjects = np.random.default_rng(seed).permutation(np.unique(groups))
    wanted = math.ceil(share * len(subjects)) if len(subjects) > 2 else 0
    held, remaining = np.zeros(len(y), bool), np.bincount(y)
    for subject in subjects:
        rows = groups == subject
        left = remaining - np.bincount(y[rows], minlength=len(remaining))
        if wanted and left.all():
            held, remaining, wanted = held | rows, left, wanted - 1
    return held


def _train(
    network: Network,
    scaled: Tensor,
    y: Tensor,
    held: Tensor,
    settings: TrainerSettings,
    first_epoch: int,
) -> pd.DataFrame:
    """Train on the rows that are not `held`, and keep the best weights. Epoch 0 only validates."""
    training, validation = (scaled[~held], y[~held]), (scaled[held], y[held])
    optimizer = _optimizer(network, settings)
    adjust_rate = _scheduler(optimizer, settings)
    best_loss, best_epoch, best_state, history = math.inf, 0, None, []
    for epoch in range(first_epoch, settings["epochs"] + 1):
        rate, training_loss, loss = optimizer.param_groups[0]["lr"], math.nan, math.nan
        if epoch:
            training_loss = _epoch(network, *training, optimizer, int(settings["batch_size"]))
            _require_finite(training_loss, "training", epoch)
        if held.any():
            loss = _balanced_loss(network, *validation)
            _require_finite(loss, "validation", epoch)
        history.append((epoch, training_loss, loss, rate))
        if loss < best_loss:
            best_loss, best_epoch = loss, epoch
            best_state = {name: value.clone() for name, value in network.state_dict().items()}
        elif held.any() and epoch - best_epoch >= settings["patience"]:
            break
        if epoch:
            adjust_rate(loss if held.any() else training_loss)
    if best_state is not None:
        network.load_state_dict(best_state)
    return pd.DataFrame(history, columns=HISTORY_COLUMNS)


def _epoch(
    network: Network, rows: Tensor, labels: Tensor, optimizer: optim.Optimizer, batch_size: int
) -> float:
    """One pass in random order. Returns the loss, averaged over the batches."""
    weight, order = 1 / torch.bincount(labels).to(rows.dtype), torch.randperm(len(rows))
    if len(rows) % batch_size == 1 and any(isinstance(m, _BatchNorm) for m in network.modules()):
        order = order[:-1]  # batch normalisation cannot train on a single row
    network.train()
    total = torch.zeros((), device=rows.device)
    batches = (part[order.to(rows.device)].split(batch_size) for part in (rows, labels))
    for batch, target in zip(*batches, strict=True):
        optimizer.zero_grad()
        loss = cross_entropy(network.logits(batch), target, weight)
        loss.backward()
        optimizer.step()
        total.add_(loss.detach(), alpha=len(batch))
    network.eval()
    # The last step can spoil the weights after the last loss was computed.
    finite = all(parameter.isfinite().all() for parameter in network.parameters())
    return float(total) / len(order) if finite else math.nan


@torch.no_grad()
def _balanced_loss(network: Network, scaled: Tensor, y: Tensor) -> float:
    logits = torch.cat([network.logits(chunk) for chunk in scaled.split(CHUNK_ROWS)])
    weight = 1 / torch.bincount(y, minlength=logits.shape[1]).clamp(min=1).to(logits.dtype)
    return float(cross_entropy(logits, y, weight))


def _require_finite(loss: float, kind: str, epoch: int) -> None:
    if not math.isfinite(loss):
        raise InputError(
            f"The {kind} loss was {loss} in epoch {epoch}, where a finite number was expected. If "
            "training diverged, lower model.learning_rate. Otherwise check the network for a "
            "division by zero, or for the logarithm or root of a negative number: its input is "
            "z-scored unless model.standardize=none."
        )


def _optimizer(network: Network, settings: TrainerSettings) -> optim.Optimizer:
    weights, name = list(network.parameters()), settings["optimizer"]
    rate, decay = float(settings["learning_rate"]), float(settings["weight_decay"])
    if name == "sgd":
        return optim.SGD(weights, rate, SGD_MOMENTUM, weight_decay=decay)
    if name == "rmsprop":
        return optim.RMSprop(weights, rate, weight_decay=decay)
    fused = all(each.is_floating_point() for each in weights)
    kind = optim.AdamW if name == "adamw" else optim.Adam
    return kind(weights, rate, weight_decay=decay, fused=fused)


def _scheduler(optimizer: optim.Optimizer, settings: TrainerSettings) -> Callable[[float], None]:
    """A function to call with the loss after each epoch."""
    name, epochs = settings["scheduler"], int(settings["epochs"])
    if name == "none":
        return lambda _: None
    if name == "plateau":
        return lr_scheduler.ReduceLROnPlateau(optimizer, factor=0.5, patience=2).step
    if name == "cosine":
        step = lr_scheduler.CosineAnnealingLR(optimizer, epochs).step
    else:
        step = lr_scheduler.StepLR(optimizer, math.ceil(epochs / 3)).step
    return lambda _: step()
