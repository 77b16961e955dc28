"""What the classifiers of tslearn, aeon and scikit-learn are given."""

import numpy as np
import pytest
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from tests.cohorts import cohort, fitted

TABLE = cohort(3, bout_s=100)


def spy(library):
    class Spy(ClassifierMixin, BaseEstimator):
        __module__ = f"{library}.classification"

        def fit(self, X, y):
            Spy.given, self.classes_ = X, np.unique(y)
            return self

        def predict(self, X):
            return np.zeros(len(X), int)

    return Spy


@pytest.mark.parametrize(("library", "shape"), [("aeon", (1, 80)), ("tslearn", (80, 1))])
@pytest.mark.parametrize("wrap", [lambda x: x, make_pipeline, lambda x: GridSearchCV(x, {})])
def test_each_library_gets_bpm_in_its_own_form(library, shape, wrap):
    kind = spy(library)
    fitted(TABLE, model=wrap(kind()))
    assert kind.given.shape[1:] == shape
    np.testing.assert_array_equal(kind.given[0].ravel(), TABLE["bpm"][:80])


def test_heart_rate_can_still_bez_scored_per_person():
    kind = spy("aeon")
    model, _ = fitted(TABLE, model=kind(), features={"standardize": "data"})
    assert model.adapts and abs(kind.given.mean()) < 0.5


def test_the_z_scoring_of_raw_windows_can_be_turned_off():
    kind = spy("other")
    fitted(TABLE, model=kind(), features="raw")
    np.testing.assert_allclose(kind.given.mean(axis=0), 0, atol=1e-9)
    model, _ = fitted(TABLE, model=kind(), features={"name": "raw", "standardize": "none"})
    np.testing.assert_array_equal(kind.given[0], TABLE["bpm"][:80])
    assert not model.adapts


@pytest.mark.filterwarnings("ignore")
def test_tslearns_svm_works_without_probabilities():
    model, batch = fitted(TABLE, model={"_target_": "tslearn.svm.TimeSeriesSVC", "kernel": "rbf"})
    prediction = model.predict(batch)
    assert prediction.probability is None and (prediction.label == batch.label).mean() > 0.8
    assert model.scores(batch.inputs.values).shape == (len(batch), 3)
