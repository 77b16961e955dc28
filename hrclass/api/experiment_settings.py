"""The trials of an experiment, and the check of its settings before any data is read."""

from collections.abc import Iterable, Mapping
from typing import Any

from hrclass.core.config import Config, StudyConfig
from hrclass.core.errors import InputError, unknown, warn
from hrclass.core.options import Settings
from hrclass.core.settings import expand_grid, with_settings
from hrclass.core.study_config import KINDS
from hrclass.core.validation import check_choice, check_type

MAX_TRIALS = 10_000


def variant_configs(config: Config) -> list[tuple[Settings, Config]]:
    """The settings and the config of each trial: every variant with every varied value."""
    study, trials = config["study"], []
    if not (study.get("variants") or study.get("vary")):
        raise InputError("`study` needs `variants` (name: settings) or `vary` (key: values).")
    for label, settings in (study.get("variants") or {"": {}}).items():
        fixed = dict(settings or {})
        check_type(f"study.variants.{label}.vary", fixed.get("vary", {}), dict[str, Any])
        vary = {**study.get("vary", {}), **fixed.pop("vary", {})}
        grid = {key: _as_list(values) for key, values in vary.items()}
        for factors in expand_grid(grid, MAX_TRIALS, "`vary`"):
            named = {"variant": str(label)} if label != "" else {}
            trials.append((named | factors, with_settings(config, fixed | factors)))
    return trials


def check_experiment(config: Config) -> None:
    """Refuse a `study` with a key that is unknown, missing or of the wrong type."""
    study = config["study"]
    check_choice("study.kind", study["kind"], tuple(KINDS))
    if "snr_db" in study and study["kind"] != "fuzzy_filters":  # one level may stand for a list
        study["snr_db"] = _as_list(study["snr_db"])
    check_type("study", study, KINDS[study["kind"]], exact=True)
    for number, part in enumerate(study.get("parts", []), 1):
        if "study" not in part:
            raise InputError(f"Part {number} of this suite has no `study` key.")
        check_experiment(part)
    if study["kind"] == "variants":
        _check_selections(study, [factors for factors, _ in variant_configs(config)])
    elif study["kind"] == "within_cluster":
        variant_configs(config)
        for claim in study.get("claims", []):
            for name in [claim["better"], *([claim["worse"]] if claim["worse"] else [])]:
                check_choice("variant in study.claims", name, tuple(study["variants"]))


def selects(selection: Mapping[str, Any], factors: Settings) -> bool:
    """Whether a trial's factors have each selected value, or one of a selected list of values."""
    return all(factors.get(key) in _as_list(values) for key, values in selection.items())


def _as_list(values: Any) -> list[Any]:
    return values if isinstance(values, list) else [values]


def _check_selections(study: StudyConfig, trials: list[Settings]) -> None:
    sides = [claim[side] for claim in study.get("claims") or [] for side in ("better", "worse")]
    used: dict[str, Iterable[Any]] = {
        "claims": [key for side in sides for key in side],
        "confusions": [key for each in study.get("confusions", []) for key in each],
        "lines": (study.get("lines") or {}).values(),
    }
    varied = {key for factors in trials for key in factors}
    for place, keys in used.items():
        for key in (each for each in keys if each not in varied):
            raise unknown(f"key in study.{place}", key, varied)
    for side in sides:
        if not any(selects(side, factors) for factors in trials):
            warn(f"No trial has {side}, so the claim about it cannot be tested.")
