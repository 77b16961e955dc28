import re
from pathlib import Path

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from hrclass.report.manuscript import ROWS_PER_FLOAT, as_latex, as_markdown
from hrclass.report.page import Table
from tests.cohorts import cohort


def table_of(*names):
    return Table(pd.DataFrame({"run": names, "n_people": 1200, "gain": -0.25}), name="a_b")


def test_names_are_escaped_and_numbers_are_formatted():
    table = table_of(r"[a_b] & 5% $x^2$ \input{y} <--> #~|")
    latex = as_latex(table, "95 % of A&B", ["A caution,\nin two lines."])
    assert (
        r"{[}a\_b{]} \& 5\% \$x\textasciicircum{}2\$ \textbackslash{}input\{y\} \textless{}-{}-"
        r"\textgreater{} \#\textasciitilde{}\textbar{} & 1,200 & $-$0.250 \\"
    ) in latex
    assert r"\caption{95 \% of A\&B}\label{tab:a-b}" in latex and "% A caution, in two" in latex
    assert as_markdown(table_of("a|b *c* <i>"), "Title", ["Mind_this"]).splitlines() == [
        "Title",
        "",
        "| run | n people | gain |",
        "| --- | ---: | ---: |",
        r"| a\|b \*c\* \<i\> | 1,200 | -0.250 |",
        "",
        r"- Mind\_this",
    ]


@given(st.text("a \n\\{}&%|$"))
def test_no_name_changes_the_shape_of_a_table(name):
    row = as_latex(table_of(name), "", []).split("\\midrule\n")[1].splitlines()[0]
    bare = re.sub(r"\\\W", "", row.replace("$-$", ""))
    assert bare.count("&") == 2 and bare.count("{") == bare.count("}") and not {*"%$"} & {*bare}
    [_, _, row] = as_markdown(table_of(name), "", []).splitlines()
    assert re.sub(r"\\.", "", row).count("|") == 4


def test_a_long_table_is_split_and_loses_no_row():
    latex = as_latex(table_of(*["x"] * (ROWS_PER_FLOAT + 1)), "", [])
    assert (latex.count(r"\begin{table}"), latex.count("x & ")) == (2, ROWS_PER_FLOAT + 1)


def test_a_sweep_and_a_comparison_write_their_tables_and_vector_figures(command):
    cohort(3, bout_s=100).to_csv("study.csv", index=False)
    words = "data.path=study.csv model=svm features=base explain=none compute.workers=1 pdf=true"
    assert command("run", "-m", *words.split(), "window.size=50,5000,80", "out=s")[0] == 0
    assert command("compare", "s", "-o", "c", "--pdf")[0] == 0
    best = pd.read_csv("s/summary.csv").iloc[2]
    interval = "{:.3f} ({:.3f} to {:.3f})".format(*best[["balanced_accuracy", "ci_low", "ci_high"]])
    for name in ("s/summary.md", "c/scores.md", "s/summary.tex", "c/scores.tex"):
        text = Path(name).read_text().replace("&", "|").replace("\\\\(", " (")
        assert interval in text and f"{best['macro_f1']:.3f} | {best['kappa']:.3f}" in text
    assert "With one repeat" in Path("c/comparison.md").read_text()
    for name in ("s/figures/summary.pdf", "s/1/figures/errors.pdf", "c/figures/scores.pdf"):
        content = Path(name).read_bytes()
        assert content.startswith(b"%PDF") and not re.search(rb"/Subtype /(Image|Type3)", content)
