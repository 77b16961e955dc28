"""The settings of the four networks."""

from typing import Annotated, Literal, cast

from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError
from hrclass.core.validation import Range
from hrclass.models.network.settings import TrainerSettings
from hrclass.models.own_class import refuse_raw_features

Fusion = Literal["none", "late", "early", "late_dense"]


class Settings(TrainerSettings):
    fusion: Fusion
    filters: Annotated[int, Range(1, 1024)]
    kernel_size: Annotated[int, Range(1, 1024)]
    pool_size: Annotated[int, Range(1, 1024)]
    dropout: Annotated[float, Range(0, 0.95)]
    dense: Annotated[int, Range(1, 4096)]


def check(config: FitConfig) -> None:
    """Refuse a window or features that the network cannot take."""
    own = cast(Settings, config["model"])
    if own["fusion"] != "none":
        refuse_raw_features(config)
    if own["fusion"] != "early":  # there the features lengthen the row
        pooled_length(config["window"]["size"], own["kernel_size"], own["pool_size"])


def pooled_length(n_columns: int, kernel_size: int, pool_size: int) -> int:
    """What is left of a row after the convolution and the pooling."""
    if (length := (n_columns - kernel_size + 1) // pool_size) < 1:
        raise InputError(
            f"A window of {n_columns} s is too short for model.kernel_size={kernel_size} and "
            f"model.pool_size={pool_size}. Raise window.size, or lower those."
        )
    return length
