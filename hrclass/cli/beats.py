"""`hrclass beats`: heart rate from a waveform."""

from __future__ import annotations

import argparse
from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING

from hrclass.cli.waveform_options import NOTICE, add_waveform_arguments, finish, open_input
from hrclass.core.errors import InputError

if TYPE_CHECKING:
    from hrclass.io.waveforms.waveform import Waveform
    from hrclass.signals import Beats

_SIGNALS = ("ecg", "ipg", "dzdt", "pulse")
# The options that only some signals have.
_OWNERS = {
    "differentiator": ("ecg",),
    "prefilter": ("ecg",),
    "polarity": _SIGNALS[1:],
    "carrier": ("ipg",),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.epilog = (
        "The columns are time (s), bpm and quality. Only a beat whose quality is 'good' has a\n"
        f"heart rate. {NOTICE}\n\n"
        "example:\n  hrclass beats holter.edf --signal ecg -o beats.csv --plot"
    )
    parser.add_argument(
        "--signal",
        required=True,
        type=str.lower,
        choices=_SIGNALS,
        help="ipg is impedance, dzdt its derivative, and pulse a PPG or pressure wave",
    )
    add_waveform_arguments(parser, "beat", "beats")
    parser.add_argument(
        "--differentiator",
        choices=("sgds", "sgdp", "euler"),
        help="for ecg: the derivative filter; sgds by default",
    )
    parser.add_argument(
        "--prefilter",
        type=str.lower,
        choices=("qrs-d3", "qrs-d5", "pt-d3", "pt-d5"),
        help="for ecg: a fuzzy low-pass filter to apply first",
    )
    parser.add_argument(
        "--polarity",
        choices=("auto", "up", "down"),
        help="except for ecg: the direction of systole; auto by default",
    )
    parser.add_argument(
        "--carrier",
        metavar="HZ",
        type=float,
        help="for ipg: demodulate a raw carrier of this frequency",
    )


def execute(arguments: argparse.Namespace) -> None:
    """Find the beats, and write them."""
    signal = arguments.signal
    options = {name: value for name in _OWNERS if (value := getattr(arguments, name)) is not None}
    for name in options:
        if signal not in _OWNERS[name]:
            raise InputError(
                f"--{name} is for {', '.join(_OWNERS[name])}, not {signal}. Leave it out."
            )

    import pandas as pd

    from hrclass.io.waveforms.heart_rate import find_beats
    from hrclass.report.signal_traces import beats_chart

    waveform = open_input(arguments, signal)
    if "carrier" in options:
        waveform = _demodulated(waveform, options.pop("carrier"))
    beats = find_beats(waveform, signal, **options)
    time_s = (waveform.origin_s + beats.time_s).round(4)
    table = pd.DataFrame({"time": time_s, "bpm": beats.bpm.round(2), "quality": beats.quality})
    findings = _findings(waveform, signal, beats)
    finish(arguments, waveform, table, lambda: beats_chart(waveform, beats), findings)


def _demodulated(waveform: Waveform, carrier_hz: float) -> Waveform:
    from hrclass.io.waveforms.waveform import slicer
    from hrclass.signals import demodulate

    samples, fs_hz = demodulate(waveform.samples(), waveform.fs_hz, carrier_hz)
    name = f"{waveform.channel}, demodulated"
    return replace(waveform, channel=name, fs_hz=fs_hz, length=len(samples), read=slicer(samples))


def _findings(waveform: Waveform, signal: str, beats: Beats) -> dict[str, str]:
    import numpy as np

    from hrclass.signals import breathing_rate

    counts = ", ".join(f"{n:,} {flag}" for flag, n in Counter(beats.quality).most_common())
    findings = {"Beats": f"{len(beats):,}: {counts}", "Heart rate": "no beat can be trusted"}
    if len(trusted := beats.bpm[beats.quality == "good"]):
        low, median, high = np.percentile(trusted, (5, 50, 95))
        findings["Heart rate"] = f"median {median:.0f} bpm; 90 % from {low:.0f} to {high:.0f}"
        if signal in ("ipg", "pulse"):
            breaths = breathing_rate(waveform.samples(), waveform.fs_hz, beats)
            findings["Breathing"] = f"{breaths:.1f} a minute" if breaths > 0 else "no clear rhythm"
    if len(beats.gaps_s):
        lost_s = np.diff(beats.gaps_s).sum()
        findings["Gaps"] = f"{len(beats.gaps_s):,} missing or flat, {lost_s:,.1f} s in all"
    return findings
