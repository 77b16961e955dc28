"""aeon's MiniRocket on given windows and folds. It needs aeon, and not hrclass.

python minirocket.py WINDOWS.npz OUT.npz
"""

import sys
import time

import numpy as np
from aeon.classification.convolution_based import MiniRocketClassifier


def fit_predict(train, label, test):
    model = MiniRocketClassifier(class_weight="balanced", random_state=0, n_jobs=-1)
    return model.fit(train[:, None], label).predict(test[:, None])


if __name__ == "__main__":
    with np.load(sys.argv[1]) as given:
        windows, label, fold = given["windows"], given["label"], given["fold"]
    fit_predict(windows[:50], np.arange(50) % 2, windows[:5])  # compiling is not timed
    predicted, start = np.empty_like(label), time.perf_counter()
    for index in np.unique(fold):
        train, test = (fold != index) & (label >= 0), fold == index
        predicted[test] = fit_predict(windows[train], label[train], windows[test])
    np.savez(sys.argv[2], predicted=predicted, wall_s=time.perf_counter() - start)
