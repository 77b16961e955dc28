"""Stored sweeps and experiments must open in every later release. Never remake these files."""

from pathlib import Path

import pandas as pd
import pytest

import hrclass

STORED = Path(__file__).with_name("format1_experiments")


def files(top):
    return {path.relative_to(top): path.read_bytes() for path in top.rglob("*") if path.is_file()}


@pytest.mark.parametrize("folder", [STORED / "sweep", STORED / "experiment"])
def test_a_stored_folder_opens_whole_and_saves_as_it_was(folder, tmp_path):
    loaded = hrclass.load_run(folder)
    assert set(loaded.tables) == {path.stem for path in folder.glob("*.csv")}
    for stem, table in loaded.tables.items():
        stored = pd.read_csv(folder / f"{stem}.csv").select_dtypes("float").dropna(axis=1)
        pd.testing.assert_frame_equal(table[stored.columns], stored)
    assert set(loaded.figures) == {path.stem for path in folder.glob("figures/*.png")}
    assert all(figure.axes for figure in loaded.figures.values())
    assert "study.csv" in repr(loaded) and "<table" in loaded._repr_html_()
    assert files(loaded.save(tmp_path / "again").parent) == files(folder)


def test_a_stored_experiment_gives_its_claims():
    assert hrclass.load_run(STORED / "experiment").claims["claim"][0].startswith("More people")


@pytest.mark.filterwarnings("ignore::hrclass.InputWarning")
def test_a_stored_sweep_gives_its_runs_and_is_compared():
    sweep = hrclass.load_run(STORED / "sweep")
    scores = [run.metrics["balanced_accuracy"] for run in sweep.runs.values()]
    assert scores == pytest.approx(sweep.tables["summary"]["balanced_accuracy"].tolist())
    assert hrclass.compare(STORED / "sweep")["run"].tolist() == ["sweep/2 model.C=10"]
