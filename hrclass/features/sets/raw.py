"""The window's own samples."""

from collections.abc import Iterator

import numpy as np

from hrclass.features.families import RAW_PARTS
from hrclass.features.inputs import Column


def columns(values: np.ndarray) -> Iterator[Column]:
    """One column per second, named by its distance from the window's centre."""
    size = values.shape[1]
    for index, samples in enumerate(values.T):
        offset_s, part = index - size // 2, RAW_PARTS[len(RAW_PARTS) * index // size]
        when = f"{abs(offset_s)} s {'before' if offset_s < 0 else 'after'}" if offset_s else "at"
        name = f"bpm[{offset_s:+d} s]" if offset_s else "bpm[0 s]"
        yield Column(name, f"Heart rate {when} the window's centre", samples, part, "bpm")
