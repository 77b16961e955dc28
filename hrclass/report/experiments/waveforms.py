"""Reports of the experiments on raw waveforms."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from hrclass.io.waveforms.waveform import Waveform, slicer
from hrclass.report.page import Block, Caution, Chart, Section, Table
from hrclass.report.signal_curves import bland_altman_chart, curves_chart
from hrclass.report.signal_traces import beats_chart, cycles_chart
from hrclass.results.experiment import ExperimentResult

CREDITS = {
    "mitdb": "MIT-BIH Arrhythmia Database (Moody and Mark 2001)",
    "nstdb": "MIT-BIH Noise Stress Test Database (Moody, Muldrow and Mark 1984)",
    "bidmc": "BIDMC PPG and Respiration Dataset (Pimentel and others 2017)",
    "impedance": "samples of MEAP (Cieslak and others 2017) and of the Clifford Lab's ICG toolbox",
}


def aix_methods(result: ExperimentResult) -> list[Section]:
    """Agreement on simulated waves, noise tolerance, and agreement on real pressure."""
    from hrclass.signals import Cycles  # which loads numba

    details, values = result.details, result.details["values"]
    simulated: list[Block] = [
        f"Each simulated wave is three Gaussians, at {details['fs_hz']} Hz. The truth is the same "
        "zero crossing of the exact fourth derivative."
    ]
    for site in (name for name in values if name != "real"):
        table, chart = _agreement(result, f"aix_simulated_{site}", values[site])
        simulated += [table, replace(chart, simulated=True)]
    simulated.append(
        f"Sampled at {', '.join(map(str, details['rates_hz']))} Hz, the B-spline index of one "
        f"simulated wave differs by at most {details['spread']:.2f} points."
    )
    caption = "Simulated waves: how far noise above 10 Hz moves the shoulder point"
    chart = curves_chart("aix_noise", f"{caption}.", result.tables["aix_noise"].iloc[:, :4])
    noise = _table(result, "aix_noise", caption, folded=True)
    real: list[Block] = []
    if "real" in values:
        real = [
            "Arterial pressure in intensive care, read as radial. The recordings have no reference "
            "index, so they show agreement and not accuracy.",
            _table(result, "aix_records", "Median index by the B-spline method"),
            *_agreement(result, "aix_real", values["real"]),
            *(
                cycles_chart(_waveform(waveform), Cycles(**cycles), f"aix_record_{number}")
                for number, (waveform, cycles) in enumerate(details["records"], 1)
            ),
        ]
    return [
        Section("Agreement on simulated waves", simulated),
        Section("Noise tolerance", [replace(chart, simulated=True), noise]),
        _real_section(real, ["bidmc"]),
    ]


def differentiators(result: ExperimentResult) -> list[Section]:
    """Noise gain, frequency response and QRS detection of SGDS and SGDP."""
    tables = result.tables
    sgds_gain, sgdp_gain = tables["sgds_filters"]["noise gain"]
    gain: list[Block] = [
        f"With 9 points and degree 3, SGDS passes {1 - sgds_gain / sgdp_gain:.1%} less noise power "
        "than SGDP.",
        _table(result, "sgds_filters", "First derivative, 9 points, degree 3"),
        curves_chart(
            "sgds_noise_gain", "The gain for white noise.", tables["sgds_noise_gain"], log_y=True
        ),
        _table(result, "sgds_noise_gain", "All noise gains", folded=True),
    ]
    response = curves_chart("sgds_response", "9 points, degree 5.", result.details["response"])
    caption = "Simulated ECG: F1 by noise level."
    detection: list[Block] = [
        f"McSharry's model at {result.details['fs_hz']} Hz and 70 bpm, with white noise. The paper "
        "reads beats off the peaks of the derivative. The whole detector also smooths, and weighs "
        "shape and rhythm, so the differentiator matters less there.",
        replace(curves_chart("sgds_simulated", caption, tables["sgds_simulated"]), simulated=True),
        _table(result, "sgds_simulated", "Simulated ECG", folded=True),
    ]
    return [
        Section("Noise gain", gain),
        Section("Frequency response", [response]),
        Section("Detection on a simulated ECG", detection),
        _detection_section(result, "sgds_real", "The whole detector"),
    ]


def fuzzy_filters(result: ExperimentResult) -> list[Section]:
    """The filters' responses, and their effect on QRS detection."""
    snr_db = result.config["study"]["snr_db"]
    blocks: list[Block] = [
        "The prototype has 21 taps. The plain filter is the same windowed sinc, made short. "
        "The designer uses triangular memberships, since the paper's were not available. The last "
        f"column is for a simulated ECG that had {snr_db:g} dB before filtering.",
        _table(result, "fuzzy_filters", "Filters for 250 Hz"),
        curves_chart("fuzzy_response", "Frequency responses.", result.details["response"]),
    ]
    real = _detection_section(
        result, "fuzzy_real", "QRS detection with each published filter first"
    )
    return [Section("The filters", blocks), real]


def impedance_beats(result: ExperimentResult) -> list[Section]:
    """Beats from real impedance and pulse waves, and from a simulated seat."""
    from hrclass.signals import Beats  # which loads numba

    details, real = result.details, list[Block]()
    if rates := details.get("heart_rates"):
        pairs = {f"{signal} - ecg": (both["own"], both["ecg"]) for signal, both in rates.items()}
        real = [
            Caution(
                "The real impedance recordings are thoracic. Seat electrodes are only simulated."
            ),
            "The reference is the beats that hrclass finds in the ECG. After one constant delay "
            "per channel, beats are paired within 150 ms. Flagged beats count too.",
            _table(result, "ipg_gross", "Gross agreement with the ECG"),
            _table(result, "ipg_records", "Each channel"),
            bland_altman_chart(
                "ipg_heart_rate", "Mean trusted heart rate over 10 s.", pairs, "bpm"
            ),
        ]
    carrier_hz, (begin_s, end_s) = result.config["study"]["carrier_hz"], details["moving_s"]
    seat: list[Block] = [
        f"A simulated carrier of {carrier_hz:g} Hz, with a pulse of 0.3 % of the impedance, "
        f"breathing, noise, an offset, and movement from {begin_s} to {end_s} s.",
        _table(result, "ipg_simulated", "Simulated seat electrodes"),
        beats_chart(_waveform(details["waveform"]), Beats(**details["beats"]), "ipg_simulated"),
    ]
    return [_real_section(real, ["impedance", "bidmc"]), Section("A simulated seat", seat)]


def _table(result: ExperimentResult, stem: str, caption: str, *, folded: bool = False) -> Table:
    return Table(result.tables[stem], caption, stem, folded)


def _agreement(result: ExperimentResult, stem: str, values: pd.DataFrame) -> tuple[Table, Chart]:
    own, *others = values
    pairs = {f"{own} - {other}": (values[own], values[other]) for other in others}
    chart = bland_altman_chart(stem, f"{result.tables[stem]['data'][0]}.", pairs, "%")
    return _table(result, stem, "Agreement, in points of AIx"), chart


def _waveform(plain: dict[str, Any]) -> Waveform:
    samples = plain["samples"]
    path, channel, fs_hz = Path(plain["name"]), plain["channel"], plain["fs_hz"]
    return Waveform(path, "", channel, fs_hz, len(samples), slicer(samples))


def _detection_section(result: ExperimentResult, stem: str, caption: str) -> Section:
    caption += ": first channel, within 150 ms"
    tables = [_table(result, stem, caption)] if stem in result.tables else []
    return _real_section(tables, ["mitdb", "nstdb"])


def _real_section(blocks: Sequence[Block], databases: Sequence[str]) -> Section:
    """The part that needs real recordings, or a note that it was left out."""
    if blocks:
        credit = f"Data: {'; '.join(CREDITS[name] for name in databases)}."
        return Section("Real recordings", [*blocks, credit])
    folders = " and ".join(f"{name}/" for name in databases)
    note = (
        "No real recordings were used: everything on this page is simulated or calculated. "
        f"To add them, set study.records or HRCLASS_DATA to a folder with {folders}."
    )
    return Section("Real recordings", [Caution(note)])
