"""The shipped model on real recordings. It trained on most of these people, so these tests guard
against faults, and benchmarks/daily_card.py measures it on unseen ones."""

import numpy as np
import pandas as pd
import pytest

import hrclass
from hrclass.core.archive import read_archive, write_archive
from hrclass.models import ready

FILE = ready.FOLDER / f"{ready.NEWEST}.hrmodel"
HOUR_S, DAY_S = 3600, 86_400
pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")


@pytest.fixture(scope="module")
def model():
    return hrclass.load("daily")


@pytest.fixture(scope="module")
def week(real_data):
    """Ten days of the Fitbit wearer who logged most nights, with times in seconds."""
    table = hrclass.read(real_data / "fitabase", data="fitabase").query("subject == '2347167796'")
    seconds = (table["time"] - table["time"].min()).dt.total_seconds()
    return table.assign(time=seconds)[seconds < 10 * DAY_S].reset_index(drop=True)


def beside(found, table):
    return pd.merge_asof(found, table[["time", "activity"]], on="time", direction="nearest")


def accuracy(model, table):
    found = beside(model.predict(table), table).query("activity != '' and activity == activity")
    return (found["predicted"].astype(str) == found["activity"].astype(str)).mean()


def test_the_file_is_small_and_holds_weights_only(model):
    assert sorted(model.classes) == ["light", "moderate_vigorous", "sedentary", "sleep"]
    assert FILE.stat().st_size < 2e6
    assert max(max(array.shape, default=1) for array in read_archive(FILE)[1].values()) < 200


@pytest.mark.parametrize("name", ["factors", "scale", "weight1", "bout_minutes"])
@pytest.mark.parametrize("spoil", [lambda array: array * np.nan, lambda array: array[..., :-1]])
def test_a_damaged_file_is_refused(tmp_path, name, spoil):
    manifest, arrays = read_archive(FILE)
    write_archive(tmp_path / "m", manifest, arrays | {name: spoil(arrays[name])})
    with pytest.raises(hrclass.InputError, match="damaged"):
        hrclass.load(tmp_path / "m")


def test_the_time_of_day_changes_nothing(model, week):
    days = week[week["time"] < 3 * DAY_S]
    by_day, by_night = (
        model.predict(days.assign(time=pd.Timestamp(start) + pd.to_timedelta(days["time"], "s")))
        for start in ("2026-01-05 00:00:00", "2026-07-11 11:17:23")
    )
    pd.testing.assert_frame_equal(
        by_day.filter(like="p_"), by_night.filter(like="p_"), check_exact=True
    )


def test_rotating_shifts_are_labelled_as_well(model, week):
    later_s = 8 * HOUR_S * ((week["time"] + 12 * HOUR_S) // DAY_S)
    assert accuracy(model, week.assign(time=week["time"] + later_s)) > accuracy(model, week) - 0.02


def test_dense_sampling_is_not_taken_for_exercise(model, week):
    sparse = ~(week["time"] // 300).duplicated()
    seated = week["activity"].eq("sedentary") & (week["time"] // HOUR_S % 3 == 0)
    shares = []
    for kept in (sparse, sparse | seated):
        found = beside(model.predict(week[kept]), week.assign(activity=seated))
        shares.append(found["predicted"][found["activity"]].value_counts(normalize=True))
    change = shares[1].sub(shares[0], fill_value=0)
    assert change["moderate_vigorous"] < 0.01 and change["sedentary"] > -0.1


def test_time_not_worn_is_left_unlabelled(model, week):
    sparse = week[~(week["time"] // 600).duplicated() & (week["time"] < 12 * HOUR_S)]
    found = model.predict(sparse[~sparse["time"].between(3 * HOUR_S, 4 * HOUR_S)])["time"]
    assert not found.between(3 * HOUR_S, 4 * HOUR_S).any()
    assert found.between(HOUR_S, 2 * HOUR_S).sum() == 60


def test_nothing_jumps_at_some_length(model, week):
    """The same first ten minutes, in recordings that each last a tenth longer than the last."""
    sparse = week[~(week["time"] // 30).duplicated()]
    found = [
        model.predict(sparse[sparse["time"] <= length_s]).filter(like="p_")[:10].mean()
        for length_s in np.geomspace(HOUR_S / 2, 10 * DAY_S, 66)
    ]
    assert np.abs(np.diff(found, axis=0)).max() < 0.1


def test_a_lab_study_has_runs_and_no_night(model, real_data):
    table = hrclass.read(real_data / "galaxyppg/heart_rate.csv").sort_values("time")
    found = model.predict(table).sort_values("time")
    found = pd.merge_asof(found, table[["subject", "time", "activity"]], on="time", by="subject")
    assert (found["predicted"] == "sleep").mean() <= 0.05
    assert (found.query("activity == 'running'")["predicted"] == "moderate_vigorous").mean() >= 0.8


def test_a_ride_is_exercise(model, real_data):
    found = model.predict(real_data / "devices/fit/sample-activity-indoor-trainer.fit")
    assert (found["predicted"] == "moderate_vigorous").mean() > 0.8
