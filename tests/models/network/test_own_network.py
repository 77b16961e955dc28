"""model=network. What every model must do is in test_contract.py."""

import sys
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
import torch
from torch import nn

import hrclass
from hrclass import InputError
from hrclass.core.archive import read_archive, write_archive
from hrclass.explain.explainers import shap_values
from hrclass.models.user_code import code_key
from tests.cohorts import QUICK, cohort, fitted
from tests.docs_files import write_files_of
from tests.models.own import GRU, Dense, Fused
from tests.precision import SINGLE

TABLE = cohort(4, bout_s=100)
pytestmark = pytest.mark.filterwarnings("ignore::hrclass.InputWarning")


def network(kind=Dense, module=(), **trainer):
    model = {"name": "network", "module": {"_target_": kind, **dict(module)}, "epochs": 2}
    return {"model": model | trainer, "window": {"size": 12}}


def test_a_class_is_tuned_and_its_curves_are_drawn():
    tuning = {"tune": {"model.module.width": [2, 8]}, "model.epochs": 3, "split.inner_folds": 2}
    result = hrclass.evaluate(cohort(6, bout_s=100), model=Dense, **tuning, **QUICK)
    assert set(result.tuning["model.module.width"]) <= {2, 8}
    history = result.history
    assert history[["fold", "epoch"]].to_numpy().tolist() == [
        [fold, epoch] for fold in range(3) for epoch in (1, 2, 3)
    ]
    assert (history[["training_loss", "validation_loss"]] > 0).all(axis=None)
    [axes] = result.figures["training"].axes
    drawn = [line.get_ydata() for line in axes.lines[:6]]
    np.testing.assert_array_equal(
        np.ravel(drawn), history[["training_loss", "validation_loss"]].to_numpy().T.ravel()
    )


def test_a_single_repeat_of_a_network_is_warned_of():
    once = hrclass.evaluate(TABLE, **network(), **QUICK)
    twice = hrclass.evaluate(TABLE, **network(), **QUICK, **{"split.repeats": 2})
    assert ["With one repeat" in str(each) for each in (once, twice)] == [True, False]
    with pytest.warns(hrclass.InputWarning) as caught:
        hrclass.compare(once, twice)
    assert any("With one repeat" in str(each.message) for each in caught)


def test_the_weights_of_the_best_epoch_are_kept():
    noise = TABLE.assign(bpm=np.random.default_rng(0).normal(80, 10, len(TABLE)))
    longer, batch = fitted(noise, **network(epochs=40, patience=3, learning_rate=0.05))
    best = int(longer.history.set_index("epoch")["validation_loss"].idxmin())
    assert len(longer.history) == best + 3
    stopped, _ = fitted(noise, **network(epochs=best, learning_rate=0.05))
    np.testing.assert_array_equal(*(each.scores(batch.inputs.values) for each in (longer, stopped)))


@pytest.mark.parametrize(
    ("scheduler", "rates"),
    [("none", [1, 1, 1]), ("cosine", [1, 0.75, 0.25]), ("step", [1, 0.1, 0.01])],
)
def test_a_scheduler_lowers_the_learning_rate(scheduler, rates):
    model, _ = fitted(TABLE, **network(epochs=3, scheduler=scheduler))
    np.testing.assert_allclose(model.history["learning_rate"] * 1000, rates)


def test_a_plateau_halves_the_learning_rate():
    constant = {"after": lambda logits: logits * 0}
    model, _ = fitted(TABLE, **network(module=constant, epochs=5, scheduler="plateau"))
    np.testing.assert_allclose(model.history["learning_rate"] * 1000, [1, 1, 1, 1, 0.5])


def test_each_optimiser_learns_in_its_own_way():
    losses = []
    for name, decay in [("adam", 0), ("adam", 0.1), ("adamw", 0.1), ("sgd", 0), ("rmsprop", 0)]:
        model, _ = fitted(TABLE, **network(optimizer=name, weight_decay=decay, epochs=4))
        first, *_, last = model.history["training_loss"]
        assert last < first
        losses.append(last)
    assert len(set(losses)) == len(losses)


@pytest.mark.parametrize(("standardize", "mean"), [("none", 93), ("feature", 0), ("data", 0)])
def test_the_module_gets_batch_by_channels_by_time(standardize, mean):
    seen = []

    class Spy(Dense):
        def forward(self, windows):
            seen.append(windows)
            return super().forward(windows)

    model, batch = fitted(TABLE, **network(Spy, standardize=standardize))
    model.predict(batch)
    assert seen[-1].shape == (len(batch), 1, 12)
    assert seen[-1].mean() == pytest.approx(mean, abs=5)


def test_features_lazy_layers_and_batch_normalisation_survive_a_file(tmp_path):
    settings = network(Fused, patience=0, batch_size=115)  # the last batch would have one row
    assert len(fitted(TABLE, **settings)[1]) == 116
    model = hrclass.train(TABLE, features="base", **settings)
    model.save(tmp_path / "m")
    loaded = hrclass.load(tmp_path / "m", module=Fused)
    assert loaded._trained.model.network.module.last.weight.shape[1] == 12 + 8
    pd.testing.assert_frame_equal(loaded.predict(TABLE), model.predict(TABLE))


def test_shap_values_of_a_recurrent_network_add_up_to_its_logits():
    model, batch = fitted(TABLE, **network(GRU, standardize="feature"))
    rows, thirds = batch.inputs.values[::20], np.arange(12) // 4
    values, base = shap_values(model, rows, batch.inputs.values[5::30], 0, thirds)
    scaled = (torch.tensor(rows).float() - model.network.mean) / model.network.scale
    logits = model.network.module(scaled[:, None]).detach().numpy()
    assert np.abs(values).max() > 10 * SINGLE
    np.testing.assert_allclose(values.sum(axis=1) + base, logits, rtol=0, atol=SINGLE)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"model": "network"}, "needs the class"),
        ({"model": Dense(1, 80, 3)}, "the class Dense itself"),
        (network("sklearn.svm.SVC"), "subclass of torch.nn.Module"),
        (network("os.system"), "not the class"),
        (network(nn.Linear), "Set model.module.in_features"),
        (network(module={"widht": 3}), "Did you mean 'model.module.width'"),
        (network(module={"n_classes": 3}), "hrclass gives it"),
        (network(module={"after": {"_target_": "torch.nn.ReLU"}}), "plain value"),
        (network(module={"width": -1}), r"could not be built.*line \d+ of own.py"),
        (network(module={"after": lambda x: x[:, :2]}), r"shape \(8, 2\). Expected.*\(8, 3\)"),
        (network(module={"after": lambda x: (x, x)}), "returned a tuple"),
        (network(module={"after": torch.squeeze}), r"shape \(3,\). Expected.*\(1, 3\)"),
        (network(module={"after": lambda x: x @ x}), r"failed on windows of shape \(8, 1, 12\)"),
        (network(module={"after": torch.log}), "training loss was nan in epoch 1"),
        (network(module={"after": torch.detach}), "could not be trained"),
        (network(module={"after": nn.functional.dropout}), "dropout must be off"),
        (network(GRU, {"batch_first": False}), "batch_first=True"),
        (network(Fused) | {"features": "raw"}, "features=base"),
    ],
)
def test_a_mistake_is_explained(settings, message):
    with pytest.raises(InputError, match=message):
        fitted(TABLE, **settings)


def test_a_softmax_at_the_end_is_noted():
    assert not fitted(TABLE, **network())[0].notes
    [note] = fitted(TABLE, **network(module={"after": nn.Softmax(1)}))[0].notes
    assert "Remove its softmax" in note


@pytest.fixture
def guide(tmp_path, monkeypatch):
    """The files of the guide, in the working directory but not on the path."""
    write_files_of("guides/networks.md", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [each for each in sys.path if each])
    sys.modules.pop("nets", None)
    yield
    sys.modules.pop("nets", None)


@pytest.mark.parametrize("name", ["Recurrent", "Residual"])
def test_a_file_opens_only_when_its_class_is_named(name, guide, command):
    TABLE.to_csv("study.csv", index=False)
    words = ["--config-dir", "lab", f"model={name.lower()}", "model.epochs=1"]
    assert command("train", *words, "data.path=study.csv", "out=m")[0] == 0
    assert code_key({"module": {"_target_": f"nets.{name}"}})
    del sys.modules["nets"]
    assert (
        f"model.module._target_=nets.{name}" in command("predict", "m", "study.csv", "-o", "a")[2]
    )
    assert "nets" not in sys.modules
    assert hrclass.load("m", module=f"nets.{name}").classes == ["rest", "run", "walk"]
    with pytest.raises(InputError, match="do not fit the class"):
        hrclass.load("m", module=GRU)


@pytest.mark.parametrize(
    "edit",
    [
        {"module._target_": "nets.Residual"},
        {"module": {"_target_": "nets.Residual"}},
        {"module": {"_target_": "tests.models.own.Dense", "after": {"_target_": "nets.Residual"}}},
        {"_target_": "nets.Residual"},
        {"family": "cnn", "module": {"_target_": "nets.Residual"}},
    ],
)
@pytest.mark.parametrize("module", [None, Dense])
def test_no_name_in_a_file_is_imported(guide, edit, module):
    hrclass.train(TABLE, **network(epochs=1)).save("m")
    manifest, arrays = read_archive("m")
    manifest["config"]["model"] |= edit
    write_archive("m", manifest, arrays)
    with suppress(InputError):
        assert type(hrclass.load("m", module=module)._trained.model.network.module) is module
    assert "nets" not in sys.modules


def test_a_file_keeps_the_constructors_defaults_and_refuses_objects(tmp_path):
    class Wider(Dense):
        def __init__(self, n_channels, n_times, n_classes, width=99, after=None):
            super().__init__(n_channels, n_times, n_classes, width, after)

    hrclass.train(TABLE, **network()).save(tmp_path / "m")
    loaded = hrclass.load(tmp_path / "m", module=Wider)
    assert loaded._trained.model.network.module.first.out_features == 16
    with pytest.raises(InputError, match=r"model\.module\.after.*cannot be saved"):
        hrclass.train(TABLE, **network(module={"after": abs})).save(tmp_path / "other")
