"""The scores of a label per person that need its probabilities, such as the AUC."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hrclass.data.segments import UNLABELLED
from hrclass.evaluation.intervals import Estimate, label_difference, pseudo_values, score_interval
from hrclass.evaluation.scores import MIN_SKILL


@dataclass(frozen=True)
class PersonScores:
    """Each person's class, or UNLABELLED if they are not scored, and their probabilities."""

    label: np.ndarray
    probability: np.ndarray  # by repeat, person and class

    @property
    def scored(self) -> np.ndarray:
        """A mask of the people who count."""
        return np.asarray(self.label != UNLABELLED)

    @property
    def class_sizes(self) -> np.ndarray:
        """The number of scored people in each class."""
        return np.bincount(self.label[self.scored], minlength=self.probability.shape[2])

    def auc_values(self, among: np.ndarray | None = None) -> np.ndarray:
        """The AUC's pseudo-values by repeat and person, of everyone or of a mask of them.

        It is the mean over the classes, each against the rest. With one class it is NaN.
        """
        kept = self.scored if among is None else among
        label, probability = self.label[kept], self.probability[:, kept]
        if len(classes := np.unique(label)) < 2:
            return np.full(probability.shape[:2], np.nan)
        # Rounding keeps the last bit from ranking people whom a model cannot tell apart.
        each = [auc_values(label == at, probability[..., at].round(12)) for at in classes]
        return np.asarray(np.mean(each, axis=0))

    @property
    def auc(self) -> tuple[float, float, float]:
        """The mean AUC over the repeats, and its 95 % limits."""
        values, sizes = self.auc_values(), self.class_sizes
        if np.isnan(values).any():
            return np.nan, np.nan, np.nan
        low, high = auc_interval(values, sizes[sizes > 0])
        return float(values.mean().round(12)), float(low), float(high)

    @property
    def has_skill(self) -> bool:
        """Whether all of the AUC's interval lies clearly above chance."""
        return self.auc[1] > 0.5 + MIN_SKILL / 2

    @property
    def brier(self) -> float:
        """The mean squared error of the probabilities, with classes weighted equally.

        It is scaled as for two classes, where always saying a half gives 0.25.
        """
        label, sizes = self.label[self.scored], self.class_sizes
        errors = np.square(self.probability[:, self.scored] - np.eye(len(sizes))[label])
        return float(np.average(errors.sum(axis=2).mean(axis=0), weights=1 / sizes[label]) / 2)


def auc_difference(first: Sequence[PersonScores], second: Sequence[PersonScores]) -> Estimate:
    """The first runs' mean AUC minus the second's, for `paired_table`.

    All are scored on the people whom every run scores, in the repeats that all have.
    """
    count = min(len(each.probability) for each in (*first, *second))
    common = np.all([each.scored for each in (*first, *second)], axis=0)
    ours, theirs = (
        np.mean([each.auc_values(common)[:count] for each in side], axis=0)
        for side in (first, second)
    )
    return label_difference(ours, theirs, np.bincount(first[0].label[common]))


def auc_values(is_case: np.ndarray, risk: np.ndarray) -> np.ndarray:
    """The pseudo-values of the AUC, from each person's class and their `risk` in each repeat.

    Their mean is the AUC, and their variance is close to DeLong's. Both classes must occur.
    """
    from scipy.stats import rankdata

    n_people, n_cases = len(is_case), is_case.sum()
    n_controls = n_people - n_cases
    # A rank among everyone, less the rank in one's own class, counts the other class's lower risks.
    ranks = rankdata(risk, axis=-1)
    own_ranks = rankdata(ranks + is_case * n_people, axis=-1) - is_case * n_controls
    wins = np.where(is_case, ranks - own_ranks, n_cases - ranks + own_ranks)
    all_wins = wins.sum(axis=-1, keepdims=True) / 2
    auc = all_wins / (n_cases * n_controls)
    pairs_left = (n_cases - is_case) * (n_controls - ~is_case)
    without = np.where(pairs_left > 0, (all_wins - wins) / pairs_left.clip(1), auc)
    return pseudo_values(auc[..., 0], without)


def auc_interval(values: np.ndarray, class_sizes: np.ndarray) -> np.ndarray:
    """The 95 % limits of an AUC, from its pseudo-values and the number of people in each class."""
    # One person moves an AUC further than a balanced accuracy, which matters in tiny classes.
    sizes = np.maximum(class_sizes - 2, 1)
    return score_interval(values, values.mean(axis=(-2, -1))[..., None], sizes, 0.5)
