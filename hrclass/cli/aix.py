"""`hrclass aix`: the augmentation index of a pulse wave."""

from __future__ import annotations

import argparse
from collections import Counter
from typing import TYPE_CHECKING

from hrclass.cli.waveform_options import NOTICE, add_waveform_arguments, finish, open_input
from hrclass.core.errors import InputError

if TYPE_CHECKING:
    from hrclass.signals import Cycles


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.epilog = (
        "The columns are time (s, of the foot), type, shoulder_time (s), aix (%), and the levels\n"
        "foot, peak and shoulder. A cycle without a shoulder has no index.\n"
        f"{NOTICE}\n\n"
        "example:\n  hrclass aix wrist.csv --site radial --fs 200 -o aix.csv --plot"
    )
    parser.add_argument(
        "--site",
        required=True,
        type=str.lower,
        choices=("carotid", "radial"),
        help="the artery, which decides the formula",
    )
    add_waveform_arguments(parser, "cycle", "shoulder points")
    parser.add_argument(
        "--method",
        choices=("bspline", "sgdd", "numerical"),
        help="how the fourth derivative is taken; bspline by default",
    )
    parser.add_argument(
        "--pressure",
        metavar="SYS/DIA",
        type=_pressure,
        help="calibrate the wave to a blood pressure in mmHg, such as 120/80",
    )


def execute(arguments: argparse.Namespace) -> None:
    """Measure every cycle, and write them."""
    import pandas as pd

    from hrclass.io.waveforms.files import blaming_rate, refuse_bpm
    from hrclass.io.waveforms.waveform import CHANNEL
    from hrclass.report.signal_traces import cycles_chart
    from hrclass.signals import augmentation_index

    waveform = open_input(arguments, arguments.site)
    options = {"method": arguments.method} if arguments.method else {}
    with blaming_rate(waveform):
        cycles = augmentation_index(
            waveform.samples(),
            waveform.fs_hz,
            arguments.site,
            pressure_mmhg=arguments.pressure,
            **options,
        )
    if not len(cycles):
        refuse_bpm(waveform)
        raise InputError(
            f"{waveform.path}: no whole, undisturbed pulse was found. Check the channel "
            f"{waveform.channel!r} with {CHANNEL}, and the rate of {waveform.fs_hz:g} Hz "
            f"{waveform.rate_remedy}."
        )
    levels = {name: getattr(cycles, name) for name in ("foot", "peak", "shoulder")}
    table = pd.DataFrame(
        {
            "time": (waveform.origin_s + cycles.time_s).round(4),
            "type": cycles.type,
            "shoulder_time": (waveform.origin_s + cycles.shoulder_time_s).round(4),
            "aix": cycles.aix.round(2),
            **{name: [float(f"{x:.6g}") for x in level] for name, level in levels.items()},
        }
    )
    finish(arguments, waveform, table, lambda: cycles_chart(waveform, cycles), _findings(cycles))


def _pressure(text: str) -> tuple[float, float]:
    try:
        systolic, diastolic = map(float, text.split("/"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a reading such as 120/80") from None
    return systolic, diastolic


def _findings(cycles: Cycles) -> dict[str, str]:
    import numpy as np

    found = np.isfinite(cycles.aix)
    counts = [f"{n:,} of type {kind}" for kind, n in Counter(cycles.type[found]).most_common()]
    counts.append(f"{np.count_nonzero(~found):,} without a shoulder")
    index = "none: no cycle has a shoulder"
    if found.any():
        low, median, high = np.percentile(cycles.aix[found], (25, 50, 75))
        index = f"median {median:.1f} %; half of the cycles from {low:.1f} to {high:.1f}"
        index += "; most cycles have no shoulder, so do not rely on it" * bool(found.mean() < 0.5)
    left_out = f"; {cycles.left_out:,} more were disturbed or cut off" if cycles.left_out else ""
    return {"Cycles": f"{len(cycles):,}: {', '.join(counts)}{left_out}", "AIx": index}
