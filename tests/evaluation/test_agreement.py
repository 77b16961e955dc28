from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hrclass.data.windows import count_labels
from hrclass.evaluation.agreement import Agreement, daily_agreement
from hrclass.report.agreement_section import agreement_lines, agreement_section
from hrclass.report.page import write_page
from tests.wearing import labelled, worn


def agreement_of(truth, called):
    """Between two sets of tables that differ only in their labels."""
    timeline = labelled(*truth)[1]
    seconds = count_labels(timeline.windows.segments, *timeline.windows.spans())
    return daily_agreement(replace(timeline, predicted=labelled(*called)[1].predicted), seconds)


def people(*sleep_hours):
    return [
        worn(
            ("light", 6), ("sleep", h), ("light", 14 - h), start="2024-03-04 15:00", subject=f"s{i}"
        )
        for i, h in enumerate(sleep_hours)
    ]


def test_bias_and_limits_are_those_of_bland_and_altman(tmp_path):
    agreement = agreement_of(people(8, 8, 8), people(8, 9, 10))
    found = agreement.metrics()
    assert (found["n_days"], found["n_subjects"]) == (3, 3)  # midnight cuts no day in two
    assert list(found["per_class"]["sleep"].values()) == pytest.approx(
        [480, 540, 60, 60 - 1.96 * 60, 60 + 1.96 * 60]
    )
    lines = agreement_lines({"kappa": 0.5, "agreement": found})
    assert lines[0] == "Kappa 0.500" and "+60 (95 % limits -58 to +178)" in lines[2]
    write_page(tmp_path, "", "", [agreement_section(agreement)], simulated=True)
    assert "-178" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_nights_and_ranks_are_those_of_the_persons_own_figures():
    [errors] = agreement_of(people(5, 6, 7, 8, 9), people(9, 8, 7, 6, 5)).errors()
    length = errors.figures["night_length"]
    assert (errors.interval_s, length.n_subjects, length.true_mean) == (60, 5, pytest.approx(420))
    assert (length.bias, length.day_error) == pytest.approx((0, 144))
    assert errors.figures["night_onset"].day_error == 0
    # Those who truly sleep less have the higher mean heart rate.
    assert (length.between_people, length.with_mean_bpm) == pytest.approx((-1, 1))
    assert length.person_error is None and length.within_person is None  # one night each


def test_a_night_that_was_missed_is_counted_and_has_no_error():
    found = agreement_of(people(8, 8), people(8, 0.5))
    assert (found.metrics()["n_nights"], found.metrics()["n_nights_missed"]) == (2, 1)
    assert found.errors()[0].figures["night_length"].day_error == 0


def test_many_days_of_few_people_do_not_narrow_the_limits():
    days = {"subject": list("aabb"), "true": 0.0, "predicted": [-11.0, -9, 9, 11]}
    table = Agreement(("a",), pd.DataFrame(days).assign(figure="minutes_a")).table()
    # The people's means vary by 200, which holds half of the variance of 2 within a person.
    assert table["upper_limit_minutes"][0] == pytest.approx(1.96 * np.sqrt(199 + 2))


def test_one_day_has_a_bias_and_no_limits():
    agreement = agreement_of(people(8), people(7))
    found = agreement.metrics()
    assert found["per_class"]["sleep"]["lower_limit_minutes"] is None
    assert agreement_lines({"kappa": 1, "agreement": found})[2].endswith("bias  -60")
    assert list(agreement_section(agreement).blocks[2].shown)[-1] == "bias"


def test_short_sessions_have_no_agreement():
    session = [worn(("light", 0.5), ("sleep", 0.5))]
    assert agreement_of(session, session) is None and agreement_lines({"agreement": None}) == []
