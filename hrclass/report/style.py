"""One look for every figure."""

from __future__ import annotations

from typing import Any

INK = "#1f2933"
MUTED = "#616e7c"
GREY = "#b8c1ca"
ACCENT = "#0072b2"
WARM = "#d55e00"
# Okabe and Ito's colours, which stay apart under colour blindness, and then some of Tol's.
_COLOURS = (
    *(ACCENT, "#e69f00", "#009e73", WARM, "#cc79a7", "#56b4e9"),
    *("#332288", "#999933", "#882255", "#44aa99", "#661100", "#aa4499"),
)

RC: dict[Any, Any] = {
    "font.size": 9.5,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.color": INK,
    "text.parse_math": False,  # a class called "$x$" is text
    "text.usetex": False,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "grid.color": "#e4e8ec",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "hrclass",
}


def colour(index: int) -> str:
    """The colour of the class, group or series with this index."""
    return _COLOURS[index % len(_COLOURS)]


def shorten(text: object, limit: int = 24) -> str:
    """A user's text as one printable line that fits beside an axis."""
    line = "".join(char if char.isprintable() else " " for char in str(text))
    return line if len(line) <= limit else line[: limit - 1] + "…"
