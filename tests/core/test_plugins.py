"""The package of docs/guides/extending.md, installed into a temporary folder."""

import shutil
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hrclass
from hrclass.compute.cache import code_version, content_key
from hrclass.core import plugins
from hrclass.features.plugin_sets import feature_set
from hrclass.io import discovery
from tests.docs_files import write_files_of

WATCH = b"ACME" + bytes([70] * 150 + [0] + [130] * 150)


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    write_files_of("guides/extending.md", folder)
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-compile", "--quiet"]
    words = [sys.executable, "-m", "pip", "install", *offline, "--target", "site", "./acme"]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder / "site"


@pytest.fixture
def installed(package, tmp_path_factory):
    """Puts a copy of the package on the path, as a new process would find it, with some edits."""

    def forget():
        for cached in (plugins._entry_points, feature_set, discovery._readers, code_version):
            cached.cache_clear()
        for name in [name for name in sys.modules if name.startswith("acme_hr")]:
            del sys.modules[name]

    @contextmanager
    def install(file=None, old="", new=""):
        site = shutil.copytree(package, tmp_path_factory.mktemp("site"), dirs_exist_ok=True)
        for path in site.glob(f"*/{file}"):
            assert old in path.read_text()
            path.write_text(path.read_text().replace(old, new))
        with pytest.MonkeyPatch.context() as patch:
            patch.syspath_prepend(site)
            forget()
            try:
                yield
            finally:
                forget()

    return install


def test_a_reader_gets_zips_cleaning_and_names_for_free(installed, tmp_path):
    with zipfile.ZipFile(tmp_path / "ana.zip", "w") as archive:
        archive.writestr("ana.bin", WATCH)
    with installed(), pytest.warns(hrclass.InputWarning, match="Dropped 1 of 301"):
        table = hrclass.read(tmp_path / "ana.zip")
    assert (set(table["subject"]), table["bpm"].mean()) == ({"ana"}, 100)


def test_a_broken_reader_names_itself_and_leaves_other_formats_alone(installed, tmp_path):
    (tmp_path / "a.csv").write_text("time,bpm\n0,70\n1,71\n")
    (tmp_path / "a.bin").write_bytes(WATCH)
    broken = installed("watch.py", "import pandas as pd", "import absent")
    with broken, pytest.warns(hrclass.InputWarning, match="acme-hr cannot be loaded"):
        assert len(hrclass.read(tmp_path / "a.csv")) == 2
    failing = installed("watch.py", "file.read()[4:]", "file.read()[999]")
    with failing, pytest.raises(hrclass.InputError, match=r"a\.bin as Acme watch"):
        hrclass.read(tmp_path / "a.bin")


def test_a_data_set_and_a_feature_set_are_options_with_settings(installed, command):
    words = ["data=treadmill", "model=svm", "features=halves", "compute.workers=1"]
    with installed():
        assert "Did you mean 'data.people'" in command("run", *words, "data.peple=3")[2]
        table = hrclass.read(data="treadmill", people=3, rename={"run": "jog"})
        assert (table["subject"].nunique(), set(table["activity"])) == (3, {"rest", "jog"})
        assert "simulated" in command("train", *words, "out=model")[1]
        Path("watch.bin").write_bytes(WATCH.replace(b"\0", b""))
        with pytest.warns(hrclass.InputWarning):  # of simulated training data
            predicted = hrclass.load("model").predict("watch.bin")["predicted"]
        assert (predicted.iloc[0], predicted.iloc[-1]) == ("rest", "run")
    with pytest.raises(hrclass.InputError, match=r"'halves' from the package acme-hr 1\.0"):
        hrclass.load("model")
    newer = installed("METADATA", "Version: 1.0", "Version: 2.0")
    with newer, pytest.warns(hrclass.InputWarning, match=r"acme-hr 2\.0 is installed"):
        hrclass.load("model")


@pytest.mark.parametrize(
    ("name", "key"), [("centroid", "model.temperature"), ("mlp", "model.module.width")]
)
def test_a_packages_model_is_an_option_and_opens_its_files(installed, command, name, key):
    words = ["train", "data=treadmill", f"model={name}", "window.stride=80", "out=model"]
    with installed():
        assert f"Did you mean '{key}'" in command(*words, f"{key}x=2")[2]
        assert command(*words, f"{key}=2")[0] == 0
        assert hrclass.load("model").classes == ["rest", "run"]
    with pytest.raises(hrclass.InputError, match=rf"class acme_hr\.{name}\..*never imports"):
        hrclass.load("model")


def test_the_cache_key_covers_a_feature_sets_code(installed):
    keys = []
    for edit in [(), (), ("features.py", "second - first", "first - second")]:
        with installed(*edit):
            keys.append(content_key("same work"))
    assert keys[0] == keys[1] != keys[2]


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ("first[:1]", "one finite number"),
        ("first * np.nan", "finite"),
        ("values.sort()", "read-only"),
    ],
)
def test_a_feature_set_that_breaks_the_protocol_is_named(installed, new, message):
    windows = pd.DataFrame(np.full((3, 10), 70.0))
    with installed("features.py", "second - first", new), pytest.raises(ValueError, match=message):
        hrclass.WindowFeatures("halves").fit_transform(windows)
