"""A head: the whole classifier for one level of personalization, and how it is stored."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from hrclass.data.segments import UNLABELLED
from hrclass.data.strata import assign_folds
from hrclass.features.inputs import chunks
from hrclass.models.base import State
from hrclass.models.context.calibration import calibrate, softmax
from hrclass.models.context.ensemble import EnsembleSize, KernelEnsemble, fit_ensembles
from hrclass.models.context.smoothing import CHANGE_GAIN, Smoother, reach_rows
from hrclass.models.context.training_set import TrainingSet

SIZE = EnsembleSize(n_pairs=2, n_landmarks=300)
INNER_SIZE = EnsembleSize(n_pairs=1, n_landmarks=150)  # enough to choose settings and to calibrate
INNER_FOLDS = 4
# Held-back subjects choose among these. The first of each serves when nobody can be held back.
RIDGES = (0.003, 0.001, 0.01)
EMISSION_WEIGHTS = (0.4, 0.1, 0.2, 0.8)
BOUTS_S = (600, 3000)
UNCALIBRATED_INVERSE_TEMPERATURE = 0.5
SMOOTHED_ROWS = 16_384
MAX_STORED = 1e9  # no fitted number comes near this, and none below it can overflow
_STORED = ("low", "high", "mean", "scale", "columns", "landmarks", "weights")


@dataclass(frozen=True)
class Head:
    """Scores windows, smooths the scores, and calibrates the result."""

    ensemble: KernelEnsemble
    smoother: Smoother
    inverse_temperature: float  # calibrates the smoothed log odds

    def probability(self, values: np.ndarray, segment: np.ndarray, stride_s: int) -> np.ndarray:
        """Probabilities, with a column for each class that was trained on."""
        return self.smoothed_probability(self.ensemble.outputs(values), segment, stride_s)

    def smoothed_probability(
        self, outputs: np.ndarray, segment: np.ndarray, stride_s: int
    ) -> np.ndarray:
        """Probabilities from the ensemble's outputs, computed in overlapping chunks."""
        probability, margin = np.empty((len(outputs), outputs.shape[1] - 1)), reach_rows(stride_s)
        for rows in chunks(len(outputs), SMOOTHED_ROWS):
            wider = slice(max(rows.start - margin, 0), rows.stop + margin)
            log_odds = self.smoother(outputs[wider], segment[wider], stride_s)
            own = log_odds[rows.start - wider.start : rows.stop - wider.start]
            probability[rows] = softmax(self.inverse_temperature * own)
        return probability

    def window_probability(self, values: np.ndarray) -> np.ndarray:
        """Probabilities from each row alone, neither smoothed nor calibrated."""
        return softmax(self.ensemble.outputs(values)[:, :-1])

    def arrays(self) -> State:
        """All that was fitted. Model files fix these names, and the order within each array."""
        smoother = self.smoother
        return {
            **{name: getattr(self.ensemble, name) for name in _STORED},
            "smoother": np.array(
                [smoother.emission_weight, smoother.bout_s, smoother.change_gain], float
            ),
            "slope": np.array([self.inverse_temperature]),
        }


def head_from_arrays(arrays: State, n_features: int, n_classes: int) -> Head:
    """Undo `Head.arrays`. Raises ValueError if the arrays cannot have come from it."""
    n_kernels, n_landmarks, n_seen = np.resize(np.shape(arrays.get("landmarks", ())), 3).tolist()
    shapes = {
        **dict.fromkeys(("low", "high", "mean", "scale"), (n_features,)),
        "landmarks": (n_kernels, n_landmarks, n_seen),
        "weights": (n_kernels, n_landmarks, n_classes + 1),
    }
    for name, shape in {**shapes, "smoother": (3,), "slope": (1,)}.items():
        array = arrays.get(name)
        if array is None or array.shape != shape or array.dtype.kind != "f" or not array.size:
            raise ValueError(f"the array {name!r} is missing, or is not {shape} real numbers")
        if not (np.abs(array) < np.float64(MAX_STORED)).all():
            raise ValueError(f"the array {name!r} holds an impossible value")
    columns = arrays.get("columns", np.zeros(0))
    if columns.shape != (n_kernels, n_seen) or not np.isin(columns, range(n_features)).all():
        raise ValueError("the array 'columns' is missing, or does not name features")
    reals = {name: np.array(arrays[name], np.float32) for name in shapes}
    ensemble = KernelEnsemble(columns=columns.astype(np.int64), **reals)
    emission_weight, bout_s, change_gain = arrays["smoother"].tolist()
    smoother = Smoother(emission_weight=emission_weight, bout_s=bout_s, change_gain=change_gain)
    inverse_temperature = float(arrays["slope"][0])
    inverted = (ensemble.low > ensemble.high).any()
    if inverted or min(inverse_temperature, smoother.emission_weight) <= 0 or smoother.bout_s < 0:
        raise ValueError("the feature ranges, the smoothing or the calibration are out of range")
    return Head(ensemble, smoother, inverse_temperature)


def fit_head(
    training_set: TrainingSet, smooth: str, stride_s: int, rng: np.random.Generator
) -> tuple[Head, list[str]]:
    """A fitted head, and notes for the user."""
    n_classes = training_set.label.max() + 1
    gain = CHANGE_GAIN if smooth == "changes" else 0
    smoothers = [
        Smoother(emission_weight, bout_s, gain)
        for emission_weight, bout_s in product(EMISSION_WEIGHTS, BOUTS_S)
    ]
    if smooth == "none":
        smoothers = [Smoother(1, 0, 0)]
    outputs, usable = _out_of_fold(training_set, n_classes, rng)
    label, n_subjects = training_set.label[usable], len(np.unique(training_set.subject[usable]))
    n_checked = len(np.unique(label))

    @cache
    def calibrated(ridge: float, smoother: Smoother) -> tuple[float, float]:
        log_odds = smoother(outputs[RIDGES.index(ridge)], training_set.segment, stride_s)
        return calibrate(log_odds[usable], label, n_subjects)

    ridge, smoother, inverse_temperature = RIDGES[0], smoothers[0], UNCALIBRATED_INVERSE_TEMPERATURE
    if n_checked >= 2:
        ridge = min(RIDGES, key=lambda each: calibrated(each, smoothers[0])[1])
        smoother = min(smoothers, key=lambda each: calibrated(ridge, each)[1])
        inverse_temperature = calibrated(ridge, smoother)[0]
    labelled = np.flatnonzero(training_set.label != UNLABELLED)
    [ensemble] = fit_ensembles(training_set, labelled, [ridge], SIZE, rng)
    return Head(ensemble, smoother, inverse_temperature), _notes(n_checked, n_classes)


def _out_of_fold(
    training_set: TrainingSet, n_classes: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """For each ridge, each real window's outputs from an ensemble that never saw its subject.

    Also a mask of the rows whose class was in that ensemble's training data.
    """
    n_real, labelled = len(training_set.segment), training_set.label != UNLABELLED
    people = np.unique(training_set.subject[labelled])
    folds = assign_folds(people, INNER_FOLDS, training_set.subject, training_set.label)
    fold = np.r_[folds, 0][np.searchsorted(people, training_set.subject)]
    outputs, usable = np.zeros((len(RIDGES), n_real, n_classes + 1)), np.zeros(n_real, bool)
    for each in np.unique(fold[labelled]):
        train = np.flatnonzero(labelled & (fold != each))
        test = np.flatnonzero(fold[:n_real] == each)
        if len(train):
            ensembles = fit_ensembles(training_set, train, RIDGES, INNER_SIZE, rng)
            outputs[:, test] = [one.outputs(training_set.values[test]) for one in ensembles]
            usable[test] = np.isin(training_set.label[test], training_set.label[train])
    return outputs, np.flatnonzero(usable)


def _notes(n_checked: int, n_classes: int) -> list[str]:
    if n_checked < 2:
        return [
            "The probabilities are not calibrated: that needs two activities which each occur in "
            "at least two training subjects."
        ]
    if n_checked < n_classes:
        return [
            f"The probabilities of {n_classes - n_checked} of the {n_classes} activities are not "
            "calibrated: too few training subjects do them for any to be held back."
        ]
    return []
