"""Results as objects: in a notebook, and back from their folder."""

import base64
import json
import pickle
import re
import shutil
from html import escape
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import hrclass
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.files import write_csv
from hrclass.data.table import Clock
from hrclass.data.timebase import to_text_time, to_user_time
from hrclass.report.compare_page import with_display
from hrclass.results.csv_tables import parse_table, parse_times
from tests.cohorts import QUICK, cohort
from tests.precision import SINGLE

STORED = Path(__file__).parents[1] / "release/format1/run"
LONG = "walking on the treadmill in the laboratory at {} km/h"
CLASSES = {"importance": 0, "=1+1": 20, LONG.format(3): 40, LONG.format(5): 60}
SUBJECTS = ["007", "1e3", "-a<b>", *(f"a participant of the second cohort, no. {n}" for n in "12")]


@pytest.fixture(scope="module")
def live():
    table = cohort(5, bout_s=120, levels=CLASSES)
    table["subject"] = [SUBJECTS[int(name[1:])] for name in table["subject"]]
    table["time"] = pd.Timestamp("2024-03-14T10:00-03:30") + pd.to_timedelta(table["time"], "s")
    settings = QUICK | {"explain": {"name": "shap", "windows": 20}, "features": "base"}
    return hrclass.evaluate(table, model="svm", window={"size": 30}, **settings)


@pytest.fixture(scope="module")
def folder(live, tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for name in ("HOME", "USERPROFILE"):
            patch.setenv(name, str(home))
        report = live.save("~/run")
    assert report == home / "run/report.html"
    return report.parent


def test_a_saved_run_comes_back_whole(live, folder):
    loaded = hrclass.load_run(folder)
    assert loaded.metrics == live.metrics and set(loaded.subjects["subject"]) == set(SUBJECTS)
    for name in ("predictions", "subjects", "importance", "importance_families"):
        pd.testing.assert_frame_equal(getattr(loaded, name), getattr(live, name), check_dtype=False)
    assert loaded.subgroups is None and loaded.tuning is None
    for name in (
        "values",
        "base_values",
        "data",
        "feature_names",
        "output_names",
        "subject",
        "time",
    ):
        np.testing.assert_array_equal(
            getattr(loaded.shap_values, name), getattr(live.shap_values, name)
        )
    assert set(loaded.figures) == set(live.figures) == {p.stem for p in folder.glob("figures/*")}
    assert loaded._repr_html_() == live._repr_html_() and repr(loaded) == repr(live)
    assert pickle.loads(pickle.dumps(loaded)).metrics == live.metrics


@pytest.mark.parametrize("name", ["errors", "shap_right"])
def test_a_saved_figure_is_drawn_again_as_vectors(folder, name):
    figure = hrclass.load_run(folder).figures[name]
    assert figure.axes[0].lines and not figure.axes[0].images


def test_damaged_details_are_named(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "run")
    (copy / "details.zip").write_bytes((copy / "details.zip").read_bytes()[:900])
    with pytest.raises(hrclass.InputError, match=r"damaged \(details.zip"):
        hrclass.load_run(copy)


def test_the_tables_of_repeats_tuning_and_subgroups_come_back(tmp_path):
    people = pd.DataFrame(
        {"subject": [f"s0{n}" for n in range(6)], "site": ["-north", "south"] * 3}
    )
    people.to_csv(tmp_path / "people.csv", index=False)
    split = {"name": "kfold", "folds": 2, "repeats": 2, "inner_folds": 2}
    settings = {"data": {"metadata": str(tmp_path / "people.csv")}, "tune": {"model.C": [1, 10]}}
    result = hrclass.evaluate(cohort(6), model="svm", **QUICK | settings | {"split": split})
    loaded = hrclass.load_run(result.save(tmp_path / "run"))
    assert list(loaded.subgroups["value"]) == ["-north", "south"] and len(loaded.tuning) == 4
    for stem in ("repeats", "tuning", "subgroups"):
        pd.testing.assert_frame_equal(
            loaded._result.tables[stem], result._result.tables[stem], check_dtype=False
        )


def test_a_notebook_is_shown_the_score_the_cautions_and_names_as_text(live, monkeypatch):
    monkeypatch.setitem(live.metrics, "warnings", ["There are only 5 subjects."])
    html = live._repr_html_()
    assert f"<b>{live.metrics['balanced_accuracy']:.3f}</b>" in html and "only 5 subjects" in html
    assert escape("-a<b>") in html and "a<b>" not in html and "famil" in html
    assert base64.b64decode(re.search('base64,(.*?)"', html)[1]).count(b">=1+1<") == 2


def test_figures_keep_every_name_apart_and_are_drawn_once(live):
    [axes] = live.figures["subjects"].axes
    assert len({text.get_text() for text in axes.get_xticklabels()}) == len(SUBJECTS)
    figure = live.figures["confusion"]
    assert len({text.get_text() for text in figure.axes[0].get_yticklabels()}) == len(CLASSES)
    assert isinstance(figure, Figure) and figure is live.figures["confusion"]
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(KeyError, match="none of confusion, subjects"):
        live.figures["confusions"]


def test_shap_values_keep_their_subject_and_time_through_slicing(live):
    values = live.shap_values
    windows = live.predictions.set_index(["subject", "time"])
    called = windows.loc[list(zip(values.subject, values.time, strict=True)), "predicted"]
    scores = values.base_values + values.values.sum(axis=1)
    assert (np.array(values.output_names)[scores.argmax(axis=1)] == called).mean() > 0.8
    importance = live.importance.set_index("feature")["importance"][values.feature_names]
    np.testing.assert_allclose(values.abs.values.mean(axis=(0, 2)), importance, rtol=SINGLE)

    own = values[values.subject == values.subject[-1]][:, :, "=1+1"]
    assert set(own.subject) == {values.subject[-1]} and len(own.time) == len(own) < len(values)
    one = values[3][:, "=1+1"]
    assert (one.subject, one.time) == (values.subject[3], values.time[3])


# shap's plots make calls that numpy and matplotlib have deprecated.
@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::PendingDeprecationWarning")
def test_shaps_own_plots_take_the_values(live):
    values = live.shap_values[:, :, "importance"]
    matplotlib.use("agg")
    import shap
    from matplotlib import pyplot

    top = values.feature_names[np.abs(values.values).mean(axis=0).argmax()]
    plots = {"bar": values, "beeswarm": values, "waterfall": values[0], "scatter": values[:, top]}
    for name, given_values in plots.items():
        getattr(shap.plots, name)(given_values, show=False)
        assert any(top in text.get_text() for text in pyplot.gcf().findobj(matplotlib.text.Text))
        pyplot.close()


def test_a_run_of_the_first_release_opens_and_saves_as_it_was(tmp_path):
    copy = shutil.copytree(STORED, tmp_path / "old")
    (copy / "notes.txt").write_text("a user's own")
    old = hrclass.load_run(copy / "report.html")
    shutil.rmtree(copy)
    assert "Balanced accuracy 0.529" in str(old) and "Model: svm; 2" in str(old)
    assert "<b>0.529</b>" in old._repr_html_() and "unseen people" in old._repr_html_()
    assert old.predictions.iloc[0].tolist() == ["sim-01", "1", 40, "Type", "", 0]
    assert (old.shap_values, old.importance, old.importance_families) == (None, None, None)
    picture = matplotlib.image.imread(STORED / "figures/errors.png")
    np.testing.assert_array_equal(old.figures["errors"].axes[0].images[0].get_array(), picture)

    def files(top):
        return {p.relative_to(top): p.read_bytes() for p in top.rglob("*") if p.is_file()}

    assert files(old.save(tmp_path / "again").parent) == files(STORED)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("hrclass.json", lambda text: text.replace('"run"', '"labels"'), "not a run, a sweep"),
        ("metrics.json", lambda text: text[:50], r"damaged \(metrics.json"),
        ("metrics.json", lambda text: "{}", "lacks 'balanced_accuracy'"),
        ("subjects.csv", lambda text: text.replace(",", ";"), "subjects.csv: it lacks 'subject'"),
        ("subjects.csv", lambda text: text.replace("sim-02", "sim-01"), "each subject once"),
        ("predictions.csv", lambda text: "\n".join(text.split("\n")[:9]), "8 of 135 rows"),
        ("hrclass.json", lambda text: text.replace('"pred', '"../pred'), "file is missing"),
    ],
)
def test_damage_is_named(name, change, message, tmp_path):
    copy = shutil.copytree(STORED, tmp_path / "run")
    (copy / name).write_text(change((copy / name).read_text()))
    with pytest.raises(hrclass.InputError, match=message):
        len(hrclass.load_run(copy).predictions)


def test_a_pickle_in_a_folder_is_not_loaded(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "run")
    np.savez(copy / "shap_values.npz", values=np.array([{}], object))
    with pytest.raises(hrclass.InputError, match=r"shap_values\.npz: Object arrays"):
        len(hrclass.load_run(copy).shap_values)


NAMES = st.sampled_from(["NA", "nan", "007", "1e3", "True"]) | st.text(
    "'=-+@\t\n\",a1 é", min_size=1
)


@given(st.lists(NAMES, min_size=1, max_size=4), NAMES)
def test_any_name_is_read_as_it_was_written(tmp_path_factory, names, header):
    table, path = pd.DataFrame({"subject": names, header: 0.5}), tmp_path_factory.mktemp("t") / "t"
    write_csv(table, path)
    assert parse_table(path.read_bytes(), ("subject",)).to_dict() == table.to_dict()


def test_a_comma_at_the_end_of_each_row_shifts_no_column():
    table = parse_table(b"subject,score\n007,0.5,\n", ("subject",))
    assert table.to_dict("records") == [{"subject": "007", "score": 0.5}]


MOMENT = st.tuples(st.integers(-(10**9), 10**12), st.sampled_from(Clock), st.integers(-48, 56))


@given(st.lists(MOMENT, min_size=1, max_size=4))
def test_any_time_is_read_as_it_was_written(moments):
    rows = [(ms / 1000, kind, 900 * n * (kind == Clock.ZONED)) for ms, kind, n in moments]
    times = list(zip(*rows, strict=True))
    pd.testing.assert_series_equal(
        parse_times(to_text_time(*times).astype(str)), to_user_time(*times)
    )


def test_a_comparison_is_a_plain_table_that_shows_its_figure_until_it_is_changed():
    metrics = json.loads((STORED / "metrics.json").read_text())
    numbers = {"difference": 0.1, "ci_low": 0.0, "ci_high": 0.2, "p_holm": 0.5}
    plain = pd.DataFrame([{"run": "a", "against": "b", **numbers}])
    table = with_display(
        {"a": metrics, "b": metrics}, plain.copy(), [Diagnostic("x", {"text": "Take care."})]
    )
    assert type(table) is pd.DataFrame and pickle.loads(pickle.dumps(table)).equals(plain)
    assert "<img" in table._repr_html_() and "Take care." in table._repr_html_()
    table["mine"] = 1
    assert "<img" not in table._repr_html_() and "mine" in table._repr_html_()
