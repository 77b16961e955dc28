import hashlib
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from hrclass.core.errors import InputError
from hrclass.datasets import _download
from tests.io.helpers import column, load, said, write


@pytest.fixture
def faults():
    """What the next requests meet: a status, a connection that breaks, or a wrong body."""
    return []


@pytest.fixture
def site(tmp_path, monkeypatch, faults):
    """A folder that is served on this machine, its address, and the requests so far."""
    requests = []

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            fault = faults.pop(0) if faults else None
            if not self.headers["User-Agent"].startswith("hrclass/"):
                fault = 403  # as Zenodo has answered the default one of requests
            if fault is None:
                super().do_GET()
            elif isinstance(fault, tuple):
                self.send_response(fault[0])
                self.send_header("Retry-After", fault[1])
                self.end_headers()
            elif isinstance(fault, int):
                self.send_error(fault)
            elif fault != "silence":
                self.send_response(200)
                self.send_header("Content-Length", "9" if fault == "cut" else "2")
                self.end_headers()
                self.wfile.write(b"no")

        def log_request(self, *_):
            requests.append(self.path)

        def log_error(self, *_):
            pass

    folder = tmp_path / "site"
    folder.mkdir()
    monkeypatch.setenv("HRCLASS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(_download, "_WAITS_S", (0, 0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield folder, f"http://127.0.0.1:{server.server_port}/", requests
        server.shutdown()
        thread.join()


def test_noneeg(real_data):
    loaded = load(real_data / "noneeg", "noneeg", channels=["spo2"])
    table, oxygen = loaded.table, loaded.channels["spo2"].rows["value"]
    assert (len(oxygen), round(oxygen.mean())) == (len(table), 96)
    assert table["subject"].nunique() == 20
    first = table[table["subject"] == "Subject1"]
    changes = first[first["activity"] != first["activity"].shift()]
    assert changes["time"].tolist() == [0, 300, 629, 929, 969, 1333, 1633, 1993]
    assert changes["activity"].tolist()[1:5] == ["PhysicalStress", "Relax", "", "CognitiveStress"]


def test_gudb(real_data):
    table = load(real_data / "gudb", "gudb").table
    tasks = table.groupby("subject", observed=True)["recording"].nunique()
    assert (len(tasks), tasks.sum(), tasks["subject_14"]) == (25, 124, 4)


def test_galaxyppg(real_data):
    loaded = load(real_data / "galaxyppg/heart_rate.csv")
    assert (loaded.table["subject"].nunique(), loaded.table["activity"].nunique()) == (23, 7)
    assert (len(loaded.table), said(loaded)) == (35_158, "")


def test_noneeg_is_downloaded_once_and_checked(real_data, site, tmp_path):
    folder, url, requests = site
    files = [shutil.copyfile(f, folder / f.name) for f in (real_data / "noneeg").glob("Subject1_*")]
    sums = [f"{hashlib.sha256(file.read_bytes()).hexdigest()} {file.name}\n" for file in files]
    write(folder / "SHA256SUMS.txt", "".join(sums) + f"{'0' * 64} ../Subject2_SpO2HR.dat\n")
    signal = folder / "Subject1_SpO2HR.dat"
    whole = signal.read_bytes()
    signal.write_bytes(whole[:100])
    with pytest.raises(InputError, match=r"Subject1_SpO2HR\.dat: its checksum"):
        load(name="noneeg", url=url)
    kept = {file.name for file in (tmp_path / "cache/data/noneeg").iterdir()}
    assert kept <= {file.name for file in folder.iterdir()} - {signal.name}

    signal.write_bytes(whole)
    pd.testing.assert_frame_equal(load(name="noneeg", url=url).table, load(folder, "noneeg").table)
    assert "/Subject1_AccTempEDA.dat" not in requests
    requests.clear()
    assert len(load(name="noneeg", url=url).table) == 2299
    assert not requests


def test_the_gudb_download_is_the_tested_one(real_data, site):
    folder, url, _ = site
    (folder / "gudb").symlink_to(real_data / "gudb/experiment_data")
    loaded = load(name="gudb", url=url + "gudb")
    assert (len(loaded.table), said(loaded)) == (23_330, "")


def test_a_faulty_gudb_download(site):
    folder, url, requests = site
    file = write(folder / "subject_00/sitting/annotation_cables.tsv", "<html>Sign in</html>")
    with pytest.raises(InputError, match="not a list of sample numbers"):
        load(name="gudb", url=url)
    write(file, "0\n250\n375\n")
    loaded = load(name="gudb", url=url)
    assert column(loaded, "bpm") == [60, 120]
    assert "differ from those" in said(loaded)
    requests.clear()
    load(name="gudb", url=url)
    assert not requests


@pytest.mark.parametrize("name", ["noneeg", "gudb"])
def test_a_wrong_folder(tmp_path, name):
    for path in (tmp_path, tmp_path / "absent"):
        with pytest.raises(InputError, match=r"data\.path"):
            load(path, name)


def test_a_site_without_the_data(site):
    with pytest.raises(InputError, match=r"Cannot download.*404.*data\.path"):
        load(name="noneeg", url=site[1])


@pytest.mark.parametrize("fault", [503, 429, "silence", "cut", "garbled"])
def test_a_download_is_tried_four_times(site, faults, tmp_path, fault):
    folder, url, _ = site
    write(folder / "file", "content")
    sha256 = hashlib.sha256(b"content").hexdigest() if fault == "garbled" else None
    faults += [fault] * 7
    with pytest.raises(InputError, match="Try again"):
        _download.fetch(url, "file", tmp_path / "copy", sha256)
    assert (len(faults), list((tmp_path / "copy").iterdir())) == (3, [])
    assert _download.fetch(url, "file", tmp_path / "copy", sha256).read_text() == "content"


def test_a_download_waits_as_long_as_the_server_asks(site, faults, tmp_path, monkeypatch):
    folder, url, _ = site
    write(folder / "file", "content")
    waits = []
    monkeypatch.setattr(_download, "time", SimpleNamespace(sleep=waits.append, time=lambda: 0))
    faults += [(429, "17"), (503, "Thu, 01 Jan 1970 00:01:30 GMT"), (429, "soon")]
    assert _download.fetch(url, "file", tmp_path / "copy").read_text() == "content"
    assert waits == [17, 90, 0]
    faults.append((429, "7200"))
    with pytest.raises(InputError, match=r"asks to wait 2\.0 h"):
        _download.fetch(url, "file", tmp_path / "other")


def test_a_refusal_is_not_tried_again(site, faults, tmp_path):
    faults += [403, 403]
    with pytest.raises(InputError, match="403"):
        _download.fetch(site[1], "file", tmp_path / "copy")
    assert faults == [403]


def test_chf_is_downloaded_and_described(real_data, site):
    folder, url, _ = site
    for record in ("chf2db/chf211", "nsr2db/nsr001"):
        served, sums = folder / record[:6] / "1.0.0", []
        for file in real_data.glob(f"{record}.*"):
            write(served / file.name, file.read_bytes())
            sums.append(f"{hashlib.sha256(file.read_bytes()).hexdigest()} {file.name}\n")
        write(served / "SHA256SUMS.txt", "".join(sums))
    loaded = load(name="chf", url=url, hours=2)
    assert loaded.metadata.fillna("").to_dict("index") == {
        "chf211": {"diagnosis": "chf", "age": 34, "sex": ""},
        "nsr001": {"diagnosis": "healthy", "age": 64, "sex": "F"},
    }
    spans_s = loaded.table.groupby("subject", observed=True)["time"].agg(np.ptp)
    assert spans_s.between(7195, 7200).all()
    assert "separate studies" in said(loaded)
