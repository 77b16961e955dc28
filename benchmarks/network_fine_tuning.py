"""model=cnn fine-tuned on a few new people, beside its starting model and training from scratch.

HRCLASS_DATA=FOLDER python benchmarks/network_fine_tuning.py
"""

import tempfile
import warnings
from pathlib import Path

import pandas as pd
from common import data_sets, print_table

import hrclass

PARTS = 4  # each part of the people is new in turn, and the others train the starting model
MODELS = ["fine-tuned", "starting model", "from scratch"]


def scores(table, file):
    part = table["subject"].astype("category").cat.codes % PARTS
    for index in range(PARTS):
        hrclass.train(table[part != index], model="cnn").save(file, overwrite=True)
        result = hrclass.evaluate(table[part == index], init=file, explain="none")
        yield result.fine_tuning.set_index("model")["balanced_accuracy"]


def rows(file):
    for title, data in data_sets().items():
        table = hrclass.read(data["path"], data=data["name"])
        means = pd.DataFrame(scores(table, file)).mean()
        yield title, *(f"{means[name]:.3f}" for name in MODELS)


if __name__ == "__main__":
    warnings.simplefilter("ignore", hrclass.InputWarning)
    with tempfile.TemporaryDirectory() as folder:
        print_table(["Data", *map(str.capitalize, MODELS)], rows(Path(folder, "start.hrmodel")))
