"""The parts of a page, and writing one as self-contained HTML with its figures and tables."""

from __future__ import annotations

import base64
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from hrclass.compute.runner import Runner
from hrclass.core.errors import warn
from hrclass.core.files import atomic_path, write_bytes
from hrclass.core.lazy import LazyMapping
from hrclass.core.version import __version__
from hrclass.report.style import NARROW_IN, short_names

if TYPE_CHECKING:
    from jinja2 import Template
    from matplotlib.figure import Figure

    from hrclass.report.drawing import StyledFigure

MAX_TABLE_ROWS = 100


@dataclass(frozen=True)
class Chart:
    """A figure, drawn when the page is written and saved as figures/NAME.svg and .png."""

    name: str
    caption: str
    draw: Callable[[Figure], None]
    size_in: tuple[float, float] = (8.5, 3.6)
    simulated: bool = False  # on a page whose other data is not
    shown: bool = True  # if not, it is saved under figures/ and left off the page
    phone: bool = False  # whether a page also holds a narrower drawing, for small screens

    def figure(self) -> StyledFigure:
        """Draw it. Figures get copied out of reports, so each says if its data is simulated."""
        from hrclass.report.drawing import make_figure

        return make_figure(self.draw, self.size_in, "simulated data" if self.simulated else "")


@dataclass(frozen=True)
class Table:
    """A table. One that the folder also holds as NAME.csv has that name."""

    rows: pd.DataFrame
    caption: str = ""
    name: str | None = None
    folded: bool = False  # hidden until its caption is clicked
    brief: pd.DataFrame | None = None  # a narrower form for people, where the CSV has everything

    @property
    def shown(self) -> pd.DataFrame:
        """What a page or a terminal shows."""
        return self.rows if self.brief is None else self.brief

    @property
    def headers(self) -> list[str]:
        """A page's headers. A file's column names are shown as words, unless two would merge."""
        names = [str(name) for name in self.shown.columns]
        words = [name.replace("_", " ") for name in names]
        return words if self.name and len(set(words)) == len(set(names)) else names


@dataclass(frozen=True)
class Caution:
    """A sentence that the reader must not miss."""

    text: str


@dataclass(frozen=True)
class Tiles:
    """Headline figures, each as (value, label, detail)."""

    entries: list[tuple[str, str, str]]


@dataclass(frozen=True)
class Listing:
    """Preformatted text, hidden until its caption is clicked."""

    caption: str
    text: str


Block = str | Chart | Table | Caution | Tiles | Listing


@dataclass(frozen=True)
class Section:
    """A heading with its blocks. A plain string is a paragraph."""

    title: str
    blocks: list[Block] = field(default_factory=list)


class Figures(LazyMapping["Figure"]):
    """Charts as matplotlib figures by name, each drawn when it is first asked for."""

    def __init__(self, charts: list[Chart]) -> None:
        self._charts = {chart.name: chart for chart in charts}
        super().__init__(self._charts, self._draw)

    def _draw(self, name: str) -> Figure:
        figure = self._charts[name].figure()
        _warn_of_letters(figure.missing_letters)
        return figure

    def __reduce__(self) -> tuple[type, tuple[object]]:
        return Figures, (list(self._charts.values()),)


def charts_in(sections: list[Section], *, simulated: bool) -> list[Chart]:
    """The charts of a page, in its order, all marked if the page's data is simulated."""
    charts = (block for section in sections for block in section.blocks if isinstance(block, Chart))
    return [replace(chart, simulated=simulated or chart.simulated) for chart in charts]


def write_page(
    folder: Path,
    title: str,
    subtitle: str,
    sections: list[Section],
    *,
    simulated: bool,
    workers: int = 1,
    pdf: bool = False,
) -> None:
    """Write report.html and figures/ into `folder`. With `pdf`, each figure is a PDF too."""
    # The largest take longest, so they start first.
    charts = sorted(charts_in(sections, simulated=simulated), key=lambda each: -each.size_in[1])
    write = partial(_write_chart, pdf=pdf)
    drawn = [each for _, each in Runner(workers).map(write, folder / "figures", charts)]
    images = {name: svg for own, _ in drawn for name, svg in own.items()}
    _warn_of_letters(frozenset[str]().union(*(missing for _, missing in drawn)))
    html = _html(title, subtitle, sections, images, whole=True)
    write_bytes(folder / "report.html", html.encode())


def _write_chart(
    folder: Path, chart: Chart, *, pdf: bool
) -> tuple[dict[str, bytes], frozenset[str]]:
    """Return the SVG images for the page, and the letters that no installed font has."""
    from hrclass.report import drawing

    figure = chart.figure()
    drawing.fix_layout(figure)
    images = {chart.name: drawing.svg_bytes(figure)}
    write_bytes(folder / f"{chart.name}.svg", images[chart.name])
    write_bytes(folder / f"{chart.name}.png", drawing.png_bytes(figure))
    if pdf:
        write_bytes(folder / f"{chart.name}.pdf", drawing.pdf_bytes(figure))
    if chart.phone:
        narrow = replace(chart, size_in=(NARROW_IN, chart.size_in[1])).figure()
        images[f"{chart.name} narrow"] = drawing.svg_bytes(narrow)
    return images, figure.missing_letters


def html_fragment(title: str, subtitle: str, sections: list[Section], *, simulated: bool) -> str:
    """The same page for a notebook's cell. It styles only itself, and suits a dark theme too."""
    from hrclass.report import drawing

    images = {}
    for chart in (chart for chart in charts_in(sections, simulated=simulated) if chart.shown):
        figure = chart.figure()
        drawing.fix_layout(figure)
        images[chart.name] = drawing.svg_bytes(figure)
    return _html(title, subtitle, sections, images, whole=False)


def save_chart(chart: Chart, path: Path) -> None:
    """Save a chart by itself, in the format of the path's suffix."""
    from hrclass.report import drawing

    figure, kind = chart.figure(), path.suffix[1:].lower() or "png"
    drawing.fix_layout(figure)
    if kind == "svg":
        write_bytes(path, drawing.svg_bytes(figure))
    else:
        _warn_of_letters(figure.missing_letters)
        with atomic_path(path) as scratch:
            figure.savefig(scratch, format=kind, dpi=drawing.DPI)


def _warn_of_letters(missing: frozenset[str]) -> None:
    """Say that a PNG shows boxes for these letters, if there are any."""
    if missing:
        warn(
            f"No installed font has the letters {' '.join(sorted(missing)[:8])}, so PNG figures "
            "show boxes for them. Install a font that has them, such as one of Noto Sans. "
            "The report and the SVG figures use the browser's fonts."
        )


def _html(
    title: str, subtitle: str, sections: list[Section], images: dict[str, bytes], *, whole: bool
) -> str:
    return _template().render(
        title=title,
        subtitle=subtitle,
        sections=sections,
        images={name: base64.b64encode(svg).decode() for name, svg in images.items()},
        whole=whole,
        max_rows=MAX_TABLE_ROWS,
        version=__version__,
    )


@cache
def _template() -> Template:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update(cell=format_cell, kind=lambda block: type(block).__name__)
    return environment.get_template("page.html")


def format_table(table: pd.DataFrame, max_rows: int = MAX_TABLE_ROWS) -> str:
    """A table as text for a terminal, without its empty columns."""
    text = table.head(max_rows).astype(object).map(format_cell)
    more = f"\n... and {len(table) - max_rows:,} more rows" if len(table) > max_rows else ""
    columns = []
    # By position, since a user's name may head a column that one of ours heads too.
    for at, name in enumerate(short_names(table.columns, 80)):
        cells = [name, *short_names(text.iloc[:, at], 80)]
        if any(cells[1:]):
            align = str.rjust if table.dtypes.iloc[at].kind in "iuf" else str.ljust
            columns.append([align(cell, max(map(len, cells))) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True)) + more


def format_cell(value: object) -> str:
    """A value as a table shows it."""
    if pd.isna(value):
        return ""
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    if isinstance(value, Integral):
        return f"{int(value):,}"
    number = float(value)
    if 0 < abs(number) < 0.001:
        return f"{number:.1e}"
    return f"{number:,.{1 if abs(number) > 100 else 2 if abs(number) >= 10 else 3}f}"
