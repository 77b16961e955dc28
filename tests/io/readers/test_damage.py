"""Whatever happens to a file, reading it ends in a sound table or in an InputError."""

import gzip
import json
import random
from contextlib import suppress

import pandas as pd
import pytest

from hrclass.core.errors import InputError
from hrclass.core.plugins import plugin_names
from hrclass.data.summary import summarize_data
from hrclass.io.discovery import find_reader
from hrclass.io.files.source import file_source
from tests.io import device_files as files
from tests.io import helpers as make
from tests.io.helpers import column, load, read_text, saved, study, timed_csv, write, zipped

NIGHT = pd.date_range("2024-10-27 01:59:56", periods=8, freq="s")
SAMPLES = {
    "csv": study().to_csv(index=False),
    "dates": timed_csv(NIGHT.strftime("%d/%m/%Y,%H:%M:%S"), "date,time,hr"),
    "iso": timed_csv(NIGHT.strftime("%Y-%m-%dT%H:%M:%S.%f+01:00")),
    "stopwatch": timed_csv(NIGHT.strftime("%M:%S")),
    "intervals": "0,812\n0,799\n1,023\n0,9\n",
    "step": "ECG,Apple Watch,ID,Activity\n"
    + "".join(f"70,71,a,{label}\n" * 2 for label in ("Rest", "Activity", "", "Type", "", "Rest")),
    "gzip": gzip.compress(timed_csv(range(9)).encode(), mtime=0),
    "zip": zipped({"a/HR.csv": make.e4(), "b.gpx": make.gpx()}),
    "xlsx": saved(study()[:3], "to_excel"),
    "parquet": saved(study()[:3], "to_parquet"),
    "apple": make.apple(),
    "fit": make.fit(),
    "gpx": make.gpx(),
    "tcx": make.tcx(),
    "takeout": make.takeout(),
    "fitbit": make.fitbit_api(),
    "google fit": json.dumps(make.google_fit()),
    "records": json.dumps([{"at": {"time": make.START + at}, "hr": 70 + at} for at in range(4)]),
    "long": "time,type,value\n" + "".join(f"{at},pulse,7{at}\n{at},steps,3\n" for at in range(4)),
    "e4": make.e4(),
    "ibi": make.E4_IBI,
    "flow": make.POLAR_FLOW,
    "ppi": make.POLAR_PPI,
    "strap": make.fit(files.hr_messages([0.5 * at for at in range(12)], [120] * 12)),
    "condensed": files.apple_records(("W", 0, 20, 70), ("W", 25, 25, 71), ("W", 30, 40, 72)),
    "hrm": files.polar_hrm(),
    "hrm beats": files.polar_hrm(238, [800, 810, 790]),
    "session": files.polar_session(),
    "series": files.polar_series(),
    "month": files.polar_month(),
    "withings": files.WITHINGS,
    "samsung": make.samsung(),
    "heartrate_seconds_merged.csv": make.fitabase(),
    "ticks": "timestamp [s/256],utc_offset,ID,HR,activity\n"
    + "".join(f"{(make.START + at) * 256},+01:00,{at // 4},7{at},0.{at}\n" for at in range(9)),
    "edf": files.edf(("HR", "bpm", 1, [70, 71, 72])),
    "record.hea": "record 1 1 3\nrecord.dat 16 100/bpm 16 0 0 0 0 HR\n",
    "labels": "subject,start,end,activity\n007,994,1000,sit\nZoë,16:40,17:00,run\n",
    "diary": "start,end,activity\n2024-10-27 01:59:57,01:59:59,a\n2024-10-27 01:59:59,03:00,b\n",
    "durations": "date,start,duration,activity\n27.10.2024,01:59:57,2,a\n27.10.2024,02:00,9,b\n",
}
DIARIES = {"labels": "csv", "diary": "iso", "durations": "dates"}  # with the signal of each
SAMPLES = {name: c if isinstance(c, bytes) else c.encode() for name, c in SAMPLES.items()}
SCRAPS = [b"", b"\n", b'"', b",", b";", b"-", b":", b"<", b"[", b"\0", b"\xff", b"1e308", b"9" * 30]


def damaged(content, rng):
    """A few cuts, insertions and overwrites. The longest cut ends the file."""
    for _ in range(rng.randint(1, 4)):
        at, length = rng.randint(0, len(content)), rng.choice([0, 1, 1, 1, 3, 20, 10**6])
        scrap = rng.choice([*SCRAPS, *(rng.randbytes(size) for size in (1, 1, 2, 4))])
        content = content[:at] + scrap + content[at + length :]
    return content


def read_damaged(folder, name, seed):
    rng = random.Random(f"{name} {seed}")
    path = write(folder / "file", damaged(SAMPLES[name], rng))
    with suppress(InputError):
        if name in DIARIES:
            loaded = read_text(folder, SAMPLES[DIARIES[name]], labels=str(path))
        else:
            loaded = load(path, workouts=True, timezone=rng.choice(["Europe/Paris", None]))
        assert len(column(loaded, "time")) == len(loaded.table) > 0
        assert summarize_data(loaded).rows


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_ends_in_a_result_or_our_error(tmp_path, name):
    for seed in range(20):
        read_damaged(tmp_path, name, seed)


def test_every_reader_has_a_sample(tmp_path):
    readers = {find_reader(file_source(write(tmp_path / n, c))) for n, c in SAMPLES.items()}
    names = {reader.__name__.rpartition(".")[2] for reader in readers if reader}
    assert names == set(plugin_names("hrclass.io.readers"))


def nested(depth):
    return zipped({"inner": nested(depth - 1)}) if depth else timed_csv([0])


BOMB = b"time,bpm\n" + (b" " * 9000 + b"\n") * 6000
LIMITS = {
    "declares XML entities": make.apple(
        prologue='<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]>'
    ),
    "over 100 deep": "<gpx>" + "<a>" * 5000,
    "tag of over 10 MB": '<gpx><a b="' + "c" * 12_000_000,
    "damaged JSON": '[{"dateTime":0,"value":{"bpm":' + "[" * 50_000,
    "zip inside 3 others": nested(4),
    "unpacks to more than 50 MB": zipped({"a.csv": BOMB}),
    "unpacks to more than": gzip.compress(b"PAR1" + BOMB, 6),
}


@pytest.mark.parametrize("message", LIMITS)
def test_limits(tmp_path, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, LIMITS[message])


def test_nesting_within_the_limit_is_read(tmp_path):
    assert len(read_text(tmp_path, nested(3)).table) == 1


def test_an_entity_never_brings_in_another_file(tmp_path):
    other = write(tmp_path / "other.txt", "123")
    prologue = f'<!DOCTYPE gpx [<!ENTITY rate SYSTEM "{other.as_uri()}">]>'
    with pytest.raises(InputError, match="entities"):
        read_text(tmp_path, prologue + make.gpx().replace("100", "&rate;"))


def test_half_a_surrogate_pair_spoils_only_its_sample(tmp_path):
    loaded = read_text(tmp_path, make.takeout().replace("10:00:05", "\\ud800"))
    assert column(loaded, "bpm") == [60, 62]
