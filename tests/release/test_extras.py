import sys

import pytest

from tests.cohorts import cohort


def write_edf(path):
    import edfio

    edfio.Edf([edfio.EdfSignal(cohort(1)["bpm"].to_numpy(), 100, label="ECG")]).write(path)


@pytest.mark.parametrize(
    ("extra", "module", "write", "words"),
    [
        ("dask", "distributed", None, "run data.subjects=3 compute=dask"),
        ("edf", "edfio", write_edf, "beats in.edf --signal ecg -o beats.csv"),
        ("excel", "openpyxl", cohort(1).to_excel, "convert in.xlsx"),
        ("mlflow", "mlflow", None, "run data.path=absent.csv tracking=mlflow"),
        ("parquet", "pyarrow.parquet", cohort(1).to_parquet, "convert in.parquet"),
    ],
)
def test_a_missing_library_names_its_extra(command, monkeypatch, extra, module, write, words):
    if write:
        write(words.split()[1])
    monkeypatch.setitem(sys.modules, module, None)
    status, _, errors = command(*words.split())
    assert status == 2 and f"'.[{extra}]'" in errors
