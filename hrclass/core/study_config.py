"""The type of the `study` settings, for each kind of experiment in studies/kinds/."""

from typing import Annotated, Any, NotRequired, TypedDict

from hrclass.core.config import Count
from hrclass.core.validation import Range

Selection = dict[str, Any]  # picks trials: `variant` or a varied key, with one value or a list


class Study(TypedDict):
    kind: str
    name: Any  # of its tables and figures
    title: Any
    question: Any
    published: NotRequired[Any]  # what the paper reports on STEP


class Claim(TypedDict):
    text: Any
    better: Selection
    worse: Selection


class Lines(TypedDict):
    x: str
    line: str
    panel: str


class PublishedScore(TypedDict):
    where: Selection
    score: float


class Variants(Study, total=False):
    variants: dict[str, dict[str, Any] | None] | None
    vary: dict[str, Any]
    claims: list[Claim] | None
    lines: Lines | None
    confusions: list[Selection]
    published_scores: list[PublishedScore] | None
    networks: bool


class ClusterClaim(TypedDict):
    text: Any
    better: Any  # the name of a variant
    worse: Any  # likewise, or null for no clusters


class WithinCluster(Study):
    variants: dict[str, dict[str, Any]]
    claims: NotRequired[list[ClusterClaim]]


class LearningCurve(Study):
    sizes: NotRequired[list[Count] | Count | None]


class Suite(Study):
    parts: list[dict[str, Any]]


class SignalStudy(Study):
    records: Any


class AixMethods(SignalStudy):
    waves: Annotated[int, Range(3, 1000)]
    snr_db: list[Annotated[float, Range(0, 100)]]


class Differentiators(SignalStudy):
    seconds: Annotated[float, Range(10, 3600)]
    snr_db: list[Annotated[float, Range(-40, 100)]]


class FuzzyFilters(SignalStudy):
    snr_db: Annotated[float, Range(-40, 100)]


class ImpedanceBeats(SignalStudy):
    carrier_hz: Annotated[float, Range(500, 100_000)]


KINDS: dict[str, type] = {
    "aix_methods": AixMethods,
    "cluster_transfer": Study,
    "differentiators": Differentiators,
    "errors": Study,
    "fuzzy_filters": FuzzyFilters,
    "impedance_beats": ImpedanceBeats,
    "importance": Study,
    "importance_check": Study,
    "learning_curve": LearningCurve,
    "suite": Suite,
    "variants": Variants,
    "within_cluster": WithinCluster,
}
