import pandas as pd
from matplotlib.figure import Figure

from hrclass.api.labelling import Labelling
from hrclass.core.settings import default_config
from hrclass.data.wearers import find_wearers
from hrclass.models.build import build_model
from hrclass.models.shift import TrainingFacts
from hrclass.models.trained import TrainedModel
from hrclass.report.calendar import draw_calendar
from hrclass.report.day_sections import average_day, wearer_sections
from tests.cohorts import cohort, prepare
from tests.wearing import labelled, worn

DAY = [("sleep", 7), ("sedentary", 13), ("light", 2.5), ("moderate_vigorous", 0.5), ("sleep", 1)]


def wearer_of(*tables):
    return find_wearers(labelled(*tables)[1])[0]


def labelling_of(*tables):
    loaded, timeline = labelled(*tables)
    model, facts = build_model(prepare(cohort(1))[0]), TrainingFacts("x", False, 2, 60, 0, 200)
    return Labelling(
        TrainedModel(model, timeline.classes, facts), loaded, timeline, default_config()["wear"]
    )


def test_days_and_nights_with_too_little_wear_are_left_out_of_the_averages():
    wearer = wearer_of(worn(*DAY * 3, ("sleep", 2), (None, 10), ("moderate_vigorous", 5)))
    assert [tile[:2] for tile in average_day(wearer)] == [
        ("8 h 00", "asleep a night"),
        ("2 h 30", "light effort a day"),
        ("30 min", "moderate to vigorous effort a day"),
        ("65 bpm", "resting heart rate"),
        ("3", "of 4 days with enough wear"),
    ]
    assert average_day(wearer)[0][2] == "2 nights, usually 23:00 to 07:00"


def test_one_day_from_noon_to_noon_is_added_up_whole():
    spells = [("sedentary", 11), ("sleep", 8), ("moderate_vigorous", 1), ("sedentary", 4)]
    tiles = average_day(wearer_of(worn(*spells, start="2024-03-04 12:00")))
    assert ("1 h 00", "moderate to vigorous effort", "in all") in tiles


def test_a_shift_worker_is_given_no_usual_bedtime():
    spells = [("light", 24), ("sleep", 8)] * 3
    assert average_day(wearer_of(worn(*spells, ("light", 1))))[0][2] == "3 nights, at varying hours"


def test_the_calendar_shows_days_not_worn_as_empty():
    draw_calendar(wearer_of(worn(*DAY, (None, 48), *DAY)), figure := Figure())
    axes = figure.axes[0]
    assert (axes.images[0].get_array() == 255).all(axis=(1, 2)).tolist() == [0, 1, 1, 0]
    assert [text.get_text() for text in axes.get_yticklabels()][:2] == ["Mon 4 Mar", "* Tue 5 Mar"]


def test_months_are_summed_up_and_drawn():
    spells = [("sedentary", 11), (None, 24 * 20 - 11)] * 7
    blocks = [b for s in wearer_sections(wearer_of(worn(*spells)), 1) for b in s.blocks]
    months, days = (block.rows for block in blocks if hasattr(block, "rows"))
    assert months["days counted"].tolist() == [2, 1, 2, 1, 1] and len(days) == 100
    for chart in (block for block in blocks if hasattr(block, "draw")):
        chart.draw(Figure())


def test_any_name_works_in_every_output(tmp_path):
    long = "walking slowly along the long corridor on the third floor of the hospital, "
    names = ["day", "subject", "worn", "note", "(unlabelled)", "=1+1", long + "east", long + "west"]
    spells = [(name, 2) for name in names] + [("sleep", 8)]
    labelling = labelling_of(
        worn(*spells * 4, subject="=day"), worn(*[(name, 0.1) for name in names], subject="subject")
    )
    page = labelling.save(tmp_path).read_text(encoding="utf-8")
    days = pd.read_csv(tmp_path / "day_summary.csv")
    assert days["subject"][0] == pd.read_csv(tmp_path / "nights.csv")["subject"][0] == "'=day"
    assert [days[f"minutes_{name}"][1] for name in names] == [120] * len(names)
    legend = (tmp_path / "figures/calendar_1.svg").read_text(encoding="utf-8")
    for text in (page, legend, str(labelling), labelling._repr_html_()):
        assert "east" in text and "west" in text
