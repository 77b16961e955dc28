"""The script that a researcher would write: TSFEL, scikit-learn, leave one subject out.

    python plain_svm.py TABLE.csv OUT.csv SIZES STRIDES

It describes the labelled windows only, and writes no report.
"""

import itertools
import sys
import warnings

import numpy as np
import pandas as pd
import tsfel
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

MAX_GAP_S = 30


def stretches(table):
    """Each unbroken stretch at 1 Hz: its subject, times, heart rate and labels."""
    usual_s = table.groupby("subject")["time"].diff().median()
    for subject, own in table.groupby("subject"):
        for _, part in own.groupby((own["time"].diff() > MAX_GAP_S).cumsum()):
            time, activity = part["time"].to_numpy(float), part["activity"].to_numpy(object)
            grid = np.arange(time[0], time[-1] + 1e-6)
            nearest = np.searchsorted((time[1:] + time[:-1]) / 2, grid)
            before = np.searchsorted(time, grid, side="right") - 1
            changed = activity[before] != activity[np.minimum(before + 1, len(time) - 1)]
            unknown = changed & (np.abs(time[nearest] - grid) > usual_s)
            label = np.where(unknown, "", activity[nearest])
            yield subject, grid, np.interp(grid, time, part["bpm"]), label


def classify(table, size, stride):
    windows, rows = [], []
    for subject, time, bpm, label in stretches(table):
        for start in range(0, len(bpm) - size + 1, stride):
            if label[start + size // 2]:
                windows.append(bpm[start : start + size])
                rows.append((subject, time[start + size // 2], label[start + size // 2]))
    found = pd.DataFrame(rows, columns=["subject", "time", "activity"])
    domains = tsfel.get_features_by_domain(["statistical", "temporal"])
    features = tsfel.time_series_features_extractor(domains, windows, fs=1, verbose=0, n_jobs=None)
    model = make_pipeline(StandardScaler(), SVC(class_weight="balanced"))
    predicted = cross_val_predict(
        model, features.fillna(0), found["activity"], groups=found["subject"], cv=LeaveOneGroupOut()
    )
    return found.assign(size=size, stride=stride, predicted=predicted)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    source, out, *lists = sys.argv[1:]
    table = pd.read_csv(source, dtype={"subject": str}).fillna({"activity": ""})
    settings = itertools.product(*(map(int, text.split(",")) for text in lists))
    pd.concat([classify(table, *each) for each in settings]).to_csv(out, index=False)
