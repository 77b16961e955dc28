"""A whole model of the user's own, and the check that its author runs."""

import itertools

import numpy as np
import pytest

from hrclass import InputError
from hrclass.plugins import check_model
from tests.cohorts import cohort, fitted
from tests.models.own import Dense, Levels

FEW = {"window": {"size": 10, "stride": 60}}
FITS = itertools.count()


def test_a_sound_model_and_a_sound_network_pass():
    check_model(Levels, **FEW)
    check_model(Dense, **FEW)


def test_it_gets_bpm_features_and_its_settings():
    class Spy(Levels):
        def __init__(self, n_classes, n_features, seed, sharpness=1.0):
            super().__init__(n_classes, sharpness)
            self.given = [n_features, seed, sharpness]

        def fit(self, windows, labels, subjects, features):
            self.given += [windows.shape[1:], windows.min() > 40, features.shape[1], set(subjects)]

    model, _ = fitted(cohort(2), model=Spy, features="base", seed=7, **{"model.sharpness": 2})
    assert model._classifier.given == [8, 7, 2, (1, 80), True, 8, {0, 1}]


def _jitter(self, windows, labels, subjects):
    Levels.fit(self, windows, labels, subjects)
    self.levels += next(FITS)


def _centred(self, windows):
    return Levels.predict_proba(self, windows - windows.mean() + 98)


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ({"fit": _jitter}, "same seed"),
        ({"predict_proba": _centred}, "judge each window alone"),
        ({"predict_proba": lambda _, x: np.full((len(x), 3), 1 / 3)}, "beat chance"),
        ({"predict_proba": lambda _, x: np.ones((len(x), 3))}, "a sum other than 1"),
        ({"predict_proba": lambda _, x: np.ones(len(x))}, r"Expected probabilities of shape"),
        ({"get_state": lambda self: {"levels": self.levels + 3}}, "after saving and loading"),
        ({"get_state": lambda self: {"levels": self}}, "only arrays of numbers"),
        ({"set_state": None}, "lacks set_state"),
        ({"fit": lambda *_: 1 / 0}, r"Faulty.fit failed.*ZeroDivisionError at line"),
    ],
)
def test_a_fault_is_named(methods, message):
    with pytest.raises(InputError, match=message):
        check_model(type("Faulty", (Levels,), methods), **FEW)
