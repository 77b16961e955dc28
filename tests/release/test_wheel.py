"""The wheel works away from the checkout. It borrows this environment's libraries."""

import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_installed_wheel_runs_trains_and_predicts(tmp_path):
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def run(*words):
        done = subprocess.run(words, cwd=tmp_path, env=clean, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", ROOT)
    [wheel] = tmp_path.glob("dist/*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert "hrclass/py.typed" in archive.namelist()
    venv.create(tmp_path / "env")
    python, hrclass = tmp_path / "env/bin/python", tmp_path / "env/bin/hrclass"
    run(
        sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", wheel
    )
    [packages] = tmp_path.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert str(packages) in run(python, "-c", "import hrclass; print(hrclass.__file__)")

    small = ("data.subjects=5", "split=kfold", "compute.workers=1")
    assert "Balanced accuracy" in run(hrclass, "run", *small, "explain=none")
    assert "window.size" in run(hrclass, "run", "experiment=window_stride", *small)
    run(hrclass, "convert", "data=simulated", "data.subjects=4", "-o", "study.csv")
    run(hrclass, "train", "data.path=study.csv", "out=model")
    run(hrclass, "predict", "model", "study.csv", "-o", "labels")
    assert (tmp_path / "labels/bouts.csv").read_text().count("\n") > 8
