"""Small files of every format, and short ways to read them."""

import io
import json
import struct
import zipfile

import numpy as np
import pandas as pd
from fitdecode.utils import compute_crc

from hrclass.api.checking import checked
from hrclass.core.settings import default_config, with_settings
from hrclass.data.table import COLUMNS
from hrclass.datasets import load_data
from hrclass.io.frames import to_frame

START = 1_710_410_400  # 2024-03-14T10:00:00Z
FIT_START = START - 631_065_600


def settings_for(name="table", **changes):
    return checked(with_settings(default_config(), {"data": {"name": name, **changes}}))["data"]


def load(path=None, name="table", **changes):
    """Read, and check the contract of the table and the arithmetic of the log."""
    if path is not None:
        changes["path"] = [str(p) for p in path] if isinstance(path, list) else str(path)
    loaded = load_data(settings_for(name, **changes))
    table, log = loaded.table, loaded.log
    assert tuple(table.columns) == COLUMNS
    assert np.isfinite(table[["time", "bpm"]].to_numpy()).all()
    keys = list(zip(table["subject"], table["recording"], table["time"], strict=True))
    assert keys == sorted(set(keys))
    assert (table.groupby(["subject", "recording"], observed=True)["clock"].nunique() == 1).all()
    assert log.rows_read - log.dropped.total() == len(table)
    json.dumps(vars(log))
    return loaded


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read_text(folder, content, **changes):
    return load(write(folder / "hr.csv", content), **changes)


def column(loaded, name):
    return to_frame(loaded, text_times=True)[name].tolist()


def said(loaded):
    return " ".join(loaded.log.warnings)


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, compression)
    return content.getvalue()


def timed_csv(times, header="time,bpm"):
    return header + "\n" + "".join(f"{time},{70 + at % 50}\n" for at, time in enumerate(times))


def apple(records=(("Watch", 0, 70), ("Watch", 5, 72), ("Watch", 10, 90)), prologue="", more=""):
    lines = [
        f'<Record type="HKQuantityTypeIdentifierHeartRate" sourceName="{source}" '
        f'startDate="2024-03-14 11:00:{second:02} +0100" value="{bpm}"/>'
        for source, second, bpm in records
    ]
    lines += [
        '<Record type="HKQuantityTypeIdentifierRestingHeartRate" sourceName="Watch" '
        'startDate="2024-03-14 11:00:02 +0100" value="55"/>',
        '<Workout workoutActivityType="HKWorkoutActivityTypeCrossTraining" '
        f'startDate="2024-03-14 11:00:05 +0100" endDate="2024-03-14 11:00:10 +0100">'
        f"{more}</Workout>",
    ]
    return f'<?xml version="1.0"?>\n{prologue}<HealthData>\n' + "\n".join(lines) + "\n</HealthData>"


def gpx(points=5):
    inside = "".join(
        f'<trkpt lat="48.858222" lon="2.294500"><time>2024-03-14T10:00:{at:02}Z</time>'
        f"<extensions><x:hr>{100 + at}</x:hr></extensions></trkpt>\n"
        for at in range(points)
    )
    return (
        '<gpx xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="urn:x"><trk><name>Paris</name>'
        f"<type>running</type><trkseg>\n{inside}</trkseg></trk></gpx>"
    )


def tcx(points=5):
    inside = "".join(
        f"<Trackpoint><Time>2024-03-14T10:00:{at:02}Z</Time>"
        f"<HeartRateBpm><Value>{100 + at}</Value></HeartRateBpm></Trackpoint>\n"
        for at in range(points)
    )
    return (
        '<TrainingCenterDatabase><Activities><Activity Sport="Biking"><Lap><AverageHeartRateBpm>'
        f"<Value>150</Value></AverageHeartRateBpm><Track>\n{inside}</Track></Lap></Activity>"
        "</Activities></TrainingCenterDatabase>"
    )


def fit_message(number, *fields):
    """A definition and one message. A field is its number, its struct code and its value."""
    base_types = {"B": 2, "H": 0x84, "I": 0x86, "b": 0}
    definition = struct.pack("<BBBHB", 0x40, 0, 0, number, len(fields))
    for field, code, _ in fields:
        definition += bytes([field, struct.calcsize(code), base_types[code]])
    return definition + b"\0" + b"".join(struct.pack(f"<{c}", value) for _, c, value in fields)


def fit(messages=None):
    messages = messages or [
        *(fit_message(20, (253, "I", FIT_START + at), (3, "B", 100 + at)) for at in range(5)),
        fit_message(18, (253, "I", FIT_START + 4), (2, "I", FIT_START), (5, "b", 1)),
        fit_message(34, (253, "I", FIT_START + 4), (5, "I", FIT_START + 4 + 3600)),
    ]
    body = b"".join(messages)
    content = struct.pack("<BBHI4s", 12, 0x20, 2100, len(body), b".FIT") + body
    return content + struct.pack("<H", compute_crc(content))


def takeout(day=14):
    return json.dumps(
        [
            {"dateTime": f"03/{day:02}/24 10:00:{5 * at:02}", "value": {"bpm": 60 + at}}
            for at in range(3)
        ]
    )


def fitbit_api(times=("10:00:00", "10:00:01")):
    points = [{"time": time, "value": 64} for time in times]
    return json.dumps(
        {
            "activities-heart": [{"dateTime": "2024-03-14"}],
            "activities-heart-intraday": {"dataset": points},
        }
    )


def google_fit(origin="merge_heart_rate_bpm", values=(70, 71, 72)):
    points = [
        {"fitValue": [{"value": {"fpVal": value}}], "startTimeNanos": (START + 60 * at) * 10**9}
        for at, value in enumerate(values)
    ]
    return {"Data Source": f"derived:com.google.heart_rate.bpm:{origin}", "Data Points": points}


def e4(rate=1, values=(70, 71, 72)):
    return f"{START}.000000\n{rate}.000000\n" + "".join(f"{value}.00\n" for value in values)


E4_IBI = f"{START}.000000, IBI\n10.0,0.750000\n10.8,0.800000\n"
POLAR_FLOW = (
    "Name,Sport,Date,Start time,Duration,Average heart rate (bpm),Notes,\n"
    'Someone,OTHER_INDOOR,04-03-2024,23:59:59,00:00:03,101,"two\nlines",\n'
    "Sample rate,Time,HR (bpm),Speed (km/h),\n1,00:00:00,100,,\n,00:00:01,101,,\n,00:00:02,102,,\n"
)
POLAR_PPI = (
    "Phone timestamp;PP-interval [ms];error estimate [ms];blocker;contact;contact;hr [bpm]\n"
    "2024-03-14T10:00:00.000;1117;882;1;1;1;0\n2024-03-14T10:00:01.000;1000;10;0;1;1;0\n"
    "2024-03-14T10:00:01.750;750;10;0;1;1;0\n"
)


def study():
    """Two people, in a table whose names and numbers are easy to spoil."""
    return pd.DataFrame(
        {
            "subject": ["007"] * 12 + ["Zoë"] * 12,
            "time": list(994 + 1.5 * np.arange(12)) * 2,
            "bpm": 60.5 + np.arange(24),
            "activity": (["rest"] * 7 + [""] + ["café walk"] * 4) * 2,
        }
    )


def saved(frame, writer, **options):
    content = io.BytesIO()
    getattr(frame, writer)(content, **{"index": False, **options})
    return content.getvalue()


def samsung(kind="tracker.heart_rate", prefix="com.samsung.health.heart_rate."):
    names = ("heart_beat_count", "start_time", "update_time", "max", "time_offset", "heart_rate")
    rows = "".join(
        f"1,2024-03-14 10:{at}0:00.000,2024-03-15 11:00:0{at}.000,99.0,UTC+0100,7{at}.0,\n"
        for at in (1, 0, 2)
    )
    return f"com.samsung.shealth.{kind},6315001,3\n{','.join(prefix + n for n in names)}\n{rows}"


def fitabase(wearer="1000000001,", step_s=5):
    moments = pd.date_range("2024-03-04 13:00", periods=120 // step_s, freq=f"{step_s}s")
    rows = [f"{wearer}3/4/2024 1:{at:%M:%S} PM,{70 + at.second}\n" for at in moments]
    return ("Id," if wearer else "") + "Time,Value\n" + "".join(rows)
