import numpy as np
import pytest
import torch
from sklearn.base import clone

from hrclass import CNNClassifier, InputError
from hrclass.models.cnn.network import PaperNetwork
from hrclass.models.network.training import choose_device, hold_back, seeded
from hrclass.models.series import Shape
from tests.cohorts import cohort, fitted
from tests.precision import SINGLE

FUSIONS = ("none", "late", "early", "late_dense")


def network(fusion, pool_size=2, shape=(1, 21, 3, 3)):
    sizes = {"filters": 4, "kernel_size": 5, "pool_size": pool_size, "dense": 8}
    with seeded(0, torch.device("cpu")):
        return PaperNetwork(Shape(*shape), {"fusion": fusion, "dropout": 0.2, **sizes}).eval()


ROWS = torch.randn(16, 24, generator=torch.Generator().manual_seed(1))


@pytest.mark.parametrize("fusion", FUSIONS)
@pytest.mark.parametrize(("pool_size", "channels"), [(1, 1), (2, 1), (3, 1), (2, 3)])
def test_the_fast_path_has_the_values_and_gradients_of_the_plain_modules(
    fusion, pool_size, channels
):
    made = network(fusion, pool_size, (channels, 21 // channels, 3, 3))
    plain, fast = made(ROWS), made.logits(ROWS)
    torch.testing.assert_close(fast, plain)
    gradients = (
        torch.autograd.grad(out.square().sum(), made.parameters()) for out in (plain, fast)
    )
    torch.testing.assert_close(*gradients)


@pytest.mark.parametrize(("fusion", "dense_layers"), list(zip(FUSIONS, [2, 3, 2, 4], strict=True)))
def test_each_network_has_the_papers_layers_and_only_fusion_sees_features(fusion, dense_layers):
    made, other = network(fusion), ROWS.clone()
    other[:, 21:] += 3
    assert sum(isinstance(layer, torch.nn.Linear) for layer in made.modules()) == dense_layers
    assert torch.equal(made(ROWS), made(other)) == (fusion == "none")


def test_dropout_acts_in_training_only():
    made = network("none")
    assert torch.equal(made.logits(ROWS), made.logits(ROWS))
    assert not torch.equal(made.train().logits(ROWS), made.logits(ROWS))
    X, y = ROWS.numpy(), np.arange(len(ROWS)) % 2
    plain, dropped = (CNNClassifier(epochs=2, dropout=rate).fit(X, y) for rate in (0, 0.5))
    assert not np.allclose(plain.logits(X), dropped.logits(X), atol=SINGLE)
    np.testing.assert_array_equal(dropped.logits(X), dropped.logits(X))


@pytest.mark.parametrize("seed", range(5))
def test_whole_subjects_are_held_back_and_training_keeps_every_class(seed):
    groups, y = np.repeat(np.arange(5), 4), np.r_[2, np.arange(19) % 2]
    held = hold_back(y, groups, 0.4, seed)
    assert len(set(groups[held])) == 2 and set(groups[held]).isdisjoint(groups[~held])
    assert set(y[~held]) == {0, 1, 2}


def test_training_stops_early_on_noise_and_leaves_torchs_generator_alone():
    rng, before = np.random.default_rng(0), torch.get_rng_state()
    X, y, groups = rng.normal(size=(300, 20)), rng.integers(0, 2, 300), np.arange(300) // 30
    stopping = CNNClassifier(epochs=40, patience=2)
    assert clone(stopping).fit(X, y, groups).n_epochs_ < 20
    assert stopping.set_params(epochs=5).fit(X, y).n_epochs_ == 5
    assert torch.equal(torch.get_rng_state(), before)


def test_the_loss_weighs_classes_equally():
    y = np.array(["rare"] * 30 + ["common"] * 270)
    classifier = CNNClassifier(epochs=30, learning_rate=0.003).fit(np.ones((300, 20)), y)
    np.testing.assert_allclose(classifier.predict_proba(np.ones((1, 20))), 0.5, atol=0.08)


@pytest.mark.parametrize(("standardize", "mean"), [("feature", 93), ("both", 0)])
def test_features_come_from_raw_or_standardised_input(standardize, mean):
    features = {"name": "statistical", "standardize": standardize}
    _, batch = fitted(cohort(3), model={"name": "cnn_late", "epochs": 1}, features=features)
    column = batch.inputs.values[:, batch.inputs.names.index("0_Mean")]
    assert column.mean() == pytest.approx(mean, abs=5)


def test_a_gpu_is_chosen_where_there_is_one(monkeypatch):
    asked = []
    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    monkeypatch.setattr(torch, "zeros", lambda _, device: asked.append(device) or torch.ones(1))
    choose_device("auto")
    assert asked == ["cuda"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"model": "cnn", "window": {"size": 6}}, "too short"),
        ({"model": "cnn_late", "features": "raw"}, "features=base"),
        ({"model": {"name": "cnn", "device": "abacus"}}, "model.device"),
        ({"model": {"name": "cnn", "dropout": 1.0}}, "model.dropout"),
    ],
)
def test_settings_that_cannot_work(settings, message):
    with pytest.raises(InputError, match=message):
        fitted(cohort(3), **settings)
