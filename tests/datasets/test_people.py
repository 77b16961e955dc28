"""A person who is loaded alone has the rows that they have in the whole data set."""

import shutil
from contextlib import ExitStack

import cloudpickle
import numpy as np
import pandas as pd
import pytest

from hrclass import InputError
from hrclass.core.settings import default_config, with_settings
from hrclass.data.cohort import in_this_process
from hrclass.datasets import _inputs, list_people, load_data
from hrclass.io.files import source
from hrclass.io.tabular import parts, text

NAMES = ["ann", "bob", "cy", "dee"]


def wear(rows=60):
    """Four people. Only the last one's dates show that the day comes first."""
    rng = np.random.default_rng(0)
    days = np.repeat([3, 4, 5, 20], rows) * 1440 + np.tile(np.arange(rows), 4)
    time = pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "min")
    bpm, steps = rng.integers(55, 120, (2, len(time)))
    return pd.DataFrame(
        {"subject": np.repeat(NAMES, rows), "time": time, "bpm": bpm, "steps": steps}
    )


def settings(path, **more):
    return with_settings(default_config(), {"data": {"name": "table", "path": str(path), **more}})[
        "data"
    ]


def each_alone(data):
    """The cohort's log, and each person's data and digest as a worker would get them."""
    with ExitStack() as stack:
        cohort = list_people(data, stack, in_this_process)
        sent = [cloudpickle.loads(cloudpickle.dumps(person)) for person in cohort.people]
    return cohort.log, {person.name: (person.load(), person.digest()) for person in sent}


def assert_same_people(data, whole):
    log, people = each_alone(data)
    tables = [loaded.table.astype(object) for loaded, _ in people.values()]
    pd.testing.assert_frame_equal(pd.concat(tables, ignore_index=True), whole.table.astype(object))
    assert (
        log.rows_read + sum(own.log.rows_read for own, _ in people.values()) == whole.log.rows_read
    )
    return people


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(_inputs, "LARGE_TABLE_BYTES", 100)
    monkeypatch.setattr(parts, "PART_ROWS", 70)
    monkeypatch.setattr(text, "_CHUNK_CELLS", 250)


@pytest.mark.parametrize("name", ["all.csv", "all.csv.gz", "all.parquet"])
def test_a_large_table_is_read_in_parts_in_any_row_order(tmp_path, request, name):
    table, path = wear().sample(frac=1, random_state=0), tmp_path / name
    table.iloc[7, 2] = 0
    if name.endswith("parquet"):
        table.to_parquet(path, index=False)
    else:
        table.to_csv(path, index=False, date_format="%d/%m/%Y %H:%M")
    data = settings(path, channels=["steps"])
    whole = load_data(data)
    request.getfixturevalue("small_parts")
    with ExitStack() as stack:
        assert len(_inputs.find_inputs(data, stack, print, in_this_process)) == 4
    pd.testing.assert_frame_equal(load_data(data).table, whole.table)
    people = assert_same_people(data, whole)
    assert len(people["bob"][0].channels["steps"].rows) == 60


def test_exports_in_folders_and_zips_are_not_read_to_be_listed(tmp_path, monkeypatch):
    for name, own in wear().groupby("subject"):
        (tmp_path / "in" / name).mkdir(parents=True)
        own[["time", "bpm"]].to_csv(tmp_path / "in" / name / "hr.csv", index=False)
    (tmp_path / "in/ann/notes.txt").write_text("worn on the left wrist")
    shutil.make_archive(tmp_path / "in/cy", "zip", tmp_path / "in/cy")
    shutil.rmtree(tmp_path / "in/cy")
    shutil.make_archive(tmp_path / "all", "zip", tmp_path / "in")
    monkeypatch.setattr(source, "MAX_FILES", 8)
    for path in ("in", "all.zip"):
        data = settings(tmp_path / path, subject_from="folder")
        assert list(assert_same_people(data, load_data(data))) == NAMES
        with ExitStack() as stack:
            assert all(person.files for person in list_people(data, stack, in_this_process).people)


def test_a_person_is_gathered_from_several_tables_with_their_metadata(tmp_path):
    table = wear().assign(site=lambda own: own["subject"].str[0])
    (tmp_path / "in").mkdir()
    table[::2].to_csv(tmp_path / "in/even.csv", index=False)
    table[1::2].to_csv(tmp_path / "in/odd.csv", index=False)
    pd.DataFrame({"subject": NAMES, "age": [30, 40, 50, 60]}).to_csv(
        tmp_path / "m.csv", index=False
    )
    for studies, count in ((False, 4), (True, 8)):
        more = {"metadata_columns": ["site"], "studies": studies}
        data = settings(
            tmp_path / "in", metadata=None if studies else str(tmp_path / "m.csv"), **more
        )
        whole = load_data(data)
        people = assert_same_people(data, whole)
        found = pd.concat([loaded.metadata for loaded, _ in people.values()])
        assert len(found) == count and found.to_dict() == whole.metadata.to_dict()


def test_a_digest_changes_with_that_persons_rows_alone(tmp_path):
    table, digests = wear(), []
    for changed in (table, table.assign(bpm=table["bpm"] + (table.index == 70))):
        changed.to_csv(tmp_path / "all.csv", index=False)
        digests.append({n: own[1] for n, own in each_alone(settings(tmp_path))[1].items()})
    assert [name for name in NAMES if digests[0][name] != digests[1][name]] == ["bob"]


def test_a_subject_without_a_usable_row_is_named(tmp_path):
    table = wear()
    table.assign(bpm=table["bpm"].mask(table["subject"] == "cy", 0)).to_csv(tmp_path / "all.csv")
    log, people = each_alone(settings(tmp_path))
    assert list(log.failed) == ["cy"] and "cy" not in people


def test_a_published_data_set_lists_its_people():
    data = with_settings(default_config(), {"data.subjects": 2})["data"]
    assert len(assert_same_people(data, load_data(data))) == 2


def test_files_that_cannot_be_read_stop_only_a_reading_of_everyone(tmp_path):
    wear().to_csv(good := tmp_path / "good.csv", index=False)
    (tmp_path / "bad.csv").write_text("nothing,useful\n1,2\n")
    bad = [str(tmp_path / "bad.csv"), str(tmp_path / "absent.csv")]
    data = settings(good) | {"path": [str(good), *bad]}
    with pytest.raises(InputError, match=r"absent\.csv"):
        load_data(data)
    log, people = each_alone(data)
    assert list(people) == NAMES and sorted(log.failed) == sorted(bad)
    with pytest.raises(InputError, match="No heart rate could be read"):
        each_alone(data | {"path": bad})
