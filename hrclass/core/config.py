"""The type of every setting. The YAML files in conf/ hold the defaults and the meanings.

A group's type lists the keys of all its options, and a config has those of the chosen one. Each
kind of model has the type of its own settings.
"""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NotRequired, TypedDict

from hrclass.core.data_config import DataConfig
from hrclass.core.validation import Range

Count = Annotated[int, Range(1)]


class WindowConfig(TypedDict):
    name: str
    size: Annotated[int, Range(4, 86_400)]
    stride: Annotated[int, Range(1, 86_400)]
    label: Literal["centre", "majority", "pure"]
    max_gap: Literal["auto"] | Annotated[float, Range(1, 86_400)]
    resolution: Annotated[int, Range(1, 3600)] | None


class FeaturesConfig(TypedDict):
    name: str
    sets: list[str]
    standardize: Literal["feature", "data", "both", "none"]


class ModelConfig(TypedDict):
    name: str
    family: NotRequired[str]
    _target_: NotRequired[str]  # the class of a scikit-learn classifier, in place of our models
    module: NotRequired[dict[str, Any]]  # the class of a user's network or whole model
    estimator: NotRequired[Any]  # a user's own classifier, in place of one of our models


class GroupingConfig(TypedDict):
    name: str
    clusters: Literal["auto"] | Count
    max_clusters: Annotated[int, Range(2)]
    profile: Literal["statistical", "temporal", "activity"]
    metric: Literal["euclidean", "dtw"]
    restarts: Count
    min_subjects: Count


class SplitConfig(TypedDict):
    name: str
    folds: Annotated[int, Range(2)]
    repeats: Annotated[int, Range(1, 1000)]
    inner_folds: Annotated[int, Range(2)]
    by: Any


class ExplainConfig(TypedDict):
    name: str
    windows: Count
    background: Count
    evaluations: Count


class ComputeConfig(TypedDict):
    name: str
    workers: Annotated[float, Range(1, 1024)] | None
    address: Any
    timeout: Annotated[float, Range(0.1)]
    worker_timeout: float


class TrackingConfig(TypedDict):
    name: str
    uri: str | None
    experiment: Any
    files: bool


class CacheConfig(TypedDict):
    enabled: bool
    path: Any
    size_mb: Annotated[int, Range(0)]


class WearConfig(TypedDict):
    min_waking_hours: Annotated[float, Range(0, 24)]
    full_day_hours: Annotated[float, Range(1, 24)]
    min_night_share: Annotated[float, Range(0, 1)]
    min_hours_asleep: Annotated[float, Range(0, 24)]
    max_night_hours: Annotated[float, Range(0, 24)]
    max_interval_minutes: Annotated[float, Range(1)]
    sleeps_by_day: bool
    min_days: Count
    min_nights: Count


class FitConfig(TypedDict):
    """The part of a config that decides what a model learns."""

    window: WindowConfig
    features: FeaturesConfig
    model: ModelConfig
    grouping: GroupingConfig
    target: str | None
    covariates: list[str]
    seed: Annotated[int, Range(0, 2**31)]


StudyConfig = dict[str, Any]  # typed for each kind of experiment in study_config.py


class Config(FitConfig):
    data: DataConfig
    split: SplitConfig
    tune: dict[str, Any]
    explain: ExplainConfig
    compute: ComputeConfig
    tracking: TrackingConfig
    cache: CacheConfig
    wear: WearConfig
    init: Any
    out: Any
    pdf: bool
    overwrite: bool
    study: NotRequired[StudyConfig]
    composition: NotRequired[dict[str, Any]]  # what is needed to build variants and candidates


def channels_of(config: Mapping[str, Any]) -> list[str]:
    """`data.channels`. A FitConfig has that one `data` setting, and only if it is in use."""
    return list(config.get("data", {}).get("channels", ()))
