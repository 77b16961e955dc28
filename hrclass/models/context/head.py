"""One whole classifier, for one level of knowledge of the person, and its plain arrays."""

from __future__ import annotations

from dataclasses import astuple, dataclass
from itertools import product

import numpy as np

from hrclass.data.segments import UNLABELLED
from hrclass.models.base import State
from hrclass.models.context.calibration import Calibration, calibrate
from hrclass.models.context.examples import Examples
from hrclass.models.context.kernel import Kernel, fit_kernel
from hrclass.models.context.smoothing import CHANGE_GAIN, Smoother

INNER_FOLDS = 4
TRUSTS = (0.4, 0.2, 0.8)  # the first of each is used when there is nobody to hold back
BOUTS_S = (600, 3000)
SMOOTHING = ("changes", "steady", "none")
MAX_STORED = 1e9  # no fitted number comes near this, and none below it can overflow


@dataclass(frozen=True)
class Head:
    """Scores windows, smooths the scores, and calibrates the result."""

    kernel: Kernel
    smoother: Smoother
    calibration: Calibration

    def probability(self, values: np.ndarray, segment: np.ndarray, stride_s: int) -> np.ndarray:
        """Windows by the classes that were trained on."""
        return self.calibration(self.smoother(self.kernel.outputs(values), segment, stride_s))

    def window_probability(self, values: np.ndarray) -> np.ndarray:
        """The same from each row alone: neither smoothed nor calibrated."""
        return Calibration(1, np.zeros(1))(self.kernel.outputs(values)[:, :-1])

    def arrays(self) -> State:
        """All that was fitted."""
        return {
            **vars(self.kernel),
            "smoother": np.array(astuple(self.smoother), float),
            "calibration": np.r_[self.calibration.slope, self.calibration.bias],
        }


def head_from_arrays(arrays: State, n_features: int, n_classes: int) -> Head:
    """Undo `Head.arrays`. Raises ValueError if the arrays cannot have come from it."""
    n_landmarks = max(np.size(arrays.get("landmarks", ())) // n_features, 1)
    kernel_shapes = {
        **dict.fromkeys(("low", "high", "mean", "scale"), (n_features,)),
        "landmarks": (n_landmarks, n_features),
        "weights": (n_landmarks, n_classes + 1),
    }
    for name, shape in {**kernel_shapes, "smoother": (3,), "calibration": (n_classes + 1,)}.items():
        array = arrays.get(name)
        if array is None or array.shape != shape or array.dtype.kind != "f":
            raise ValueError(f"the array {name!r} is missing, or is not {shape} real numbers")
        if not (np.abs(array) < np.float64(MAX_STORED)).all():
            raise ValueError(f"the array {name!r} holds an impossible value")
    kernel = Kernel(**{name: np.array(arrays[name], np.float32) for name in kernel_shapes})
    smoother = Smoother(*arrays["smoother"].tolist())
    slope, bias = float(arrays["calibration"][0]), np.array(arrays["calibration"][1:])
    if (kernel.low > kernel.high).any() or min(slope, smoother.trust) <= 0 or smoother.bout_s < 0:
        raise ValueError("the feature ranges, the smoothing or the calibration are out of range")
    return Head(kernel, smoother, Calibration(slope, bias))


def fit_head(
    examples: Examples, smooth: str, stride_s: int, rng: np.random.Generator
) -> tuple[Head, list[str]]:
    """A fitted head, and notes for the user. Held-back subjects choose the smoothing."""
    kernel = fit_kernel(examples, np.flatnonzero(examples.label != UNLABELLED), rng)
    n_classes = kernel.weights.shape[1] - 1
    gain = CHANGE_GAIN if smooth == "changes" else 0
    smoothers = [Smoother(trust, bout_s, gain) for trust, bout_s in product(TRUSTS, BOUTS_S)]
    if smooth == "none":
        smoothers = [Smoother(1, 0, 0)]

    outputs, usable = _held_back(examples, n_classes, rng)
    label = examples.label[: len(usable)][usable]
    n_checked = len(np.unique(label))
    if n_checked < 2:
        note = (
            "The probabilities are not calibrated: that needs two activities which each occur in "
            "at least two training subjects."
        )
        return Head(kernel, smoothers[0], Calibration(0.5, np.zeros(n_classes))), [note]

    n_subjects = len(np.unique(examples.subject[: len(usable)][usable]))
    tried = [
        (
            smoother,
            *calibrate(smoother(outputs, examples.segment, stride_s)[usable], label, n_subjects),
        )
        for smoother in smoothers
    ]
    smoother, calibration, _ = min(tried, key=lambda trial: trial[-1])
    note = (
        f"The probabilities of {n_classes - n_checked} of the {n_classes} activities are not "
        "calibrated: too few training subjects do them for any to be held back."
    )
    return Head(kernel, smoother, calibration), [note] * (n_checked < n_classes)


def _held_back(
    examples: Examples, n_classes: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Each real window's outputs from a kernel that never saw its subject.

    Also a mask of the windows whose class that kernel did see.
    """
    n_real, labelled = len(examples.segment), examples.label != UNLABELLED
    fold = np.searchsorted(np.unique(examples.subject[labelled]), examples.subject) % INNER_FOLDS
    outputs, usable = np.zeros((n_real, n_classes + 1)), np.zeros(n_real, bool)
    for each in np.unique(fold[labelled]):
        train, test = (
            np.flatnonzero(labelled & (fold != each)),
            np.flatnonzero(fold[:n_real] == each),
        )
        if len(train):
            outputs[test] = fit_kernel(examples, train, rng).outputs(examples.values[test])
            usable[test] = np.isin(examples.label[test], examples.label[train])
    return outputs, usable
