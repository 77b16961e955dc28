import warnings

import pandas as pd
from matplotlib.figure import Figure

from hrclass.api.labelling import label_in_memory
from hrclass.api.sources import make_config
from hrclass.data.windows import cut_windows, label_windows
from hrclass.models.base import Prediction
from hrclass.models.build import build_model
from hrclass.models.shift import TrainingFacts
from hrclass.models.trained import TrainedModel
from hrclass.report.calendar import draw_calendar
from hrclass.report.day_sections import average_day, wearer_notes, wearer_sections
from tests.wearing import labelled, summaries, worn

DAY = [("sleep", 7), ("sedentary", 13), ("light", 2.5), ("moderate_vigorous", 0.5), ("sleep", 1)]


FACTS = TrainingFacts("x", False, 2, 60, 0, 200)


def person_of(*tables, **rules):
    return summaries(labelled(*tables)[1], **rules)[0]


def wearer_of(*tables):
    return person_of(*tables).wearers[0]


class Truthful(TrainedModel):
    def predict(self, segments):
        windows = cut_windows(segments.with_classes(self.classes), self.model.config["window"])
        return Prediction(label_windows(windows, "centre"))


def labelling_of(*tables):
    table = pd.concat(tables, ignore_index=True)
    config = make_config(table, {"window": {"size": 30, "stride": 60, "max_gap": 90}})
    trained = Truthful(build_model(config), tuple(sorted(set(table["activity"]))), FACTS)
    with warnings.catch_warnings(action="ignore"):
        return label_in_memory(trained, table, config)


def test_days_and_nights_with_too_little_wear_are_left_out_of_the_averages():
    person = person_of(worn(*DAY * 3, ("sleep", 2), (None, 10), ("moderate_vigorous", 5)))
    assert average_day(person, FACTS) == [
        ("8 h 00", "asleep a night", "error unknown"),
        ("3 h 30", "of exercise a week", "error unknown"),
        ("2 h 30", "of light activity a day", "error unknown"),
        ("65 bpm", "resting heart rate", "as measured"),
        ("3", "of 4 days valid", "and 2 valid nights"),
    ]
    assert "average night is from about 23:00 to 07:00" in wearer_notes(person)[0]
    assert "1 night (too little wear)" in wearer_notes(person)[0]


def test_one_day_from_noon_to_noon_is_added_up_whole():
    spells = [("sedentary", 11), ("sleep", 8), ("moderate_vigorous", 1), ("light", 4)]
    tiles = average_day(person_of(worn(*spells, start="2024-03-04 12:00")), FACTS)
    assert ("1 h 00", "of exercise in one day", "error unknown") in tiles


def test_a_shift_worker_is_given_no_usual_bedtime():
    spells = [("light", 24), ("sleep", 8)] * 4
    assert "at varying hours" in wearer_notes(person_of(worn(*spells, ("light", 1))))[0]


def test_the_calendar_shows_days_not_worn_as_empty():
    draw_calendar(wearer_of(worn(*DAY, (None, 48), *DAY)), figure := Figure())
    axes = figure.axes[0]
    assert (axes.images[0].get_array() == 255).all(axis=(1, 2)).tolist() == [0, 1, 1, 0]
    assert [text.get_text() for text in axes.get_yticklabels()][:2] == ["Mon 4 Mar", "* Tue 5 Mar"]


def test_months_are_summed_up_and_drawn():
    spells = [("sedentary", 10), ("light", 1), (None, 24 * 20 - 11)] * 7
    person = person_of(worn(*spells))
    blocks = [b for s in wearer_sections(person, person.wearers[0], 1) for b in s.blocks]
    months, days = (block.rows for block in blocks if hasattr(block, "rows"))
    assert months["valid days"].tolist() == [2, 1, 2, 1, 1] and len(days) == 100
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
