"""The reference is complete and current, and the README's figures are those of the results."""

import importlib
import inspect
import re
import runpy
from pathlib import Path

import pytest

from tests.release import surface

ROOT = Path(__file__).parents[1]
GENERATED = runpy.run_path(str(ROOT / "docs/generate.py"))["PAGES"]
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in map(importlib.import_module, surface.MODULES)
    for name in module.__all__
    if name != "__version__"
}


def read(name):
    return (ROOT / name).read_text("utf-8")


@pytest.mark.parametrize("page", GENERATED, ids=lambda page: page.name)
def test_generated_pages_are_current(page):
    assert page.read_text("utf-8") == GENERATED[page](), "run python docs/generate.py"


def test_the_api_reference_lists_every_public_name():
    assert set(re.findall(r"^::: (.*)", read("docs/reference/api.md"), re.MULTILINE)) == set(PUBLIC)


def functions():
    for name, value in PUBLIC.items():
        members = vars(value).items() if inspect.isclass(value) else [("", value)]
        for own, member in members:
            if inspect.isfunction(member) and own[:1] != "_" and "_request" not in own:
                yield pytest.param(member, id=f"{name}.{own}")


@pytest.mark.parametrize("function", list(functions()))
def test_docstrings_describe_every_parameter_and_result(function):
    text, signature = inspect.getdoc(function), inspect.signature(function)
    entries = re.findall(
        r"^([*\w, ]+?)(?: : .*)?$", text.partition("Parameters\n")[2], re.MULTILINE
    )
    described = {name.strip("* ") for entry in entries for name in entry.split(",")}
    assert set(signature.parameters) - {"self"} <= described
    assert signature.return_annotation in (None, "None") or "Returns\n---" in text


def test_every_output_column_is_in_the_reference():
    text = read("docs/reference/run-folder.md") + read("docs/reference/labels-folder.md")
    named = set(re.findall(r"`([^`\s]+)`", text))
    folders = ("run", "sweep", "compare", "predict", "score", "days", "tuned", "fine", "person")
    lines = [line.split(" ", 2) for line in surface.recorded() if line.startswith("output ")]
    lines = [line for line in lines if "shap_subjects" not in line[1]]  # a column per family
    columns = {line[2] for line in lines if line[2:] and line[1].split("/")[0] in folders}
    # Classes, libraries and swept keys name columns too.
    by_class = r"(^|_)(rest|run|walk|sleep|sedentary|light|moderate_vigorous)$"
    own = {column for column in columns if not re.search(rf"{by_class}|\.", column)}
    assert len(own) > 60 and sorted(own - named) == []


def figures(text):
    return set(re.findall(r"(?<![\w.])\d+\.\d+(?![\w.]*\d)", text))


def test_the_readmes_figures_are_those_of_the_results():
    section = read("README.md").partition("## Results")[2].partition("\n## ")[0]
    paragraphs = re.split(r"\n\n(?=[^|])", section)  # each with the table that follows it
    assert sum(len(figures(each)) for each in paragraphs) > 15
    for paragraph in filter(figures, paragraphs):
        page = read(re.search(r"\]\((docs/[^)#]*)", paragraph)[1])
        for line in filter(figures, paragraph.splitlines()):
            # A table's row must be a row there too, with its figures in the same order.
            wanted = re.findall(r"\d+\.\d+", line)
            pattern = ".*".join(map(re.escape, wanted))
            assert re.search(pattern, page) if line[0] == "|" else figures(line) <= figures(page), (
                line
            )
