import numpy as np
import pandas as pd
import pytest

from hrclass.data.day_tables import day_table, night_table
from tests.wearing import labelled, summaries, worn

NIGHT = [("sedentary", 3), ("sleep", 8), ("sedentary", 3)]


def tables(*parts):
    people = summaries(labelled(*parts)[1])
    return day_table(people), night_table(people, text_time=False)


def near(values, expected):
    """The last sample of a stretch covers no minute, and a change falls between two samples."""
    np.testing.assert_allclose(values, expected, atol=0.04)


def test_days_have_their_hours_and_those_not_worn_are_listed():
    full = [("sleep", 8), ("sedentary", 13), ("light", 3)]
    days, _ = tables(worn(*full, (None, 24), ("sleep", 8), ("light", 3)))
    assert days["day"].tolist() == ["2024-03-04", "2024-03-05", "2024-03-06"]
    near(days["hours_worn"], [24, 0, 11])
    near(days["minutes_light"] / 60, [3, 0, 3])
    assert days["enough_wear"].tolist() == [True, False, False]
    np.testing.assert_array_equal(days["resting_bpm"].isna(), [False, True, True])


def test_the_resting_rate_is_the_same_with_and_without_a_night():
    awake = [("sedentary", 12), ("light", 4)]
    days, _ = tables(worn(("sleep", 8), *awake, (None, 8), *awake))
    assert days["resting_bpm"].tolist() == [65.5, 65.5]


def test_a_stray_date_adds_one_day_and_not_years_of_them():
    days, _ = tables(worn(("light", 1), start="2001-01-01"), worn(*NIGHT))
    assert days["day"].tolist() == ["2001-01-01", "2024-03-04"]


@pytest.mark.parametrize("hour", [0, 5, 14, 20])
def test_a_night_is_found_at_any_hour(hour):
    start = pd.Timestamp("2024-03-04") + pd.Timedelta(hours=hour)
    _, nights = tables(worn(*NIGHT, start=start))
    near((nights[["onset", "waking"]].iloc[0] - start) / pd.Timedelta(hours=1), [3, 11])
    assert nights["day"].tolist() == [f"{start + pd.Timedelta(hours=11):%F}"]
    assert nights["enough_wear"].all() and nights["resting_bpm"].tolist() == [50.5]


def test_a_broken_night_is_one_and_a_nap_or_a_doze_is_none():
    evening = [("sedentary", 1), ("sleep", 0.1), ("sedentary", 0.4)]
    night = [("sleep", 3), ("sedentary", 2), ("sleep", 4)]
    _, nights = tables(worn(*evening, *night, ("light", 6), ("sleep", 2.5), ("light", 1)))
    near(nights[["length_hours", "hours_asleep"]], [[9, 7]])


@pytest.mark.parametrize(
    "spells",
    [
        [("sleep", 7), ("light", 2)],
        [("light", 2), ("sleep", 5)],
        [("light", 2), ("sleep", 5), (None, 3), ("light", 2)],
        [("light", 1), ("sleep", 3), (None, 2), ("sleep", 3), ("light", 1)],
    ],
)
def test_a_night_that_was_not_worn_throughout_is_marked(spells):
    assert tables(worn(*spells))[1]["enough_wear"].tolist() == [False]


def test_a_short_sleep_is_a_night_only_if_no_longer_one_can_have_been_missed():
    for hours, n_nights in ((5, 0), (11, 1)):
        assert len(tables(worn(("light", hours), ("sleep", 3), ("light", hours)))[1]) == n_nights


def test_charging_the_watch_on_waking_spoils_no_night():
    spells = [("light", 2), ("sleep", 8), (None, 14)] * 2
    assert tables(worn(*spells))[1]["enough_wear"].tolist() == [True, True]


def test_the_night_on_which_the_clocks_change_has_its_true_length():
    days, nights = tables(worn(*NIGHT, ("light", 14), start="2024-10-26 20:00", tz="Europe/Paris"))
    near(nights["length_hours"], [8])
    assert f"{nights['waking'][0].round('h'):%H:%M}" == "06:00"
    near(days["hours_worn"], [4, 24])


def test_without_dates_nights_are_in_the_input_s_seconds():
    table = worn(*NIGHT, ("light", 10), *NIGHT, start=None)
    days, nights = tables(table.assign(time=table["time"] - 86_400))
    assert days["day"].tolist() == nights["day"].tolist() == ["1", "2"]
    near(nights["onset"] / 3600, [-21, 3])


def test_two_devices_count_once_but_recordings_without_dates_stay_apart():
    for start, hours, names in (("2024-03-04", [14], [""]), (None, [14, 14], ["a", "b"])):
        days, nights = tables(*(worn(*NIGHT, start=start).assign(recording=r) for r in "ab"))
        near(days["hours_worn"], hours)
        assert nights["recording"].tolist() == names
