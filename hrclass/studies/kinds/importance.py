"""The SHAP values of one model, and whether the paper's readings of them hold."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from hrclass.api.run_result import run_result
from hrclass.api.session import Session
from hrclass.clustering.profiles import mean_per
from hrclass.core.config import Config
from hrclass.core.errors import InputError
from hrclass.core.settings import with_settings
from hrclass.evaluation.cross_validation import CVPlan, repeat_seed
from hrclass.evaluation.intervals import LEVEL
from hrclass.evaluation.paired import NO_VERDICT, holm, verdicts
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.tuning import seeded
from hrclass.explain.budget import plan_explainers
from hrclass.explain.controls import PermuteLabels
from hrclass.explain.explanation import Explanation
from hrclass.explain.ranking import over_fits, rank_correlations
from hrclass.results.experiment import CLAIMS_SUFFIX, ExperimentResult

# Takes the importance of the raw samples and of the features, each by repeat, fold and column.
_Claim = Callable[[np.ndarray, np.ndarray], np.ndarray]


def run(config: Config, session: Session) -> ExperimentResult:
    """A run's SHAP values, and claims that are tested over one fit per repeat and fold."""
    require_shap(config)
    repeats = range(config["split"]["repeats"])
    first, *later = runs = session.run_all([_plan(config, session, each) for each in repeats])
    diagnostics = [each for cv in runs for each in cv.diagnostics]
    pooled = replace(first, config=config, later=tuple(later), diagnostics=diagnostics)
    result = run_result(session.diagnosed(pooled))

    real, permuted = [explanation_of(each) for each in runs], []
    if (skilled := pooled.scores.has_skill) and real[0].n_samples:
        plans = [_plan(config, session, each, permute=True) for each in repeats]
        permuted = [explanation_of(each) for each in session.run_all(plans)]
    name = config["study"]["name"]
    tables = {
        name: real[0].table(),
        f"{name}_families": real[0].family_table(),
        name + CLAIMS_SUFFIX: _claims_table(real, permuted, skilled=skilled),
    }
    details = {
        "run": result.details,
        "metrics": result.metrics,
        "leaders": [each.families[each.ranking.order[0]] for each in real],
        "correlations": _correlations(real),
    }
    return ExperimentResult(tables, details)


def _plan(config: Config, session: Session, repeat: int, *, permute: bool = False) -> CVPlan:
    """One repeat as a run of its own, since a run explains only its first."""
    seed = repeat_seed(config["seed"], repeat)
    return session.plan(
        with_settings(config, {"split.repeats": 1}),
        first_repeat=repeat,
        inspectors=partial(plan_explainers, seeded(config, seed)),
        transform=PermuteLabels(seed) if permute else None,
    )


def require_shap(config: Config) -> None:
    """Refuse a config that explains nothing."""
    if config["explain"]["name"] != "shap":
        raise InputError("This experiment shows SHAP values, so it cannot run with explain=none.")


def explanation_of(cv: CVResult) -> Explanation:
    """The run's SHAP values. Raises InputError if tuning left no fold to explain."""
    if not cv.inspections:
        raise InputError("No fold could be explained. Set window.max_gap instead of tuning it.")
    return Explanation.gather(cv.inspections, cv.segments.classes)


def _correlations(explanations: Sequence[Explanation]) -> np.ndarray:
    """Of the families' ranks, between each two repeats. It is empty if they cannot be compared."""
    families = explanations[0].families
    if len(families) < 3 or any(each.families != families for each in explanations):
        return np.empty(0)
    return rank_correlations([each.ranking.importance for each in explanations])


def _claims_table(
    real: Sequence[Explanation], permuted: Sequence[Explanation], *, skilled: bool
) -> pd.DataFrame:
    found, null = _differences(real), _differences(permuted)
    beyond = [
        a - b if a.shape == b.shape else np.empty(0) for a, b in zip(found, null, strict=True)
    ]
    table, excess = (
        pd.DataFrame(map(over_fits, each), columns=["difference", "ci_low", "ci_high", "p"])
        for each in (found, beyond)
    )
    table[["ci_low", "ci_high"]] = table[["ci_low", "ci_high"]].clip(-1, 1)
    n_models = np.array([each.size for each in found])
    # Both tests must pass, in the same direction, so the weaker of the two counts.
    agree = table["difference"] * excess["difference"] > 0
    p = np.maximum(table.pop("p"), excess["p"]).where(agree | excess["p"].isna(), 1)
    table["p_holm"] = holm(p.to_numpy(float))
    unclear = table["p_holm"] >= LEVEL  # so that no interval says more than its verdict
    table["ci_low"] = table["ci_low"].mask(unclear, table["ci_low"].clip(upper=0))
    table["ci_high"] = table["ci_high"].mask(unclear, table["ci_high"].clip(lower=0))
    verdict = verdicts(table) if skilled else NO_VERDICT
    rows = pd.DataFrame({"claim": list(_CLAIMS), "verdict": verdict})
    rows["n_subjects"] = len(np.unique(real[0].subject)) * (n_models > 0)
    permuted_difference = table["difference"] - excess["difference"]
    return rows.join(table).assign(n_models=n_models, permuted=permuted_difference)


def _differences(explanations: Sequence[Explanation]) -> list[np.ndarray]:
    """For each claim, its difference by repeat and fold; empty where it cannot be measured."""
    each = [mean_per(one.fold, np.abs(one.values).mean(axis=2)) for one in explanations]
    # With tuning, repeats can differ in their features, and then have nothing in common to test.
    if len({own.shape for own in each}) != 1:
        return [np.empty(0)] * len(_CLAIMS)
    raw, crafted = np.split(np.array(each), [explanations[0].n_samples], axis=2)
    return [claim(raw, crafted) for claim in _CLAIMS.values()]


def _crafted_over_raw(raw: np.ndarray, crafted: np.ndarray) -> np.ndarray:
    if not raw.size or not crafted.size:
        return np.empty(0)
    return _contrast(_top_by_others(crafted), _top_by_others(raw))


def _later_over_start(raw: np.ndarray, _crafted: np.ndarray) -> np.ndarray:
    start, rest = np.split(raw, [raw.shape[2] // 3], axis=2)
    return _contrast(rest.mean(axis=2), start.mean(axis=2)) if start.size else np.empty(0)


def _top_by_others(importance: np.ndarray) -> np.ndarray:
    """Each model's importance of the column that the other models rank first."""
    leader = (importance.sum(axis=(0, 1)) - importance).argmax(axis=2, keepdims=True)
    return np.take_along_axis(importance, leader, axis=2)[..., 0]


def _contrast(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A difference without a unit: a model that learned nothing has far smaller scores."""
    return np.asarray((first - second) / np.where(first + second > 0, first + second, 1))


_CLAIMS: dict[str, _Claim] = {
    "The top handcrafted feature outweighs the top raw sample": _crafted_over_raw,
    "Samples in the middle and at the end of a window outweigh those at its start": (
        _later_over_start
    ),
}
