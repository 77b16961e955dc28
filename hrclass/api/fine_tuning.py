"""Sets a fine-tuned model beside its starting model, and beside training from scratch."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.core.settings import with_settings
from hrclass.data.windows import cut_windows
from hrclass.evaluation.paired import paired_table, subject_differences
from hrclass.evaluation.result import CVResult
from hrclass.evaluation.start import Start


def fine_tuning_table(cv: CVResult, start: Start, config: Config, session: Session) -> pd.DataFrame:
    """A row for each model, with the fine-tuned model's gain over it."""
    plan = session.plan(with_settings(config, {"init": None, "explain": "none"}))
    others = {"from scratch": session.run_all([plan])[0]}
    if np.count_nonzero(np.array(start.start_class) >= 0) > 1:
        others = {"starting model": _unchanged(cv, start)} | others
    gains = paired_table([subject_differences([cv], [other]) for other in others.values()])
    gains = gains.rename(columns={"ci_low": "difference_low", "ci_high": "difference_high"})
    rows = [{"model": name} | _scores(each) for name, each in ({"fine-tuned": cv} | others).items()]
    return pd.DataFrame(rows).join(gains.drop(columns="n_subjects").set_axis(gains.index + 1))


def _scores(cv: CVResult) -> dict[str, float]:
    if cv.unit == "subject":
        return dict(zip(("auc", "auc_low", "auc_high"), cv.people().auc, strict=True))
    scores, (low, high) = cv.scores, cv.scores.interval
    found = {"balanced_accuracy": scores.balanced_accuracy, "ci_low": low, "ci_high": high}
    return found | {"kappa": scores.kappa}


def _unchanged(cv: CVResult, start: Start) -> CVResult:
    """The result on the same windows, if the starting model chooses among the shared classes."""
    trained = start.trained.with_settings({"window.stride": cv.windows.stride_s})
    known, index = trained.predict(cv.segments).probability, np.array(start.start_class)
    assert known is not None
    shared = np.where(index >= 0, known[:, index] + np.finfo(float).tiny, 0)
    shared /= shared.sum(axis=1, keepdims=True)
    centres = cut_windows(cv.segments, trained.model.config["window"]).centre

    def on_windows_of(repeat: CVResult) -> CVResult:
        own = shared[np.searchsorted(centres, repeat.windows.centre).clip(max=len(centres) - 1)]
        return replace(repeat, predicted=own.argmax(axis=1), probability=own)

    return replace(on_windows_of(cv), later=tuple(map(on_windows_of, cv.later)))
