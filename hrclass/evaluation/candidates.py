"""The configs that tuning chooses among, and the alignment of their windows for scoring."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hrclass.core.config import Config
from hrclass.data.segments import Segments
from hrclass.data.table import LoadedData
from hrclass.data.wear import suggest_daily
from hrclass.data.windows import Windows, cut_windows, label_windows, require_windows
from hrclass.evaluation.splits import Splitter
from hrclass.evaluation.start import Start
from hrclass.models.build import build_model, require_classes, with_automatic_settings


@dataclass(frozen=True)
class Candidate:
    """A config with its windows. A run that tunes nothing has one."""

    settings: dict[str, Any]  # the tuned keys, with this candidate's values
    config: Config
    splitter: Splitter
    start: Start | None = None  # with `init`

    @classmethod
    def of(
        cls, settings: dict[str, Any], config: Config, loaded: LoadedData, segments: Segments
    ) -> Candidate:
        """Cut and label the config's windows. Raises InputError if nothing can be learned."""
        config = with_automatic_settings(config, segments)
        build_model(config).check_subjects(segments.subjects)
        splitter = Splitter.of(loaded, config["split"], *labelled_windows(segments, config))
        start = Start.of(config, loaded, segments) if config["init"] else None
        return cls(settings, config, splitter, start)

    @property
    def windows(self) -> Windows:
        """Its windows."""
        return self.splitter.windows


def labelled_windows(segments: Segments, config: Config) -> tuple[Windows, np.ndarray]:
    """The windows and their labels. Raises InputError if they hold under two classes."""
    windows = cut_windows(segments, config["window"])
    require_windows(windows, *suggest_daily(segments, config))
    label = label_windows(windows, config["window"]["label"])
    require_classes(windows, label)
    return windows, label


def reference_candidate(candidates: Sequence[Candidate]) -> Candidate:
    """The candidate with the fewest seconds and the shortest windows. All are scored on it."""
    return min(candidates, key=lambda each: (each.windows.segments.n_seconds, each.windows.size_s))


def join_windows(
    parts: Sequence[tuple[Windows, np.ndarray]], onto: Windows
) -> tuple[Windows, np.ndarray]:
    """Join selected rows of several sets of windows, on the segments of `onto`, in time order.

    Windows of any size keep their centres. Also returns which of the rows, laid end to end, each
    window is. One whose centre lies in a gap that `onto` does not bridge is left out.
    """
    segments = onto.segments
    centre = np.concatenate([_centres_in(segments, windows, rows) for windows, rows in parts])
    order = np.argsort(centre)[np.count_nonzero(centre < 0) :]
    segment = np.searchsorted(segments.bounds, centre[order], side="right") - 1
    return replace(onto, start=centre[order] - onto.size_s // 2, segment=segment), order


def _centres_in(target: Segments, windows: Windows, rows: np.ndarray) -> np.ndarray:
    own, centre = windows.segments, windows.centre[rows]
    if own is target:
        return centre
    parent = np.searchsorted(own.first_row, target.first_row, side="right") - 1
    begins = own.bounds[parent] + (target.start_time - own.start_time[parent]).round().astype(int)
    segment = np.searchsorted(begins, centre, side="right") - 1
    into_s = centre - begins[segment]
    inside = (into_s < target.lengths[segment]) & (parent[segment] == windows.segment[rows])
    return np.where(inside, target.bounds[segment] + into_s, -1)
