"""The settings of the trainer, and of model=network."""

from typing import Annotated, Any, Literal, TypedDict

from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError
from hrclass.core.validation import Range
from hrclass.models.own_class import KEY, OwnClass


class TrainerSettings(TypedDict):
    standardize: Literal["data", "feature", "none"]
    epochs: Annotated[int, Range(1, 1e6)]
    patience: Annotated[int, Range(0, 1e6)]
    validation: Annotated[float, Range(0, 0.9)]
    batch_size: Annotated[int, Range(1, 1e6)]
    optimizer: Literal["adam", "adamw", "sgd", "rmsprop"]
    learning_rate: Annotated[float, Range(1e-9, 1)]
    weight_decay: Annotated[float, Range(0, 10)]
    scheduler: Literal["none", "cosine", "step", "plateau"]
    device: str


class Settings(TrainerSettings):
    module: dict[str, Any]


def check(config: FitConfig) -> None:
    """Refuse a class that is no torch module, or that cannot be built with these settings."""
    own = OwnClass.of(config["model"])
    from torch import nn

    if not issubclass(own.kind, nn.Module):
        raise InputError(
            f"{KEY} must be a subclass of torch.nn.Module, which {own.kind.__name__} is not. For "
            "a scikit-learn classifier, use model._target_=CLASS without model=network."
        )
    own.check(config)
