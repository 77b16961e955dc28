import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from hrclass.cli.main import main

settings.register_profile(
    "quick",
    max_examples=30,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def real_data():
    """The folder of real recordings. CI must have it, so that no test is skipped there."""
    folder = os.environ.get("HRCLASS_DATA")
    if folder:
        return Path(folder)
    if os.environ.get("CI"):
        pytest.fail("HRCLASS_DATA is not set, and CI may not skip the tests on real recordings.")
    pytest.skip("set HRCLASS_DATA to run the tests on real recordings")


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HRCLASS_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs `hrclass` in an empty folder, and gives its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return (status, *capsys.readouterr())

    return run
