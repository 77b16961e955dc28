"""A report's tables as LaTeX and Markdown, to be put into a manuscript."""

import re
from pathlib import Path

from hrclass.report.page import Caution, Section, Table, format_cell

ROWS_PER_FLOAT = 22  # a LaTeX table cannot run over a page
_WRAP_FROM = 30  # characters in a cell
_LINE = 85  # characters that fit across a page
_INTERVAL = re.compile(r"([-+.\d]+) (\([-+.\d]+ to [-+.\d]+\))")
_PROSE = r">{\raggedright\arraybackslash}p{22em}"
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    # At the start of a row, these would be read as an argument of the line break before them.
    **{letter: f"{{{letter}}}" for letter in "[]*"},
}


def write_tables(folder: Path, sections: list[Section], *, simulated: bool) -> None:
    """Write NAME.tex and NAME.md beside each NAME.csv. The page's cautions go with them."""
    for section in sections:
        for table in (each for each in section.blocks if isinstance(each, Table) and each.name):
            near = [each for each in sections if each is section or not each.title]
            cautions = [b.text for each in near for b in each.blocks if isinstance(b, Caution)]
            caption = f"{'Simulated data. ' * simulated}{table.caption}".strip()
            for suffix, form in ((".tex", as_latex), (".md", as_markdown)):
                text = form(table, caption, cautions)
                (folder / f"{table.name}{suffix}").write_text(text, encoding="utf-8")


def as_markdown(table: Table, caption: str, cautions: list[str]) -> str:
    """The caption, a pipe table and a list of the cautions."""
    header, *rows = ([_markdown(cell) for cell in row] for row in _cells(table))
    rule = ["---:" if kind.kind in "iuf" else "---" for kind in table.shown.dtypes]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))
    notes = "\n".join(f"- {_markdown(text)}" for text in cautions)
    return "\n\n".join(filter(None, [_markdown(caption), grid, notes])) + "\n"


def as_latex(table: Table, caption: str, cautions: list[str]) -> str:
    """Floats for `\\input`, which shrink to the width of the text. The cautions are comments."""
    header, *rows = _cells(table)
    widths = [max(map(len, cells)) for cells in zip(header, *rows, strict=True)]
    wide = sum(min(width, _WRAP_FROM) + 2 for width in widths) > _LINE
    columns = "".join(
        "r" if kind.kind in "iuf" else "l" if width < _WRAP_FROM else _PROSE
        for kind, width in zip(table.shown.dtypes, widths, strict=True)
    )
    lines = [r"% Needs \usepackage{array,booktabs,graphicx}."]
    lines += [f"% {' '.join(text.split())}" for text in cautions]
    for start in range(0, len(rows), ROWS_PER_FLOAT):
        label = re.sub(r"[^A-Za-z0-9]+", "-", f"{table.name} {start or ''}".strip())
        lines += [
            r"\begin{table}",
            r"\centering\small\setlength{\tabcolsep}{4pt}\setlength{\belowcaptionskip}{6pt}",
            rf"\caption{{{'Continued.' if start else _latex(caption)}}}\label{{tab:{label}}}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            _latex_row(header, stacked=wide, is_header=True),
            r"\midrule",
            *(_latex_row(row, stacked=wide) for row in rows[start : start + ROWS_PER_FLOAT]),
            r"\bottomrule",
            r"\end{tabular}}",
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


def _cells(table: Table) -> list[list[str]]:
    rows = table.shown.astype(object).itertuples(index=False, name=None)
    return [table.headers, *([format_cell(value) for value in row] for row in rows)]


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&#~$@^])", r"\\\1", " ".join(text.split()))


def _latex(text: str) -> str:
    escaped = "".join(_LATEX.get(letter, letter) for letter in " ".join(text.split()))
    with_minus = re.sub(r"(?<![\w-])-(?=\d)", "$-$", escaped)
    return re.sub(r"-(?=-)", "-{}", with_minus)  # two hyphens would become a dash


def _latex_row(cells: list[str], *, stacked: bool, is_header: bool = False) -> str:
    """In a wide table, a header takes two lines, and an interval stands under its value."""
    shown = []
    for cell in cells:
        interval = _INTERVAL.fullmatch(cell)
        lines = interval.groups() if interval else cell.rsplit(" ", 1) if is_header else [cell]
        stack = r"\begin{tabular}[t]{@{}l@{}}" + r"\\".join(map(_latex, lines)) + r"\end{tabular}"
        shown.append(stack if stacked and len(lines) > 1 else _latex(cell))
    return " & ".join(shown) + r" \\"
