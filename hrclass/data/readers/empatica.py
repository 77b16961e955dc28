"""The files of an Empatica E4 session. Each starts with the session's start in Unix seconds.

Line 2 is the sampling rate, and only HR.csv has one of 1 Hz. IBI.csv has no rate.
"""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from hrclass.core.settings import Config
from hrclass.data.beats import interval_bpm
from hrclass.data.cells import to_numbers
from hrclass.data.clock import Times
from hrclass.data.encoding import head_text
from hrclass.data.part import Part
from hrclass.data.source import NoHeartRateError, Source
from hrclass.data.table import Clock, ReadLog
from hrclass.data.tabular import WAVEFORM_HINT
from hrclass.data.text import read_cells, text_layout, without_header
from hrclass.data.tidy import samples

FORMAT = "Empatica E4"
STANDARD_NAME = r"(?<![a-z])(HR|IBI)$"
_START = r"""["']?(?P<start>1\d{9}([.,]\d*)?)["']?"""
_OPENING = re.compile(
    rf"""\s*(sep=.\s+)?{_START}([\s,;"]*(?P<intervals>IBI)|([ ,;\t]+[\d.]{{10,}})*[ ,;\t]*\n"""
    r"""[\s,;"']*(?P<rate>1|4|32|64)([.,]0*)?["']?([ ,;\t]+(32[.,]?0*)?)*\n)""",
    re.IGNORECASE,
)


def recognises(source: Source) -> bool:
    """A start time, and then a rate that the E4 uses or the word IBI."""
    return bool(_OPENING.match(head_text(source)[:300]))


def read(source: Source, settings: Config, log: ReadLog) -> Part:
    """Read HR.csv or IBI.csv. The intervals have many gaps, so they are second choice."""
    opening = _OPENING.match(head_text(source)[:300])
    assert opening
    if not opening["intervals"] and opening["rate"] != "1":
        raise NoHeartRateError(
            f"{source} is an Empatica signal at {opening['rate']} Hz, not a heart rate. Give the "
            f"session's HR.csv, folder or zip. {WAVEFORM_HINT}"
        )
    start_s = float(opening["start"].replace(",", "."))
    layout = without_header(text_layout(source), opening[0].rstrip("\n").count("\n") + 1)
    if opening["intervals"]:
        cells = (
            read_cells(source, layout, [0, 1])
            if len(layout.header) > 1
            else pd.DataFrame(columns=[0, 1])
        )
        seconds, bpm = to_numbers(cells[0]), interval_bpm(to_numbers(cells[1]))
        seconds = np.where(np.abs(seconds) < 1e8, seconds, np.nan)
    else:
        bpm = to_numbers(read_cells(source, layout, [0])[0])
        seconds = np.arange(len(bpm), dtype=float)
    found = samples(Times(start_s + seconds, Clock.ZONED), bpm)
    return Part(found, spare=bool(opening["intervals"]))
