import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from hrclass.core.errors import InputError
from hrclass.core.options import option, option_names
from hrclass.data.segments import resample
from hrclass.data.table import Clock
from hrclass.data.windows import cut_windows
from hrclass.features.extract import compute_features, extract, z_scored_per_person
from hrclass.features.transformer import WindowFeatures
from tests.precision import CENTRED

RNG = np.random.default_rng(0)
WALKS = 80 + RNG.normal(size=(1200, 80)).cumsum(axis=1)


def windows_of(people, size=80):
    frames = [
        pd.DataFrame({"subject": name, "time": np.arange(len(bpm)), "bpm": bpm})
        for name, bpm in people.items()
    ]
    table = pd.concat(frames).assign(recording="", activity="", clock=Clock.ELAPSED)
    table = table.astype(dict.fromkeys(["subject", "recording", "activity"], "category"))
    return cut_windows(resample(table, 30), {"size": size, "stride": 10})


@pytest.mark.filterwarnings("ignore::hrclass.core.errors.InputWarning")
@pytest.mark.parametrize("name", [name for name in option_names("features") if name != "raw"])
@pytest.mark.parametrize("size", [4, 5, 9, 13, 20, 21, 50, 161])
def test_the_schema_is_fixed_and_every_value_is_finite(name, size):
    sets = option("features", name)["sets"]
    varied = WALKS.ravel()[:size]
    rows = [varied, varied - varied.mean(), np.full(size, 72.1), np.zeros(size), np.arange(size)]
    found, empty = compute_features(rows, sets), compute_features(np.empty((0, 80)), sets)
    assert found.names == empty.names
    assert len(set(found.names)) == len(found.meanings) == found.values.shape[1]
    assert all(found.meanings)
    assert np.isfinite(found.values).all()


def test_a_row_does_not_depend_on_its_neighbours():
    sets = ["base", "mfcc", "statistical", "temporal"]
    together = compute_features(WALKS, sets).values
    for row in (0, 499, 500, 1199):
        alone = compute_features(WALKS[[row]], sets).values[0]
        np.testing.assert_allclose(alone, together[row], rtol=CENTRED, atol=CENTRED)


def test_raw_samples_come_first_and_are_named_from_the_centre():
    found = compute_features(WALKS[:3], ["base", "raw"])
    assert found.n_samples == 80
    assert [found.names[i] for i in (0, 40, 79)] == ["bpm[-40 s]", "bpm[0 s]", "bpm[+39 s]"]
    assert np.array_equal(found.values[:, :80], WALKS[:3])


def test_base_features_of_a_known_window():
    found = compute_features([[0, 2, -2, 4]], ["base"]).values[0]
    assert found == pytest.approx([4, -2, 1, 5**0.5, 4 / 3, 4, 2, 8])


def test_cepstral_coefficients_tell_slow_swings_from_fast_and_ignore_the_level():
    slow, fast = np.sin(2 * np.pi * np.outer([0.03, 0.3], np.arange(80)))
    found = compute_features([slow, fast, fast + 100], ["mfcc"]).values
    assert found[0, 1] > 0 > found[1, 1]
    assert found[2] == pytest.approx(found[1])


def test_data_standardisation_uses_each_persons_own_series():
    bpm = WALKS.ravel()[:6000]
    windows = windows_of({"a": bpm, "b": 2 * bpm + 5, "flat": np.full(100, 72.1)})
    expected = (bpm - bpm.mean()) / bpm.std()
    scores = z_scored_per_person(windows.segments)
    assert scores == pytest.approx(np.r_[expected, expected, np.zeros(100)])
    for how, series in {"feature": bpm, "data": expected, "both": expected}.items():
        found = extract(windows, {"sets": ["raw"], "standardize": how})
        assert found.values[windows.subject == 0, 0] == pytest.approx(series[:-79:10])


def test_no_windows_give_no_rows():
    found = extract(windows_of({"a": WALKS[0, :30]}), option("features", "base"))
    assert found.values.shape == (0, 8)


@pytest.mark.parametrize(
    ("values", "sets", "message"),
    [
        (WALKS[0], ["base"], "one row per window"),
        (WALKS[:, :3], ["base"], "at least 4 seconds"),
        ([[1, 2, 3, 4], [1, np.nan, 3, 4]], ["base"], "Window 1 holds a missing"),
        (WALKS, ["temporl"], "Did you mean 'temporal'"),
        (WALKS, [], "at least one"),
    ],
)
def test_bad_input_is_refused(values, sets, message):
    with pytest.raises(InputError, match=message):
        compute_features(values, sets)


def test_the_transformer_works_in_a_pipeline():
    rising = WALKS[:, -1] > WALKS[:, 0]
    pipeline = clone(make_pipeline(WindowFeatures("base"), StandardScaler(), LogisticRegression()))
    assert pipeline.fit(WALKS[:600], rising[:600]).score(WALKS[600:], rising[600:]) > 0.95
    table = WindowFeatures().set_output(transform="pandas").fit_transform(WALKS[:5])
    assert table["0_Mean"].to_numpy() == pytest.approx(WALKS[:5].mean(axis=1))
    with pytest.raises(ValueError, match="expecting 80"):
        pipeline.predict(WALKS[:, :50])
