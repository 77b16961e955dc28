import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from matplotlib.figure import Figure

from hrclass.data.day_tables import subject_table
from hrclass.models.measured import FigureError, MeasuredErrors
from hrclass.models.shift import TrainingFacts
from hrclass.report.caution_text import caution_warnings
from hrclass.report.day_sections import average_day
from hrclass.report.headlines import error_paragraphs
from hrclass.report.page import Chart, Section, Table, html_fragment, write_page
from hrclass.report.predict_page import predict_sections, predict_text
from tests.wearing import labelled, summaries, worn

DAY = [("sleep", 7), ("sedentary", 13), ("light", 2.5), ("moderate_vigorous", 0.5), ("sleep", 1)]
WINDOW = {"size": 60, "max_gap": "auto"}


def errors(interval_s, scale):
    sleep = FigureError(9, 90, 450, 20, 40 * scale, 20 * scale, 0.2, 0.7, 0)
    exercise = FigureError(9, 90, 20, 0, 10 * scale, 5 * scale, 0.6, None, 0)
    figures = {"night_asleep": sleep, "minutes_moderate_vigorous": exercise}
    return MeasuredErrors(interval_s, "diaries", figures)


FACTS = TrainingFacts("x", False, 2, 60, 0, 200, (), (errors(60, 1), errors(300, 2)), credit="Z")
MODEL = SimpleNamespace(adapts=False, config={"window": WINDOW})
TRAINED = SimpleNamespace(model=MODEL, facts=FACTS, classes="abcd")


def person_of(days, every=1):
    return summaries(labelled(worn(*DAY * days)[::every], max_gap="auto")[1])[0]


def text_of(sections):
    plain = [Section(s.title, [b for b in s.blocks if not isinstance(b, Chart)]) for s in sections]
    return html_fragment("", "", plain, simulated=False)


@pytest.mark.parametrize(
    ("days", "every", "expected"),
    [
        (4, 1, ["typically off by 20 min", "typically off by 35 min"]),
        (2, 1, ["typically off by 40 min", "typically off by 10 min"]),  # the error of one day
        (4, 5, ["typically off by 40 min", "typically off by 1 h 10"]),
        (4, 9, ["error unknown", "error unknown"]),
    ],
)
def test_a_headline_has_the_error_of_its_sampling_and_number_of_days(days, every, expected):
    assert [detail for _, _, detail in average_day(person_of(days, every), FACTS)[:2]] == expected


def test_the_report_says_which_comparisons_a_figure_supports():
    people = [person_of(4)]
    _, sleep, exercise, light, *_ = error_paragraphs(people, FACTS)
    assert "20 min too high" in sleep and "can be used to compare one person's nights" in sleep
    assert "cannot rank people" in sleep and "ranks people roughly" in exercise
    assert "days is not known" in exercise and "unknown" in light
    assert "unknown" in error_paragraphs(people, replace(FACTS, errors=()))[0]


def test_sparse_samples_get_a_caution_and_no_figure_for_sleep():
    people = [person_of(4, 30)]
    assert "about 30 minutes apart" in caution_warnings(people, WINDOW)[0]
    assert "sleep" not in predict_text(TRAINED, people)
    assert not re.search("a night<|average night", text_of(predict_sections(TRAINED, people, [])))
    (hourly,) = caution_warnings([person_of(4, 60)], WINDOW)
    assert hourly.endswith(
        "about 60 minutes apart. This model needs one at least every 10 minutes."
    )


def test_a_wearer_s_report_has_plain_names_a_credit_and_figures_for_a_phone(tmp_path):
    sections = predict_sections(TRAINED, [person_of(9)], [])
    assert "moderate" not in (page := text_of(sections)) and "data sets: Z." in page
    assert "<td>Mon 4 Mar</td>" in page and "<td>3 h 30</td>" in page
    write_page(tmp_path, "", "", [sections[2]], simulated=False)
    assert "<source media" in (tmp_path / "report.html").read_text()
    assert "moderate" not in (tmp_path / "figures/calendar_1.svg").read_text()


def test_a_cohort_s_report_names_the_odd_people_and_does_not_grow():
    usual, sparse = (replace(each, trace={}) for each in (person_of(4), person_of(4, 30)))

    def report(size):
        hours = [7 + index % 10 / 10 for index in range(size - 2)] + [12]
        people = [
            replace(usual, subject=f"p{index}", figures=usual.figures | {"hours_asleep": each})
            for index, each in enumerate(hours)
        ]
        return predict_sections(TRAINED, [*people, sparse], [])

    sections = {section.title: section.blocks for section in report(110)}
    assert sections["People to look at"][0].rows.to_numpy().tolist() == [
        ["p108", "unusual sleep a night: 12 h 00"],
        ["ana", "samples too far apart"],
    ]
    spread = next(block.rows for block in sections[""] if isinstance(block, Table))
    assert spread.iloc[0].tolist() == [
        "sleep a night",
        109,
        "7 h 24",
        "7 h 12 to 7 h 42",
        "20 min",
        "no",
    ]
    assert sections["Exclusions"][1].rows.iloc[0].tolist() == ["samples too far apart", 4, 4]
    sections["Distributions"][0].draw(Figure())
    assert len(text_of(report(400))) < 1.01 * len(text_of(report(110)))


def test_the_manual_explains_every_column_of_subjects_csv():
    person, docs = person_of(2), Path(__file__).parents[2] / "docs/reference/labels-folder.md"
    pattern = f"minutes_({'|'.join(person.classes)})$"
    columns = {re.sub(pattern, "minutes_<class>", name) for name in subject_table([person])}
    assert columns <= set(re.findall(r"`(\S+?)`", docs.read_text(encoding="utf-8")))
