"""The checks behind `hrclass.plugins.check_model`."""

import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hrclass.api.training import Model, load, train
from hrclass.core.errors import InputError, InputWarning

LEVELS_BPM = {"rest": 65, "walk": 95, "run": 135}
BOUT_S = 600
MIN_ACCURACY = 0.5  # chance is a third
TOLERANCE = 1e-4  # of a probability, for single precision


def check_class(kind: type, settings: dict[str, Any]) -> None:
    """Raise an InputError that lists every check that the class fails."""
    table, new = _simulated(n_subjects=5), _simulated(n_subjects=1, seed=1)
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        model, again = (train(table, model=kind, **settings) for _ in range(2))
        with tempfile.TemporaryDirectory() as folder:
            model.save(Path(folder, "model"))
            loaded = load(Path(folder, "model"), module=kind)
        # This raises if a flat line gives an output that is not finite.
        model.predict(new.assign(bpm=70.0), data={"keep_suspect": True})
        found = model.predict(new)
        truth = new["activity"].to_numpy()[found["time"].astype(int)]
        checks = {
            "beat chance on three plainly different heart rates": (
                (found["predicted"] == truth).mean() >= MIN_ACCURACY
            ),
            "give the same model for the same seed": _predicts(again, new, found),
            "predict the same after saving and loading": _predicts(loaded, new, found),
            "judge each window alone": _judges_alone(model),
        }
    if failed := [demand for demand, passed in checks.items() if not passed]:
        raise InputError(f"{kind.__name__} does not {', and does not '.join(failed)}.")


def _simulated(n_subjects: int, seed: int = 0) -> pd.DataFrame:
    activity = np.tile(np.repeat(list(LEVELS_BPM), BOUT_S), n_subjects)
    subject, time = np.divmod(np.arange(len(activity)), len(LEVELS_BPM) * BOUT_S)
    bpm = np.random.default_rng(seed).normal([LEVELS_BPM[name] for name in activity], 2)
    return pd.DataFrame({"subject": subject, "time": time, "bpm": bpm, "activity": activity})


def _predicts(model: Model, table: pd.DataFrame, expected: pd.DataFrame) -> bool:
    found = model.predict(table).filter(like="p_")
    return np.allclose(found, expected.filter(like="p_"), rtol=0, atol=TOLERANCE)


def _judges_alone(model: Model) -> bool:
    fitted: Any = model._trained.model
    width = fitted.shape.n_samples + fitted.shape.n_features
    rows = np.random.default_rng(0).normal(np.linspace(60, 140, 16)[:, None], 2, (16, width))
    alone = np.vstack([fitted.probability(row[None]) for row in rows])
    return np.allclose(alone, fitted.probability(rows), rtol=0, atol=TOLERANCE)
