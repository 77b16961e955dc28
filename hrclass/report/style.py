"""One look for every figure."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, count, cycle, takewhile
from typing import Any

from hrclass.data.activities import effort_levels, is_sleep

NARROW_IN = 3.9  # a figure this wide keeps its text readable on a phone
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
_BLUES = (ACCENT, "#56b4e9", "#332288")
SLEEP_COLOURS = ("#5470b3", "#9db8e3", "#2b3a73", "#8a7fc0", "#6fb1c4")
# Darker with more effort, so that the order also shows in grey and under colour blindness.
_EFFORT_SCALE = ("#f0dfb4", "#f3b04e", "#e0662f", "#8f1526")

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
    "pdf.fonttype": 42,  # TrueType, since many journals refuse matplotlib's usual Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "hrclass",
}


def colour(index: int) -> str:
    """The colour of the class, group or series with this index."""
    return _COLOURS[index % len(_COLOURS)]


def class_colours(classes: Sequence[str]) -> list[str]:
    """A colour per class: calm blues for sleep, and a warm ordered scale for levels of effort."""
    from matplotlib.colors import LinearSegmentedColormap, to_hex

    asleep = [index for index, sleeps in enumerate(is_sleep(classes)) if sleeps]
    if len(asleep) > len(SLEEP_COLOURS):
        asleep = []
    scale = LinearSegmentedColormap.from_list("effort", _EFFORT_SCALE)
    chosen = {index: to_hex(scale(level)) for index, level in effort_levels(classes).items()}
    chosen |= zip(asleep, SLEEP_COLOURS, strict=False)
    others = cycle(shade for shade in _COLOURS if not (asleep and shade in _BLUES))
    return [chosen.get(index) or next(others) for index in range(len(classes))]


def is_narrow(artist: Any) -> bool:
    """Whether a figure, or the figure of these axes, is drawn for a phone."""
    return bool(artist.figure.get_figwidth() <= NARROW_IN)


def shorten(text: object, limit: int = 24) -> str:
    """A user's text as one printable line that fits beside an axis."""
    line = _printable(text)
    return line if len(line) <= limit else line[: limit - 1] + "…"


def short_names(names: Iterable[object], limit: int = 24) -> list[str]:
    """`shorten` for names that are shown together. Names that differ stay different."""
    texts = [str(name) for name in names]
    alike = defaultdict(list)
    for text in dict.fromkeys(texts):
        alike[shorten(text, limit)].append(text)
    short, taken = {}, set(alike)
    for plain, group in alike.items():
        shown = [plain] if len(group) == 1 else _where_they_differ(group, limit)
        taken.remove(plain)
        for text, name in zip(group, shown, strict=True):
            endings = (f" ({number})" for number in count(2))
            numbered = (shorten(name, max(limit - len(end), 2)) + end for end in endings)
            short[text] = next(each for each in chain([name], numbered) if each not in taken)
            taken.add(short[text])
    return [short[text] for text in texts]


def _where_they_differ(texts: list[str], limit: int) -> list[str]:
    """Names that begin alike, each as its beginning and the part from which they differ."""
    lines, head = [_printable(text) for text in texts], limit // 3
    shared = len(list(takewhile(lambda chars: len(set(chars)) == 1, zip(*lines, strict=False))))
    tail = limit - head - 1
    return [
        line
        if len(line) <= limit
        else shorten(f"{line[:head]}…{line[min(shared, len(line) - tail) :]}", limit)
        for line in lines
    ]


def _printable(text: object) -> str:
    return "".join(char if char.isprintable() else " " for char in str(text))
