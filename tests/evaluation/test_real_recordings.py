"""Five-fold scores on the open data sets may not fall back."""

import pytest

import hrclass

PLACES = {
    "gudb": ("gudb", "gudb/experiment_data"),
    "noneeg": ("noneeg", "noneeg"),
    "galaxyppg": ("table", "galaxyppg/heart_rate.csv"),
}


@pytest.mark.filterwarnings("ignore::hrclass.InputWarning")
@pytest.mark.parametrize(
    ("name", "svm", "context", "clock"),
    [("gudb", 0.49, 0.72, 0.25), ("noneeg", 0.47, 0.69, 0.97), ("galaxyppg", 0.64, 0.79, 0.85)],
)
def test_five_fold_scores(real_data, name, svm, context, clock):
    data, place = PLACES[name]
    table = hrclass.read(real_data / place, data=data)
    for model, least in (("svm", svm), ("context", context)):
        result = hrclass.evaluate(
            table, model=model, split="kfold", explain="none", compute={"workers": 1}
        )
        assert result.metrics["balanced_accuracy"] >= least
        assert result.metrics["baselines"]["clock"] == pytest.approx(clock, abs=0.04)
