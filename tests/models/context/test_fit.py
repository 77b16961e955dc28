"""The default model's kernel, its calibration, and its fit on little data."""

import numpy as np
import pytest
from sklearn.kernel_ridge import KernelRidge

import hrclass
from hrclass.models.context import head
from hrclass.models.context.calibration import calibrate, softmax
from hrclass.models.context.ensemble import fit_ensembles
from hrclass.models.context.kernel import Problem, fit_kernel, rbf_kernel
from tests.cohorts import cohort, fitted


def test_the_kernel_agrees_with_scikit_learn_when_every_row_is_a_landmark():
    rng, penalties = np.random.default_rng(0), np.array([0.001, 0.03])
    rows, unseen = rng.normal(0, 0.3, (2, 150, 8)).astype(np.float32)
    targets = np.c_[np.sin(4 * rows[:, 0]), rows[:, 1] > 0]
    weight = rng.dirichlet(np.ones(len(rows)))
    found = fit_kernel(rows, rows, Problem(targets, weight, np.zeros((len(rows), 1))), penalties)
    for penalty, weights in zip(penalties, found, strict=True):
        peer = KernelRidge(alpha=penalty, kernel="rbf", gamma=1).fit(rows, targets, weight)
        outputs = rbf_kernel(rows)(unseen) @ weights
        # The limit is the method's: our jitter adds to the penalty, and the peer has none.
        np.testing.assert_allclose(outputs, peer.predict(unseen), atol=0.002)


@pytest.mark.parametrize("inverse_temperature", [0.3, 2])
def test_calibration_finds_the_temperature_that_the_labels_were_drawn_with(inverse_temperature):
    rng = np.random.default_rng(0)
    log_odds = rng.normal(0, 2, (20_000, 3))
    label = rng.multinomial(1, softmax(inverse_temperature * log_odds)).argmax(axis=1)
    assert calibrate(log_odds, label, n_subjects=100)[0] == pytest.approx(
        inverse_temperature, rel=0.05
    )


def test_calibration_scores_each_subject_with_a_fit_that_never_saw_them(monkeypatch):
    seen = []

    def watched(training_set, rows, *rest):
        seen.append(set(training_set.subject[rows]))
        return fit_ensembles(training_set, rows, *rest)

    monkeypatch.setattr(head, "fit_ensembles", watched)
    fitted(cohort(6))
    *inner, everyone = seen
    assert sorted(subject for each in inner for subject in everyone - each) == list(range(6))


def test_labels_that_can_only_be_learned_by_heart_give_no_confidence():
    table, rng = cohort(12, levels={"a": 0, "b": 0}), np.random.default_rng(0)
    table["bpm"] += np.repeat(rng.normal(0, 8, 24), 200)
    model, batch = fitted(table)
    prediction = model.predict(batch)
    assert (prediction.label == batch.label).mean() > 0.8
    assert prediction.probability.max(axis=1).mean() < 0.65


def test_one_subject_is_enough_to_train_on_but_not_to_calibrate():
    table = cohort(1)
    with pytest.warns(hrclass.InputWarning, match="not calibrated"):
        model = hrclass.train(table)
    found = model.predict(table).merge(table.astype({"time": float}), on="time")
    assert (found["predicted"] == found["activity"]).mean() > 0.9


def test_an_activity_of_one_subject_is_named_as_not_calibrated():
    table = cohort(4).query("subject == 's00' or activity != 'run'")
    with pytest.warns(hrclass.InputWarning, match="1 of the 3 activities are not calibrated"):
        hrclass.train(table)


@pytest.mark.filterwarnings("ignore::hrclass.InputWarning")
@pytest.mark.parametrize(("interval_s", "stride_s"), [(1, 3), (5, 10), (25, 10), (1, 60)])
def test_it_learns_at_any_sampling_interval_and_stride(interval_s, stride_s):
    train, unseen = (cohort(4, bout_s=300, seed=seed).iloc[::interval_s] for seed in (0, 1))
    found = hrclass.train(train, window={"stride": stride_s}).predict(unseen)
    found = found.merge(cohort(4, bout_s=300, seed=1).astype({"time": float}))
    assert (found["predicted"] == found["activity"]).mean() > 0.9


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("profile.weights", lambda array: array[1:]),
        ("resting.landmarks", lambda array: array * np.nan),
        ("nothing.slope", np.negative),
        ("profile.columns", lambda array: array + 1000),
        ("trained", np.zeros_like),
    ],
)
def test_damaged_arrays_are_refused(name, damage):
    model = hrclass.train(cohort(2, bout_s=100))._trained.model
    state = model.state()
    with pytest.raises(ValueError, match=r"array|out of range"):
        model.restore(state | {name: damage(state[name])})


def test_saving_fits_nothing(monkeypatch, tmp_path):
    model = hrclass.train(cohort(2, bout_s=100))
    monkeypatch.setattr("hrclass.models.context.model.fit_head", None)
    model.save(tmp_path / "m")
    assert hrclass.load(tmp_path / "m").classes == model.classes
