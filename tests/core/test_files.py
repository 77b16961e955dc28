import json
import os
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrclass import InputError
from hrclass.core.files import atomic_path, csv_lines, escape_cell, unescape_cell, write_csv
from hrclass.core.folders import INDEX, read_index, results_folder


@given(st.text("='+-@\ta ", max_size=5))
def test_escaped_text_is_no_formula_and_can_be_undone(text):
    assert escape_cell(text)[:1] not in tuple("=+-@\t")
    assert unescape_cell(escape_cell(text)) == text


def test_a_csv_escapes_text_and_headers_but_not_numbers(tmp_path):
    table = pd.DataFrame({"=h": ["=1+1", "a"], "n": [-1.5, 2], "c": pd.Categorical(["@x", "b"])})
    write_csv(table, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text() == "'=h,n,c\n'=1+1,-1.5,'@x\na,2.0,b\n"
    assert table["=h"][0] == "=1+1"


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (tmp_path / "f").write_text("old")
    with pytest.raises(RuntimeError), atomic_path(tmp_path / "f") as scratch:
        scratch.write_text("half")
        raise RuntimeError
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"f": "old"}


def write_results(out, *names, overwrite=False):
    with results_folder(out, "run", overwrite=overwrite, remedy="--force") as folder:
        for name in names:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(names[0])


def test_a_failed_job_leaves_no_folder(tmp_path):
    with (
        pytest.raises(KeyboardInterrupt),
        results_folder(tmp_path / "out", "run", overwrite=False, remedy="") as folder,
    ):
        (folder / "a").touch()
        raise KeyboardInterrupt
    assert not list(tmp_path.iterdir())


def test_overwriting_must_be_asked_for_and_spares_the_users_files(tmp_path):
    write_results(tmp_path / "out", "old", "figures/old", "both")
    (tmp_path / "out" / "mine").touch()
    with pytest.raises(InputError, match="--force"):
        write_results(tmp_path / "out", "new")
    write_results(tmp_path / "out", "new", "both", overwrite=True)
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"new", "both", "mine", INDEX}
    assert (tmp_path / "out" / "both").read_text() == "new"


def contents(folder):
    return {p.relative_to(folder): p.is_file() and p.read_text() for p in folder.rglob("*")}


@pytest.mark.parametrize("locked", ["a.csv", "b.csv", "figures/old", INDEX])
def test_a_locked_file_is_named_and_old_and_new_results_do_not_mix(tmp_path, monkeypatch, locked):
    out, replace = tmp_path / "out", os.replace
    write_results(out, "a.csv", "b.csv", "figures/old")
    before = contents(out)

    def as_on_windows(path, other):
        if out / locked in (path, other):
            raise PermissionError(13, "The file is being used by another process")
        replace(path, other)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(InputError, match="Excel") as refusal:
        write_results(out, "new.csv", "a.csv", "b.csv", overwrite=True)
    [kept] = tmp_path.glob("out-new-*")
    assert str(out / locked) in str(refusal.value) and str(kept) in str(refusal.value)
    assert contents(out) == before
    assert (kept / "b.csv").read_text() == "new.csv" and read_index(kept)


def test_a_users_folder_in_the_way_of_a_file_is_spared(tmp_path):
    write_results(tmp_path / "out", "a")
    (tmp_path / "out/b").mkdir()
    (tmp_path / "out/b/mine").touch()
    before = contents(tmp_path / "out")
    with pytest.raises(InputError, match=r"out.b"):
        write_results(tmp_path / "out", "b", "a", overwrite=True)
    assert contents(tmp_path / "out") == before


def test_an_edited_index_deletes_nothing_outside_its_folder(tmp_path):
    write_results(tmp_path / "out", "a")
    (tmp_path / "keep").touch()
    index = {"format_version": 1, "files": ["../keep", str(tmp_path / "keep")]}
    (tmp_path / "out" / INDEX).write_text(json.dumps(index))
    write_results(tmp_path / "out", "b", overwrite=True)
    assert (tmp_path / "keep").exists()


@pytest.mark.parametrize("exists", [False, True])
def test_two_jobs_with_one_folder_do_not_mix(tmp_path, exists):
    out = tmp_path / "out"
    if exists:
        out.mkdir()
    with pytest.raises(InputError), results_folder(out, "run", overwrite=False, remedy="") as late:
        (late / "a").write_text("late")
        write_results(out, "a", overwrite=True)
    assert (out / "a").read_text() == "a"


def test_a_newer_folder_is_refused(tmp_path):
    (tmp_path / INDEX).write_text('{"format_version": 99}')
    with pytest.raises(InputError, match="newer"):
        read_index(tmp_path)


@given(
    st.lists(
        st.tuples(
            st.text("a,\"=' é", min_size=1), st.floats(), st.floats(width=32), st.integers(-9, 9)
        ),
        min_size=1,
    )
)
def test_csv_lines_are_those_of_write_csv(tmp_path_factory, rows):
    table = pd.DataFrame(rows, columns=["name", "double", "single", "whole"])
    table["single"] = table["single"].astype("f4")
    write_csv(table, path := tmp_path_factory.getbasetemp() / "lines.csv")
    assert csv_lines(table, ["name"]) == path.read_bytes().partition(b"\n")[2]
