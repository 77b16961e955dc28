"""Charts as matplotlib figures, and as SVG and PNG. Importing this loads matplotlib."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from PIL import Image

from hrclass.report.fonts import fallback_fonts
from hrclass.report.style import MUTED, RC

DPI = 130
STAMP_HEIGHT_IN = 0.12
_RC: dict[Any, Any] = RC | {
    "axes.titley": 1.0,  # or matplotlib measures both axes again at every draw, to place a title
    # A notebook's theme, or a user's matplotlibrc, may set these.
    "axes.facecolor": "white",
    "savefig.facecolor": "auto",
    "savefig.bbox": None,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}


class StyledFigure(Figure):
    """A figure that keeps our style wherever it is drawn. A notebook shows it without pyplot."""

    fonts: tuple[str, ...] = ()  # for letters that the usual font lacks
    missing_letters: frozenset[str] = frozenset()

    @contextmanager
    def styled(self) -> Iterator[None]:
        """Apply the style, which matplotlib consults again for ticks and fonts when it draws."""
        rc: dict[Any, Any] = _RC | {"font.family": [RC["font.family"], *self.fonts]}
        with matplotlib.rc_context(rc), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not supp")
            yield

    def draw(self, renderer: RendererBase) -> None:
        """Draw in our style."""
        with self.styled():
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save in our style."""
        with self.styled():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        return png_bytes(self)


def make_figure(
    draw: Callable[[Figure], None],
    size_in: tuple[float, float],
    stamp: str = "",
    fonts: tuple[str, ...] = (),
) -> StyledFigure:
    """Draw a chart and lay it out, with other fonts if its text needs them."""
    foot = STAMP_HEIGHT_IN / size_in[1] if stamp else 0
    layout = ConstrainedLayoutEngine(rect=(0, foot, 1, 1 - foot))
    figure = StyledFigure(size_in, DPI, facecolor="white", layout=layout)
    figure.fonts = fonts
    FigureCanvasAgg(figure)  # so that the layout and the PNG measure each text once between them
    with figure.styled():
        draw(figure)
        if stamp:
            figure.text(1, 0, stamp, ha="right", va="bottom", color=MUTED, fontsize=7)
        if figure.axes and (engine := figure.get_layout_engine()):
            engine.execute(figure)
        text = "".join(each.get_text() for each in figure.findobj(Text))
        needed, figure.missing_letters = fallback_fonts(
            frozenset(c for c in text if not c.isascii())
        )
    return make_figure(draw, size_in, stamp, needed) if needed and not fonts else figure


def fix_layout(figure: StyledFigure) -> None:
    """Keep everything where it now is. Finding its place again is half the cost of a save."""
    with figure.styled():
        figure.set_layout_engine(None)
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            label = axis.label
            place = label.get_transform().transform(label.get_position())
            axis.set_label_coords(*axes.transAxes.inverted().transform(place))


def svg_bytes(figure: Figure) -> bytes:
    """The figure as SVG. Its text stays text, which the browser draws with its own fonts."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", dpi=DPI, metadata={"Date": None})
    return buffer.getvalue()


def pdf_bytes(figure: Figure) -> bytes:
    """The figure as PDF. Even clouds of points are vectors, which an SVG holds as a picture."""
    for artist in figure.findobj(lambda each: each.get_rasterized()):
        artist.set_rasterized(False)
    buffer = io.BytesIO()
    figure.savefig(buffer, format="pdf", metadata={"CreationDate": None})
    return buffer.getvalue()


def png_bytes(figure: Figure) -> bytes:
    """The figure as PNG."""
    canvas = (
        figure.canvas if isinstance(figure.canvas, FigureCanvasAgg) else FigureCanvasAgg(figure)
    )
    canvas.draw()
    pixels = canvas.buffer_rgba()
    image = Image.frombuffer("RGBA", pixels.shape[1::-1], pixels).convert("RGB")
    buffer = io.BytesIO()
    image.save(buffer, "png", dpi=(figure.dpi,) * 2, compress_level=3)
    return buffer.getvalue()
