"""Stored models and folders of targets, other inputs and own networks. Never remake these files."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import hrclass
from tests.precision import SINGLE
from tests.release.stored_classes import NearestMean, Small

STORED = Path(__file__).with_name("format1_people")
DAYS = STORED.with_name("format1_daily") / "new.csv"
MODULES = {"network": Small, "fine_tuned": Small, "whole": NearestMean}
FILES = ["summary", "svm_target", "context_inputs", "daily_2", *MODULES]
LIMIT = 0.5e-5 + SINGLE  # expected.csv has five decimals
pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")


def predictions(case):
    source = STORED / f"{case}.hrmodel" if case in FILES else case
    model = hrclass.load(source, module=MODULES.get(case))
    if case.startswith("daily"):
        return model.predict(DAYS).filter(regex="^p")[::7]
    data = {"metadata": str(STORED / "people.csv")}
    return model.predict(STORED / "study.csv", data=data).filter(regex="^p")[::3]


@pytest.mark.parametrize("case", [*FILES, "daily-1", "daily-2"])
def test_a_stored_model_predicts_as_it_did(case):
    expected = pd.read_csv(STORED / "expected.csv").query("case == @case").dropna(axis=1)
    assert expected["predicted"].nunique() > 1
    pd.testing.assert_frame_equal(
        predictions(case).reset_index(drop=True),
        expected.drop(columns="case").reset_index(drop=True),
        check_dtype=False,
        check_like=True,
        rtol=0,
        atol=LIMIT,
    )


@pytest.mark.parametrize("name", ["target", "network", "days", "experiment"])
def test_a_stored_folder_opens_whole_and_draws_its_figures_again(name):
    loaded = hrclass.load_run(STORED / name)
    drawn = {path.stem for path in (STORED / name).glob("figures/*.svg")}
    assert set(loaded.figures) == drawn != set()
    # A saved picture would fill the only axes of its figure, which are then turned off.
    assert all(figure.axes[0].axison for figure in loaded.figures.values())
    assert "<table" in loaded._repr_html_()


def test_stored_runs_give_their_tables():
    target, network = (hrclass.load_run(STORED / name) for name in ("target", "network"))
    pd.testing.assert_frame_equal(
        target.subjects.select_dtypes("float"),
        pd.read_csv(STORED / "target/subjects.csv").select_dtypes("float"),
    )
    assert target.metrics["unit"] == "subject"
    assert hrclass.compare(a=target, b=STORED / "target")["difference"].tolist() == [0]
    assert len(network.history) == len(pd.read_csv(STORED / "network/history.csv"))
    assert len(network.fine_tuning) == 3 and network.shap_values.shape[2] == 3


def test_a_stored_labels_folder_can_be_resumed(command):
    shutil.copytree(STORED / "labels", "labels")
    status, _, errors = command("predict", "daily-2", DAYS, "-o", "labels", "--resume")
    assert status == 0, errors
    stored = pd.read_csv(STORED / "labels/subjects.csv")
    found = pd.read_csv("labels/subjects.csv")
    assert set(stored) <= set(found) and found["hours_worn"].equals(stored["hours_worn"])
