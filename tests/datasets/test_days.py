"""MMASH, Walch and Fitabase: their labels, their faults and their downloads."""

import hashlib

import numpy as np
import pandas as pd
import pytest

from hrclass.core.errors import InputError
from hrclass.data.segments import resample
from hrclass.datasets import fitabase, load_data
from tests.datasets.test_public import faults, site  # noqa: F401
from tests.io.helpers import column, load, settings_for, write, zipped


def mmash_files(diary, times, steps=0):
    rows = "".join(
        f"{at},{steps},{70 + at % 9}.0,{day},{time}\n" for at, (day, time) in enumerate(times)
    )
    entries = "".join(f"{at},{entry}\n" for at, entry in enumerate(diary))
    files = {
        "Actigraph.csv": ",Steps,HR,day,time\n" + rows,
        "Activity.csv": ",Activity,Start,End,Day\n" + entries,
        "sleep.csv": ",Out Bed Time,Onset Time\n0,07:30,00:46\n",
        "user_info.csv": ",Gender,Weight,Height,Age\n0,M,65,169,0\n",
    }
    return {f"DataPaper/user_1/{name}": text for name, text in files.items()}


WALCH = {
    "heart_rate/7_heartrate.txt": "".join(
        f"{t},6{at}\n" for at, t in enumerate([-300.5, 1, 31, 61, 91, 121])
    ),
    "labels/7_labeled_sleep.txt": "0 -1\n30 0\n60 3\n90 5\n",
}
MINUTES = [
    "4/12/2016 7:00",
    "4/12/2016 7:01",
    "4/12/2016 7:02",
    "4/12/2016 11:00",
    "4/12/2016 11:01",
]
MINUTES += ["4/12/2016 11:02", "4/13/2016 11:00"]
FITABASE = {
    "heartrate_seconds_merged.csv": "Id,Time,Value\n"
    + "".join(f"1,{minute}:05 PM,7{at}\n" for at, minute in enumerate(MINUTES)),
    "minuteStepsWide_merged.csv": "Id,ActivityHour,"
    + ",".join(f"Steps{minute:02}" for minute in range(60))
    + f"\n1,4/12/2016 7:00:00 PM,0,99,100{',0' * 57}\n"
    + "".join(f"1,4/{day}/2016 11:00:00 PM{',0' * 60}\n" for day in (12, 13)),
    "minuteSleep_merged.csv": "Id,date,value,logId\n"
    "1,4/12/2016 11:01:30 PM,3,5\n1,4/12/2016 11:02:30 PM,2,5\n",
}
FILES = {
    "mmash": mmash_files(["2,10:00,10:05,1"], [(1, "10:00:00"), (1, "10:00:01")]),
    "walch": WALCH,
    "fitabase": FITABASE,
}


def saved(folder, files):
    for name, text in files.items():
        write(folder / name, text)
    return folder


def test_the_mmash_diary_with_its_faults(tmp_path):
    diary = ["2,10:00,10:30,1", "3,10:20,11:00,1", "6,10:40,12:00,1", "4,12:10,10:35,1"]
    diary += ["5,22:00,24:00,1", "0,23:50,05:15,2", "1,06:00,,2"]
    expected = {
        (1, "10:10:00"): "sedentary",
        (1, "10:25:00"): "",  # two entries disagree
        (1, "10:45:00"): "light",  # a meal is an event, and does not dispute it
        (1, "11:30:00"): "",
        (1, "13:00:00"): "",  # the entry ends before it starts
        (1, "23:00:00"): "moderate_vigorous",
        (-29, "03:00:00"): "sleep",
        (-29, "06:30:00"): "",  # the entry has no end
    }
    loaded = load(saved(tmp_path, mmash_files(diary, expected)), "mmash")
    assert column(loaded, "activity") == list(expected.values())
    assert loaded.table["time"].iloc[-2] == 27 * 3600
    assert len(loaded.log.tables["Diary entries that give no label"]) == 3
    np.testing.assert_equal(loaded.metadata.loc["user_1"].to_numpy(), [np.nan, 169, 65])


@pytest.mark.parametrize(
    ("steps", "awake"), [(0, "sedentary"), (1, "light"), (2, "moderate_vigorous")]
)
def test_mmash_labelled_by_steps(tmp_path, steps, awake):
    times = [(day, f"{hour}:00:{at:02}") for day, hour in ((1, 10), (2, "03")) for at in range(30)]
    folder = saved(tmp_path, mmash_files(["3,10:00,10:30,1"], times, steps))
    assert (
        column(load(folder, "mmash", labelled_by="steps"), "activity")
        == [awake] * 30 + ["sleep"] * 30
    )


def test_the_walch_stages(tmp_path):
    loaded = load(saved(tmp_path, WALCH), "walch")
    assert column(loaded, "activity") == ["", "", "wake", "nrem", "rem", ""]


def test_the_fitabase_classes(tmp_path):
    found = column(load(saved(tmp_path, FITABASE), "fitabase"), "activity")
    # The last night has no sleep log, so stillness there may be sleep.
    assert found == ["sedentary", "light", "moderate_vigorous", "sedentary", "", "sleep", ""]


def test_an_export_with_a_row_of_steps_for_each_minute(tmp_path):
    files = {name: text for name, text in FITABASE.items() if "Wide" not in name}
    files["minuteStepsNarrow_merged.csv"] = "Id,ActivityMinute,Steps\n1.0,4/12/2016 7:01:00 PM,8\n"
    assert column(load(saved(tmp_path, files), "fitabase"), "activity")[:3] == ["", "light", ""]


def test_both_files_of_steps_give_labels_and_a_channel(tmp_path):
    narrow = "Id,ActivityMinute,Steps\n1,4/13/2016 11:00:00 PM,8\n"
    wide = FITABASE["minuteStepsWide_merged.csv"].rsplit("\n", 2)[0]
    files = FITABASE | {"minuteStepsNarrow_merged.csv": narrow, "minuteStepsWide_merged.csv": wide}
    loaded = load(saved(tmp_path, files), "fitabase", channels=["steps"])
    labels = loaded.table["activity"].tolist()
    assert (labels[1], labels[-1]) == ("light", "light")
    assert loaded.channels["steps"].rows["value"].sum() == 99 + 100 + 8
    assert "made from its steps" in loaded.log.warnings[0]


def test_mmash_in_the_publishers_zips_with_its_channels(tmp_path):
    inner = zipped(mmash_files(["2,10:00,10:05,1"], [(1, "10:00:00"), (1, "10:00:01")], steps=2))
    outer = write(tmp_path / "a/all.zip", zipped({"1.0.0/MMASH.zip": inner}))
    for path in (outer, outer.parent, write(tmp_path / "MMASH.zip", inner)):
        assert load(path, "mmash", channels=["steps"]).channels["steps"].rows["value"].sum() == 4
    with pytest.raises(InputError, match="It offers 'steps', 'vector_magnitude'"):
        load(outer, "mmash", channels=["light"])


@pytest.mark.parametrize(
    ("name", "hours"),
    [("mmash", [78, 9, 67, 141]), ("walch", [153, 49, 20]), ("fitabase", [365, 26, 531, 167])],
)
def test_the_hours_in_each_class(real_data, name, hours):
    table = load_data(settings_for(name, path=str(real_data / name))).table
    found = np.bincount(resample(table, "auto").label + 1)[1:] / 3600
    np.testing.assert_allclose(found, hours, atol=1)


@pytest.mark.parametrize("name", list(FILES))
def test_a_download_is_checked_and_kept(name, site, tmp_path, monkeypatch):  # noqa: F811
    folder, url, requests = site
    archive = {"mmash": "MMASH.zip", "fitabase": fitabase._ZIP}.get(name)
    served = (
        {archive: zipped(FILES[name])} if archive else {k: v.encode() for k, v in WALCH.items()}
    )
    sums = {file: hashlib.sha256(content).hexdigest() for file, content in served.items()}
    listing = "".join(f"{digest} {file}\n" for file, digest in sums.items())
    saved(folder, {"SHA256SUMS.txt": f"{listing}{'0' * 64} motion/7_acceleration.txt\n"})
    monkeypatch.setattr(fitabase, "_ZIP_SHA256", sums.get(fitabase._ZIP))
    saved(folder, dict.fromkeys(served, "<html>Sign in</html>"))
    with pytest.raises(InputError, match="checksum"):
        load(name=name, url=url)
    saved(folder, served)
    expected = load(saved(tmp_path / "own", FILES[name]), name).table
    pd.testing.assert_frame_equal(load(name=name, url=url).table, expected)
    requests.clear()
    load(name=name, url=url)
    assert not requests


@pytest.mark.parametrize(
    ("name", "lost"),
    [
        ("mmash", "DataPaper/user_1/Activity.csv"),
        ("walch", "labels/7_labeled_sleep.txt"),
        ("fitabase", "minuteSleep_merged.csv"),
    ],
)
def test_a_folder_that_lacks_a_file(tmp_path, name, lost):
    with pytest.raises(InputError, match=r"data\.path"):
        load(tmp_path, name)
    saved(tmp_path, FILES[name]).joinpath(lost).unlink()
    with pytest.raises(InputError, match=lost.rpartition("/")[2]):
        load(tmp_path, name)
    write(tmp_path / lost, "a,b,c\n1,2,3\n")
    with pytest.raises(InputError, match="Fetch it again"):
        load(tmp_path, name)
