import pandas as pd
import pytest

import hrclass
from tests.cohorts import QUICK, cohort

pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")
TABLE = cohort(8, bout_s=120, levels={"a": 0, "b": 8})


def test_a_sweeps_folder_its_runs_and_evaluations_give_the_sweeps_own_verdict(command):
    TABLE.to_csv("study.csv", index=False)
    words = "data.path=study.csv model=svm split=kfold split.folds=3 split.repeats=3 explain=none"
    assert (
        command("run", "-m", *words.split(), "model.C=0.01,1", "compute.workers=1", "out=s")[0] == 0
    )
    whole = hrclass.compare("s")
    assert whole[["run", "against"]].iloc[0].tolist() == ["s/2 model.C=1", "s/1 model.C=0.01"]
    summary = pd.read_csv("s/summary.csv").iloc[1]
    assert whole["ci_low"][0] == pytest.approx(summary["difference_low"])

    settings = QUICK | {"split": QUICK["split"] | {"repeats": 3}}
    weak, strong = (
        hrclass.evaluate(TABLE, model={"name": "svm", "C": C}, **settings) for C in (0.01, 1)
    )
    for found in (hrclass.compare("s/1", strong), hrclass.compare(weak=weak, strong=strong)):
        pd.testing.assert_frame_equal(found.loc[:, "n_subjects":], whole.loc[:, "n_subjects":])
    assert found["run"][0] == "strong"


def test_a_run_with_fewer_repeats_is_paired_on_those():
    once, thrice = (
        hrclass.evaluate(TABLE, model="svm", **QUICK | {"split": QUICK["split"] | {"repeats": n}})
        for n in (1, 3)
    )
    with pytest.warns(hrclass.InputWarning, match="different numbers of repeats"):
        assert hrclass.compare(once, thrice)["difference"].tolist() == [0]


@pytest.mark.parametrize(
    ("varied", "table"),
    [
        (["-m", "features.sets=[base],[base,temporal]"], "summary.csv"),
        (["tune.features.sets=[[base],[base,temporal]]", "split.inner_folds=2"], "tuning.csv"),
    ],
)
def test_a_setting_that_is_a_list_can_be_swept_and_tuned(command, varied, table):
    TABLE.to_csv("study.csv", index=False)
    words = "data.path=study.csv model=svm split=kfold split.folds=2 explain=none compute.workers=1"
    assert command("run", *varied, *words.split(), "out=s")[0] == 0
    assert set(pd.read_csv(f"s/{table}")["features.sets"]) <= {"['base']", "['base', 'temporal']"}
