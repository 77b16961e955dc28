"""Brings heart rate from different devices to one resolution in time."""

from dataclasses import replace

import numpy as np

from hrclass.data.segments import Segments

SAMPLES_PER_SPAN = 5
TEXTURE_SAMPLES = 20_000  # enough to tell a device by


def at_resolution(segments: Segments, resolution_s: int | None) -> Segments:
    """The same seconds, with samples that are rounded moving means over `resolution_s`.

    Devices smooth, round and sample heart rate in their own ways. All of that is lost in a mean
    that is longer than any device's own, and with it the detail that a model would latch on to.
    """
    if not resolution_s:
        return segments
    people = [_reduced(person, resolution_s) for person in segments.by_subject()]
    time, bpm, count = map(np.concatenate, zip(*people, strict=True))
    return replace(segments, sample_time=time, sample_bpm=bpm, first_row=np.cumsum(count) - count)


def _reduced(person: Segments, span_s: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The times and values of the new samples, and their number in each segment."""
    step_s, last_s = max(span_s // SAMPLES_PER_SPAN, 1), person.lengths - 1
    count = -(-last_s // step_s) + 1  # the last second has a sample too, so no second is lost
    segment = np.repeat(np.arange(len(count)), count)
    place = np.arange(len(segment)) - (np.cumsum(count) - count)[segment]
    at_s = np.minimum(place * step_s, last_s[segment])
    begin, end = (
        person.bounds[segment] + (at_s + shift_s).clip(0, person.lengths[segment])
        for shift_s in (-(span_s // 2), span_s - span_s // 2)
    )
    total, samples = (np.r_[0, np.cumsum(each)] for each in (person.bpm, person.sampled))
    bpm = ((total[end] - total[begin]) / (end - begin)).round(6).round()
    kept = (samples[end] > samples[begin]) | (at_s == last_s[segment])  # a gap stays a gap
    return (person.start_time[segment] + at_s)[kept], bpm[kept], np.bincount(segment[kept])


def texture_bpm(time_s: np.ndarray, bpm: np.ndarray) -> float:
    """How rough one person's heart rate is: its mean distance from that 3 s before and after."""
    # Gaps, and the steps from one recording to the next, are all given the same length.
    step_s = np.diff(time_s[:TEXTURE_SAMPLES], prepend=time_s[0])
    at_s = np.cumsum(np.where((step_s < 0) | (step_s > 30), 30, step_s))
    series = np.interp(np.arange(0, at_s[-1] + 7, 3), at_s, bpm[:TEXTURE_SAMPLES])
    return float(np.abs(np.diff(series, 2)).mean() / 2)
