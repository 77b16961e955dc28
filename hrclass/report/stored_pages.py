"""Reads the title and the figures of a folder from an older release, which has no details.zip."""

from __future__ import annotations

import html
import io
import re
from collections.abc import Mapping
from functools import partial
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

import numpy as np

from hrclass.core.errors import InputError
from hrclass.report.page import Chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def stored_heading(files: Mapping[str, bytes]) -> tuple[str, str]:
    """The title and the subtitle of report.html."""
    page = files.get("report.html", b"").decode(errors="replace")
    found = re.search(r'<title>(.*?)</title>.*?<p class="subtitle">(.*?)</p>', page, re.DOTALL)
    return (html.unescape(found[1]), html.unescape(found[2])) if found else ("Saved results", "")


def stored_pictures(files: Mapping[str, bytes]) -> list[Chart]:
    """A chart that shows each saved PNG."""
    return [
        Chart(PurePosixPath(name).stem, "", partial(_draw_picture, name, content))
        for name, content in files.items()
        if re.fullmatch(r"figures/[^/]+\.png", name)
    ]


def _draw_picture(name: str, content: bytes, figure: Figure) -> None:
    from matplotlib.image import imread

    try:
        pixels = imread(io.BytesIO(content))
    except (OSError, SyntaxError, ValueError) as error:
        raise InputError(f"The run folder is damaged ({name}: {error}). Run it again.") from error
    figure.set_size_inches(np.array(pixels.shape[1::-1]) / figure.dpi)
    figure.set_layout_engine(None)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.imshow(pixels, aspect="auto")
    axes.set_axis_off()
