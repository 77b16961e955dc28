"""Reads a generated Apple Health export, and compares with ElementTree's iterparse.

    python benchmarks/apple_export.py [--gigabytes 1]

Each reader runs in a process of its own, so that its peak memory is its alone. The exit status
is 1 if hrclass misses a sample, or needs 500 MB or more for an export of up to 1 GB.
"""

import argparse
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

LIMIT_MB = 500
HEART_RATE = "HKQuantityTypeIdentifierHeartRate"
RECORD = (
    ' <Record type="{kind}" sourceName="{source}" sourceVersion="10.2" device="&lt;&lt;HKDevice: '
    "0x3012772a0&gt;, name:Apple Watch, manufacturer:Apple Inc., model:Watch, hardware:Watch6,7, "
    'software:10.2&gt;" unit="{unit}" creationDate="{at}" startDate="{at}" endDate="{at}" '
    'value="{value}">\n  <MetadataEntry key="HKMetadataKeyHeartRateMotionContext" value="0"/>\n'
    " </Record>\n"
)


def write_export(path, size_bytes):
    """Three records in four are heart rate, from two sources. Returns how many those are."""
    rng, moment, samples, written = random.Random(0), datetime(2022, 1, 1), 0, 0
    with path.open("w", encoding="utf-8") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n<HealthData locale="en_GB">\n')
        while written < size_bytes:
            moment += timedelta(seconds=rng.randint(3, 9))
            beats = rng.random() < 0.75
            samples += beats
            written += file.write(
                RECORD.format(
                    kind=HEART_RATE if beats else "HKQuantityTypeIdentifierActiveEnergyBurned",
                    source="Apple Watch" if rng.random() < 0.9 else "Chest strap",
                    unit="count/min" if beats else "kcal",
                    at=f"{moment} +0100",
                    value=rng.randint(50, 170),
                )
            )
        file.write("</HealthData>\n")
    return samples


def with_hrclass(path):
    from hrclass.core.options import option
    from hrclass.datasets import load_data

    return len(load_data(option("data", "table") | {"path": path}).table)


def with_iterparse(path):
    """The usual script: stream the records, then let pandas convert them."""
    from xml.etree.ElementTree import iterparse

    import pandas as pd

    events = iterparse(path, ("start", "end"))
    _, root = next(events)
    rows = []
    for event, element in events:
        if event == "end" and element.tag == "Record":
            if element.get("type") == HEART_RATE:
                rows.append([element.get(name) for name in ("startDate", "value", "sourceName")])
            root.clear()
    table = pd.DataFrame(rows, columns=["time", "bpm", "source"])
    return len(table.assign(time=pd.to_datetime(table["time"]), bpm=table["bpm"].astype(float)))


READERS = {"hrclass": with_hrclass, "iterparse": with_iterparse}


def measure(name, path):
    samples = READERS[name](path)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6
    print(json.dumps({"samples": samples, "cpu_s": time.process_time(), "peak_mb": peak_mb}))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--gigabytes", type=float, default=1.0)
    parser.add_argument("--measure", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        return measure(*arguments.measure)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "export.xml")
        samples = write_export(path, arguments.gigabytes * 1e9)
        results = {
            name: json.loads(
                subprocess.check_output([sys.executable, __file__, "--measure", name, str(path)])
            )
            for name in READERS
        }
    print(f"A generated export of {arguments.gigabytes:g} GB with {samples:,} heart-rate samples")
    for name, result in results.items():
        print(
            "{:10} {samples:>10,} samples {cpu_s:6.1f} CPU s {peak_mb:6.0f} MB".format(
                name, **result
            )
        )
    ours, theirs = results.values()
    ratios = [ours[key] / theirs[key] for key in ("cpu_s", "peak_mb")]
    print("hrclass takes {:.2f} of the time and {:.2f} of the memory.".format(*ratios))
    too_large = ours["peak_mb"] >= LIMIT_MB and arguments.gigabytes <= 1
    return int(ours["samples"] != samples or too_large)


if __name__ == "__main__":
    sys.exit(main())
