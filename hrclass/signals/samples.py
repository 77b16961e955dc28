"""Checks a waveform, interpolates across missing or flat stretches, and cuts it into blocks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from hrclass.core.errors import InputError
from hrclass.signals.jit import jit

FLAT_S = 0.2  # a value that lasts this long is a flat line or an amplifier at its limit
LONGEST_REST_S = 1.5  # a noise-free trace can truly be level for this long between beats
LONGEST_DROPOUT_S = 0.05  # no beat can hide in fewer missing samples than this
HIGHEST_HZ = 20_000
BLOCK_S = 300
MARGIN_S = 12


@dataclass(frozen=True)
class Block:
    """A piece of a waveform with a margin of context on each side."""

    samples: np.ndarray
    offset: int  # the place of samples[0] in the waveform
    begin: int  # the block reports the beats at begin <= position < end
    end: int


class RateError(InputError):
    """The sampling rate is outside the range in which a method works."""


def check_rate(fs_hz: float, lowest_hz: float, purpose: str) -> None:
    """Refuse a sampling rate out of range. A clock may run a little slow."""
    if not isinstance(fs_hz, Real) or not 0.99 * lowest_hz <= fs_hz <= HIGHEST_HZ:
        given = f"{fs_hz:g} Hz" if isinstance(fs_hz, Real) else repr(fs_hz)
        raise RateError(
            f"{purpose} needs a waveform (not heart rate in bpm) with a sampling rate of "
            f"{lowest_hz:g} to {HIGHEST_HZ:,} Hz, and was given {given}."
        )


def as_samples(samples: ArrayLike) -> np.ndarray:
    """One channel as contiguous floats, with NaN for masked values."""
    try:
        if isinstance(samples, np.ma.MaskedArray):
            samples = np.ma.filled(samples.astype(float), np.nan)
        values = np.ascontiguousarray(samples, float)
    except (TypeError, ValueError) as error:
        raise InputError(f"A waveform must be an array of numbers: {error}.") from error
    if values.size != max(values.shape):
        raise InputError(f"A waveform must be one channel, not the shape {values.shape}. Pick one.")
    return values.reshape(-1)


def bridge(samples: np.ndarray, fs_hz: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Draw straight lines across missing values and flat stretches, so that filters meet no step.

    Returns the samples, all bridged spans, and those of them in which a beat may have been lost.
    Spans are rows of (first sample, last sample + 1).
    """
    spans, finite = _flat_spans(samples, max(round(FLAT_S * fs_hz), 4)), np.isfinite(samples)
    if not len(spans) and finite.all():
        return samples, spans, spans
    unusable = span_mask(spans, len(samples)) | ~finite
    spans = true_spans(unusable)
    filled = np.where(unusable, 0.0, samples)
    if not unusable.all():
        filled[unusable] = np.interp(
            np.flatnonzero(unusable), np.flatnonzero(~unusable), samples[~unusable]
        )
    duration_s = (spans[:, 1] - spans[:, 0]) / fs_hz
    missing = np.r_[0, np.cumsum(~finite)]
    missing_s = (missing[spans[:, 1]] - missing[spans[:, 0]]) / fs_hz
    lost = (duration_s > LONGEST_REST_S) | (missing_s > LONGEST_DROPOUT_S)
    return filled, spans[duration_s > LONGEST_DROPOUT_S], spans[lost]


@jit()
def _flat_spans(samples: np.ndarray, shortest: int) -> np.ndarray:
    spans, count, end = np.empty((len(samples) // shortest + 1, 2), np.int64), 0, 0
    # Every long run holds two probes in a row, so the samples between them can be skipped.
    stride = shortest // 2
    for probe in range(stride, len(samples), stride):
        if probe >= end and samples[probe] == samples[probe - stride]:
            begin, end = probe, probe
            while begin and samples[begin - 1] == samples[probe]:
                begin -= 1
            while end < len(samples) and samples[end] == samples[probe]:
                end += 1
            spans[count, 0], spans[count, 1] = begin, end
            count += end - begin >= shortest
    return spans[:count]


def true_spans(mask: np.ndarray) -> np.ndarray:
    """The runs of True, as rows of (first, last + 1)."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def span_mask(spans: np.ndarray, length: int) -> np.ndarray:
    """True inside any of the spans."""
    mask = np.zeros(length, bool)
    for begin, end in np.clip(spans, 0, length).astype(int):
        mask[begin:end] = True
    return mask


def overlaps(begin: np.ndarray, end: np.ndarray, spans: np.ndarray) -> np.ndarray:
    """Whether each stretch from `begin` to `end` meets one of the spans, which are in order."""
    return np.searchsorted(spans[:, 0], end, "right") > np.searchsorted(spans[:, 1], begin, "right")


def blocks(chunks: Iterable[ArrayLike], fs_hz: float) -> Iterator[Block]:
    """Regroup chunks into blocks at fixed positions, so that no result depends on chunk sizes."""
    size, margin = round(BLOCK_S * fs_hz), round(MARGIN_S * fs_hz)
    pending: list[np.ndarray] = []
    offset = begin = total = 0
    for chunk in chunks:
        pending.append(as_samples(chunk))
        total += len(pending[-1])
        if total >= begin + size + margin:
            buffer = _joined(pending)
            while total >= begin + size + margin:
                yield Block(buffer[: begin + size + margin - offset], offset, begin, begin + size)
                begin += size
                buffer, offset = buffer[begin - margin - offset :], begin - margin
            pending = [buffer]
        # A live source may fill the same buffer again.
        pending[-1] = pending[-1].copy()
    if total > begin:
        yield Block(_joined(pending), offset, begin, total)


def _joined(chunks: list[np.ndarray]) -> np.ndarray:
    return chunks[0] if len(chunks) == 1 else np.concatenate(chunks)
