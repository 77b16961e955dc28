"""The window's own samples."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hrclass.features.inputs import Column


def columns(values: np.ndarray) -> Iterator[Column]:
    """One column per second, named by its distance from the window's centre."""
    for offset_s, samples in enumerate(values.T, start=-(values.shape[1] // 2)):
        if offset_s:
            when = f"{abs(offset_s)} s {'before' if offset_s < 0 else 'after'}"
            yield f"bpm[{offset_s:+d} s]", f"Heart rate {when} the window's centre", samples
        else:
            yield "bpm[0 s]", "Heart rate at the window's centre", samples
