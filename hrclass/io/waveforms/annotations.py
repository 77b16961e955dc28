"""The beats in a WFDB annotation file, such as 100.atr or nsr001.ecg."""

import re
from pathlib import Path

import numpy as np

from hrclass.core.errors import InputError

ANNOTATION_SUFFIXES = (".atr", ".ecg", ".qrs", ".wqrs", ".sqrs")  # reviewed ones first
_BEAT_CODES = [*range(1, 14), 25, 30, 34, 35, 38, 41]  # every kind of beat, normal or not
_SKIP, _AUX = 59, 63
_OWN_RATE = re.compile(rb"## time resolution: (\d+\.?\d*)")


def beat_times_s(path: Path, fs_hz: float) -> np.ndarray:
    """Seconds from the record's start. `fs_hz` is the header's rate, unless the file has its own.

    The wfdb package gives the same beats, but takes half a second for each day of them.
    """
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if len(content) % 2 or not content.endswith(b"\0\0"):
        raise InputError(
            f"{path} is cut short, or is not a WFDB annotation file. Copy or export it again."
        )
    # A word has a code in its upper 6 bits, and the samples since the last one in the lower 10.
    words = np.frombuffer(content, "<u2").astype(np.int64)
    code, value = words >> 10, words & 1023
    step = np.where(code < _SKIP, value, 0)
    payload_end = 0
    for at in np.flatnonzero((code == _SKIP) | (code == _AUX)):
        if at < payload_end:
            continue
        if code[at] == _SKIP:  # a longer step follows, as two words with the high one first
            payload_end = int(at) + 3
            long_step = words[at + 1 : payload_end].astype(">u2").tobytes()
            step[at] = int.from_bytes(long_step, "big", signed=True)
        else:  # so many bytes of text follow
            payload_end = at + 1 + (value[at] + 1) // 2
        code[at + 1 : payload_end] = step[at + 1 : payload_end] = 0
    own_rate = _OWN_RATE.search(content[:1000])
    rate_hz = float(own_rate[1]) if own_rate and float(own_rate[1]) else fs_hz
    # Several leads may each mark the same beat.
    return np.unique(step.cumsum()[np.isin(code, _BEAT_CODES)]) / rate_hz
