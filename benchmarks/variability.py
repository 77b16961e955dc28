"""The variability measures of model=summary against NeuroKit2's, on epochs of real beats.

python -m benchmarks.variability    (needs benchmarks/requirements-beats.txt)
"""

import os
import time
import warnings
from pathlib import Path

import neurokit2 as nk
import numpy as np
import pandas as pd

from benchmarks.common import print_table
from hrclass.io.waveforms.records import annotated_beats
from hrclass.models.summary import beats


def peer(interval_s: np.ndarray) -> dict[str, float]:
    """NeuroKit2's measures of one epoch."""
    ms = 1000 * interval_s
    given = {"RRI": ms, "RRI_Time": np.cumsum(interval_s)}
    times = nk.hrv_time(given).iloc[0]
    powers = nk.hrv_frequency(given, interpolation_rate=4, normalize=False).iloc[0]
    slopes = {
        name: nk.fractal_dfa(ms, scale=sizes, overlap=False)[0]
        for name, sizes in (("alpha1", np.arange(4, 17)), ("alpha2", np.arange(16, 65, 4)))
    }
    return slopes | {
        "sdnn": times["HRV_SDNN"],
        "rmssd": times["HRV_RMSSD"],
        "pnn50": times["HRV_pNN50"],
        "lf": powers["HRV_LF"],
        "hf": powers["HRV_HF"],
        "lf_hf": powers["HRV_LFHF"],
    }


def main() -> None:
    """Compare three epochs of each person. They are free of ectopic beats, which the peer keeps."""
    warnings.simplefilter("ignore")
    ours, theirs, ours_s, theirs_s = [], [], 0.0, 0.0
    for header in sorted(Path(os.environ["HRCLASS_DATA"]).glob("*2db/*.hea")):
        interval_s = np.diff(annotated_beats(header))
        normal = beats.is_normal(beats.relative_intervals(interval_s))
        rows = np.arange(len(normal) // beats.EPOCH_BEATS * beats.EPOCH_BEATS)
        rows = rows.reshape(-1, beats.EPOCH_BEATS)
        clean = rows[normal[rows].all(axis=1)]
        for epoch in clean[:: len(clean) // 3 + 1]:
            own, start_s = interval_s[epoch], time.process_time()
            ours.append(pd.DataFrame(beats.epoch_measures(np.cumsum(own), own, normal[epoch])))
            ours_s += (middle_s := time.process_time()) - start_s
            theirs.append(peer(own))
            theirs_s += time.process_time() - middle_s
    found, expected = pd.concat(ours, ignore_index=True), pd.DataFrame(theirs)
    print_table(
        ("Measure", "Median ratio", "Rank correlation"),
        (
            (
                name,
                f"{(own / expected[name]).median():.3f}",
                f"{own.corr(expected[name], 'spearman'):.3f}",
            )
            for name, own in found.items()
        ),
    )
    print(f"{len(found)} epochs; NeuroKit2 takes {theirs_s / ours_s:.0f} times as long.")


if __name__ == "__main__":
    main()
