"""What every job goes through: the data, the workers, the cache and the diagnostics."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from hrclass.api.checking import checked
from hrclass.api.other_device import training_device, with_training_copies
from hrclass.api.sources import Source, data_settings, load_source
from hrclass.api.tuning_grid import candidate_configs
from hrclass.compute.cache import Cache
from hrclass.compute.runner import open_runner
from hrclass.core.config import Config
from hrclass.core.data_config import DataConfig
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.errors import InputError
from hrclass.data.covariates import Categories, with_side_inputs
from hrclass.data.gaps import MaxGap
from hrclass.data.segments import Segments, resample
from hrclass.data.summary import DataSummary, summarize_data
from hrclass.data.table import LoadedData
from hrclass.data.target import with_target
from hrclass.evaluation.candidates import Candidate
from hrclass.evaluation.cross_validation import CVPlan, cross_validate
from hrclass.evaluation.diagnostics import diagnose, diagnose_data
from hrclass.evaluation.folds import Engine
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.start import open_start
from hrclass.evaluation.tuning import left_out
from hrclass.explain.budget import plan_explainers
from hrclass.io.labels.classes import edit_classes


@dataclass
class Resampled:
    """Loaded data, and its segments at 1 Hz, which are computed when first needed."""

    loaded: LoadedData
    max_gap: MaxGap
    covariates: tuple[str, ...] = ()
    categories: Categories | None = None  # of the covariates, as a starting model numbers them

    @cached_property
    def segments(self) -> Segments:
        """The heart rate at 1 Hz, with the channels and covariates."""
        loaded = self.loaded
        segments = resample(loaded.table, self.max_gap)
        return with_side_inputs(
            segments, loaded.metadata, loaded.channels, self.covariates, self.categories
        )


class Session(ExitStack):
    """Reads each data set once, starts workers when they are needed, and stops them on leaving.

    It keeps the diagnostics of every run, so that no kind of experiment can lose them. Without a
    `source`, each config's own `data` settings say what to read.
    """

    def __init__(self, config: Config, source: Source | LoadedData = ()) -> None:
        super().__init__()
        self._config, self._source = config, source
        self._loaded: dict[str, LoadedData] = {}
        self._resampled: dict[object, Resampled] = {}
        self._of_data: dict[str, list[Diagnostic]] = {}
        self._diagnostics: list[list[Diagnostic]] = []

    @cached_property
    def engine(self) -> Engine:
        """The workers and the cache."""
        cache = Cache.from_settings(self._config["cache"])
        return Engine(self.enter_context(open_runner(self._config["compute"])), cache)

    def data(self, config: Config) -> Resampled:
        """The config's data."""
        settings, max_gap, source = data_settings(config), config["window"]["max_gap"], self._source
        target = config["target"]
        if (key := repr((settings, target))) not in self._loaded:
            # With a target, data.rename and data.drop name its classes, and not the activities.
            first: DataConfig = {**settings, "rename": {}, "drop": []} if target else settings
            loaded = source if isinstance(source, LoadedData) else load_source(source, first)
            self._loaded[key] = (
                edit_classes(with_target(loaded, target), settings) if target else loaded
            )
        how = max_gap, tuple(config["covariates"])
        known = open_start(config).facts.categories if config["init"] and how[1] else None
        resampled = Resampled(self._loaded[key], *how, known)
        return self._resampled.setdefault((key, how, repr(known)), resampled)

    def plan(self, config: Config, **changes: Any) -> CVPlan:
        """Cut the windows of the config, or of each candidate that it tunes.

        `changes` are fields of `CVPlan`, such as `transform`.
        """
        candidates, problems = [], []
        for settings, own in candidate_configs(checked(config)):
            data = self.data(own)
            try:
                candidates.append(Candidate.of(settings, own, data.loaded, data.segments))
            except InputError as error:
                problems.append((settings, error))
        if not candidates:
            raise problems[0][1]
        if not candidates[0].settings:  # so that the result states what was chosen from the data
            config = {**config, "model": candidates[0].config["model"]}
        explained = config["explain"]["name"] == "shap"
        inspectors = partial(plan_explainers, config) if explained else None
        notes = [left_out(*problem) for problem in problems]
        if other := training_device(config):
            loaded = with_training_copies(data.loaded, self.data(other).loaded)
            changes["both_devices"] = replace(data, loaded=loaded).segments
        return replace(CVPlan(config, candidates, notes, inspectors), **changes)

    def run(self, config: Config) -> CVResult:
        """Cross-validate one config, and diagnose the result."""
        return self.diagnosed(*self.run_all([self.plan(config)]))

    def run_all(self, plans: Sequence[CVPlan]) -> list[CVResult]:
        """Cross-validate plans together. The first that cannot run raises its error."""
        return [each for each in cross_validate(plans, self.engine) if isinstance(each, CVResult)]

    def try_all(self, plans: Sequence[CVPlan]) -> list[CVResult | InputError]:
        """Cross-validate plans together. One that cannot run gives its error."""
        return cross_validate(plans, self.engine, keep_going=True)

    def diagnosed(self, cv: CVResult) -> CVResult:
        """Add the diagnostics of the data and of the scores to a result, and record them."""
        cv.diagnostics[:0] = diagnose(cv, self.diagnose_data(cv.segments, cv.loaded))
        self.keep(cv.diagnostics, cv.config)
        return cv

    def diagnose_data(self, segments: Segments, loaded: LoadedData) -> list[Diagnostic]:
        """The diagnostics that depend on the data alone, computed once for each data set."""
        if (key := segments.content_key) not in self._of_data:
            self._of_data[key] = list(diagnose_data(segments, loaded))
        return self._of_data[key]

    def keep(self, diagnostics: Sequence[Diagnostic], config: Config) -> None:
        """Keep the diagnostics of one run of an experiment."""
        kept = [
            Diagnostic("some_fits", {"text": each.facts["text"]}) if each.code == "fit" else each
            for each in diagnostics
        ]
        self._diagnostics.append(
            kept + [Diagnostic("one_repeat")] * (config["split"]["repeats"] < 2)
        )

    def take_diagnostics(self) -> list[Diagnostic]:
        """Return and clear the recorded diagnostics: each kind once, with its count of runs."""
        runs, self._diagnostics = self._diagnostics, []
        by_kind = [{(each.code, each.facts.get("text")): each for each in own} for own in runs]
        found = []
        for kind, count in Counter(kind for own in by_kind for kind in own).items():
            first = next(own[kind] for own in by_kind if kind in own)
            share = {"runs": count, "of_runs": len(runs)} if count < len(runs) else {}
            found.append(Diagnostic(first.code, first.facts | share))
        return found

    def data_summaries(self) -> list[DataSummary]:
        """A summary of each data set that has been used so far."""
        used = {(id(each.loaded), each.max_gap): each for each in self._resampled.values()}.values()
        return [summarize_data(each.loaded, each.segments, each.max_gap) for each in used]
