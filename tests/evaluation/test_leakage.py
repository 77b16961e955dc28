"""Nothing that is fitted may see a held-out person's labels."""

import numpy as np
import pandas as pd
import pytest
from sklearn.neighbors import KNeighborsClassifier

import hrclass
from hrclass.evaluation.splits import Fold
from tests.cohorts import QUICK, cohort

pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")
GROUPS = {"name": "per_subject", "clusters": 2, "profile": "activity", "min_subjects": 2}
MODELS = [
    {"model": "svm"},
    {"model": "context"},
    {"model": {"name": "cnn_late", "epochs": 4}},
    {"model": {"name": "daily", "networks": 1, "steps": 20}},
    {"model": "svm", "grouping": GROUPS},
    {"model": "svm", "tune": {"model.C": [0.01, 1], "window.size": [20, 80]}},
]


def test_a_fold_with_a_shared_subject_cannot_be_made():
    with pytest.raises(ValueError, match="same subject"):
        Fold((0, 1), (1,))


@pytest.mark.parametrize("settings", MODELS)
def test_a_held_out_persons_labels_change_nothing_for_them(settings):
    table = cohort(7)
    edited = table.copy()
    own = edited["subject"] == "s01"
    edited.loc[own, "activity"] = np.roll(edited.loc[own, "activity"].to_numpy(), 170)
    first, second = (hrclass.evaluate(t, **QUICK, **settings).predictions for t in (table, edited))
    same_fold = first["fold"] == 1
    assert not first["activity"].equals(second["activity"])
    pd.testing.assert_frame_equal(
        *(each[same_fold].drop(columns="activity") for each in (first, second)), check_exact=True
    )


@pytest.mark.parametrize("settings", MODELS[:2])
def test_labels_scrambled_per_subject_score_chance(settings):
    table, rng = cohort(30, bout_s=150), np.random.default_rng(0)
    table["activity"] = table.groupby("subject")["activity"].transform(
        lambda own: own.map(dict(zip(own.unique(), rng.permutation(own.unique()), strict=True)))
    )
    metrics = hrclass.evaluate(table, **QUICK, **settings).metrics
    assert metrics["balanced_accuracy"] == pytest.approx(1 / 3, abs=0.13)
    assert any("reaches chance" in text for text in metrics["warnings"])


def test_the_random_split_learns_people_by_heart_and_says_that_it_leaks():
    # Each person has one class, and their level says nothing about it beyond who they are.
    table = cohort(12, levels={"x": 0}, bout_s=400)
    number = table["subject"].str[1:].astype(int)
    table["bpm"] += 50 + 12 * number - table.groupby("subject")["bpm"].transform("mean")
    table["activity"] = np.where(number % 2, "odd", "even")
    settings = QUICK | {"model": KNeighborsClassifier(1), "features": "raw"}
    honest = hrclass.evaluate(table, **settings)
    leaky = hrclass.evaluate(table, **settings | {"split": "random"})
    assert honest.metrics["balanced_accuracy"] < 0.6 < leaky.metrics["balanced_accuracy"]
    assert leaky.metrics["leaky"] and "leaky" in repr(leaky) and "leaky" not in repr(honest)


@pytest.mark.parametrize("shuffle", [False, True])
def test_the_clock_baseline_shows_a_fixed_order(shuffle):
    table = cohort(24, shuffle=shuffle)
    table["time"] += 1000 * table["subject"].str[1:].astype(int)
    result = hrclass.evaluate(table, model="svm", features="base", **QUICK)
    baselines = result.metrics["baselines"]
    assert baselines["majority"] == pytest.approx(1 / 3, abs=0.02)
    assert baselines["clock"] < 0.55 if shuffle else baselines["clock"] > 0.95
    assert ("Elapsed time alone explains the labels" in repr(result)) != shuffle


def test_the_clock_baseline_also_counts_across_a_subjects_recordings():
    table = cohort(24, shuffle=False)
    result = hrclass.evaluate(table.assign(recording=table["activity"]), model="svm", **QUICK)
    assert result.metrics["baselines"]["clock"] > 0.95
