"""People are neither merged nor split without a word."""

import pytest

from tests.io.helpers import load, said, write


def study(folder, files, **settings):
    for number, name in enumerate(files.split()):
        write(folder / "study" / f"{name}.csv", f"time,bpm\n0,{60 + number}\n1,{61 + number}\n")
    loaded = load(folder / "study", **settings)
    return " ".join(loaded.table["subject"].cat.categories), said(loaded)


@pytest.mark.parametrize(
    ("files", "subjects", "warning"),
    [
        ("ann/hr bob/hr", "ann bob", ""),
        ("ann/day1/hr ann/day2/hr", "ann", ""),
        ("ann/rest/hr ann/walk/hr bob/rest/hr bob/walk/hr", "ann bob", ""),
        ("P01/rest/hr P01/walk/hr", "P01", ""),
        ("siteA/ann/hr siteA/bob/hr", "ann bob", "took the folders in siteA"),
        ("1.0/DataPaper/user_1/a 1.0/DataPaper/user_2/a", "user_1 user_2", "in DataPaper"),
        ("all/123456/hr all/123457/hr", "123456 123457", "took the folders"),
        ("north/ann/hr north/bob/hr south/cy/hr", "north south", "one person, north, of ann, bob"),
        ("a/p1/hr a/p2/hr b/p1/hr b/p2/hr", "a b", "one person, a, of p1, p2"),
        ("a/P1_hr a/P2_hr b/P3_hr", "a b", "one person, a, of P1_hr, P2_hr"),
        ("all/ann all/bob", "all", "one person, all, of ann, bob"),
    ],
)
def test_people_by_folder(tmp_path, files, subjects, warning):
    found, warnings = study(tmp_path, files, subject_from="folder")
    assert found == subjects
    assert warning in warnings and "data.subject_from" in warnings if warning else not warnings


@pytest.mark.parametrize(
    ("files", "subjects", "warning"),
    [
        ("hr/ann hr/bob", "ann bob", ""),
        ("ann_bob/ann ann_bob/bob", "ann bob", ""),
        ("hr_1 hr_2", "hr_1 hr_2", ""),
        ("759667_heartrate 844359_heartrate", "759667_heartrate 844359_heartrate", ""),
        ("study_ann_2024-03-14 study_bob_2024-03-14", None, ""),
        ("hr_ann/a hr_bob/b", "a b", ""),
        ("2024-03-14 2024-03-15", "study", "as one person, study"),
        ("heart_rate RR_interval", "study", "as one person"),
        ("PULSE/PULSE_1710000000001 SCHLAF/SCHLAF_1710000000002", "study", "as one person"),
        ("ann/hr_20240314 ann/hr_20240315 bob/hr_20240314 bob/hr_20240315", "ann bob", "likewise"),
        ("p01/watch/000000_watch_p01 p01/strap/000001_strap_p01", "p01", "as one person, p01"),
        ("sub-01/ses-1/sub-01_rest sub-01/ses-2/sub-01_walk", "sub-01", "as one person"),
        ("P01_rest P01_walk P02_rest", "P01_rest P01_walk P02_rest", "one: P01_rest, P01_walk."),
        ("ann_day1 ann_day2 bob_day1", "ann_day1 ann_day2 bob_day1", "suggest one"),
        ("acme_heart_rate acme_sleep", "acme_heart_rate acme_sleep", "suggest one"),
        ("2024-03-14_10-00-00 2024-03-14_11-00-00", None, "suggest one"),
    ],
)
def test_people_by_file(tmp_path, files, subjects, warning):
    found, warnings = study(tmp_path, files)
    assert found == (subjects or files)
    assert warning in warnings if warning else not warnings


def test_files_that_are_named_one_by_one_stay_apart(tmp_path):
    study(tmp_path, "2024-03-14 2024-03-15")
    assert load(tmp_path / "study/*.csv").table["subject"].nunique() == 2


def test_recordings_of_one_time_are_doubted(tmp_path):
    rows = [
        f"{run},2024-03-14 10:0{at}:00,{60 + 20 * run + at}" for run in (1, 2) for at in range(5)
    ]
    file = write(tmp_path / "hr.csv", "\n".join(["session,time,bpm", *rows]))
    assert "cover the same time" in said(load(file))


def test_days_are_not_separate_studies(tmp_path):
    for day in (14, 15):
        rows = "".join(f"{who},2024-03-{day} 10:00:0{at},7{at}\n" for who in "ab" for at in (0, 1))
        write(tmp_path / f"2024-03-{day}/pulse.csv", f"subject,time,bpm\n{rows}")
    assert said(load(tmp_path)) == ""
