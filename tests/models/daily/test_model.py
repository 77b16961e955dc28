"""model=daily with other settings, and the features that saved models depend on."""

import numpy as np
import pytest

from hrclass.core.options import option
from hrclass.models.daily.features import feature_matrix, schema
from hrclass.models.daily.series import PARTS, Person, Series
from tests.cohorts import cohort, fitted
from tests.precision import SINGLE

SETTINGS = option("model", "daily")
BRIEF = {"name": "daily", "networks": 1, "steps": 60, "copies": 4}


@pytest.mark.parametrize(
    ("version", "expected"),
    [(1, [-26.2699, -23.2419, -31.1971, -21.0229]), (2, [-35.1145, -30.1456, -39.1133, -31.2785])],
)
def test_the_features_are_those_that_saved_models_were_trained_on(version, expected):
    minutes = np.r_[0:1500, 1700:3200]
    time = minutes[:, None] + np.arange(PARTS) / PARTS
    bpm = 80 + 25 * np.sin(time / 229) + 9 * np.sin(time / 3) ** 3 + 2 * np.sin(7 * time)
    series = Series(60.0 * minutes, np.zeros(len(minutes)), 60)
    person = Person(bpm.astype(np.float32), series, minutes, minutes)
    values = feature_matrix(person, SETTINGS | {"version": version})
    # The weights make the sum depend on the order of the columns too.
    sums = values[[0, 1000, 1499, 2500]] @ np.arange(1, values.shape[1] + 1) / values.shape[1]
    np.testing.assert_allclose(sums, expected, rtol=0, atol=values.shape[1] * SINGLE)


def test_the_reach_leaves_out_the_features_that_read_further():
    assert max(each.minutes for each in schema(SETTINGS | {"reach_minutes": 5})) == 5


@pytest.mark.parametrize(
    "settings",
    [
        {"window": {"size": 4, "stride": 30}},
        {"window": {"size": 80, "stride": 10}},
        {"model": BRIEF | {"baseline_days": 0, "rhythm": False, "augment": False, "smooth": False}},
        {"grouping": {"name": "per_subject", "clusters": 2, "restarts": 2, "min_subjects": 1}},
    ],
)
def test_it_learns_under_other_settings(settings):
    model, batch = fitted(cohort(4, bout_s=600), **{"model": BRIEF} | settings)
    assert (model.predict(batch).label == batch.label).mean() > 0.9
