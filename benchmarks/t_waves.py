"""QRS detection on simulated ECG with tall T waves, beside sleepecg.

    pip install -r benchmarks/requirements-beats.txt
    python benchmarks/t_waves.py

Each shape is one minute at 250 Hz. A beat is false if no R peak lies within 150 ms.
"""

from collections import Counter, defaultdict
from itertools import product

import numpy as np
from ecg_shapes import EcgShape
from sleepecg import detect_heartbeats

from hrclass.signals import detect_qrs
from hrclass.signals.beats import Agreement, match_beats
from hrclass.signals.simulate import beat_times

FS_HZ, DURATION_S = 250, 60


def regular_shapes():
    """Every combination of T height (R has 1 mV), T width and heart rate, in little noise."""
    heights_mv, widths_s = (0.6, 1, 1.5, 2, -1, -2), (0.025, 0.04, 0.06)
    for height_mv, width_s, bpm in product(heights_mv, widths_s, (45, 60, 75, 100, 140)):
        yield EcgShape(height_mv, width_s), bpm, 0.01


def random_shapes(rng):
    """Harder ones, with broad complexes, narrow or late T waves, and more noise."""
    for _ in range(200):
        shape = EcgShape(
            t_height_mv=rng.choice([-1, 1]) * rng.uniform(0.5, 3),
            t_width_s=rng.uniform(0.02, 0.07),
            t_delay_s=rng.uniform(0.22, 0.33),
            r_width_s=rng.uniform(0.008, 0.018),
        )
        yield shape, rng.uniform(40, 160), rng.uniform(0.005, 0.06)


def score(shapes, rng):
    totals, counts = defaultdict(Agreement), defaultdict(Counter)
    for shape, bpm, noise_mv in shapes:
        beats_s = beat_times(DURATION_S, bpm, rng)
        ecg = shape.simulate(beats_s, DURATION_S, FS_HZ)
        ecg += rng.normal(0, noise_mv, len(ecg))
        own = detect_qrs(ecg, FS_HZ)
        counts["hrclass"]["good"] += match_beats(own.time_s[own.quality == "good"], beats_s).false
        found = {"hrclass": own.time_s, "sleepecg": detect_heartbeats(ecg, FS_HZ) / FS_HZ}
        for name, found_s in found.items():
            totals[name] += match_beats(found_s, beats_s)
            ratio = len(found_s) / len(beats_s)
            counts[name].update(shapes=1, many=int(ratio > 1.2), few=int(ratio < 0.8))
    return totals, counts


def main():
    rng = np.random.default_rng(0)
    print("| Shapes | Detector | F1 (%) | 20 % too many | 20 % too few | False beats marked good |")
    print("| --- | --- | --- | --- | --- | --- |")
    for kind, shapes in (("regular", regular_shapes()), ("random", random_shapes(rng))):
        totals, counts = score(shapes, rng)
        for name, count in counts.items():
            print(
                f"| {count['shapes']} {kind} | {name} | {totals[name].f1:.2f} | {count['many']} "
                f"| {count['few']} | {count.get('good', 'has no flags')} |"
            )


if __name__ == "__main__":
    main()
