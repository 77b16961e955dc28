import subprocess
import sys

import numpy as np
import pytest

from hrclass.core.errors import InputError
from tests.io import helpers as make
from tests.io.helpers import START, column, load, said, timed_csv, write

ONE_ROW = timed_csv([0])


def files(folder, *names, content=ONE_ROW):
    return [write(folder / name, content) for name in names]


@pytest.mark.parametrize(
    ("names", "subjects"),
    [
        (["a.csv", "b.csv.gz", "1.2.txt"], ["1.2", "a", "b"]),
        (["a/HR.csv", "b/HR.csv", "c.csv"], ["a/HR", "b/HR", "c"]),
        (["a/x/HR.csv", "b/x/HR.csv"], ["a/x/HR", "b/x/HR"]),
        (["a.csv", "a.txt"], ["a.csv", "a.txt"]),
    ],
)
def test_files_are_different_people(tmp_path, names, subjects):
    paths = files(tmp_path, *names)
    for given in (tmp_path, paths, [tmp_path, *paths]):
        loaded = load(given)
        assert column(loaded, "subject") == subjects
        assert ("kept apart" in said(loaded)) == ("1.2" not in subjects)


def test_folders_as_people(tmp_path):
    files(tmp_path, "a/rest.csv", "a/day 2/run.csv", "b/rest.csv")
    loaded = load(tmp_path, subject_from="folder")
    assert column(loaded, "subject") == ["a", "a", "b"]
    assert loaded.table["recording"][:2].nunique() == 2


def test_dated_files_of_one_person_join_unless_they_overlap(tmp_path):
    write(tmp_path / "monday.csv", timed_csv(range(START, START + 200)))
    write(tmp_path / "tuesday.csv", timed_csv(range(START + 200, START + 400)))
    assert set(column(load(tmp_path, subject=7), "recording")) == {"1"}
    write(tmp_path / "strap.csv", timed_csv(range(START + 50, START + 300)))
    loaded = load(tmp_path, subject=7)
    assert set(column(loaded, "recording")) == {"monday", "tuesday", "strap"}
    assert set(column(loaded, "subject")) == {"7"}
    assert "counts twice" in said(loaded)


def test_paths_work_as_typed_and_patterns_too(tmp_path):
    (path,) = files(tmp_path, "étude, [2024] (b)/Zoë 1.csv")
    assert column(load(path), "subject") == column(load(path.parent), "subject") == ["Zoë 1"]
    files(tmp_path, "a.csv", "b.txt")
    assert column(load(tmp_path / "*.csv"), "subject") == ["a"]


def test_what_a_folder_passes_over_is_said(tmp_path):
    files(tmp_path, "a.csv", ".hidden.csv")
    write(tmp_path / "README.md", "About the study")
    write(tmp_path / "b.csv", timed_csv([0], "time,herat rate"))
    (tmp_path / "loop").symlink_to(tmp_path)
    loaded = load(tmp_path)
    assert column(loaded, "subject") == ["a"]
    assert "b.csv" in said(loaded)
    assert "README" not in said(loaded)
    assert "README" in " ".join(loaded.log.notes)


def test_nothing_to_read(tmp_path):
    for path, message in (
        (None, r"data\.path is not set"),
        (tmp_path, "No heart rate"),
        ([], "empty"),
    ):
        with pytest.raises(InputError, match=message):
            load(path)


def test_a_folder_of_ecg_with_labels(tmp_path):
    time = np.arange(30 * 250) / 250
    for name, bpm in (("a", 60), ("b", 100)):
        ecg = np.exp(-((((time - 0.5) % (60 / bpm)) - 0.2) ** 2) / 2e-4)
        write(tmp_path / f"{name}.csv", "ecg\n" + "\n".join(f"{value:.4f}" for value in ecg))
    diary = write(tmp_path / "diary.csv", "subject,start,end,activity\na,0,10,sit\nb,10,30,run\n")
    with pytest.raises(InputError, match=r"data\.signal"):
        load(tmp_path)
    table = load(tmp_path, signal="ecg", fs=250, labels=str(diary)).table
    by_class = table.groupby("activity", observed=True)
    assert by_class["bpm"].median()[["sit", "run"]].tolist() == pytest.approx([60, 100], abs=1)
    assert by_class["time"].max()["sit"] == pytest.approx(9.7, abs=0.05)


def test_a_dated_record_takes_labels_in_seconds_or_dates(real_data, tmp_path):
    record = real_data / "edf/Subject00_2.edf"
    with pytest.raises(InputError, match=r"waveform record.*data\.signal"):
        load(record)
    day = column(load(record, signal="ecg"), "time")[0][:10]
    found = []
    for ends in ("10,20", f"{day} 00:00:10,{day} 00:00:20"):
        diary = write(tmp_path / "diary.csv", f"start,end,activity\n{ends},maths\n")
        found.append(column(load(record, signal="ecg", labels=str(diary)), "activity"))
    assert found[0] == found[1]
    assert 8 < found[0].count("maths") < 20


def test_reading_a_table_imports_nothing_slow(tmp_path):
    path = write(tmp_path / "a.gpx", make.gpx())
    code = (
        "import sys; from hrclass.cli.main import main; assert main(['convert', sys.argv[1]]) == 0;"
        "assert not {'sklearn', 'scipy', 'wfdb', 'pooch', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, path], check=True, capture_output=True)
