"""Statistical and temporal features against TSFEL, on one core and with the same values."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable

import numpy as np
import tsfel
from threadpoolctl import threadpool_limits

from hrclass.features.extract import compute_features

SETS = ["statistical", "temporal"]
N_WINDOWS, SIZE_S = 1000, 80


def _cpu_s(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def measure() -> dict[str, float]:
    """CPU seconds for the same windows, each side's best of three, and how many times faster."""
    rng = np.random.default_rng(0)
    windows = 80 + rng.normal(size=(N_WINDOWS, SIZE_S)).cumsum(axis=1)
    windows[::2] = windows[::2].round()  # watches give whole numbers
    config = tsfel.get_features_by_domain(SETS)
    tables = []

    def peer() -> None:
        options = {"fs": 1, "verbose": 0, "n_jobs": None}
        tables.append(tsfel.time_series_features_extractor(config, list(windows), **options))

    def ours() -> None:
        compute_features(windows, SETS)

    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        peer_s = min(_cpu_s(peer) for _ in range(3))
        hrclass_s = min(_cpu_s(ours) for _ in range(3))
    found = compute_features(windows, SETS)
    expected = tables[0][list(found.names)].to_numpy(float)
    defined = np.isfinite(expected)
    np.testing.assert_allclose(found.values[defined], expected[defined], rtol=1e-9, atol=1e-9)
    return {"hrclass_s": hrclass_s, "peer_s": peer_s, "ratio": peer_s / hrclass_s}


if __name__ == "__main__":
    print(measure())
