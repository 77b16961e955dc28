"""The area under the ROC curve of a label per person, and its interval."""

from __future__ import annotations

import numpy as np

from hrclass.evaluation.intervals import pseudo_values, score_interval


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
