"""One channel of a recording, and how that channel is chosen."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal

import numpy as np

from hrclass.core.errors import InputError
from hrclass.data.cleaning import MAX_BPM, MIN_BPM

CHANNEL = "--channel (data.channel in a config)"
FS = "--fs (data.fs in a config)"
_CHUNK_SAMPLES = 2**20
_FIRST_SAMPLES = 100_000
_PRESSURE = r"abp|art|bp|pressure|pulse|tono\w*"
# For each kind of signal, the words that its channels are called by.
_USUAL_NAMES = {
    "ecg": r"e[ck]g\w*|(ml|lead)?(i{1,3}|v\d?)|av[rlf]|mcl\d?|lead\d*",
    "ipg": r"ipg|z0?|impedance|bioz",
    "dzdt": r"dz\w*|icg",
    "pulse": rf"ppg\w*|pleth\w*|bvp|carotid|radial|{_PRESSURE}",
    "carotid": rf"carotid|{_PRESSURE}",
    "radial": rf"radial|{_PRESSURE}",
}
_HEART_RATE = r"hr|bpm|heartrate|rate"


@dataclass(frozen=True)
class Waveform:
    """Evenly spaced samples, read on demand. A missing sample is NaN."""

    path: Path
    format: str
    channel: str
    fs_hz: float
    length: int
    read: Callable[[int, int], np.ndarray]  # from the first sample's place and the last's plus one
    start: datetime | None = None
    origin_s: float = 0.0  # the first sample's time, in a file that counts its own seconds
    companions: tuple[Path, ...] = ()  # the other files of the record
    warnings: list[str] = field(default_factory=list)
    # Where the rate comes from. That of a record's header cannot be overruled by the setting.
    rate_from: Literal["header", "text", "setting"] = "header"

    @property
    def rate_remedy(self) -> str:
        """The end of a sentence that says where to correct the sampling rate."""
        return "in the file's header" if self.rate_from == "header" else f"with {FS}"

    def first_values(self) -> np.ndarray:
        """The first samples, without zeros and missing ones, for judging the kind of signal."""
        for begin in range(0, self.length, _FIRST_SAMPLES):
            first = self.read(begin, min(begin + _FIRST_SAMPLES, self.length))
            if len(values := first[np.isfinite(first) & (first != 0)]):
                return values
        return np.empty(0)

    def chunks(self) -> Iterator[np.ndarray]:
        """All samples, a few megabytes at a time."""
        for begin in range(0, self.length, _CHUNK_SAMPLES):
            yield self.read(begin, min(begin + _CHUNK_SAMPLES, self.length))

    def samples(self) -> np.ndarray:
        """All samples at once."""
        return np.concatenate(list(self.chunks()))


def slicer(samples: np.ndarray) -> Callable[[int, int], np.ndarray]:
    """`Waveform.read` for samples that are in memory."""
    return lambda begin, end: samples[begin:end]


def choose_channel(path: Path, names: dict[int, str], kind: str, wanted: str | None) -> int:
    """The position of the channel that was asked for, or of the only one that can be a `kind`."""
    if not names:
        raise InputError(
            f"{path} holds no channel of numbers. Check that it is the file you meant."
        )
    if wanted is not None:
        return named_channel(path, names, wanted, CHANNEL)
    # A channel that is called heart rate comes last. Its values will show whether it is one.
    patterns = (_USUAL_NAMES[kind], "cardiac|cardio", _HEART_RATE)
    matches = ([at for at in names if has_word(names[at], pattern)] for pattern in patterns)
    found = next(filter(None, matches), list(names))
    if len(found) != 1:
        problem = f"has {len(found)} channels that could be the {kind} signal"
        raise no_single_channel(path, names, problem, CHANNEL)
    return found[0]


def named_channel(path: Path, names: dict[int, str], wanted: str, setting: str) -> int:
    """The position of the channel that a setting gives by its name, a word of it or its number."""
    found = _named(names, wanted)
    if len(found) != 1:
        problem = f"has {len(found) or 'no'} channels called {wanted!r}"
        raise no_single_channel(path, names, problem, setting)
    return found[0]


def no_single_channel(path: Path, names: dict[int, str], problem: str, setting: str) -> InputError:
    """The error that asks for a channel."""
    return InputError(
        f"{path} {problem}. Give one name or number to {setting}. {channel_list(names)}"
    )


def channel_list(names: dict[int, str]) -> str:
    """A sentence that lists the channels with their numbers."""
    listing = ", ".join(f"{at + 1} {name[:40]!r}" for at, name in list(names.items())[:40])
    return f"The channels are: {listing or 'none'}."


def _named(names: dict[int, str], wanted: str) -> Sequence[int]:
    tests: tuple[Callable[[int, str], bool], ...] = (
        lambda _, name: name == wanted,
        lambda _, name: _words(name) == _words(wanted),
        lambda at, _: str(at + 1) == wanted,
        lambda _, name: bool(_words(wanted)) and set(_words(wanted)) <= set(_words(name)),
    )
    matches = ([at for at, name in names.items() if test(at, name)] for test in tests)
    return next(filter(None, matches), [])


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


def has_word(name: str, pattern: str) -> bool:
    """Whether a word of the name matches. A unit in brackets is left out: (V) is not a lead."""
    return any(re.fullmatch(pattern, word) for word in _words(re.sub(r"[(\[].*", "", name)))


def is_heart_rate_name(name: str) -> bool:
    """Whether a channel's name says heart rate."""
    return has_word(name, _HEART_RATE) or "bpm" in _words(name)


def swings(values: np.ndarray, fs_hz: float) -> bool:
    """Whether values swing by a fifth within two seconds, as a pulse does and its rate does not."""
    size = int(2 * fs_hz)
    if fs_hz <= 10 or len(values) < size:
        return False
    spans = values[: len(values) // size * size].reshape(-1, size)
    return bool(np.median(np.ptp(spans, axis=1)) > np.median(values) / 5)


def may_be_bpm(waveform: Waveform) -> bool:
    """Whether a channel's values fit a heart rate.

    Reading it as one and refusing it as a waveform both ask this, so that their errors never
    point at each other.
    """
    values = waveform.first_values()
    in_range = len(values) > 0 and MIN_BPM <= np.median(values) <= MAX_BPM
    return bool(in_range) and not swings(values, waveform.fs_hz)


def stated_rate(path: Path, stated_hz: float, given_hz: float | None) -> float:
    """The sampling rate of a file's header, which a given one must not contradict."""
    if not 0 < stated_hz < np.inf:
        raise InputError(f"{path} states a sampling rate of {stated_hz} Hz. Repair its header.")
    if given_hz is not None and abs(given_hz / stated_hz - 1) > 0.001:
        raise InputError(
            f"{path} states a sampling rate of {stated_hz:g} Hz, not {given_hz:g}. Leave {FS} out."
        )
    return float(stated_hz)
