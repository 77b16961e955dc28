from dataclasses import replace

import numpy as np
import pytest

from hrclass.api.run_result import run_result
from hrclass.api.session import Session
from hrclass.api.sources import make_config
from hrclass.report.page import Chart, charts_in
from hrclass.report.shap_section import importance_sentence, shap_sections
from tests.cohorts import QUICK, cohort


@pytest.fixture(scope="module")
def cv():
    """Two of the classes are nearly alike, so that there are errors, and smoothing matters."""
    table = cohort(9, bout_s=200, levels={"rest": 0, "sit": 0.3, "run": 40})
    config = make_config(table, QUICK | {"explain": {"name": "shap", "windows": 60}})
    with Session(config, table) as session:
        return session.run(config)


@pytest.fixture(scope="module")
def run(cv):
    return run_result(cv)


def blocks(run, **changes):
    sections = shap_sections(replace(run.details, **changes), run.metrics)
    return [block for section in sections for block in section.blocks]


def test_families_come_first_and_every_figure_can_be_drawn(run):
    sentence, first = blocks(run)[:2]
    assert "relies most on the family “level”" in sentence and first.name == "shap_families"
    charts = {
        each.name: each
        for each in charts_in(shap_sections(run.details, run.metrics), simulated=False)
    }
    assert "(bpm)" in [a.get_xlabel()[-5:] for a in charts["shap_effects"].figure().axes]
    assert ", truly " in charts["shap_errors"].figure().axes[0].get_title("left")


def test_explained_windows_are_found_again_with_their_values_in_bpm(run, cv):
    explanation, windows = run.details.explanation, cv.windows
    rows = explanation.rows_in(windows)
    assert (windows.subject[rows] == explanation.subject).all()
    bpm = windows.values()[rows]
    near, now = (explanation.inputs[:, explanation.names.index(f"level ±{s} s")] for s in (40, 10))
    np.testing.assert_allclose(near, bpm.mean(axis=1), rtol=1e-5)
    np.testing.assert_allclose(now, bpm[:, 30:50].mean(axis=1), rtol=1e-5)
    offset, above, rest = (
        explanation.inputs[:, explanation.names.index(name)]
        for name in ("offset 0-10 s after", "level ±40 s above rest", "person's resting rate")
    )
    np.testing.assert_allclose(offset, bpm[:, 40:50].mean(1) - bpm[:, 20:60].mean(1), atol=1e-3)
    np.testing.assert_allclose(above, near - rest, atol=1e-3)


def test_the_share_that_smoothing_overrules_is_given(run, cv):
    explanation = run.details.explanation
    rows = explanation.rows_in(cv.windows)
    in_time_order = explanation.overruled[np.argsort(np.argsort(cv.fold, kind="stable"))]
    differs = explanation.outputs.argmax(axis=1) != cv.predicted[rows]
    assert differs.any() and (in_time_order[rows] == differs).all()
    assert f"final prediction in {in_time_order.mean():.0%} of" in blocks(run)[2]


def test_examples_are_what_they_say_and_speak_for_their_label(run, cv):
    errors = [each for each in run.details.examples if each.true != each.predicted]
    right = [each for each in run.details.examples if each.true == each.predicted]
    assert errors and len({each.true for each in right}) == 3
    for each in (*errors, *right):
        assert each.true == cv.label[each.window]
        assert each.predicted == cv.predicted[each.window] != each.rival
    assert all(each.rival == each.true for each in errors)
    assert all(each.for_predicted.sum() > 0 for each in right)


def test_a_tie_names_no_leader(run):
    explanation = run.details.explanation
    level, trend = (explanation.family.index(index) for index in (0, 1))
    values = np.zeros_like(explanation.values)
    values[:, level], values[:, trend] = 1, (0.5 + 0.49 * explanation.fold)[:, None]
    tied = replace(run.details, explanation=replace(explanation, values=values))
    expected = "No family of features leads: “level” and “trend” cannot be told apart."
    assert importance_sentence(tied, run.metrics) == expected


def test_without_skill_the_page_tells_no_story_and_the_files_say_so(cv):
    guessing = run_result(replace(cv, predicted=0 * cv.predicted))
    caution, *charts = blocks(guessing)
    assert "nothing to explain" in caution.text
    assert all(isinstance(each, Chart) and not each.shown for each in charts)
    assert "may be noise" in charts[0].figure().get_supxlabel()


@pytest.mark.parametrize(
    ("classes", "of_features", "of_families"),
    [
        (
            ("importance", "importance (class)", "ci_low"),
            ["importance (class) (class)", "importance (class)", "ci_low", "meaning", "family"],
            ["importance (class) (class)", "importance (class)", "ci_low (class)"],
        ),
        (
            ("family", "meaning", "feature"),
            ["family", "meaning (class)", "feature (class)", "meaning", "family (feature)"],
            ["family (class)", "meaning", "feature"],
        ),
    ],
)
def test_a_class_may_have_the_name_of_a_column(run, classes, of_features, of_families):
    renamed = replace(run.details.explanation, classes=classes)
    assert list(renamed.table()) == ["feature", "importance", *of_features]
    assert list(renamed.family_table()) == [
        "family",
        "importance",
        "ci_low",
        "ci_high",
        *of_families,
    ]
    assert (
        renamed.table().to_numpy().tolist() == run.details.explanation.table().to_numpy().tolist()
    )
    assert len(blocks(run, explanation=renamed)) == len(blocks(run))
