import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrclass.data.columns import quantiles
from hrclass.data.day_tables import day_table, night_table, subject_table
from tests.wearing import labelled, summaries, worn

AWAKE = [("sedentary", 13), ("light", 2.5), ("moderate_vigorous", 0.5)]
DAY = [("sleep", 7), *AWAKE, ("sleep", 1)]
WEEK = worn(*DAY * 7)  # from a Monday
ON_DAY = WEEK["time"].dt.day - 4


def people_of(*tables, max_gap=90, **rules):
    return summaries(labelled(*tables, max_gap=max_gap)[1], **rules)


def row_of(*tables, **rules):
    return subject_table(people_of(*tables, **rules)).iloc[0]


def test_a_regular_week_gives_its_own_figures():
    expected = {
        "valid_days": 7,
        "valid_weekend_days": 2,
        "valid_nights": 6,
        "minutes_light": 150,
        "weekly_exercise_minutes": 210,
        "exercise_bout_minutes": 30,
        "sedentary_bout_minutes": 780,
        "hours_asleep": 8,
        "sleep_onset_hour": -1,
        "sleep_midpoint_hour": 3,
        "waking_hour": 7,
        "sleep_midpoint_sd_hours": 0,
        "sleep_regularity_index": 100,
        "resting_bpm": 65.5,
        "sampling_interval_s": 60,
    }
    row = row_of(WEEK)
    assert row[list(expected)].to_dict() == pytest.approx(expected, abs=0.3)
    assert row["cautions"] == "" and 15 < row["cosinor_acrophase_hour"] < 21


def test_a_weekend_is_saturday_and_sunday_and_the_nights_that_end_on_them():
    lazy = [("sleep", 9), ("sedentary", 13), ("light", 1), ("sleep", 1)]
    row = row_of(worn(*DAY * 5, *lazy * 2))
    assert row[["weekday_minutes_light", "weekend_minutes_light"]].tolist() == [150, 60]
    assert row[["weekday_hours_asleep", "weekend_hours_asleep"]].tolist() == [8, 10]
    assert row["sleep_regularity_index"] == pytest.approx(100 - 200 * 2 / (6 * 24), abs=0.1)


def test_only_long_bouts_count_and_exercise_may_pause():
    hard, still = "moderate_vigorous", "sedentary"
    spells = [(hard, 6), (still, 2), (hard, 6), (still, 29), (hard, 9), (still, 31), ("light", 600)]
    row = row_of(worn(*[(name, minutes / 60) for name, minutes in spells]))
    assert (round(row["exercise_bout_minutes"]), round(row["sedentary_bout_minutes"])) == (12, 31)


@pytest.mark.parametrize(
    ("code", "table"),
    [
        ("sparse_samples", WEEK[::30]),
        ("flat_rate", WEEK.assign(bpm=70 + WEEK["bpm"] / 20)),
        ("irregular_rate", WEEK.assign(bpm=np.random.default_rng(0).uniform(60, 130, len(WEEK)))),
        ("implausible_sleep", worn(*[("sleep", 15), ("sedentary", 5), ("light", 4)] * 7)),
    ],
)
def test_a_caution_throughout_leaves_no_average_of_the_labels(code, table):
    people = people_of(table, max_gap="auto")
    row = subject_table(people).iloc[0]
    assert (row["cautions"], row["valid_days"], row["valid_nights"]) == (code, 0, 0)
    assert row.filter(regex="minutes|asleep|^sleep").isna().all() and row["mean_bpm"] > 50
    assert set(day_table(people)["cautions"]) == {code}


@pytest.mark.parametrize("change", [20, -15])
def test_a_day_far_off_the_baseline_is_left_out_with_its_night(change):
    people = people_of(WEEK.assign(bpm=WEEK["bpm"] + change * (ON_DAY == 3)))
    assert day_table(people)["cautions"].tolist() == ["", "", "", "off_baseline", "", "", ""]
    nights, row = night_table(people, text_time=True), subject_table(people).iloc[0]
    assert nights.loc[nights["cautions"] != "", "day"].tolist() == ["2024-03-07"]
    assert row[["valid_days", "cautions"]].tolist() == [6, "off_baseline"]
    assert row["resting_bpm"] == pytest.approx(65.5, abs=0.1)


def test_a_long_hike_or_a_change_of_wear_is_not_off_the_baseline():
    hike = [("sleep", 7), ("moderate_vigorous", 9), ("sedentary", 7), ("sleep", 1)]
    assert row_of(worn(*DAY * 4, *hike, (None, 7), *AWAKE, (None, 1), *DAY))["cautions"] == ""


def test_a_nap_is_no_night_of_someone_who_wears_the_watch_by_day():
    day = [(None, 7), ("light", 5), ("sleep", 4.2), ("sedentary", 6), (None, 1.8)]
    row = row_of(worn(*day * 3))
    assert row["cautions"] == "possible_nap no_night" and row["valid_days"] == 3
    assert row[["hours_asleep", "minutes_sleep"]].isna().all()


def test_sleep_by_day_that_is_worn_alone_counts_only_if_the_rules_say_so():
    table = worn(*[(None, 8), ("light", 0.5), ("sleep", 7), ("light", 0.5), (None, 8)] * 3)
    assert np.isnan(row_of(table)["hours_asleep"])
    assert row_of(table, sleeps_by_day=True)[["hours_asleep", "cautions"]].tolist() == [
        7,
        "few_days",
    ]


def test_the_rules_for_a_person_are_settings():
    row = row_of(WEEK, min_days=8, min_nights=7)
    assert row[["valid_days", "cautions"]].tolist() == [7, "few_days few_nights"]
    assert row[["minutes_light", "hours_asleep", "resting_bpm"]].isna().all()


def test_metadata_is_joined_by_subject_and_replaces_no_column():
    people = people_of(worn(*DAY), worn(*DAY, subject="bo"))
    metadata = pd.DataFrame({"age": [61.0, 30], "valid_days": ["x", "y"]}, ["bo", "nobody"])
    table = subject_table(people, metadata)
    assert table["age"].fillna(0).tolist() == [0, 61] and table["valid_days"].tolist() == [1, 1]
    assert table["metadata_valid_days"][1] == "x"


@given(st.lists(st.tuples(st.integers(0, 3), st.floats(30, 200)), max_size=20))
def test_grouped_quantiles_are_numpys(pairs):
    group, values = np.array(pairs).reshape(-1, 2).T
    found = quantiles(values, group.astype(int), 4, [0.1, 0.5])
    for index in range(4):
        own = values[group == index]
        expected = np.quantile(own, [0.1, 0.5]) if len(own) else np.nan
        np.testing.assert_allclose(found[:, index], expected)
