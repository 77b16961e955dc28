"""The examples of the README, the docs and the notebooks work as they are written.

A block that starts with `# NAME.py` or `# NAME.yaml` is a file. Other python and bash blocks are
run. Console blocks need a user's own files, so their commands are only checked.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from hrclass import InputError
from hrclass.api.checking import checked
from hrclass.cli.compose import CommandLine
from hrclass.cli.main import command_parser
from hrclass.cli.overrides import split_words
from hrclass.core.settings import default_config, with_settings
from tests.docs_files import write_files_of

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(*languages):
    found = [page for page in PAGES if any(kind in languages for kind, _ in blocks(page))]
    return pytest.mark.parametrize("page", found, ids=lambda page: str(page.relative_to(ROOT)))


@pages_with("bash", "python")
def test_the_examples_run(page, tmp_path):
    scripts = {"bash": "", "python": ""}
    for language, code in blocks(page):
        if named := re.match(r"# (\S+\.(?:py|yaml))\n", code):
            top = Path(named[1]).parts[0]
            if top in ("hrclass", "conf") and not (tmp_path / top).exists():
                shutil.copytree(ROOT / top, tmp_path / top)
            (tmp_path / named[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / named[1]).write_text(code, "utf-8")
        elif language in scripts:
            scripts[language] += code
    search = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    modules = os.pathsep.join([str(tmp_path), str(ROOT)])
    # The test run has a process on every core already.
    changes = {"PATH": search, "PYTHONPATH": modules, "LOKY_MAX_CPU_COUNT": "1"}
    for program, code in zip((["bash", "-e"], [sys.executable]), scripts.values(), strict=True):
        done = subprocess.run(
            [*program, "-c", code], cwd=tmp_path, env=os.environ | changes, capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode()
        assert b"site-packages" not in done.stderr, "a library's warning reached the user"


def check_command(line):
    """Parse a command and check its settings, as happens before any data is read."""
    name, *words = shlex.split(line, comments=True)
    arguments = command_parser(name).parse_intermixed_args(words)
    if name in ("run", "train"):
        configs = CommandLine(arguments, sweep="-m" in words).configs()
    else:
        paths, settings = split_words(vars(arguments).get("inputs", []))
        # The keys of `model` that these commands take depend on the model file.
        settings = {key: value for key, value in settings.items() if not key.startswith("model.")}
        configs = [with_settings(default_config(), ({"data": "table"} if paths else {}) | settings)]
    for config in configs:
        checked(config)


@pages_with("console")
def test_the_commands_on_a_users_files_are_valid(page, tmp_path, monkeypatch):
    for guide in ("configs", "networks"):  # the folders `lab` and `nets`
        write_files_of(f"guides/{guide}.md", tmp_path)
    write_files_of(page, tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    text = "".join(code for language, code in blocks(page) if language == "console")
    for line in re.findall(r"^\$ hrclass (.*)", text.replace("\\\n", " "), re.MULTILINE):
        check_command(line)


@pytest.mark.parametrize(
    "line", ["run -m model=svm model.C=1,-1", "predict daily a.csv data.timezone=Mars/Base -o out"]
)
def test_a_command_with_a_wrong_value_would_be_noticed(line):
    with pytest.raises(InputError):
        check_command(line)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


@pytest.mark.parametrize("name", ["tour", "paper", "networks"])
def test_the_notebooks_run(name, tmp_path, monkeypatch):
    import nbformat
    from jupyter_client import AsyncKernelManager
    from nbclient import NotebookClient

    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)
    kernel = AsyncKernelManager(ip="127.0.0.1")
    client = NotebookClient(notebook, kernel, resources={"metadata": {"path": tmp_path}})
    client.execute(cleanup_kc=True)
    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    assert any("text/html" in each for each in shown)
    assert list(tmp_path.glob("runs/**/report.html"))
